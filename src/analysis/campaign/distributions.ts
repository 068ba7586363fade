// How the large-scale parameters are distributed over a campaign, in the form that TR 38.901 gives them.
import { deviation, mean, median, sum } from 'd3-array';
import type { Normal, Parameter, ScenarioModel } from '../statistics/tr38901.ts';

/**
 * The columns of a campaign that are fitted, each with the parameter of TR 38.901 that it measures, if any. As there, `xprDb`
 * varies from path to path, and the others from sounding to sounding.
 */
export const QUANTITIES = {
  delaySpreadNs: 'DS',
  measuredDelaySpreadNs: 'DS',
  azimuthSpreadDeg: 'ASA',
  elevationSpreadDeg: 'ZSA',
  txAzimuthSpreadDeg: 'ASD',
  txElevationSpreadDeg: 'ZSD',
  kFactorDb: 'K',
  shadowFadingDb: 'SF',
  xprDb: 'XPR',
  totalDelaySpreadNs: 'DS',
  totalAzimuthSpreadDeg: 'ASA',
  totalElevationSpreadDeg: 'ZSA',
  totalTxAzimuthSpreadDeg: 'ASD',
  totalTxElevationSpreadDeg: 'ZSD',
  totalKFactorDb: 'K',
  dopplerSpreadHz: null,
} as const satisfies Record<string, Parameter | null>;

export type Quantity = keyof typeof QUANTITIES;
type OfSounding = Exclude<Quantity, 'xprDb'>;
export type Values = Readonly<Partial<Record<OfSounding, number | null>>> & { readonly xprsDb?: readonly number[] };

/** A normal fit on the scale of `toNormalScale`. */
export interface Distribution extends Normal {
  readonly quantity: Quantity;
  /** The soundings that have a value, or for `xprDb` the paths. */
  readonly count: number;
  /** Of the values themselves, in the quantity's own unit. */
  readonly median: number;
  readonly reference: Normal | null;
}

/** Pearson's coefficient, on the scales of `toNormalScale`. */
export interface Correlation {
  readonly between: readonly [Quantity, Quantity];
  /** The soundings that have both values. */
  readonly count: number;
  readonly coefficient: number;
  readonly reference: number | null;
}

/** A spread below this many ns, degrees or Hz is the rounding error of a lone path's spread, which is 0. */
const LEAST_SPREAD = 1e-4;

export const isSpread = (quantity: Quantity): boolean => !quantity.endsWith('Db');
const decadesBelowSeconds = (quantity: Quantity): number => (QUANTITIES[quantity] === 'DS' ? 9 : 0);

/** The scale on which the quantity is normal: log10 of seconds, degrees or Hz for a spread, and otherwise dB. */
export function toNormalScale(quantity: Quantity, value: number): number {
  return isSpread(quantity) ? Math.log10(value) - decadesBelowSeconds(quantity) : value;
}

export function fromNormalScale(quantity: Quantity, value: number): number {
  return isSpread(quantity) ? 10 ** (value + decadesBelowSeconds(quantity)) : value;
}

/** Whether a sounding has a value that can be fitted. A spread of 0 has no logarithm. */
export function hasValue(row: Values, quantity: OfSounding): boolean {
  const value = row[quantity] ?? null;
  return value !== null && (!isSpread(quantity) || value > LEAST_SPREAD);
}

/** All that can be fitted of a quantity, in its own unit. */
export function valuesOf(rows: readonly Values[], quantity: Quantity): number[] {
  if (quantity === 'xprDb') return rows.flatMap((row) => row.xprsDb ?? []);
  return rows.filter((row) => hasValue(row, quantity)).map((row) => Number(row[quantity]));
}

const scaledValues = (rows: readonly Values[], quantity: Quantity): number[] =>
  valuesOf(rows, quantity).map((value) => toNormalScale(quantity, value));

/** A scenario, and those of its parameters that the arrays cannot measure whole. */
type Reference = ScenarioModel & { readonly folded: readonly Parameter[] };

const compares = (reference: Reference | undefined, ...quantities: Quantity[]): reference is Reference =>
  reference !== undefined &&
  !quantities.some((quantity) => reference.folded.some((folded) => folded === QUANTITIES[quantity]));

/** One for each quantity that has two values or more. Sigma is the sample's, over n - 1. */
export function fitDistributions(rows: readonly Values[], reference?: Reference): Distribution[] {
  return (Object.keys(QUANTITIES) as Quantity[]).flatMap((quantity) => {
    const values = scaledValues(rows, quantity);
    const [mu, sigma, middle] = [mean(values), deviation(values), median(valuesOf(rows, quantity))];
    if (mu === undefined || sigma === undefined || middle === undefined) return [];
    const parameter = QUANTITIES[quantity];
    const expected = (parameter && compares(reference, quantity) && reference.parameters[parameter]) || null;
    return [{ quantity, count: values.length, mu, sigma, median: middle, reference: expected }];
  });
}

/** In the order of the keys of a scenario's correlations. */
export const CORRELATED = [
  'delaySpreadNs',
  'azimuthSpreadDeg',
  'elevationSpreadDeg',
  'txAzimuthSpreadDeg',
  'txElevationSpreadDeg',
  'kFactorDb',
  'shadowFadingDb',
] as const;

/** One for each pair of quantities that vary over three or more soundings. */
export function correlate(rows: readonly Values[], reference?: Reference): Correlation[] {
  const pairs = CORRELATED.flatMap((a, i) => CORRELATED.slice(i + 1).map((b) => [a, b] as const));
  return pairs.flatMap(([a, b]) => {
    const both = rows.filter((row) => hasValue(row, a) && hasValue(row, b));
    const [x, y] = [a, b].map((quantity) => standardised(scaledValues(both, quantity)));
    if (both.length < 3 || !x || !y) return [];
    const coefficient = sum(x, (value, i) => value * y[i]) / (both.length - 1);
    const expected = compares(reference, a, b)
      ? (reference.correlations[`${QUANTITIES[a]}-${QUANTITIES[b]}`] ?? 0)
      : null;
    return [{ between: [a, b], count: both.length, coefficient, reference: expected }];
  });
}

/** With a mean of 0 and a standard deviation of 1; undefined if the values do not vary. */
function standardised(values: readonly number[]): number[] | undefined {
  const [centre, std] = [mean(values) ?? 0, deviation(values) ?? 0];
  return std > 1e-9 ? values.map((value) => (value - centre) / std) : undefined;
}
