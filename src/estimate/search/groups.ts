// The array split by halving. At each level, group g of G holds order[floor(g M / G)] up to the next group's start.

export const groupStart = (group: number, groups: number, elements: number): number =>
  Math.floor((group * elements) / groups);

/** Orders points, `stride` numbers apart, so that every such group is compact: each is cut across its widest axis. */
export function halvingOrder(points: ArrayLike<number>, stride: number, finest = 1): Int32Array {
  const count = points.length / stride;
  const order = Int32Array.from({ length: count }, (_, i) => i);
  for (let groups = 1; groups * finest < count; groups *= 2) {
    for (let group = 0; group < groups; group++) {
      const members = order.subarray(groupStart(group, groups, count), groupStart(group + 1, groups, count));
      if (members.length < 3) continue;
      const axis = widestAxis(points, stride, members);
      members.sort((a, b) => points[stride * a + axis] - points[stride * b + axis] || a - b);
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
