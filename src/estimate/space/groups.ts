// The array split into 2, 4, 8 ... compact groups of neighbouring elements, on which coarse searches are coherent.
import { quickselect } from 'd3-array';
import type { Sounder } from '../../model/sounder.ts';

export interface Groups {
  /** The elements, in an order in which group g of G runs from `groupStart(g, G, M)` to the next group's start. */
  readonly order: Int32Array;
  /** The covariance of the `TERMS` of a path length within each of so many groups, averaged over the array. */
  scatter(groups: number): Float64Array;
}

export function groupsOf(sounder: Sounder): Groups {
  const order = halvingOrder(sounder.positionsM, 3);
  return { order, scatter: scatterWithin(sounder, order) };
}

export const groupStart = (group: number, groups: number, elements: number): number =>
  Math.floor((group * elements) / groups);

/** [group][x, y, z]: the mean position of each of so many groups. */
export function groupCentres(positionsM: Float64Array, order: Int32Array, groups: number): Float64Array {
  const centres = new Float64Array(3 * groups);
  for (let g = 0; g < groups; g++) {
    const members = order.subarray(groupStart(g, groups, order.length), groupStart(g + 1, groups, order.length));
    for (const m of members) {
      for (let axis = 0; axis < 3; axis++) centres[3 * g + axis] += positionsM[3 * m + axis] / members.length;
    }
  }
  return centres;
}

/** Orders points, `stride` numbers apart, so that every such group is compact: each is cut across its widest axis. */
export function halvingOrder(points: ArrayLike<number>, stride: number, finest = 1): Int32Array {
  const count = points.length / stride;
  const order = Int32Array.from({ length: count }, (_, i) => i);
  for (let groups = 1; groups * finest < count; groups *= 2) {
    for (let group = 0; group < groups; group++) {
      const members = order.subarray(groupStart(group, groups, count), groupStart(group + 1, groups, count));
      if (members.length < 3) continue;
      const axis = widestAxis(points, stride, members);
      const middle = groupStart(2 * group + 1, 2 * groups, count) - groupStart(group, groups, count);
      const along = (a: number, b: number): number => points[stride * a + axis] - points[stride * b + axis] || a - b;
      quickselect(members, middle, 0, members.length - 1, along as (a: unknown, b: unknown) => number);
    }
  }
  return order;
}

function widestAxis(points: ArrayLike<number>, stride: number, members: Int32Array): number {
  let [widest, most] = [0, 0];
  for (let axis = 0; axis < 3; axis++) {
    let [sum, square] = [0, 0];
    for (let i = 0; i < members.length; i++) {
      const x = points[stride * members[i] + axis] - points[stride * members[0] + axis];
      sum += x;
      square += x * x;
    }
    const scatter = square - (sum * sum) / members.length;
    if (scatter > most * (1 + 1e-6)) [widest, most] = [axis, scatter];
  }
  return widest;
}

/** To second order a path length is linear in x, y, z, xx, yy, zz, xy, xz and yz. */
export const TERMS = 9;

function scatterWithin({ positionsM: r, elements }: Sounder, order: Int32Array): (groups: number) => Float64Array {
  // Row i holds the sums over the first i elements, so a group's sums are the difference of two rows.
  const running = new Float64Array(TERMS * (elements + 1));
  order.forEach((m, i) => {
    const [x, y, z] = [r[3 * m], r[3 * m + 1], r[3 * m + 2]];
    const terms = [x, y, z, x * x, y * y, z * z, x * y, x * z, y * z];
    for (let t = 0; t < TERMS; t++) running[TERMS * (i + 1) + t] = running[TERMS * i + t] + terms[t];
  });
  const meanSquare = (groups: number): Float64Array => {
    const square = new Float64Array(TERMS * TERMS);
    for (let group = 0; group < groups; group++) {
      addOuter(running, groupStart(group, groups, elements), groupStart(group + 1, groups, elements), square);
    }
    return square;
  };
  const whole = meanSquare(elements);
  return (groups) => meanSquare(groups).map((x, i) => (whole[i] - x) / elements);
}

function addOuter(running: Float64Array, start: number, end: number, square: Float64Array): void {
  for (let i = 0; i < TERMS; i++) {
    const mean = (running[TERMS * end + i] - running[TERMS * start + i]) / (end - start);
    for (let j = 0; j < TERMS; j++)
      square[i * TERMS + j] += mean * (running[TERMS * end + j] - running[TERMS * start + j]);
  }
}
