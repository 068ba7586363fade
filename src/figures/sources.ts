// Where each path's wavefront is centred: on a map, and by height.
import * as Plot from '@observablehq/plot';
import type { Analysis } from '../analysis/analyse.ts';
import { sharesFrame } from '../analysis/frames.ts';
import { inView } from '../analysis/profiles/view.ts';
import { fromTransmitter, measuresDepartures } from '../estimate/totals/departures.ts';
import type { EstimatedPath } from '../estimate/types.ts';
import { direction } from '../math/angles.ts';
import { clamp, extent } from '../math/numbers.ts';
import { along, type Vector3 } from '../math/vector.ts';
import { counted } from '../plural.ts';
import type { FigureParts } from './dom.ts';
import { logAxis } from './log-axis.ts';
import { ARRAY, FIRST_BOUNCE, mapAxes, type Point, pathLine, station, TRANSMITTER } from './maps.ts';
import { FAINT, type LegendEntry, padded, panel, SERIES } from './panel.ts';
import { discs, markersOf, scalesOf, showsElevation } from './paths.ts';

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

/** One end, and the paths as it sees them. */
interface End {
  readonly title: string;
  readonly key: LegendEntry;
  readonly centre: Vector3;
  readonly paths: readonly EstimatedPath[];
}

const EDGE: LegendEntry = { label: 'Edge', colour: SERIES[1], symbol: 'square' };

/** A square round a source that is an edge, and a stroke along the edge as it is seen from above. */
function edgeMarks({ edgeAxis }: EstimatedPath, at: Vector3, sizeM: number): Plot.Markish[] {
  if (!edgeAxis) return [];
  const style = { stroke: EDGE.colour, strokeWidth: 1.6, pointerEvents: 'none', clip: true };
  const ends = [-0.08, 0.08].map((share) => along(at, edgeAxis, share * sizeM));
  return [Plot.line(ends, style), Plot.dot([at], { ...style, symbol: EDGE.symbol, r: 10 })];
}

function planPanel(
  { title, key, centre, paths }: End,
  { estimate, view }: Analysis,
  document: Document,
): SVGSVGElement {
  const at = (path: EstimatedPath, metres: number, turnDeg = 0): Vector3 =>
    along(centre, direction({ ...path, azimuthDeg: path.azimuthDeg + turnDeg }), metres);
  const sizeM = Math.max(0, ...paths.filter(isPlaced).map((path) => path.distanceM ?? 0)) || 1;
  const scales = scalesOf(paths, view);
  const markers = markersOf(estimate.paths, scales);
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
  const edges = sources.flatMap(({ index }) => edgeMarks(paths[index], shown[index], sizeM));
  const marks = [...regions, ...edges, discs(sources, { x: 'x', y: 'y' }), station(key, centre)];
  const axes = mapAxes([centre, ...shown], ['x (m)', 'y (m)']);
  return panel(
    {
      title,
      ...axes,
      legend: edges.length > 0 ? [key, EDGE] : [key],
      map: true,
      tall: true,
      colourBar: scales.bar,
      marks,
    },
    document,
  );
}

/** Whether both ends place a scatterer of their own, and not an image. */
const hasBounces = (path: EstimatedPath): boolean =>
  path.kind === 'scattered' && isPlaced(path) && isPlaced(fromTransmitter(path));

/** Each scattered path from the transmitter to its first bounce, on to its last, and to the array. */
function bouncesPanel(
  { estimate: { paths, sounding }, view }: Analysis,
  fromM: Vector3,
  document: Document,
): SVGSVGElement {
  const scales = scalesOf(paths, view);
  const routes = markersOf(paths, scales).flatMap((marker) => {
    const path = paths[marker.index];
    const [first, last] = [path.departure?.sourceM, path.sourceM];
    return first && last && hasBounces(path) ? [{ ...marker, first, last }] : [];
  });
  type Route = (typeof routes)[number];
  const at = (end: 'first' | 'last'): Plot.DotOptions => ({
    x: (route: Route) => route[end][0],
    y: (route: Route) => route[end][1],
  });
  const marks = [
    routes.map((route) => [
      pathLine([fromM, route.first], route, { strokeWidth: 1 }),
      pathLine([route.first, route.last], route, { strokeWidth: 1, strokeDasharray: '2,3' }),
      pathLine([route.last, sounding.centroidM], route, { strokeWidth: 1 }),
    ]),
    // A square is the larger, so that it shows behind the disc of a single bounce.
    discs(routes, { ...at('first'), symbol: FIRST_BOUNCE.symbol, r: (route: Route) => 1.35 * route.radius }),
    discs(routes, at('last')),
    station(TRANSMITTER, fromM),
    station(ARRAY, sounding.centroidM),
  ];
  const axes = mapAxes(
    [fromM, sounding.centroidM, ...routes.flatMap(({ first, last }) => [first, last])],
    ['x (m)', 'y (m)'],
  );
  const legend = [ARRAY, TRANSMITTER, FIRST_BOUNCE];
  return panel(
    { title: 'First and last bounces', ...axes, legend, map: true, tall: true, colourBar: scales.bar, marks },
    document,
  );
}

