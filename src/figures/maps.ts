import * as Plot from '@observablehq/plot';
import type { Analysis } from '../analysis/analyse.ts';
import type { Mechanism, Track } from '../analysis/rays/trace.ts';
import type { EstimatedPath } from '../estimate/types.ts';
import { direction } from '../math/angles.ts';
import { extent } from '../math/numbers.ts';
import type { Vector3 } from '../math/vector.ts';
import { along, distance } from '../math/vector.ts';
import type { Room } from '../model/room.ts';
import type { FigureParts } from './dom.ts';
import { type Axis, FAINT, INK, type LegendEntry, padded, panel, tagged } from './panel.ts';
import { discs, type Marker, markersOf, scalesOf } from './paths.ts';
import { counted } from './text.ts';

type Point = readonly number[];

const DASHES: Record<Mechanism, string | undefined> = {
  direct: undefined,
  reflection: undefined,
  diffraction: '5,2.5',
  scattering: '5,2.5',
  unexplained: '1,3',
};

const OUTCOMES: Record<Mechanism, string> = {
  direct: 'direct',
  reflection: 'reflected',
  diffraction: 'diffracted',
  scattering: 'scattered once',
  unexplained: 'not reaching the transmitter (dotted)',
};

function mapAxes(points: readonly Point[], labels: readonly [string, string]): { x: Axis; y: Axis } {
  const spans = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  const least = Math.max(...spans.map(([low, high]) => high - low)) * 1.1 || 2;
  const [x, y] = spans.map((span, i) => ({ label: labels[i], domain: padded(span, least / 10) }));
  return { x, y };
}

/** A line that stands for the marker's path. */
function pathLine(points: readonly Point[], marker: Marker, options: Plot.LineOptions): Plot.Markish {
  const render = tagged(points.map(() => marker));
  // The top of the colour map is faint on white, so it gets a dark edge.
  const edge = {
    ...options,
    fill: 'none',
    stroke: INK,
    strokeOpacity: 0.55,
    strokeWidth: Number(options.strokeWidth ?? 1.5) + 1,
  };
  return [
    marker.strength > 0.8 ? Plot.line(points, { ...edge, strokeLinecap: 'butt', clip: true }) : null,
    Plot.line(points, {
      stroke: marker.colour,
      title: () => marker.title,
      strokeLinecap: 'butt',
      clip: true,
      render,
      ...options,
    }),
  ];
}

const ARRAY: LegendEntry = { label: 'Array', colour: INK, symbol: 'circle' };
const TRANSMITTER: LegendEntry = { label: 'Transmitter', colour: INK, symbol: 'triangle' };
const OBSTACLE: LegendEntry = { label: 'Obstacle', colour: '#c1121f' };

function station({ symbol }: LegendEntry, at: Point): Plot.Markish {
  const outline = { symbol, r: symbol === 'circle' ? 7 : 11, fill: 'none', pointerEvents: 'none' };
  return [Plot.dot([at], { ...outline, stroke: '#fff', strokeWidth: 4 }), Plot.dot([at], { ...outline, stroke: INK })];
}

/** The floor plan of Fig. 9, with the tracks of those mechanisms. */
function roomPanel(
  analysis: Analysis,
  room: Room,
  title: string,
  shown: readonly Mechanism[],
  document: Document,
): SVGSVGElement {
  const { estimate, view } = analysis;
  const tracks = analysis.tracks ?? [];
  const scales = scalesOf(estimate.paths, view);
  const markers = markersOf(estimate.paths, scales).filter(({ index }) => shown.includes(tracks[index].mechanism));
  const lines = markers.map((marker) => {
    const { pointsM, mechanism } = tracks[marker.index];
    return pathLine(pointsM, marker, { strokeWidth: 0.9 + 1.7 * marker.strength, strokeDasharray: DASHES[mechanism] });
  });
  const sources = markers.flatMap((marker) => {
    const { sourceM, sourceBeyondEnd } = tracks[marker.index];
    return sourceM ? [{ ...marker, x: sourceM[0], y: sourceM[1], suspect: marker.suspect || sourceBeyondEnd }] : [];
  });
  const surfaces = [...room.walls, ...(room.obstacles ?? [])];
  const outlines = surfaces.map(({ pointsM, name }, i) =>
    Plot.line(pointsM, {
      stroke: i < room.walls.length ? INK : OBSTACLE.colour,
      strokeWidth: 3,
      strokeLinecap: 'square',
      title: name ? () => name : undefined,
    }),
  );
  const bounces = tracks.flatMap(({ mechanism, pointsM }) => (mechanism === 'unexplained' ? [] : pointsM));
  const corners = [...surfaces.flatMap(({ pointsM }) => pointsM), room.transmitterM, room.arrayM, ...bounces];
  const marks = [
    ...lines,
    ...outlines,
    discs(sources, { x: 'x', y: 'y', clip: true }),
    station(TRANSMITTER, room.transmitterM),
    station(ARRAY, room.arrayM),
  ];
  const axes = mapAxes(corners, ['x (m)', 'y (m)']);
  const legend = [ARRAY, TRANSMITTER, ...(room.obstacles?.length ? [OBSTACLE] : [])];
  return panel({ title, ...axes, legend, map: true, tall: true, grid: false, colourBar: scales.bar, marks }, document);
}

