// The paths that only a part of the array sees: their amplitude against element.
import { range } from 'd3-array';
import type { Estimate } from '../estimate/types.ts';
import type { FigureParts } from './dom.ts';
import { elementAxis, elementMarks } from './element-curves.ts';
import { DASHES, panel, raster, SERIES, tagged } from './panel.ts';

/** More curves than this hide each other, and more labels than this overlap. */
const [MOST_CURVES, MOST_LABELS] = [4, 16];
const AMPLITUDE = 'Relative amplitude';

interface Shadowed {
  /** Among all paths. */
  readonly index: number;
  readonly visibility: readonly number[];
}

export function visibilityFigure({ paths }: Estimate, document: Document): FigureParts | undefined {
  const shadowed = paths.flatMap(({ visibility }, index) => (visibility ? [{ index, visibility }] : []));
  if (shadowed.length === 0) return undefined;
  const many = shadowed.length > MOST_CURVES;
  return {
    id: 'visibility',
    title: 'Visibility along the array',
    caption:
      `Only a part of the array sees ${shadowed.length} of the ${paths.length} paths. Each one's amplitude is ` +
      'relative to the element that sees it best, and its listed power is the power there. All elements see the other paths alike.',
    panels: [
      curvesPanel(
        many ? `The strongest ${MOST_CURVES}` : 'Partly visible paths',
        shadowed.slice(0, MOST_CURVES),
        document,
      ),
      ...(many ? [mapPanel(shadowed, document)] : []),
    ],
  };
}

function curvesPanel(title: string, shadowed: readonly Shadowed[], document: Document): SVGSVGElement {
  const legend = shadowed.map(({ index }, i) => ({ label: `Path ${index + 1}`, colour: SERIES[i], dash: DASHES[i] }));
  const marks = shadowed.flatMap((path, i) => elementMarks(path.visibility, legend[i], tagged([path])));
  const x = elementAxis(shadowed[0].visibility.length);
  return panel({ title, name: 'curves', x, y: { label: AMPLITUDE, domain: [-0.04, 1.04] }, legend, marks }, document);
}

/** One row for each path, the strongest at the top. */
function mapPanel(shadowed: readonly Shadowed[], document: Document): SVGSVGElement {
  const [rows, elements] = [shadowed.length, shadowed[0].visibility.length];
  const colourBar = { label: AMPLITUDE, domain: [0, 1] as const };
  const y = {
    label: 'Path',
    domain: [rows - 0.5, -0.5] as const,
    ticks: range(0, rows, Math.ceil(rows / MOST_LABELS)),
    format: (row: number) => String(shadowed[row].index + 1),
  };
  const cells = raster([elements, rows], (m, row) => shadowed[rows - 1 - row].visibility[m], colourBar);
  const title = 'All partly visible paths';
  return panel({ title, name: 'map', x: elementAxis(elements), y, colourBar, grid: false, marks: [cells] }, document);
}
