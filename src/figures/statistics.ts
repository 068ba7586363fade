import * as Plot from '@observablehq/plot';
import { cross, greatest, min } from 'd3-array';
import type { Analysis } from '../analysis/analyse.ts';
import { counted } from '../plural.ts';
import { type FigureParts, html, tableOf } from './dom.ts';
import { logAxis } from './log-axis.ts';
import { FAINT, INK, panel, SERIES } from './panel.ts';
import { azimuthAxis, delayAxis, discs, markersOf, scalesOf, within } from './paths.ts';
import { type DelayUnit, delayUnit, fixed, significant } from './text.ts';

/** The rows of Table II, and the K-factor: each one's key, its name, and what divides it to give that unit. */
const spreadRows = (unit: DelayUnit) =>
  [
    ['delaySpreadNs', `Delay spread (${unit.name})`, unit.ns],
    ['azimuthSpreadDeg', 'Azimuth spread (°)', 1],
    ['elevationSpreadDeg', 'Elevation spread (°)', 1],
    ['kFactorDb', 'K-factor (dB)', 1],
  ] as const;

export const scaled = (value: number | null | undefined, by: number): string =>
  fixed(value === null || value === undefined ? null : value / by, 2);

export function spreadsFigure(analysis: Analysis, document: Document): FigureParts {
  const { spreads, measured, indoorOffice, view } = analysis;
  const unit = delayUnit(view.delayNs);
  const references = indoorOffice ? [indoorOffice.los, indoorOffice.nlos] : [];
  const rows = spreadRows(unit).map(([key, name, by]) => [
    name,
    ...[
      spreads[key],
      ...(measured ? [key === 'delaySpreadNs' ? measured.delaySpreadNs : null] : []),
      ...references.map((reference) => reference[key]?.median),
    ].map((value) => scaled(value, by)),
  ]);
  const head = ['', 'Paths', ...(measured ? ['Profile'] : []), ...(indoorOffice ? ['3GPP LoS', '3GPP NLoS'] : [])];
  const delay = { key: 'delaySpreadNs', name: 'Delay', profile: measured?.delaySpreadNs } as const;
  const angles = [
    { key: 'azimuthSpreadDeg', name: 'Azimuth' },
    { key: 'elevationSpreadDeg', name: 'Elevation' },
  ] as const;
  const drawn = indoorOffice && spreads.delaySpreadNs;
  return {
    id: 'spreads',
    title: 'Spreads and K-factor',
    caption: spreadsCaption(analysis),
    panels: drawn
      ? [
          spreadsPanel('Delay spread', 'ns', [delay], spreads, indoorOffice, document),
          spreadsPanel('Angular spread', '°', angles, spreads, indoorOffice, document),
        ]
      : [],
    table: tableOf({ label: 'Spreads and K-factor', head, rows }, document),
  };
}

function spreadsCaption({ estimate, dynamicRangeDb, measured, directPath, indoorOffice }: Analysis): string {
  const limit = dynamicRangeDb === null ? '' : ` within ${significant(dynamicRangeDb, 4)} dB of the strongest`;
  return [
    `Computed as in 3GPP TR 38.901 from the paths${limit}, so diffuse power is left out.`,
    measured &&
      `The profile's delay spread includes it: that is of the measured power delay profile, down to ${fixed(measured.rangeDb, 0)} dB below its peak.`,
    estimate.sounding.blindAxes.length > 0 && 'Directions that the array cannot tell apart are folded together.',
    directPath !== null && `The K-factor takes path ${directPath + 1} as the direct one.`,
    indoorOffice
      ? "The 3GPP values are the indoor office's medians in the middle of the band. Bars span one standard deviation each way."
      : "3GPP's indoor values hold only for radio from 0.5 to 100 GHz.",
  ]
    .filter(Boolean)
    .join(' ');
}

interface ShownSpread {
  readonly key: 'delaySpreadNs' | 'azimuthSpreadDeg' | 'elevationSpreadDeg';
  readonly name: string;
  /** The same spread from the measured profile. */
  readonly profile?: number;
}

/** A smaller spread is left off the logarithmic axis, which it would stretch over many decades. */
const LEAST_SHOWN = 0.01;

