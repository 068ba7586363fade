// The diffuse clusters, among the paths.
import * as Plot from '@observablehq/plot';
import { range } from 'd3-array';
import type { Analysis } from '../analysis/analyse.ts';
import type { Span } from '../analysis/profiles/profiles.ts';
import { azimuthSpan, delayScales } from '../analysis/profiles/view.ts';
import { measuresDepartureAngle } from '../estimate/totals/departures.ts';
import type { EstimatedCluster } from '../estimate/types.ts';
import { decibels, extent, linspace } from '../math/numbers.ts';
import type { Vector3 } from '../math/vector.ts';
import { hasDirection, NO_DIRECTION, type Patch } from '../model/diffuse-cluster.ts';
import { type FigureParts, html, tableOf } from './dom.ts';
import { type Axis, FAINT, padded, panel, SERIES } from './panel.ts';
import { azimuthAxis, delayAxis, discs, type Marker, markersOf, scalesOf, within } from './paths.ts';
import { scaled } from './statistics.ts';
import { delayUnit, fixed, percent } from './text.ts';

/** An outline lies where a cluster's power has fallen by this many nepers from its peak: 10 dB. */
const FALL = Math.LN10;
/** The profiles' axis reaches this far below their peak. */
const PROFILE_RANGE_DB = 30;

const colourOf = (cluster: number): string => SERIES[cluster % SERIES.length];

type Point = readonly [x: number, y: number];

/** What the panels share. */
interface Scene {
  readonly clusters: readonly EstimatedCluster[];
  readonly markers: readonly Marker[];
  readonly delay: Axis;
  /** A cluster's onset and decay in the unit of that axis. The decay is a resolution cell at least, so that it shows. */
  readonly timesOf: (cluster: EstimatedCluster) => readonly [onset: number, decay: number];
}

/** Undefined if the result has no clusters. */
export function diffuseClustersFigure({ estimate, view }: Analysis, document: Document): FigureParts | undefined {
  const { paths, diffuse, sounding } = estimate;
  const clusters = diffuse?.clusters ?? [];
  if (!diffuse || clusters.length === 0) return undefined;
  const { cellNs } = delayScales(estimate);
  const ends = clusters.flatMap(({ onsetNs, decayNs }) => [onsetNs, onsetNs + 1.5 * FALL * decayNs]);
  const spanNs = padded(extent([...ends, ...paths.map(({ delayNs }) => delayNs)]), 10 * cellNs);
  const unit = delayUnit(view.delayNs);
  const scene: Scene = {
    clusters,
    markers: markersOf(paths, scalesOf(paths, view)).map((marker) => ({ ...marker, colour: FAINT })),
    delay: delayAxis(view.delayNs, spanNs),
    timesOf: ({ onsetNs, decayNs }) => [onsetNs / unit.ns, Math.max(decayNs, cellNs) / unit.ns],
  };
  const leaving = clusters.map(({ departure }) => departure ?? NO_DIRECTION);
  const departures = measuresDepartureAngle(paths, 'azimuthDeg')
    ? paths.map(({ departure }) => Number(departure?.azimuthDeg))
    : [];
  const panels = [
    azimuthPanel(
      'arrival',
      clusters,
      paths.map(({ azimuthDeg }) => azimuthDeg),
      sounding.blindAxes,
      scene,
      document,
    ),
    azimuthPanel('departure', leaving, departures, sounding.transmitter?.blindAxes ?? [], scene, document),
    profilePanel(scene, unit.name, document),
  ];
  const isFolded = view.isOfDeparture
    ? sounding.transmitter?.blindAxes.length && leaving.some(hasDirection)
    : sounding.blindAxes.length > 0 && clusters.some(hasDirection);
  return {
    id: 'diffuse',
    title: 'Diffuse power',
    caption:
      `The ${percent(diffuse.fraction)} of the power that no path stands for, as clusters that are Gaussian in angle and fall ` +
      'by 1/e in each decay time. An outline lies 10 dB below its peak, and the grey discs are the paths. Angles are given as ' +
      `mean ± spread, and a dash is what the array cannot measure.${isFolded ? ' Directions that the array cannot tell apart are folded together.' : ''}`,
    panels: panels.filter((each) => each !== undefined),
    table: clusterTable(clusters, leaving.some(hasDirection), view.delayNs, document),
  };
}

