// The autocorrelation of a band's pulse, tabulated against the lag in delay.
import type { Band } from './band.ts';
import { rmsOffsetHz } from './band.ts';
import type { DelayWindow } from './delay-transform.ts';
import { applyTransform, delayTransform, splineEmphasis } from './delay-transform.ts';

/** R(lag) = sum over k of factor[k] |shape[k]|^2 exp(j 2 pi offset[k] lag). */
export interface LagTable {
  /** [lag][re, im], with the first entry repeated at the end. */
  readonly values: Float64Array;
  readonly perSecond: number;
  readonly mask: number;
}

/** Linear interpolation between so many points in 1 / bandwidth errs by 1e-3 at most. */
const OVERSAMPLING = 20;

/** The table for lags between any two delays of the window. */
export function lagTable(
  band: Band,
  window: DelayWindow,
  factor: (k: number) => number = () => 1,
  oversampling = OVERSAMPLING,
): LagTable {
  const spanS = window.toS - window.fromS;
  const lags = window.periodic ? window : { ...window, fromS: -1.01 * spanS, toS: 1.01 * spanS };
  const weightAt = (k: number): number => factor(k) * (band.shape[2 * k] ** 2 + band.shape[2 * k + 1] ** 2);
  const transform = delayTransform(band, lags, oversampling, (k) => ({ re: weightAt(k), im: 0 }));
  const values = new Float64Array(2 * transform.size + 2);
  const ones = new Float64Array(2 * band.offsetsHz.length).map((_, i) => 1 - (i % 2));
  applyTransform(transform, ones, 0, values.subarray(0, -2));
  // R(0) is real. Off a lattice the transform leaves it a small phase, which would stop a fit from converging.
  values[1] = 0;
  values.copyWithin(2 * transform.size, 0, 2);
  return { values, perSecond: 1 / transform.stepS, mask: transform.size - 1 };
}

/** The delay profile of a path at zero delay, as a `matchedTransform` with that step gives it. */
export function pulseTable(band: Band, window: DelayWindow, stepS: number): LagTable {
  return lagTable(band, window, (k) => splineEmphasis(band.offsetsHz[k], stepS), 8);
}

/** The longest lag at which |R| is still above `level`. An uneven sweep has such sidelobes everywhere. */
export function reachOf({ values, perSecond, mask }: LagTable, level: number): number {
  let n = (mask + 1) / 2;
  while (n > 0 && values[2 * n] ** 2 + values[2 * n + 1] ** 2 < level * level) n--;
  return n / perSecond;
}

/** Writes R(lag) to out[at] and out[at + 1]. */
export function lookUp({ values, perSecond, mask }: LagTable, lagS: number, out: Float64Array, at: number): void {
  const place = lagS * perSecond;
  const below = Math.floor(place);
  const share = place - below;
  const i = 2 * (below & mask);
  out[at] = values[i] + share * (values[i + 2] - values[i]);
  out[at + 1] = values[i + 1] + share * (values[i + 3] - values[i + 1]);
}

/** Lag tables weighted by x^0, x^1 and x^2, where x is a frequency's offset in units of the root mean square offset. */
export type MomentTables = readonly [LagTable, LagTable, LagTable];

export function momentTables(band: Band, window: DelayWindow): MomentTables {
  const unitHz = rmsOffsetHz(band);
  const table = (power: number): LagTable => lagTable(band, window, (k) => (band.offsetsHz[k] / unitHz) ** power);
  return [table(0), table(1), table(2)];
}