/** Spreads of one unit side by side, each beside the 3GPP median and its standard deviation. */
function spreadsPanel(
  title: string,
  unit: string,
  shown: readonly ShownSpread[],
  spreads: Analysis['spreads'],
  office: NonNullable<Analysis['indoorOffice']>,
  document: Document,
): SVGSVGElement {
  const dots = (offset: number, of: (spread: ShownSpread) => number | null | undefined): number[][] =>
    shown.map((spread, i) => [i + offset, of(spread) ?? 0]).filter(([, y]) => y >= LEAST_SHOWN);
  const profile = dots(-0.1, (spread) => spread.profile);
  const paths = dots(profile.length > 0 ? -0.3 : -0.15, ({ key }) => spreads[key]);
  const ranges = [office.los, office.nlos].map((values, c) =>
    shown.map(({ key }, i) => ({ x: i + 0.1 + 0.2 * c, ...values[key] })),
  );
  const values = [
    ...[...paths, ...profile].map(([, y]) => y),
    ...ranges.flat().flatMap(({ low, high }) => [low, high]),
  ];
  const legend = [
    { label: 'Paths', colour: INK, symbol: 'circle' as const },
    ...(profile.length > 0 ? [{ label: 'Profile', colour: INK, symbol: 'triangle' as const }] : []),
    { label: '3GPP LoS', colour: SERIES[0] },
    { label: '3GPP NLoS', colour: SERIES[1] },
  ];
  const marks = [
    ranges.map((bars, c) => [
      Plot.ruleX(bars, { x: 'x', y1: 'low', y2: 'high', stroke: SERIES[c], strokeWidth: 2.2 }),
      Plot.dot(bars, { x: 'x', y: 'median', fill: SERIES[c], r: 4.5 }),
    ]),
    Plot.dot(paths, { stroke: INK, r: 6 }),
    Plot.dot(profile, { symbol: 'triangle', stroke: INK, r: 5 }),
  ];
  const x = {
    label: null,
    domain: [-0.6, shown.length - 0.4] as const,
    ticks: shown.map((_, i) => i),
    format: (i: number) => shown[i].name,
  };
  return panel({ title, x, y: logAxis(`${title} (${unit})`, values), legend, marks }, document);
}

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

export function clustersFigure({ estimate, clusters, view }: Analysis, document: Document): FigureParts {
  const unit = delayUnit(view.delayNs);
  const colourOf = (cluster: number): string => SERIES[cluster % SERIES.length];
  const members = markersOf(estimate.paths, scalesOf(estimate.paths, view)).flatMap((marker) => {
    const cluster = clusters.findIndex((each) => each.members.includes(marker.index));
    return cluster < 0 ? [] : [{ ...marker, cluster, colour: colourOf(cluster) }];
  });
  const centres = clusters.map(
    ({ azimuthDeg, meanDelayNs }): Point => [within(azimuthDeg, view.azimuthDeg), (meanDelayNs ?? 0) / unit.ns],
  );
  const spokes = members.map(({ azimuth, delay, cluster, colour }) => {
    const [x, y] = centres[cluster];
    // A cluster may straddle 180 degrees, and then a spoke leaves by the near side.
    return { azimuth, delay, colour, x: within(x, [azimuth, azimuth]), y };
  });
  const [x, y] = [azimuthAxis(view.azimuthDeg), delayAxis(view.delayNs)];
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
  const rows = clusters.map((cluster, i) => [
    html(document, 'span', { class: 'np-key', style: `border-color:${colourOf(i)}` }, String(i + 1)),
    String(cluster.members.length),
    fixed(cluster.powerDb, 1),
    fixed(cluster.azimuthDeg, 1),
    scaled(cluster.meanDelayNs, unit.ns),
    scaled(cluster.delaySpreadNs, unit.ns),
    fixed(cluster.azimuthSpreadDeg, 1),
  ]);
  const head = [
    'Cluster',
    'Paths',
    'Power (dB)',
    'Azimuth (°)',
    `Delay (${unit.name})`,
    `DS (${unit.name})`,
    'ASA (°)',
  ];
  return {
    id: 'clusters',
    title: 'Clusters',
    caption:
      'KPowerMeans on the multipath component distance in direction and delay, with the number of clusters that has ' +
      "the best mean silhouette. Lines join each path to its cluster's power-weighted centre. DS and ASA are the " +
      'delay and azimuth spreads within a cluster.',
    panels: [panel({ title: counted(clusters.length, 'cluster'), x, y, marks }, document)],
    table: tableOf({ label: 'Clusters', head, rows }, document),
  };
}