/** Undefined if no cluster has an azimuth at that end. */
function azimuthPanel(
  end: 'arrival' | 'departure',
  patches: readonly Patch[],
  ofPaths: readonly number[],
  blindAxes: readonly Vector3[],
  { clusters, markers, delay, timesOf }: Scene,
  document: Document,
): SVGSVGElement | undefined {
  const shown = patches.flatMap(({ azimuthDeg, azimuthSpreadDeg }, index) =>
    azimuthDeg === null ? [] : [{ index, azimuthDeg, elevationDeg: 0, spreadDeg: azimuthSpreadDeg ?? 0 }],
  );
  if (shown.length === 0) return undefined;
  const span = azimuthSpan([...shown, ...ofPaths.map((azimuthDeg) => ({ azimuthDeg, elevationDeg: 0 }))], blindAxes);
  const outlines = shown.map(({ index, azimuthDeg, spreadDeg }) => {
    const [[onset, decay], centre] = [timesOf(clusters[index]), within(azimuthDeg, span)];
    // The power falls with the square of the angle and in proportion to the delay, so its outline is a parabola.
    const reach = Math.min(180, Math.max(1, spreadDeg) * Math.sqrt(2 * FALL));
    const heightAt = (off: number): number =>
      spreadDeg >= 90 ? FALL : Math.max(0, FALL - (off / Math.max(1, spreadDeg)) ** 2 / 2);
    const curve = [...linspace(-reach, reach, 41)].map((off): Point => [centre + off, onset + decay * heightAt(off)]);
    const copies = [-360, 0, 360].map((turn) => curve.map(([x, y]): Point => [x + turn, y]));
    const style = { stroke: colourOf(index), strokeWidth: 1.6, clip: true };
    return [
      copies.map((points) => [
        Plot.areaY(points, {
          x: ([x]) => x,
          y1: onset,
          y2: ([, y]) => y,
          fill: style.stroke,
          fillOpacity: 0.18,
          clip: true,
        }),
        Plot.line(points, style),
        Plot.line(
          [points[0], points[points.length - 1]].map(([x]) => [x, onset]),
          style,
        ),
      ]),
      numberAt([centre, onset + decay * FALL], index),
    ];
  });
  const dots = markers
    .filter(({ index }) => index < ofPaths.length)
    .map((each) => ({ ...each, azimuth: within(ofPaths[each.index], span) }));
  const x = { ...azimuthAxis({ azimuthDeg: span }), label: `Azimuth of ${end} (°)` };
  const marks = [outlines, discs(dots, { x: 'azimuth', y: 'delay' })];
  return panel({ title: `Clusters by ${end} and delay`, name: end, x, y: delay, marks }, document);
}

const numberAt = (place: Point, index: number): Plot.Markish =>
  Plot.text([place], {
    text: () => String(index + 1),
    dy: -9,
    fill: colourOf(index),
    stroke: '#fff',
    strokeWidth: 4,
    fontWeight: 600,
    pointerEvents: 'none',
  });

/** Each cluster's power in a unit of delay. */
function profilePanel({ clusters, delay, timesOf }: Scene, unit: string, document: Document): SVGSVGElement {
  const peaks = clusters.map(
    (cluster): Point => [timesOf(cluster)[0], cluster.powerDb - decibels(timesOf(cluster)[1])],
  );
  const top = 5 * Math.ceil(extent(peaks.map(([, level]) => level))[1] / 5 + 0.5);
  const bottom = top - PROFILE_RANGE_DB - 5;
  const marks = range(clusters.length).map((index) => {
    const [onset, peak] = peaks[index];
    const end = onset + (timesOf(clusters[index])[1] * Math.max(0, peak - bottom)) / decibels(Math.E);
    const points = [
      [onset, bottom],
      [onset, Math.max(peak, bottom)],
      [end, bottom],
    ];
    return [
      Plot.line(points, { stroke: colourOf(index), strokeWidth: 1.6, clip: true }),
      peak > bottom && numberAt(peaks[index], index),
    ].filter((mark) => mark !== false);
  });
  const y = { label: `Power in 1 ${unit} (dB)`, domain: [bottom, top] as const };
  return panel({ title: 'Power by delay', x: delay, y, marks }, document);
}

function clusterTable(
  clusters: readonly EstimatedCluster[],
  departs: boolean,
  spanNs: Span,
  document: Document,
): HTMLElement {
  const unit = delayUnit(spanNs);
  const angle = (mean: number | null, spread: number | null): string =>
    mean === null ? fixed(null, 1) : `${fixed(mean, 1)}\u00a0±\u00a0${fixed(spread, 1)}`;
  const angles = (patch: Patch = NO_DIRECTION): string[] => [
    angle(patch.azimuthDeg, patch.azimuthSpreadDeg),
    angle(patch.elevationDeg, patch.elevationSpreadDeg),
  ];
  const rows = clusters.map((cluster, i) => [
    html(document, 'span', { class: 'np-key', style: `border-color:${colourOf(i)}` }, String(i + 1)),
    percent(cluster.fraction),
    fixed(cluster.powerDb, 1),
    scaled(cluster.onsetNs, unit.ns),
    scaled(cluster.decayNs, unit.ns),
    ...angles(cluster),
    ...(departs ? angles(cluster.departure) : []),
  ]);
  const head = [
    'Cluster',
    'Share',
    'Power (dB)',
    `Onset (${unit.name})`,
    `Decay (${unit.name})`,
    'Azimuth (°)',
    'Elevation (°)',
    ...(departs ? ['Departure azimuth (°)', 'Departure elevation (°)'] : []),
  ];
  return tableOf({ label: 'Diffuse clusters', head, rows }, document);
}
