import * as Plot from '@observablehq/plot';
import type { Analysis } from '../analysis/analyse.ts';
import { type ComparableOffice, comparableOffice } from '../analysis/statistics/indoor-office.ts';
import { measuresDepartures } from '../estimate/totals/departures.ts';
import { type FigureParts, tableOf } from './dom.ts';
import { logAxis } from './log-axis.ts';
import { INK, panel, SERIES } from './panel.ts';
import { type DelayUnit, delayUnit, fixed, foldedNote, significant } from './text.ts';

/** The rows of Table II, and the K-factor: each one's key, its name, and what divides it to give that unit. */
const spreadRows = (unit: DelayUnit) =>
  [
    ['delaySpreadNs', `Delay spread (${unit.name})`, unit.ns],
    ['azimuthSpreadDeg', 'Azimuth spread (°)', 1],
    ['elevationSpreadDeg', 'Elevation spread (°)', 1],
    ['kFactorDb', 'K-factor (dB)', 1],
  ] as const;

const LINK_ROWS = [
  ['txAzimuthSpreadDeg', 'Azimuth spread of departure (°)', 1],
  ['txElevationSpreadDeg', 'Elevation spread of departure (°)', 1],
  ['xprMeanDb', 'Mean XPR (dB)', 1],
] as const;

const DOPPLER_ROWS = [
  ['meanDopplerHz', 'Mean Doppler shift (Hz)'],
  ['dopplerSpreadHz', 'Doppler spread (Hz)'],
] as const;

export const scaled = (value: number | null | undefined, by: number): string =>
  fixed(value === null || value === undefined ? null : value / by, 2);

/** The total, where diffuse power makes it another than the paths' own values. */
export const totalBeside = ({ estimate, total }: Analysis): Analysis['total'] => (estimate.diffuse ? total : null);

export function spreadsFigure(analysis: Analysis, document: Document): FigureParts {
  const { spreads, measured, view } = analysis;
  const indoorOffice = comparableOffice(analysis);
  const total = totalBeside(analysis);
  const unit = delayUnit(view.delayNs);
  const references = indoorOffice ? [indoorOffice.los, indoorOffice.nlos] : [];
  const isLink = spreads.xprMeanDb !== undefined;
  const rows = [...spreadRows(unit), ...(isLink ? LINK_ROWS : [])].map(([key, name, by]) => [
    name,
    ...[
      ...(total ? [key === 'xprMeanDb' ? null : total[key]] : []),
      spreads[key],
      ...(measured ? [key === 'delaySpreadNs' ? measured.delaySpreadNs : null] : []),
      ...references.map((reference) => reference[key]?.median),
    ].map((value) => scaled(value, by)),
  ]);
  if (isLink) {
    const stdsDb = references.map(({ xprMeanDb }) => xprMeanDb && xprMeanDb.high - xprMeanDb.median);
    const values = [...(total ? [null] : []), spreads.xprStdDb, ...(measured ? [null] : []), ...stdsDb];
    rows.push(['Deviation of XPR (dB)', ...values.map((value) => scaled(value, 1))]);
  }
  for (const [key, name] of spreads.dopplerSpreadHz === undefined ? [] : DOPPLER_ROWS) {
    const values = [...(total ? [null] : []), spreads[key], ...(measured ? [null] : []), ...references.map(() => null)];
    rows.push([name, ...values.map((value) => scaled(value, 1))]);
  }
  const head = [
    '',
    ...(total ? ['Total'] : []),
    'Paths',
    ...(measured ? ['Profile'] : []),
    ...(indoorOffice ? ['3GPP LoS', '3GPP NLoS'] : []),
  ];
  const delay = { key: 'delaySpreadNs', name: 'Delay', profile: measured?.delaySpreadNs } as const;
  const angles = [
    { key: 'azimuthSpreadDeg', name: 'Azimuth' },
    { key: 'elevationSpreadDeg', name: 'Elevation' },
  ] as const;
  const departures = [
    { key: 'txAzimuthSpreadDeg', name: 'Azimuth' },
    { key: 'txElevationSpreadDeg', name: 'Elevation' },
  ] as const;
  const drawn = indoorOffice && (total ?? spreads).delaySpreadNs;
  const values = { spreads, total };
  return {
    id: 'spreads',
    title: 'Spreads and K-factor',
    caption: spreadsCaption(analysis),
    panels: drawn
      ? [
          ...spreadsPanel('Delay spread', 'ns', [delay], values, indoorOffice, document),
          ...(view.isOfDeparture ? [] : spreadsPanel('Angular spread', '°', angles, values, indoorOffice, document)),
          ...(departures.some(({ key }) => (total ?? spreads)[key])
            ? spreadsPanel('Spread of departure', '°', departures, values, indoorOffice, document)
            : []),
        ]
      : [],
    table: tableOf({ label: 'Spreads and K-factor', head, rows }, document),
  };
}

