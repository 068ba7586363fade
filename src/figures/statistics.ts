import * as Plot from '@observablehq/plot';
import type { Analysis } from '../analysis/analyse.ts';
import type { Typical } from '../analysis/statistics/indoor-office.ts';
import { extent } from '../math/numbers.ts';
import { type FigureParts, html, tableOf } from './dom.ts';
import { INK, panel, SERIES } from './panel.ts';
import { azimuthAxis, delayAxis, discs, markersOf, scalesOf, within } from './paths.ts';
import { counted, type DelayUnit, delayUnit, fixed } from './text.ts';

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
  const { spreads, indoorOffice, directPath, view, estimate } = analysis;
  const references = indoorOffice ? [indoorOffice.los, indoorOffice.nlos] : [];
  const rows = spreadRows(delayUnit(view.delayNs)).map(([key, name, by]) => [
    name,
    ...[spreads[key], ...references.map((reference) => reference[key]?.median)].map((value) => scaled(value, by)),
  ]);
  const head = ['', 'Paths', ...(indoorOffice ? ['3GPP LoS', '3GPP NLoS'] : [])];
  return {
    id: 'spreads',
    title: 'Spreads and K-factor',
    caption:
      'Computed from the paths as in 3GPP TR 38.901, so diffuse power is left out. ' +
      (estimate.sounding.blindAxes.length ? 'Directions that the array cannot tell apart are folded together. ' : '') +
      (directPath === null ? '' : `The K-factor takes path ${directPath + 1} as the direct one. `) +
      (indoorOffice
        ? "The 3GPP values are the indoor office's medians in the middle of the band. Bars span one standard deviation each way."
        : "3GPP's indoor values hold only for radio from 0.5 to 100 GHz."),
    panels: indoorOffice && spreads.delaySpreadNs ? [spreadsPanel(analysis, indoorOffice, document)] : [],
    table: tableOf({ label: 'Spreads and K-factor', head, rows }, document),
  };
}

function spreadsPanel(
  { spreads }: Analysis,
  office: NonNullable<Analysis['indoorOffice']>,
  document: Document,
): SVGSVGElement {
  const keys = ['delaySpreadNs', 'azimuthSpreadDeg', 'elevationSpreadDeg'] as const;
  const names = ['Delay (ns)', 'Azimuth (°)', 'Elevation (°)'];
  const LEAST = 0.01;
  const own = keys.flatMap((key, i) => ((spreads[key] ?? 0) >= LEAST ? [[i - 0.2, spreads[key] ?? 0]] : []));
  const ranges = [office.los, office.nlos].map((values, c) =>
    keys.map((key, i) => ({ x: i + 0.2 * c, ...values[key] })),
  );
  const [low, high] = extent([...own.map(([, y]) => y), ...ranges.flat().flatMap((r: Typical) => [r.low, r.high])]);
  const domain = [low / 1.5, high * 1.5] as const;
  const ticks = [-2, -1, 0, 1, 2, 3, 4]
    .flatMap((e) => [10 ** e, 3 * 10 ** e])
    .filter((t) => t >= domain[0] && t <= domain[1]);
  const legend = ['Paths', '3GPP LoS', '3GPP NLoS'].map((label, i) => ({ label, colour: [INK, ...SERIES][i] }));
  const marks = [
    ranges.map((range, c) => [
      Plot.ruleX(range, { x: 'x', y1: 'low', y2: 'high', stroke: SERIES[c], strokeWidth: 2.2 }),
      Plot.dot(range, { x: 'x', y: 'median', fill: SERIES[c], r: 4.5 }),
    ]),
    Plot.dot(own, { symbol: 'diamond2', fill: INK, r: 6 }),
  ];
  const x = { label: null, domain: [-0.5, 2.5] as const, ticks: [0, 1, 2], format: (i: number) => names[i] };
  const y = { label: 'Spread', type: 'log' as const, domain, ticks };
  return panel({ title: 'Beside the 3GPP indoor office', x, y, legend, marks }, document);
}

export function clustersFigure({ estimate, clusters, view }: Analysis, document: Document): FigureParts {
  const unit = delayUnit(view.delayNs);
  const colourOf = (cluster: number): string => SERIES[cluster % SERIES.length];
  const members = markersOf(estimate.paths, scalesOf(estimate.paths, view)).flatMap((marker) => {
    const cluster = clusters.findIndex((each) => each.members.includes(marker.index));
    return cluster < 0 ? [] : [{ ...marker, cluster, colour: colourOf(cluster) }];
  });
  const centres = clusters.map(({ azimuthDeg, meanDelayNs }) => [
    within(azimuthDeg, view.azimuthDeg),
    (meanDelayNs ?? 0) / unit.ns,
  ]);
  const spokes = members.map(({ azimuth, delay, cluster, colour }) => {
    const [x, y] = centres[cluster];
    // A cluster may straddle 180 degrees, and then a spoke leaves by the near side.
    return { azimuth, delay, colour, x: within(x, [azimuth, azimuth]), y };
  });
  const marks = [
    Plot.link(spokes, { x1: 'azimuth', y1: 'delay', x2: 'x', y2: 'y', stroke: 'colour', strokeWidth: 1, clip: true }),
    discs(members, { x: 'azimuth', y: 'delay' }),
    Plot.text(centres, {
      text: (_, i) => String(i + 1),
      dy: -15,
      fill: INK,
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
  const [x, y] = [azimuthAxis(view.azimuthDeg), delayAxis(view.delayNs)];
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