export function tracksFigure(
  analysis: Analysis,
  room: Room,
  tracks: readonly Track[],
  document: Document,
): FigureParts {
  const tally = Object.entries(OUTCOMES).flatMap(([mechanism, words]) => {
    const count = tracks.filter((track) => track.mechanism === mechanism).length;
    return count ? [`${count} ${words}`] : [];
  });
  const ringed = tracks.some((track, i) => track.sourceBeyondEnd || analysis.estimate.paths[i].suspect);
  return {
    id: 'tracks',
    title: 'Paths traced back through the room',
    caption:
      `Seen from above: ${tally.join(', ')}. A disc is a source, placed at its estimated distance along the track. ` +
      "A flat wall keeps the wavefront, so a reflection's source falls on the transmitter." +
      (ringed ? " A ring is a suspect path, or a source estimated beyond its track's end." : ''),
    panels: [
      roomPanel(analysis, room, 'Direct and specular', ['direct', 'reflection'], document),
      roomPanel(analysis, room, 'Single bounces and others', ['diffraction', 'scattering', 'unexplained'], document),
    ],
  };
}

/** The distances two standard deviations either side. The error is even in curvature, so the far one may be endless. */
function reachOf({ distanceM, std }: EstimatedPath): [near: number, far: number] {
  if (distanceM === null || std.distanceM === null) return [0, Infinity];
  const share = (2 * std.distanceM) / distanceM;
  return [distanceM / (1 + share), share < 1 ? distanceM / (1 - share) : Infinity];
}

const placed = (path: EstimatedPath): boolean => reachOf(path)[1] < 3 * (path.distanceM ?? 0);

function sourcesPanel(analysis: Analysis, side: 'plan' | 'profile', document: Document): SVGSVGElement {
  const { paths, sounding } = analysis.estimate;
  const centre = sounding.centroidM;
  const flatten = (p: Vector3): Point =>
    side === 'plan' ? [p[0], p[1]] : [Math.hypot(p[0] - centre[0], p[1] - centre[1]), p[2]];
  const angle = side === 'plan' ? 'azimuthDeg' : 'elevationDeg';
  const at = (path: EstimatedPath, metres: number, offsetDeg = 0): Point =>
    flatten(along(centre, direction({ ...path, [angle]: path[angle] + offsetDeg }), metres));
  const ends = paths.filter(placed).map((path) => along(centre, direction(path), reachOf(path)[1]));
  const sizeM = Math.max(...ends.map((end) => distance(end, centre)), 0) || 1;

  const scales = scalesOf(paths, analysis.view);
  const markers = markersOf(paths, scales);
  const regions = markers.map((marker) => {
    const path = paths[marker.index];
    if (!placed(path)) return pathLine([at(path, 0), at(path, 4 * sizeM)], marker, { strokeDasharray: '5,3' });
    const [near, far] = reachOf(path);
    const halfDeg = Math.min(2 * (path.std[angle] ?? 0), 30);
    const arc = (metres: number): Point[] => [-1, -0.5, 0, 0.5, 1].map((share) => at(path, metres, share * halfDeg));
    const outline = [...arc(near), ...arc(far).reverse(), arc(near)[0]];
    return [
      Plot.line([at(path, 0), at(path, near)], { stroke: FAINT, strokeWidth: 0.5, strokeOpacity: 0.6 }),
      pathLine(outline, marker, { fill: marker.colour, fillOpacity: 0.3, strokeWidth: 1.8 }),
    ];
  });
  const sources = markers.flatMap((marker) => {
    const path = paths[marker.index];
    return placed(path) ? [{ ...marker, at: at(path, path.distanceM ?? 0) }] : [];
  });
  const rays = paths.filter((path) => !placed(path)).map((path) => at(path, sizeM / 2));
  const labels = side === 'plan' ? (['x (m)', 'y (m)'] as const) : (['Horizontal range (m)', 'z (m)'] as const);
  const marks = [...regions, discs(sources, { x: (s) => s.at[0], y: (s) => s.at[1] }), station(ARRAY, flatten(centre))];
  const axes = mapAxes([...[centre, ...ends].map(flatten), ...rays], labels);
  const title = side === 'plan' ? 'From above' : 'From the side';
  return panel(
    { title, ...axes, legend: [ARRAY], map: side === 'plan', tall: true, colourBar: scales.bar, marks },
    document,
  );
}

export function sourcesFigure(analysis: Analysis, document: Document): FigureParts {
  const { paths } = analysis.estimate;
  const unplaced = paths.filter((path) => !placed(path)).length;
  return {
    id: 'sources',
    title: 'Sources',
    caption:
      "Each path's source in the coordinates of the element positions, within a region of two Cramér-Rao standard " +
      "deviations, which is often smaller than its disc. A reflection's source is the transmitter's image behind the " +
      `wall.${unplaced ? ` Dashed rays give the direction of ${counted(unplaced, 'path')} with no usable distance.` : ''}`,
    panels: [
      sourcesPanel(analysis, 'plan', document),
      ...(analysis.spreads.elevationSpreadDeg === null ? [] : [sourcesPanel(analysis, 'profile', document)]),
    ],
  };
}
