// Carriers in the order in which an FFT gives them: from the middle of the band up to its top, and then from its bottom.
import { max, median, range, sum } from 'd3-array';
import type { Grid } from '../select/element-matrix.ts';

/** The frequency of each column of such data. */
export function inFftOrder(frequenciesHz: Float64Array): Float64Array {
  const sorted = frequenciesHz.toSorted();
  return sorted.map((_, k) => sorted[(k + (sorted.length >> 1)) % sorted.length]);
}

/** Fewer points do not show how a sweep usually runs, and more rows add nothing. */
const [FEWEST_POINTS, ROWS_JUDGED] = [16, 16];
/** A guard band has less than this share of the median power. */
const GUARD_POWER = 0.01;
/** A seam changes the samples by this many times the power of any other step. */
const SEAM_RATIO = 4;

/**
 * Whether the edges of the band seem to meet in the middle of the columns, and its middle to lie at their ends. Edges
 * show as an empty guard band or, where every carrier is used, as the one step at which the samples jump.
 */
export function seemsInFftOrder({ samples, elements, points }: Grid): boolean {
  if (points < FEWEST_POINTS) return false;
  const rows = range(0, elements, Math.ceil(elements / ROWS_JUDGED));
  const at = (m: number, k: number, part: number): number => samples[2 * (m * points + (k % points)) + part] || 0;
  const overRows = (term: (m: number, k: number) => number): number[] =>
    range(points).map((k) => sum(rows, (m) => term(m, k)));
  const middle = Math.ceil(points / 2);

  const powers = overRows((m, k) => at(m, k, 0) ** 2 + at(m, k, 1) ** 2);
  const weak = GUARD_POWER * (median(powers) ?? 0);
  const reach = Math.max(1, Math.round(points / 64));
  if (powers.slice(middle - reach, middle + reach + 1).every((power) => power < weak))
    return [2, points - 2].every((k) => powers[k] > weak);

  // Each sample is foretold from the one before, turned by the mean step in phase.
  const [re, im] = [
    sum(overRows((m, k) => at(m, k + 1, 0) * at(m, k, 0) + at(m, k + 1, 1) * at(m, k, 1))),
    sum(overRows((m, k) => at(m, k + 1, 1) * at(m, k, 0) - at(m, k + 1, 0) * at(m, k, 1))),
  ];
  const [cos, sin] = [re, im].map((part) => part / Math.hypot(re, im));
  const jumps = overRows(
    (m, k) =>
      (at(m, k + 1, 0) - cos * at(m, k, 0) + sin * at(m, k, 1)) ** 2 +
      (at(m, k + 1, 1) - sin * at(m, k, 0) - cos * at(m, k, 1)) ** 2,
  );
  // The first column, at the carrier itself, is often left empty.
  const others = jumps.filter((_, k) => k !== middle - 1 && (powers[0] > weak || (k > 0 && k < points - 1)));
  return jumps[middle - 1] > SEAM_RATIO * Math.max(max(others) ?? 0, weak);
}
