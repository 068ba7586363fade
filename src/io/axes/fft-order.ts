// Carriers in the order in which an FFT gives them: from the middle of the band up to its top, and then from its bottom.
import { max, range } from 'd3-array';
import { medianOf, sum } from '../../math/numbers.ts';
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
  const [powers, nextRe, nextIm] = range(3).map(() => new Float64Array(points));
  for (const m of range(0, elements, Math.ceil(elements / ROWS_JUDGED)))
    addProducts(samples.subarray(2 * m * points, 2 * (m + 1) * points), powers, nextRe, nextIm);
  const middle = Math.ceil(points / 2);

  const weak = GUARD_POWER * medianOf(powers);
  const reach = Math.max(1, Math.round(points / 64));
  if (powers.slice(middle - reach, middle + reach + 1).every((power) => power < weak))
    return [2, points - 2].every((k) => powers[k] > weak);

  // Each sample is foretold from the one before, turned by the mean step in phase.
  const turn = Math.atan2(sum(nextIm), sum(nextRe));
  const jumps = powers.map(
    (power, k) => power + powers[(k + 1) % points] - 2 * (Math.cos(turn) * nextRe[k] + Math.sin(turn) * nextIm[k]),
  );
  // The first column, at the carrier itself, is often left empty.
  const others = jumps.filter((_, k) => k !== middle - 1 && (powers[0] > weak || (k > 0 && k < points - 1)));
  return jumps[middle - 1] > SEAM_RATIO * Math.max(max(others) ?? 0, weak);
}

/** Adds each sample's power, and its conjugate times the next sample, to the lists. A missing sample counts as 0. */
function addProducts(row: Float64Array, powers: Float64Array, nextRe: Float64Array, nextIm: Float64Array): void {
  for (let k = 0; k < powers.length; k++) {
    const next = 2 * ((k + 1) % powers.length);
    const re = row[2 * k] || 0;
    const im = row[2 * k + 1] || 0;
    powers[k] += re * re + im * im;
    nextRe[k] += re * (row[next] || 0) + im * (row[next + 1] || 0);
    nextIm[k] += re * (row[next + 1] || 0) - im * (row[next] || 0);
  }
}
