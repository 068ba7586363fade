import * as Plot from '@observablehq/plot';
import { cross, greatest, min } from 'd3-array';
import type { Analysis } from '../analysis/analyse.ts';
import { inView } from '../analysis/profiles/view.ts';
import { type Cluster, clusteringText } from '../analysis/statistics/clusters.ts';
import { measuresDepartureAngle } from '../estimate/totals/departures.ts';
import { counted } from '../plural.ts';
import { departureAxis } from './departures.ts';
import { type FigureParts, html, tableOf } from './dom.ts';
import { type Axis, FAINT, panel, SERIES } from './panel.ts';
import { angleLabel, azimuthAxis, delayAxis, discs, markersOf, scalesOf, within } from './paths.ts';
import { scaled } from './statistics.ts';
import { delayUnit, fixed } from './text.ts';

const colourOf = (cluster: number): string => SERIES[cluster % SERIES.length];

type Point = readonly [x: number, y: number];

/**
 * Where to set each cluster's number: at the first place round its centre that is clear of the paths and of the numbers
 * before it, or else at the clearest. Points are shares of the frame's width and height.
 */
function labelPlaces(centres: readonly Point[], paths: readonly Point[]): Point[] {
  const [across, up] = [0.04, 0.06]; // about the size of a label
  const taken = [...paths];
  const clearance = ([x, y]: Point): number =>
    Math.min(1, min(taken, ([u, v]) => Math.hypot((x - u) / across, (y - v) / up)) ?? 1);
  return centres.map((centre) => {
    const around = cross([1.1, 2, 3], [0, 1, 7, 2, 6, 3, 5, 4], (reach, eighth): Point => {
      const angle = (eighth * Math.PI) / 4;
      return [centre[0] + reach * across * Math.sin(angle), centre[1] + reach * up * Math.cos(angle)];
    });
    const inside = around.filter((place) => place.every((share) => share > 0.03 && share < 0.97));
    const place = greatest(inside, clearance) ?? centre;
    taken.push(place);
    return place;
  });
}

/** The azimuths of one end: an axis, and a value for each path and for each cluster. */
interface Azimuths {
  readonly title: string;
  readonly name: string;
  readonly x: Axis;
  readonly ofPaths: readonly number[];
  readonly ofClusters: readonly number[];
}

function clustersPanel(
  { title, name, x, ofPaths, ofClusters }: Azimuths,
  { estimate, clusters, view }: Analysis,
  document: Document,
): SVGSVGElement {
  const unit = delayUnit(view.delayNs);
  const members = markersOf(estimate.paths, scalesOf(estimate.paths, view)).flatMap((marker) => {
    const cluster = clusters.findIndex((each) => each.members.includes(marker.index));
    return cluster < 0
      ? []
      : [{ ...marker, azimuth: within(ofPaths[marker.index], x.domain), cluster, colour: colourOf(cluster) }];
  });
  const centres = clusters.map(
    ({ meanDelayNs }, i): Point => [within(ofClusters[i], x.domain), (meanDelayNs ?? 0) / unit.ns],
  );
  const spokes = members.map(({ azimuth, delay, cluster, colour }) => {
    const [x, y] = centres[cluster];
    // A cluster may straddle 180 degrees, and then a spoke leaves by the near side.
    return { azimuth, delay, colour, x: within(x, [azimuth, azimuth]), y };
  });
  const y = delayAxis(view.delayNs);
  const [[left, right], [bottom, top]] = [x.domain, y.domain];
  const inFrame = ([u, v]: Point): Point => [(u - left) / (right - left), (v - bottom) / (top - bottom)];
  const labels = labelPlaces(
    centres.map(inFrame),
    members.map(({ azimuth, delay }) => inFrame([azimuth, delay])),
  ).map(([u, v], i) => ({ x: left + u * (right - left), y: bottom + v * (top - bottom), centre: centres[i] }));
  const marks = [
    Plot.link(labels, {
      x1: 'x',
      y1: 'y',
      x2: ({ centre }) => centre[0],
      y2: ({ centre }) => centre[1],
      stroke: FAINT,
      strokeWidth: 0.6,
    }),
    Plot.link(spokes, { x1: 'azimuth', y1: 'delay', x2: 'x', y2: 'y', stroke: 'colour', strokeWidth: 1, clip: true }),
    discs(members, { x: 'azimuth', y: 'delay' }),
    Plot.text(labels, {
      x: 'x',
      y: 'y',
      text: (_, i) => String(i + 1),
      fill: (_, i) => colourOf(i),
      stroke: '#fff',
      strokeWidth: 4,
      fontWeight: 600,
      pointerEvents: 'none',
    }),
  ];
  return panel({ title, name, x, y, marks }, document);
}

