// 95 % confidence intervals for what a sweep measures.
import { mean, variance } from 'd3-array';

export type Interval = readonly [low: number, high: number];

/** The normal quantile that leaves 2.5 % on each side. */
const Z = 1.959964;

/** Wilson's interval for the chance of an event seen `hits` times in `trials`. It holds at rates of 0 and 1 too. */
export function rateInterval(hits: number, trials: number): Interval | null {
  if (trials === 0) return null;
  const centre = (hits + Z ** 2 / 2) / (trials + Z ** 2);
  const reach = (Z * Math.sqrt((hits * (trials - hits)) / trials + Z ** 2 / 4)) / (trials + Z ** 2);
  return [hits === 0 ? 0 : centre - reach, hits === trials ? 1 : centre + reach];
}

/**
 * The interval for the root mean square of errors whose mean is zero; null for fewer than two.
 *
 * The mean square of n Gaussian errors of one variance is chi-square distributed, with n degrees of freedom. Paths
 * differ in their variance, and some errors are outliers, so the degrees of freedom are lowered to match the scatter
 * of the squares (Satterthwaite). The chi-square quantiles are Wilson and Hilferty's.
 */
export function rmsInterval(errors: readonly number[]): Interval | null {
  const squares = errors.map((error) => error ** 2);
  const [meanSquare, scatter] = [mean(squares), variance(squares)];
  if (!meanSquare || scatter === undefined) return null;
  const freedom = errors.length * Math.min(1, (2 * meanSquare ** 2) / scatter);
  const quantileOverFreedom = (z: number): number => (1 - 2 / (9 * freedom) + z * Math.sqrt(2 / (9 * freedom))) ** 3;
  return [Math.sqrt(meanSquare / quantileOverFreedom(Z)), Math.sqrt(meanSquare / quantileOverFreedom(-Z))];
}
