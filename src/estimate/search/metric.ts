// How fast the matched filter falls away from a path: a step d loses the share d.F d of the power. Every grid's
// spacing comes from this, so none is set by hand.
import type { Vector3 } from '../../math/vector.ts';
import type { Band } from '../../model/band/band.ts';
import type { Sounder } from '../../model/sounder.ts';
import { groupStart } from './groups.ts';

export interface Metric {
  /** The loss for that change of the unit vector. */
  turning(change: Vector3): number;
  /** The loss for a unit change of curvature, towards `e`. */
  bending(e: Vector3): number;
}

/** To second order a path length is linear in x, y, z, xx, yy, zz, xy, xz and yz. */
const TERMS = 9;

/** Makes a function that gives the covariance of those terms within groups, averaged over the array. */
export function scatterWithin(
  { positionsM: r, elements }: Sounder,
  order: Int32Array,
): (groups: number) => Float64Array {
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

/** The carrier's phase counts within each group, and the delay over the whole array. */
export function metricOf(sounder: Sounder, band: Band, within: Float64Array, whole: Float64Array): Metric {
  const phase = ((2 * Math.PI * (band.carrierHz + band.meanHz)) / sounder.waveSpeed) ** 2;
  const envelope = ((2 * Math.PI * band.spreadHz) / sounder.waveSpeed) ** 2;
  const matrix = within.map((x, i) => phase * x + envelope * whole[i]);
  const form = (v: readonly number[], offset: number): number => {
    let sum = 0;
    for (let i = 0; i < v.length; i++) {
      for (let j = 0; j < v.length; j++) sum += v[i] * v[j] * matrix[(offset + i) * TERMS + offset + j];
    }
    return Math.max(0, sum);
  };
  return {
    turning: (change) => form(change, 0),
    bending: ([x, y, z]) => form([(1 - x * x) / 2, (1 - y * y) / 2, (1 - z * z) / 2, -x * y, -x * z, -y * z], 3),
  };
}