/** Shown where some cluster has a value. */
const MORE_COLUMNS: readonly (readonly [heading: string, key: keyof Omit<Cluster, 'members'>])[] = [
  ['Departure (°)', 'txAzimuthDeg'],
  ['ASD (°)', 'txAzimuthSpreadDeg'],
  ['XPR (dB)', 'xprMeanDb'],
  ['Doppler (Hz)', 'meanDopplerHz'],
  ['Doppler spread (Hz)', 'dopplerSpreadHz'],
];

export function clustersFigure(analysis: Analysis, document: Document): FigureParts {
  const { estimate, clusters, view } = analysis;
  const unit = delayUnit(view.delayNs);
  const more = MORE_COLUMNS.slice(view.isOfDeparture ? 2 : 0).filter(([, key]) =>
    clusters.some((cluster) => Number.isFinite(cluster[key])),
  );
  const spread = view.isOfDeparture ? 'ASD' : 'ASA';
  const azimuthsDeg = clusters.map((cluster) => Number(view.isOfDeparture ? cluster.txAzimuthDeg : cluster.azimuthDeg));
  const rows = clusters.map((cluster, i) => [
    html(document, 'span', { class: 'np-key', style: `border-color:${colourOf(i)}` }, String(i + 1)),
    String(cluster.members.length),
    fixed(cluster.powerDb, 1),
    fixed(azimuthsDeg[i], 1),
    scaled(cluster.meanDelayNs, unit.ns),
    scaled(cluster.delaySpreadNs, unit.ns),
    fixed(view.isOfDeparture ? cluster.txAzimuthSpreadDeg : cluster.azimuthSpreadDeg, 1),
    ...more.map(([, key]) => fixed(cluster[key], 1)),
  ]);
  const head = [
    'Cluster',
    'Paths',
    'Power (dB)',
    angleLabel('Azimuth', view),
    `Delay (${unit.name})`,
    `DS (${unit.name})`,
    `${spread} (°)`,
    ...more.map(([heading]) => heading),
  ];
  const ends: Azimuths[] = [
    {
      title: counted(clusters.length, 'cluster'),
      name: view.isOfDeparture ? 'departure' : 'arrival',
      x: azimuthAxis(view),
      ofPaths: inView(estimate.paths, view).map((path) => path.azimuthDeg),
      ofClusters: azimuthsDeg,
    },
  ];
  const byBothEnds = !view.isOfDeparture && clusters.some(({ txAzimuthDeg }) => txAzimuthDeg !== undefined);
  if (byBothEnds && measuresDepartureAngle(estimate.paths, 'azimuthDeg')) {
    ends.push({
      title: 'The same by departure',
      name: 'departure',
      x: departureAxis(estimate),
      ofPaths: estimate.paths.map((path) => Number(path.departure?.azimuthDeg)),
      ofClusters: clusters.map((cluster) => Number(cluster.txAzimuthDeg)),
    });
  }
  return {
    id: 'clusters',
    title: 'Clusters',
    caption:
      `Paths are grouped by ${byBothEnds ? 'arrival, departure' : 'direction'} and delay. ${clusteringText(analysis.clustering)} ` +
      `Lines join each path to its cluster's power-weighted centre. DS and ${spread} are the ` +
      `delay and azimuth spreads within a cluster${byBothEnds ? ', and ASD is the azimuth spread of departure' : ''}.`,
    panels: ends.map((end) => clustersPanel(end, analysis, document)),
    table: tableOf({ label: 'Clusters', head, rows }, document),
  };
}
