// A fault of an element, or a shadow, belongs to one end. Summed over the other end's ports, a link's path looks like a
// path of that end alone, and so every test and estimate for one array serves both.
import { memo } from '../../math/memo.ts';
import type { Point } from '../../model/path/point.ts';
import type { Sounder } from '../../model/sounder.ts';
import { linearise } from '../fit/fisher.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import type { Setup } from '../space/setup.ts';

/** The set-up of each end that is an array. */
export const arraysOf = (setup: Setup): Setup[] => setup.ends?.map(({ ports }) => ports) ?? [setup];

/** The sums over the other end's ports, of `width` numbers in each row. For one array it is `values` itself. */
export function sumOverOtherEnd(
  { rows, elements }: Sounder,
  end: number,
  values: Float64Array,
  width = 1,
): Float64Array {
  const count = rows / elements;
  if (end === 0 && count === 1) return values;
  const sums = new Float64Array(width * (end === 0 ? elements : count));
  for (let m = 0, from = 0; m < elements; m++) {
    for (let n = 0; n < count; n++) {
      for (let i = 0, at = width * (end === 0 ? m : n); i < width; i++) sums[at + i] += values[from++];
    }
  }
  return sums;
}

/** The `width` numbers of each port at that end, in every row that it has. */
export function repeatOverOtherEnd(
  { rows, elements }: Sounder,
  end: number,
  values: Float64Array,
  width = 1,
): Float64Array {
  const count = rows / elements;
  if (end === 0 && count === 1) return values;
  const all = new Float64Array(width * rows);
  for (let m = 0, to = 0; m < elements; m++) {
    for (let n = 0; n < count; n++) {
      for (let i = 0, at = width * (end === 0 ? m : n); i < width; i++) all[to++] = values[at + i];
    }
  }
  return all;
}

const views = [memo<FittedPath, FittedPath>(), memo<FittedPath, FittedPath>()];

/** The path as one end sees it, with the same gain. */
export function seenFrom(setup: Setup, end: number, path: FittedPath): FittedPath {
  const { link, weights, point } = path.vector;
  if (!link) return path;
  return views[end](path, () => {
    const own = link.ends[end];
    const shares = sumOverOtherEnd(
      setup.sounder,
      end,
      weights.map((x) => x * x),
      2,
    );
    const vector = {
      ...own,
      delaysS: own.delaysS.map((delayS) => delayS - own.point.delayS + point.delayS),
      weights: own.weights.map((x, i) => {
        const [re, im] = own.weights.subarray(i & ~1);
        return x * Math.sqrt((shares[i & ~1] + shares[i | 1]) / (re * re + im * im || 1));
      }),
    };
    const moments = sumOverOtherEnd(setup.sounder, end, Float64Array.from(path.moments), 4);
    return { ...linearise(arraysOf(setup)[end], { vector, gain: path.gain }), moments, origin: path.origin };
  });
}

export const amplitudesAt = (point: Point, end: number): Float64Array | undefined =>
  (end === 0 ? point : point.departure)?.amplitudes;

/** The point with these amplitudes at that end. */
export function withAmplitudes(point: Point, end: number, amplitudes: Float64Array | undefined): Point {
  if (end === 0) return { ...point, amplitudes };
  return { ...point, departure: point.departure && { ...point.departure, amplitudes } };
}
