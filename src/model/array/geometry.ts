// The centre and the size of an array. Positions are flat arrays, [element][x, y, z], in metres.
import { max, maxIndex } from 'd3-array';
import type { Vector3 } from '../../math/vector.ts';

/** The mean of the positions: the origin of every path's direction, distance and delay. */
export function centroid(positionsM: Float64Array): Vector3 {
  const sum = [0, 0, 0];
  for (let i = 0; i < positionsM.length; i++) sum[i % 3] += positionsM[i];
  const count = positionsM.length / 3;
  return [sum[0] / count, sum[1] / count, sum[2] / count];
}

/** The positions relative to their centroid: r_m of eq. (3). */
export function centred(positionsM: Float64Array): Float64Array {
  const centre = centroid(positionsM);
  return positionsM.map((x, i) => x - centre[i % 3]);
}

/** The greatest distance between two elements. */
export function aperture(positionsM: Float64Array): number {
  const r = outerPoints(positionsM);
  let widest = 0;
  for (let i = 0; i < r.length; i += 3) widest = Math.max(widest, farthestBefore(r, i));
  return Math.sqrt(widest);
}

/** The points that may belong to the widest pair. Two points are no further apart than their radii add up to. */
function outerPoints(r: Float64Array): Float64Array {
  const distancesFrom = ([x, y, z]: Iterable<number>): number[] =>
    Array.from({ length: r.length / 3 }, (_, m) => Math.hypot(r[3 * m] - x, r[3 * m + 1] - y, r[3 * m + 2] - z));
  const radii = distancesFrom(centroid(r));
  const outermost = maxIndex(radii);
  const reachM = max(distancesFrom(r.subarray(3 * outermost))) ?? 0;
  const leastRadiusM = (1 - 1e-9) * reachM - radii[outermost]; // with a margin for rounding
  return r.filter((_, i) => !(radii[Math.floor(i / 3)] < leastRadiusM));
}

/** The greatest squared distance from the point at offset i to an earlier one. */
function farthestBefore(r: Float64Array, i: number): number {
  let farthest = 0;
  for (let j = 0; j < i; j += 3) {
    const x = r[i] - r[j];
    const y = r[i + 1] - r[j + 1];
    const z = r[i + 2] - r[j + 2];
    farthest = Math.max(farthest, x * x + y * y + z * z);
  }
  return farthest;
}

/** [element][neighbour]: the `count` other elements that are nearest to each. */
export function nearestNeighbours(r: Float64Array, count: number): Int32Array {
  const elements = r.length / 3;
  const nearest = new Int32Array(count * elements);
  const squares = new Float64Array(elements);
  for (let m = 0; m < elements; m++) {
    for (let j = 0; j < elements; j++) {
      squares[j] = (r[3 * m] - r[3 * j]) ** 2 + (r[3 * m + 1] - r[3 * j + 1]) ** 2 + (r[3 * m + 2] - r[3 * j + 2]) ** 2;
    }
    for (let i = 0, taken = m; i < count; i++) {
      squares[taken] = Number.POSITIVE_INFINITY;
      for (let j = 0; j < elements; j++) if (squares[j] < squares[taken]) taken = j;
      nearest[count * m + i] = taken;
    }
  }
  return nearest;
}
