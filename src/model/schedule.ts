// When each row of a sounding was sampled.
import { mean, median, pairs, range } from 'd3-array';
import { rowCount, type Sampling } from './sounding.ts';

/** The times of a sounder's rows, in the form that the estimator uses. */
export interface Schedule {
  readonly snapshots: number;
  /** From the mean time, in the order of the sounder's rows. */
  readonly timesS: Float64Array;
  /** From the first row to the last. */
  readonly durationS: number;
  /** From one snapshot to the next; null unless two differ in time. */
  readonly intervalS: number | null;
  /** The frequency at which a Doppler shift is stated. */
  readonly centreHz: number;
  /** The shifts that paths may have, and those that the fit may give them: one alone, if the times cannot measure any. */
  readonly spanHz: readonly [number, number];
  readonly roomHz: readonly [number, number];
}

/** The mean time of each snapshot, from those of the rows. */
export function snapshotTimes(timesS: Float64Array, snapshots: number): number[] {
  const each = timesS.length / snapshots;
  return range(snapshots).map((s) => mean(timesS.subarray(s * each, (s + 1) * each)) ?? 0);
}

/** The median time from one snapshot to the next. */
export function intervalOf(timesS: Float64Array, snapshots: number): number | null {
  const inOrder = snapshotTimes(timesS, snapshots).sort((a, b) => a - b);
  return median(pairs(inOrder, (a, b) => b - a).filter((gapS) => gapS > 0)) ?? null;
}

/** Each row's time from the mean time, as [snapshot][receiving port][transmitting port]; nothing if no times are given. */
export function rowTimes(sampling: Sampling): Float64Array | undefined {
  const { timesS } = sampling;
  if (!timesS) return undefined;
  // Differences first, since times since 1970 have few digits to spare for a sum.
  const middleS = mean(timesS, (t) => t - timesS[0]) ?? 0;
  const sharing = rowCount(sampling) / timesS.length;
  return new Float64Array(rowCount(sampling)).map((_, row) => timesS[Math.floor(row / sharing)] - timesS[0] - middleS);
}
