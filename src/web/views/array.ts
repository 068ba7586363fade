import * as Plot from '@observablehq/plot';
import { colourOf, INK, type PanelSpec, padded, panel } from '../../figures/panel.ts';
import { azimuthAxis } from '../../figures/paths.ts';
import type { Angles } from '../../math/angles.ts';
import { extent } from '../../math/numbers.ts';

const MOST_DOTS = 4096;

/** The elements from above, and from a side if they have height. Colour shows their order, and so a turntable's sense. */
export function arrayPanels(positionsM: Float64Array, name = 'array'): SVGSVGElement[] {
  const count = positionsM.length / 3;
  const spans = [0, 1, 2].map((axis) => extent(positionsM.filter((_, i) => i % 3 === axis)));
  const widths = spans.map(([low, high]) => high - low);
  const size = Math.max(...widths) || 1;
  const [hasX, hasY, hasZ] = widths.map((width) => width > 1e-6 * size);
  const above = { title: `The ${name} from above`, axes: [0, 1] };
  const side = { title: `The ${name} from the side`, axes: [widths[0] > widths[1] ? 0 : 1, 2] };
  const views = !hasZ ? [above] : hasX && hasY ? [above, side] : [side];

  return views.map(({ title, axes }) => {
    const [x, y] = axes.map((axis) => ({
      label: `${'xyz'[axis]} (m)`,
      domain: padded(spans[axis], size / 5, 0.12),
      ticks: 5,
    }));
    const place = { x: (m: number) => positionsM[3 * m + axes[0]], y: (m: number) => positionsM[3 * m + axes[1]] };
    return elementsPanel({ title, x, y, map: true }, count, place);
  });
}

/** Where each element's antenna points, which shows a scan's angles and their order. */
export function boresightPanel(boresights: readonly Angles[], name = 'array'): SVGSVGElement {
  const x = azimuthAxis({ azimuthDeg: [-180, 180] });
  const y = {
    label: 'Elevation (°)',
    domain: padded(extent(boresights.map(({ elevationDeg }) => elevationDeg)), 20, 0.12),
  };
  const place = { x: (m: number) => boresights[m].azimuthDeg, y: (m: number) => boresights[m].elevationDeg };
  return elementsPanel({ title: `Where the ${name}'s antennas point`, x, y }, boresights.length, place);
}

function elementsPanel(
  spec: Pick<PanelSpec, 'title' | 'x' | 'y' | 'map'>,
  count: number,
  place: Record<'x' | 'y', (element: number) => number>,
): SVGSVGElement {
  const stride = Math.ceil(count / MOST_DOTS);
  const shown = Array.from({ length: Math.ceil(count / stride) }, (_, i) => i * stride).reverse();
  const colourBar = { label: 'Element', domain: [1, Math.max(2, count)] as const };
  const fill = (m: number): string => colourOf(m + 1, colourBar);
  const marks = [
    Plot.dot(shown, { ...place, fill, r: count > 100 ? 2.5 : 4, sort: null }),
    Plot.dot([0], { ...place, r: 7, stroke: INK }),
    Plot.text([0], { ...place, text: () => '1', dx: 12, dy: -9, fill: INK, stroke: '#fff', fontWeight: 600 }),
  ];
  return panel({ ...spec, marks, colourBar, marginLeft: 68 }, document);
}
