// What the antennas' patterns add to the slope of the likelihood on a track. Where a horn turns about its own axis, that is all
// there is to a direction.
import { lookUpFields, type SampledPattern } from '../../../model/antenna/sampled-pattern.ts';
import type { LocalCoordinates } from '../../space/parameters.ts';
import { isFixed, PARAMETERS } from '../../space/parameters.ts';

/** Lists with a number for each element, in the order of the groups. */
export interface Heard {
  readonly order: Int32Array;
  /** The squares of the weights, and the profiles times the weights' conjugates. */
  readonly shares: Float32Array;
  readonly re: Float32Array;
  readonly im: Float32Array;
  /** For each parameter that turns the carrier, the change of the way's length. */
  readonly changes: readonly (Float32Array | undefined)[];
  readonly radiansPerMetre: number;
}

/** Adds to the `gradient` and the `metric` of a `TrackSlope` of one group. */
export function addPatternSlope(
  pattern: SampledPattern,
  local: LocalCoordinates,
  heard: Heard,
  { gradient, metric }: { gradient: number[]; metric: number[] },
): void {
  const { shares, re, im, changes, radiansPerMetre } = heard;
  let [total, sumRe, sumIm] = [0, 0, 0];
  for (let n = 0; n < shares.length; n++) [total, sumRe, sumIm] = [total + shares[n], sumRe + re[n], sumIm + im[n]];
  if (total === 0) return;
  const slopes = [0, 1].map((i) => (isFixed(local, i) ? undefined : logSlope(pattern, local, i, heard, total)));
  slopes.forEach((slope, i) => {
    if (!slope) return;
    const mean = (term: (n: number) => number): number => {
      let all = 0;
      for (let n = 0; n < shares.length; n++) all += term(n);
      return all / total;
    };
    gradient[i] += mean(
      (n) => slope[2 * n] * (sumRe * re[n] + sumIm * im[n]) + slope[2 * n + 1] * (sumRe * im[n] - sumIm * re[n]),
    );
    slopes.forEach((other, j) => {
      if (!other) return;
      metric[PARAMETERS * i + j] += mean(
        (n) => shares[n] * (slope[2 * n] * other[2 * n] + slope[2 * n + 1] * other[2 * n + 1]),
      );
    });
    changes.forEach((change, j) => {
      const shared = change ? -radiansPerMetre * mean((n) => shares[n] * slope[2 * n + 1] * change[n]) : 0;
      metric[PARAMETERS * i + j] += shared;
      metric[PARAMETERS * j + i] += shared;
    });
  });
}

/** [element][re, im]: the slope of the logarithm of each field along one number of the direction, less its mean. */
function logSlope(
  pattern: SampledPattern,
  { point, direction, low, high }: LocalCoordinates,
  i: number,
  { order, shares }: Heard,
  total: number,
): Float64Array {
  const reach = Math.PI / 2 / pattern.steps;
  const steps = [Math.max(-reach, low[i]), Math.min(reach, high[i])];
  const towards = steps.map((step) => direction.turn(i === 0 ? step : 0, i === 1 ? step : 0));
  const [here, before, after] = [point.e, ...towards].map((e) => {
    const fields = new Float64Array(2 * order.length);
    lookUpFields(pattern, e, fields);
    return fields;
  });
  const [slope, mean] = [new Float64Array(here.length), [0, 0]];
  for (let n = 0; n < order.length; n++) {
    const at = 2 * order[n];
    const re = after[at] - before[at];
    const im = after[at + 1] - before[at + 1];
    const size = (steps[1] - steps[0]) * (here[at] ** 2 + here[at + 1] ** 2) || Number.POSITIVE_INFINITY;
    slope[2 * n] = (re * here[at] + im * here[at + 1]) / size;
    slope[2 * n + 1] = (im * here[at] - re * here[at + 1]) / size;
    mean[0] += (shares[n] * slope[2 * n]) / total;
    mean[1] += (shares[n] * slope[2 * n + 1]) / total;
  }
  for (let n = 0; n < slope.length; n++) slope[n] -= mean[n & 1];
  return slope;
}