function spreadsCaption(analysis: Analysis): string {
  const { estimate, dynamicRangeDb, measured, directPath, indoorOffice, view } = analysis;
  const { blindAxes, transmitter } = estimate.sounding;
  const isFolded =
    (blindAxes.length > 0 && !view.isOfDeparture) ||
    (measuresDepartures(estimate.paths) && Boolean(transmitter?.blindAxes.length));
  const limit = dynamicRangeDb === null ? '' : ` within ${significant(dynamicRangeDb, 4)} dB of the strongest`;
  return [
    totalBeside(analysis)
      ? `Computed as in 3GPP TR 38.901. The total is of the paths and the diffuse clusters${limit}, and is what 3GPP's values describe. The paths' own values leave diffuse power out.`
      : `Computed as in 3GPP TR 38.901 from the paths${limit}${estimate.diffuse ? ', so diffuse power is left out' : '. No diffuse power was found, so they are the total too'}.`,
    measured &&
      `The profile's delay spread is that of the measured power delay profile, diffuse power included, down to ${fixed(measured.rangeDb, 0)} dB below its peak.`,
    isFolded && 'Directions that the array cannot tell apart are folded together.',
    directPath !== null && `The K-factor takes path ${directPath + 1} as the direct one.`,
    transmitter &&
      'The cross-polarisation ratio (XPR) is that of the other paths, each counted once. A dash is what the ports cannot measure.',
    indoorOffice
      ? `The 3GPP values are the indoor office's medians in the middle of the band. Bars span one standard deviation each way.${foldedNote(analysis.folded)}`
      : estimate.settings.monostatic
        ? "A monostatic sounder hears only echoes, with delays there and back, so there is no K-factor, and 3GPP's values do not apply."
        : "3GPP's indoor values hold only for radio from 0.5 to 100 GHz.",
  ]
    .filter(Boolean)
    .join(' ');
}

interface ShownSpread {
  readonly key:
    | 'delaySpreadNs'
    | 'azimuthSpreadDeg'
    | 'elevationSpreadDeg'
    | 'txAzimuthSpreadDeg'
    | 'txElevationSpreadDeg';
  readonly name: string;
  /** The same spread from the measured profile. */
  readonly profile?: number;
}

/** A smaller spread is left off the logarithmic axis, which it would stretch over many decades. */
const LEAST_SHOWN = 0.01;

/** Spreads of one unit side by side, each beside the 3GPP median and its standard deviation. No panel if there is nothing to show. */
function spreadsPanel(
  title: string,
  unit: string,
  shown: readonly ShownSpread[],
  { spreads, total }: Pick<Analysis, 'spreads' | 'total'>,
  office: ComparableOffice,
  document: Document,
): SVGSVGElement[] {
  const dots = (offset: number, of: (spread: ShownSpread) => number | null | undefined): number[][] =>
    shown.map((spread, i) => [i + offset, of(spread) ?? 0]).filter(([, y]) => y >= LEAST_SHOWN);
  const measured = [
    { label: 'Total', symbol: 'square' as const, of: ({ key }: ShownSpread) => total?.[key] },
    { label: 'Paths', symbol: 'circle' as const, of: ({ key }: ShownSpread) => spreads[key] },
    { label: 'Profile', symbol: 'triangle' as const, of: ({ profile }: ShownSpread) => profile },
  ]
    .filter(({ of }) => dots(0, of).length > 0)
    .map(({ of, ...key }, i, all) => ({ ...key, points: dots(-0.15 * (all.length - i) + 0.05, of) }));
  const ranges = [office.los, office.nlos].map((values, c) =>
    shown.flatMap(({ key }, i) => (values[key] ? [{ x: i + 0.1 + 0.2 * c, ...values[key] }] : [])),
  );
  const values = [
    ...measured.flatMap(({ points }) => points.map(([, y]) => y)),
    ...ranges.flat().flatMap(({ low, high }) => [low, high]),
  ];
  if (values.length === 0) return [];
  const legend = [
    ...measured.map(({ label, symbol }) => ({ label, colour: INK, symbol })),
    ...['3GPP LoS', '3GPP NLoS'].flatMap((label, c) => (ranges[c].length > 0 ? [{ label, colour: SERIES[c] }] : [])),
  ];
  const marks = [
    ranges.map((bars, c) => [
      Plot.ruleX(bars, { x: 'x', y1: 'low', y2: 'high', stroke: SERIES[c], strokeWidth: 2.2 }),
      Plot.dot(bars, { x: 'x', y: 'median', fill: SERIES[c], r: 4.5 }),
    ]),
    measured.map(({ points, symbol }) => Plot.dot(points, { symbol, stroke: INK, r: 5.5 })),
  ];
  const x = {
    label: null,
    domain: [-0.6, shown.length - 0.4] as const,
    ticks: shown.map((_, i) => i),
    format: (i: number) => shown[i].name,
  };
  return [panel({ title, x, y: logAxis(`${title} (${unit})`, values), legend, marks }, document)];
}
