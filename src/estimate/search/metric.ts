// How fast the matched filter falls away from a path: a step d loses the share d.F d of the power. Every grid's
// spacing comes from this, so none is set by hand.
import type { Band } from '../../model/band.ts';
import type { Sounder } from '../../model/sounder.ts';
import type { Vector3 } from '../../model/sounding.ts';
import { groupStart } from './groups.ts';

export interface Metric {
  /** The loss for that change of the unit vector. */
  turning(change: Vector3): number;
  /** The loss for a unit change of curvature, towards `e`. */
  bending(e: Vector3): number;
}

/** To second order a path length is linear in x, y, z, xx, yy, zz, xy, xz and yz. */
const TERMS = 9;

/** The covariance of those terms within groups, averaged over the array. */
export function scatterWithin({ positionsM: r, elements }: Sounder, order: Int32Array, groups: number): Float64Array {
  const scatter = new Float64Array(TERMS * TERMS);
  const [terms, sums] = [new Float64Array(TERMS), new Float64Array(TERMS)];
  const addOuter = (v: Float64Array, factor: number): void => {
    for (let i = 0; i < TERMS; i++) for (let j = 0; j < TERMS; j++) scatter[i * TERMS + j] += factor * v[i] * v[j];
  };
  for (let group = 0; group < groups; group++) {
    const [start, end] = [groupStart(group, groups, elements), groupStart(group + 1, groups, elements)];
    sums.fill(0);
    for (let at = start; at < end; at++) {
      const x = r[3 * order[at]];
      const y = r[3 * order[at] + 1];
      const z = r[3 * order[at] + 2];
      terms.set([x, y, z, x * x, y * y, z * z, x * y, x * z, y * z]);
      for (let i = 0; i < TERMS; i++) sums[i] += terms[i];
      addOuter(terms, 1 / elements);
    }
    addOuter(sums, -1 / (elements * (end - start)));
  }
  return scatter;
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
