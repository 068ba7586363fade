// Where each path's wavefront is centred: on a map, and by height.
import * as Plot from '@observablehq/plot';
import { quantile } from 'd3-array';
import type { Analysis } from '../analysis/analyse.ts';
import { sharesFrame } from '../analysis/frames.ts';
import type { Span } from '../analysis/profiles/profiles.ts';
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
import { discs, type Marker, markersOf, scalesOf, showsElevation } from './paths.ts';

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

/** A map with more sources than this is crowded. Only so many, the strongest, have their regions and bars drawn. */
const UNCROWDED = 20;

/** The placed sources, weakest first. In a crowd their discs are smaller, so that they cover no more of the map. */
function placedMarkers(paths: readonly EstimatedPath[], markers: readonly Marker[]): Marker[] {
  const placed = markers.filter(({ index }) => isPlaced(paths[index]));
  const size = clamp(Math.sqrt(UNCROWDED / placed.length), 0.6, 1);
  return placed.map((marker) => ({ ...marker, radius: size * marker.radius }));
}

/** How far a map reaches. A few far images would squeeze a crowd of near sources into its middle, so it leaves them off. */
function reachM(paths: readonly EstimatedPath[]): number {
  const distances = paths.filter(isPlaced).map((path) => path.distanceM ?? 0);
  return distances.length > UNCROWDED ? 2 * (quantile(distances, 0.75) ?? 0) : Infinity;
}

const BEYOND: LegendEntry = { label: 'Off the map', colour: FAINT, symbol: 'triangle' };
const UNPLACED: LegendEntry = { label: 'No distance', colour: FAINT };

const isInside = (point: Point, spans: readonly Span[]): boolean =>
  spans.every(([low, high], i) => point[i] >= low && point[i] <= high);

/** The last piece, `share` of the frame's width long, of the ray from `from` along `e` before it leaves the frame. */
function atRim(from: Point, e: Point, spans: readonly Span[], share: number): Point[] {
  const crossings = spans.map((span, i) => extent(span.map((edge) => (edge - from[i]) / e[i])));
  const [enters, leaves] = [Math.max(0, ...crossings.map(([t]) => t)), Math.min(...crossings.map(([, t]) => t))];
  const length = share * (spans[0][1] - spans[0][0]);
  return enters < leaves ? [leaves - length, leaves].map((t) => spans.map((_, i) => from[i] + t * e[i])) : [];
}

function planPanel(
  { title, key, centre, paths }: End,
  { estimate, view }: Analysis,
  document: Document,
): SVGSVGElement {
  const at = (path: EstimatedPath, metres: number, turnDeg = 0): Vector3 =>
    along(centre, direction({ ...path, azimuthDeg: path.azimuthDeg + turnDeg }), metres);
  const limitM = reachM(paths);
  const near = paths.filter((path) => isPlaced(path) && Number(path.distanceM) <= limitM);
  const sizeM = Math.max(0, ...near.map((path) => path.distanceM ?? 0)) || 1;
  const scales = scalesOf(paths, view);
  const markers = markersOf(estimate.paths, scales);
  const sources = placedMarkers(paths, markers).map((marker) => {
    const path = paths[marker.index];
    const place = at(path, path.distanceM ?? 0);
    return { ...marker, path, place, x: place[0], y: place[1] };
  });
  const unplaced = markers.filter(({ index }) => !isPlaced(paths[index]));
  const marks = (...spans: Span[]): Plot.Markish[] => {
    const rim = ({ index }: Marker, share: number): Point[] =>
      atRim(centre, direction({ ...paths[index], elevationDeg: 0 }), spans, share);
    const shown = sources.filter(({ place }) => isInside(place, spans));
    const regions = shown.slice(-UNCROWDED).map(({ path, ...marker }) => {
      const [from, to] = distanceRange(path);
      const halfDeg = Math.min(2 * (path.std.azimuthDeg ?? 0), 30);
      const arc = (metres: number): Point[] => [-1, -0.5, 0, 0.5, 1].map((share) => at(path, metres, share * halfDeg));
      const outline = [...arc(from), ...arc(to).reverse(), arc(from)[0]];
      return [
        Plot.line([centre, at(path, from)], { stroke: FAINT, strokeWidth: 0.5, strokeOpacity: 0.6, clip: true }),
        pathLine(outline, marker, { fill: marker.colour, fillOpacity: 0.3, strokeWidth: 1.4 }),
      ];
    });
    const beyond = sources
      .filter((source) => !shown.includes(source))
      .flatMap((source) =>
        rim(source, 0.025)
          .slice(0, 1)
          .map(([x, y]) => ({ ...source, x, y })),
      );
    return [
      unplaced.map((marker) => pathLine(rim(marker, 0.06), marker, { strokeWidth: 2 })),
      ...regions,
      ...shown.flatMap(({ path, place }) => edgeMarks(path, place, sizeM)),
      discs(shown, { x: 'x', y: 'y' }),
      discs(beyond, { x: 'x', y: 'y', symbol: BEYOND.symbol, rotate: ({ path }) => 90 - path.azimuthDeg }),
      station(key, centre),
    ];
  };
  const points = [
    ...near.map((path) => at(path, path.distanceM ?? 0)),
    ...unplaced.map(({ index }) => at(paths[index], sizeM / 2)),
  ];
  const legend = [
    key,
    ...(sources.some(({ path }) => path.edgeAxis) ? [EDGE] : []),
    ...(unplaced.length > 0 ? [UNPLACED] : []),
  ];
  const axes = mapAxes([centre, ...points], ['x (m)', 'y (m)']);
  const legendFor = (...spans: Span[]): LegendEntry[] =>
    sources.every(({ place }) => isInside(place, spans)) ? legend : [...legend, BEYOND];
  return panel({ title, ...axes, legend: legendFor, map: true, tall: true, colourBar: scales.bar, marks }, document);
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
  const sources = placedMarkers(paths, markersOf(estimate.paths, scales)).map((marker) => {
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
    Plot.ruleX(sources.slice(-UNCROWDED), { ...bar, x: 'metres', y1: 'low', y2: 'high' }),
    Plot.ruleY(sources.slice(-UNCROWDED), { ...bar, y: 'z', x1: 'near', x2: 'far' }),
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
      (paths.length - unplaced > UNCROWDED
        ? ` Only the ${UNCROWDED} strongest have them drawn, and a triangle at the rim points to a source that lies off the map.`
        : '') +
      (blindAxes.length ? ' The array cannot tell a source from its mirror image, so one side is shown.' : '') +
      (unplaced
        ? ` Strokes at the rim give the direction of ${counted(unplaced, 'path')} with no usable distance.`
        : '') +
      transmitter.caption,
    panels: [
      planPanel(array, analysis, document),
      ...(hasHeights ? [heightPanel(array, analysis, document)] : []),
      ...transmitter.panels,
    ],
  };
}