/** The map of the transmitter's own sources and, if the two ends share a frame, one of both. */
function transmitterParts(analysis: Analysis, document: Document): Pick<FigureParts, 'caption' | 'panels'> {
  const {
    paths,
    sounding: { transmitter },
  } = analysis.estimate;
  if (!transmitter || analysis.view.isOfDeparture || !measuresDepartures(paths)) return { caption: '', panels: [] };
  const end = {
    title: 'Seen from the transmitter',
    key: TRANSMITTER,
    centre: transmitter.centroidM,
    paths: paths.map(fromTransmitter),
  };
  const isJoined = sharesFrame(analysis.estimate) && paths.some(hasBounces);
  return {
    caption:
      " The transmitter's sources are first bounces, or the receiver's images, in the coordinates of its own positions." +
      (transmitter.blindAxes.length > 0 ? ' It cannot tell them from their mirror images, so one side is shown.' : '') +
      (isJoined
        ? " The paths show that both ends share their coordinates, so one map joins each scattered path's first bounce (a square) to its last (a disc)."
        : ''),
    panels: [
      planPanel(end, analysis, document),
      ...(isJoined ? [bouncesPanel(analysis, transmitter.centroidM, document)] : []),
    ],
  };
}

/** Height against distance. Distance is on a logarithmic axis, or a few far images would crowd out the near sources. */
function heightPanel({ centre, paths }: End, { estimate, view }: Analysis, document: Document): SVGSVGElement {
  const arrayZ = centre[2];
  const scales = scalesOf(paths, view);
  const sources = markersOf(estimate.paths, scales)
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

function sourceText({ estimate, view }: Analysis): string {
  if (estimate.settings.monostatic) return "the scatterer, at its distance one way. A flat wall's echo has no centre";
  const [bounce, other] = view.isOfDeparture ? ['first', 'receiver'] : ['last', 'transmitter'];
  return `the ${bounce} scatterer, or for a reflection the ${other}'s image behind the wall`;
}

export function sourcesFigure(analysis: Analysis, document: Document): FigureParts {
  const { estimate, view } = analysis;
  const { centroidM, blindAxes } = (view.isOfDeparture && estimate.sounding.transmitter) || estimate.sounding;
  const paths = inView(estimate.paths, view);
  const unplaced = paths.filter((path) => !isPlaced(path)).length;
  const hasHeights = showsElevation(analysis) && unplaced < paths.length;
  const array = { title: 'From above', key: view.isOfDeparture ? TRANSMITTER : ARRAY, centre: centroidM, paths };
  const transmitter = transmitterParts(analysis, document);
  return {
    id: 'sources',
    title: 'Sources',
    caption:
      `A path's source is the centre of its wavefront: ${sourceText(analysis)}. ` +
      'Coordinates are those of the element positions. Regions and bars reach two Cramér-Rao ' +
      'standard deviations each way, and are often smaller than the disc.' +
      (paths.some((path) => path.edgeAxis && isPlaced(path))
        ? ' A square marks an edge, and its stroke shows how the edge runs.'
        : '') +
      (blindAxes.length ? ' The array cannot tell a source from its mirror image, so one side is shown.' : '') +
      (unplaced ? ` Dashed rays give the direction of ${counted(unplaced, 'path')} with no usable distance.` : '') +
      transmitter.caption,
    panels: [
      planPanel(array, analysis, document),
      ...(hasHeights ? [heightPanel(array, analysis, document)] : []),
      ...transmitter.panels,
    ],
  };
}
