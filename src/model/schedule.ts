// When each row of a sounding was sampled.
import { mean } from 'd3-array';
import { rowCount, type Sampling } from './sounding.ts';

/** Each row's time from the mean time, as [snapshot][receiving port][transmitting port]; nothing if no times are given. */
export function rowTimes(sampling: Sampling): Float64Array | undefined {
  const { timesS } = sampling;
  if (!timesS) return undefined;
  // Differences first, since times since 1970 have few digits to spare for a sum.
  const middleS = mean(timesS, (t) => t - timesS[0]) ?? 0;
  const sharing = rowCount(sampling) / timesS.length;
  return new Float64Array(rowCount(sampling)).map((_, row) => timesS[Math.floor(row / sharing)] - timesS[0] - middleS);
}
