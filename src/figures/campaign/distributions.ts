import * as Plot from '@observablehq/plot';
import { cumsum, range } from 'd3-array';
import {
  fromNormalScale,
  hasValue,
  isSpread,
  QUANTITIES,
  type Quantity,
  valuesOf,
} from '../../analysis/campaign/distributions.ts';
import { hasDiffusePower } from '../../analysis/campaign/types.ts';
import type { Normal } from '../../analysis/statistics/tr38901.ts';
import { extent } from '../../math/numbers.ts';
import { counted } from '../../plural.ts';
import { type FigureParts, tableOf } from '../dom.ts';
import { logAxis } from '../log-axis.ts';
import { FAINT, INK, padded, panel } from '../panel.ts';
import { type DelayUnit, delayUnit, fixed, significant } from '../text.ts';
import { type Band, REFERENCE_KEY, REFERENCE_LINE, type Series } from './band.ts';

const TITLES: Readonly<Record<Quantity, string>> = {
  delaySpreadNs: 'Delay spread of the paths',
  measuredDelaySpreadNs: 'Delay spread of the profile',
  azimuthSpreadDeg: 'Azimuth spread',
  elevationSpreadDeg: 'Elevation spread',
  txAzimuthSpreadDeg: 'Azimuth spread of departure',
  txElevationSpreadDeg: 'Elevation spread of departure',
  kFactorDb: 'K-factor',
  shadowFadingDb: 'Shadow fading',
  xprDb: 'XPR of the paths',
  totalDelaySpreadNs: 'Total delay spread',
  totalAzimuthSpreadDeg: 'Total azimuth spread',
  totalElevationSpreadDeg: 'Total elevation spread',
  totalTxAzimuthSpreadDeg: 'Total azimuth spread of departure',
  totalTxElevationSpreadDeg: 'Total elevation spread of departure',
  totalKFactorDb: 'Total K-factor',
  dopplerSpreadHz: 'Doppler spread',
};

/** The standard normal distribution as [z, probability], summed from its density by the midpoint rule. */
const STEP = 0.05;
const NORMAL_CURVE = Array.from(
  cumsum(range(-5, 5, STEP), (z) => (STEP * Math.exp(-((z + STEP / 2) ** 2) / 2)) / Math.sqrt(2 * Math.PI)),
  (probability, i) => [-5 + (i + 1) * STEP, probability],
);

const unitOfDelays = ({ series }: Band): DelayUnit =>
  delayUnit(extent([0, ...series.flatMap(({ rows }) => rows.map((row) => row.delaySpreadNs ?? 0))]));

/** The quantity's unit on the page, and what divides a value to give it. */
function unitOf(quantity: Quantity, band: Band): { name: string; divisor: number } {
  if (quantity === 'dopplerSpreadHz') return { name: 'Hz', divisor: 1 };
  if (QUANTITIES[quantity] !== 'DS') return { name: isSpread(quantity) ? '°' : 'dB', divisor: 1 };
  const { name, ns } = unitOfDelays(band);
  return { name, divisor: ns };
}

/** Undefined if no group has two soundings. */
export function distributionsFigure(band: Band, document: Document): FigureParts | undefined {
  const hasDiffuse = band.series.some(({ rows }) => hasDiffusePower(rows));
  const quantities = (Object.keys(QUANTITIES) as Quantity[]).filter(
    (quantity) =>
      (hasDiffuse || !quantity.startsWith('total')) &&
      band.series.some(({ distributions }) => distributions.some((fit) => fit.quantity === quantity)),
  );
  if (quantities.length === 0) return undefined;
  const compared = band.series.some(({ distributions }) => distributions.some(({ reference }) => reference));
  const rows = quantities.flatMap((quantity) =>
    band.series.flatMap(({ label, distributions }) => {
      const fit = distributions.find((each) => each.quantity === quantity);
      if (!fit) return [];
      const { name, divisor } = unitOf(quantity, band);
      const normals = [fit.mu, fit.sigma, ...(compared ? [fit.reference?.mu, fit.reference?.sigma] : [])];
      const count = quantity === 'xprDb' ? counted(fit.count, 'path') : String(fit.count);
      const median = isSpread(quantity) ? significant(fit.median / divisor, 3) : fixed(fit.median, 1);
      return [[`${TITLES[quantity]} (${name})`, label, count, median, ...normals.map((x) => fixed(x, 2))]];
    }),
  );
  const head = ['', '', 'Soundings', 'Median', 'μ', 'σ', ...(compared ? ['3GPP μ', '3GPP σ'] : [])];
  const limit =
    band.dynamicRangeDb === null
      ? ''
      : ` Spreads and K-factor are over a dynamic range of ${significant(band.dynamicRangeDb, 4)} dB.`;
  const xpr = quantities.includes('xprDb')
    ? " The cross-polarisation ratio (XPR) has a step for each path but a sounding's direct one."
    : '';
  const totals = hasDiffuse
    ? " A total is of the paths and the diffuse power together, which is what 3GPP's values describe. The other spreads in angle, and the other K-factor, are of the paths alone."
    : '';
  return {
    id: `distributions${band.idSuffix}`,
    title: `Distributions${band.titleSuffix}`,
    caption:
      'Steps are the soundings, and dashed lines their normal fits: of log10 of seconds, degrees or Hz for a spread, and of ' +
      `dB otherwise, which are the scales of the mean μ and the sample deviation σ.${band.referenceLines}${band.foldedNote}${totals}${limit}${xpr}`,
    panels: quantities.map((quantity) => cumulativePanel(quantity, band, document)),
    table: tableOf({ label: 'Fitted distributions', head, rows, words: [0, 1] }, document),
  };
}

