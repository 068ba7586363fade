// A fault of an element, or a shadow, belongs to one end. Summed over the other end's ports and the snapshots, a path
// looks like one of that end alone, and so every test and estimate for one array serves both.

import { multiplied } from '../../math/complex.ts';
import { memo } from '../../math/memo.ts';
import type { Point } from '../../model/path/point.ts';
import { type Sounder, secondPorts, stillSounder } from '../../model/sounder.ts';
import { linearise } from '../fit/fisher.ts';
import { stillMoments } from '../fit/jacobian.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import type { Setup } from '../space/setup.ts';
import { arraysOf } from '../space/setup.ts';

/** The sums over the other end's ports, of `width` numbers in each row. For one array it is `values` itself. */
function sumOverOtherEnd({ rows, elements }: Sounder, end: number, values: Float64Array, width: number): Float64Array {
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

/** The value of each port at that end, in every row that it has. */
export function repeatOverOtherEnd(sounder: Sounder, end: number, values: Float64Array): Float64Array {
  const [{ rows, elements }, count] = [sounder, secondPorts(sounder)];
  if (end === 0 && rows === elements) return values;
  const all = new Float64Array(rows);
  for (let m = 0; m < elements; m++) {
    if (end === 0) all.fill(values[m], m * count, (m + 1) * count);
    else all.set(values, m * count);
  }
  for (let at = elements * count; at < rows; at += elements * count) all.copyWithin(at, 0, elements * count);
  return all;
}

const views = [memo<FittedPath, FittedPath>(), memo<FittedPath, FittedPath>()];

/** The path as one end sees it, with the same gain. */
export function seenFrom(setup: Setup, end: number, path: FittedPath): FittedPath {
  const still = path.vector.still ?? path.vector;
  const { link, weights, point } = still;
  if (!link && still === path.vector) return path;
  return views[end](path, () => {
    const [sounder, own] = [stillSounder(setup.sounder), link?.ends[end] ?? still];
    const shares = sumOverOtherEnd(sounder, end, multiplied(weights, weights, true), 2);
    const vector = { ...own, delaysS: own.delaysS.slice(), weights: own.weights.slice() };
    for (let m = 0; m < own.delaysS.length; m++) {
      const factor = Math.sqrt(shares[2 * m] / (own.weights[2 * m] ** 2 + own.weights[2 * m + 1] ** 2 || 1));
      vector.weights[2 * m] *= factor;
      vector.weights[2 * m + 1] *= factor;
      vector.delaysS[m] += point.delayS - own.point.delayS;
    }
    const moments = sumOverOtherEnd(sounder, end, new Float64Array(stillMoments(path)), 4);
    return { ...linearise(arraysOf(setup)[end], { vector, gain: path.gain }), moments, origin: path.origin };
  });
}

/** The point at one end of a path. */
export const pointAtEnd = (point: Point, end: number): Point | undefined => (end === 0 ? point : point.departure);

/** The point with these fields at that end. */
export function changedAtEnd(point: Point, end: number, fields: Partial<Point>): Point {
  if (end === 0) return { ...point, ...fields };
  return point.departure ? { ...point, departure: { ...point.departure, ...fields } } : point;
}

export const amplitudesAt = (point: Point, end: number): Float64Array | undefined => pointAtEnd(point, end)?.amplitudes;
