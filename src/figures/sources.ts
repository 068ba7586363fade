// Where each path's wavefront is centred: on a map, and by height.
import * as Plot from '@observablehq/plot';
import type { Analysis } from '../analysis/analyse.ts';
import type { EstimatedPath } from '../estimate/types.ts';
import { direction } from '../math/angles.ts';
import { clamp, extent } from '../math/numbers.ts';
import { along, type Vector3 } from '../math/vector.ts';
import { counted } from '../plural.ts';
import type { FigureParts } from './dom.ts';
import { logAxis } from './log-axis.ts';
import { ARRAY, mapAxes, type Point, pathLine, station } from './maps.ts';
import { FAINT, padded, panel } from './panel.ts';
import { discs, markersOf, scalesOf } from './paths.ts';

/**
 * The distances two standard deviations either side of the estimate. The error is symmetric in 1 / distance, so the
 * far end lies further out than the near end lies in, and may be infinite.
 */
function distanceRange({ distanceM, std }: EstimatedPath): [near: number, far: number] {
  if (distanceM === null || std.distanceM === null) return [0, Infinity];
  const share = (2 * std.distanceM) / distanceM;
  return [distanceM / (1 + share), share < 1 ? distanceM / (1 - share) : Infinity];
}

/** Is the distance known well enough to draw the source? It must be within a factor of three. */
const isPlaced = (path: EstimatedPath): boolean => distanceRange(path)[1] < 3 * (path.distanceM ?? 0);

function planPanel({ estimate: { paths, sounding }, view }: Analysis, document: Document): SVGSVGElement {
  const centre = sounding.centroidM;
  const at = (path: EstimatedPath, metres: number, turnDeg = 0): Vector3 =>
    along(centre, direction({ ...path, azimuthDeg: path.azimuthDeg + turnDeg }), metres);
  const sizeM = Math.max(0, ...paths.filter(isPlaced).map((path) => path.distanceM ?? 0)) || 1;
  const scales = scalesOf(paths, view);
  const markers = markersOf(paths, scales);
  const regions = markers.map((marker) => {
    const path = paths[marker.index];
    if (!isPlaced(path)) return pathLine([centre, at(path, 4 * sizeM)], marker, { strokeDasharray: '5,3' });
    const [near, far] = distanceRange(path);
    const halfDeg = Math.min(2 * (path.std.azimuthDeg ?? 0), 30);
    const arc = (metres: number): Point[] => [-1, -0.5, 0, 0.5, 1].map((share) => at(path, metres, share * halfDeg));
    const outline = [...arc(near), ...arc(far).reverse(), arc(near)[0]];
    return [
      Plot.line([centre, at(path, near)], { stroke: FAINT, strokeWidth: 0.5, strokeOpacity: 0.6 }),
      pathLine(outline, marker, { fill: marker.colour, fillOpacity: 0.3, strokeWidth: 1.4 }),
    ];
  });
  const shown = paths.map((path) => at(path, isPlaced(path) ? (path.distanceM ?? 0) : sizeM / 2));
  const sources = markers
    .filter(({ index }) => isPlaced(paths[index]))
    .map((marker) => ({ ...marker, x: shown[marker.index][0], y: shown[marker.index][1] }));
  const marks = [...regions, discs(sources, { x: 'x', y: 'y' }), station(ARRAY, centre)];
  const axes = mapAxes([centre, ...shown], ['x (m)', 'y (m)']);
  return panel(
    { title: 'From above', ...axes, legend: [ARRAY], map: true, tall: true, colourBar: scales.bar, marks },
    document,
  );
}

/** Height against distance. Distance is on a logarithmic axis, or a few far images would crowd out the near sources. */
function heightPanel({ estimate: { paths, sounding }, view }: Analysis, document: Document): SVGSVGElement {
  const arrayZ = sounding.centroidM[2];
  const scales = scalesOf(paths, view);
  const sources = markersOf(paths, scales)
    .filter(({ index }) => isPlaced(paths[index]))
    .map((marker) => {
      const path = paths[marker.index];
      const [metres, [near, far]] = [path.distanceM ?? 0, distanceRange(path)];
      const heightAt = (deviations: number): number => {
        const elevationDeg = clamp(path.elevationDeg + deviations * (path.std.elevationDeg ?? 0), -90, 90);
        return arrayZ + metres * direction({ ...path, elevationDeg })[2];
      };
      return { ...marker, metres, near, far, z: heightAt(0), low: heightAt(-2), high: heightAt(2) };
    });
  const bar = { stroke: FAINT, strokeWidth: 0.8, clip: true };
  const level = { label: "The array's height", colour: FAINT, dash: '5,4' };
  const marks = [
    Plot.ruleY([arrayZ], { stroke: level.colour, strokeDasharray: level.dash }),
    Plot.ruleX(sources, { ...bar, x: 'metres', y1: 'low', y2: 'high' }),
    Plot.ruleY(sources, { ...bar, y: 'z', x1: 'near', x2: 'far' }),
    discs(sources, { x: 'metres', y: 'z' }),
  ];
  // The axes follow the sources. A long error bar is cut off, so that it does not shrink the rest.
  const distances = sources.map(({ metres }) => metres);
  const x = logAxis('Distance from the array (m)', distances);
  const y = { label: 'z (m)', domain: padded(extent([arrayZ, ...sources.map(({ z }) => z)]), x.domain[0] / 4, 0.15) };
  return panel({ title: 'Height', x, y, legend: [level], tall: true, colourBar: scales.bar, marks }, document);
}

export function sourcesFigure(analysis: Analysis, document: Document): FigureParts {
  const { paths, sounding } = analysis.estimate;
  const unplaced = paths.filter((path) => !isPlaced(path)).length;
  const hasHeights = analysis.spreads.elevationSpreadDeg !== null && unplaced < paths.length;
  return {
    id: 'sources',
    title: 'Sources',
    caption:
      "A path's source is the centre of its wavefront: the last scatterer, or for a reflection the transmitter's " +
      'image behind the wall. Coordinates are those of the element positions. Regions and bars reach two Cramér-Rao ' +
      'standard deviations each way, and are often smaller than the disc.' +
      (sounding.blindAxes.length
        ? ' The array cannot tell a source from its mirror image, so one side is shown.'
        : '') +
      (unplaced ? ` Dashed rays give the direction of ${counted(unplaced, 'path')} with no usable distance.` : ''),
    panels: [planPanel(analysis, document), ...(hasHeights ? [heightPanel(analysis, document)] : [])],
  };
}