function cumulativePanel(quantity: Quantity, band: Band, document: Document): SVGSVGElement {
  const { name, divisor } = unitOf(quantity, band);
  const at = ({ mu, sigma }: Normal, z: number): number => fromNormalScale(quantity, mu + sigma * z) / divisor;
  const inUnit = (rows: Series['rows'], key: Quantity): number[] => valuesOf(rows, key).map((value) => value / divisor);
  const series = band.series.flatMap(({ label, colour, rows, distributions }) => {
    const fit = distributions.find((each) => each.quantity === quantity);
    return fit ? [{ label, colour, fit, values: inUnit(rows, quantity).sort((a, b) => a - b) }] : [];
  });
  const references = band.references.flatMap(({ parameters, colour }) => {
    const parameter = QUANTITIES[quantity];
    const normal = parameter && !band.folded.includes(parameter) && parameters[parameter];
    return normal ? [{ normal, colour }] : [];
  });
  // The measures of one parameter share one axis, so that they can be compared by eye.
  const alike = (Object.keys(QUANTITIES) as Quantity[]).filter((other) => QUANTITIES[other] === QUANTITIES[quantity]);
  const shown = [
    ...band.series.flatMap(({ rows }) => alike.flatMap((other) => inUnit(rows, other))),
    ...references.flatMap(({ normal }) => [at(normal, -1), at(normal, 1)]),
  ];
  const label = `${QUANTITIES[quantity] === 'DS' ? 'Delay spread' : TITLES[quantity]} (${name})`;
  const x = isSpread(quantity) ? logAxis(label, shown) : { label, domain: padded(extent(shown), 4, 0.1) };
  const curve = (normal: Normal): number[][] => NORMAL_CURVE.map(([z, probability]) => [at(normal, z), probability]);
  const marks = [
    references.map(({ normal, colour }) => Plot.line(curve(normal), { stroke: colour, clip: true, ...REFERENCE_LINE })),
    series.map(({ colour, fit, values }) => [
      Plot.line(curve(fit), { stroke: colour, strokeWidth: 1.1, strokeDasharray: '6,3', clip: true }),
      Plot.line([[values[0], 0], ...values.map((value, i) => [value, (i + 1) / values.length])], {
        stroke: colour,
        strokeWidth: 1.8,
        curve: 'step-after',
      }),
    ]),
  ];
  const legend = [
    ...series.map(({ label, colour }) => ({ label, colour })),
    { label: 'Fit', colour: INK, dash: '6,3' },
    ...(references.length > 0 ? [REFERENCE_KEY] : []),
  ];
  const y = { label: 'Cumulative probability', domain: [0, 1] as const, ticks: 5, format: (p: number) => fixed(p, 1) };
  return panel({ title: TITLES[quantity], x, y, legend, marks }, document);
}

/** Undefined if no sounding has both delay spreads. */
export function diffuseFigure(band: Band, document: Document): FigureParts | undefined {
  const unit = unitOfDelays(band);
  const series = band.series
    .map((group) => ({
      ...group,
      points: group.rows
        .filter((row) => hasValue(row, 'delaySpreadNs') && hasValue(row, 'measuredDelaySpreadNs'))
        .map((row) => ({
          name: row.name,
          x: Number(row.delaySpreadNs) / unit.ns,
          y: Number(row.measuredDelaySpreadNs) / unit.ns,
        })),
    }))
    .filter(({ points }) => points.length > 0);
  if (series.length === 0) return undefined;
  const values = series.flatMap(({ points }) => points.flatMap(({ x, y }) => [x, y]));
  const [x, y] = ['the paths', 'the measured profile'].map((source) =>
    logAxis(`From ${source} (${unit.name})`, values, 1.15),
  );
  const marks = [
    Plot.line(
      x.domain.map((end) => [end, end]),
      { stroke: FAINT, strokeWidth: 1 },
    ),
    series.map(({ points, colour, symbol }) =>
      Plot.dot(points, { x: 'x', y: 'y', title: 'name', stroke: colour, symbol, r: 2.8, strokeWidth: 1.1 }),
    ),
  ];
  const legend = [
    ...series.map(({ label, colour, symbol }) => ({ label, colour, symbol })),
    { label: 'Equal', colour: FAINT },
  ];
  return {
    id: `delay-spreads${band.idSuffix}`,
    title: `The two delay spreads${band.titleSuffix}`,
    caption:
      'The measured power delay profile includes diffuse power and the width of the pulse, which the paths leave out. ' +
      'It has no array gain, so it may miss weak paths, and a sounding may then lie below the line.',
    panels: [panel({ title: 'Delay spread of each sounding', x, y, legend, marks }, document)],
  };
}
