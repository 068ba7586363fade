// How fast the matched filter falls away from a path: a step d loses the share d.F d of the power. Every grid's
// spacing comes from this, so none is set by hand.
import { dot, type Vector3 } from '../../math/vector.ts';
import type { Band } from '../../model/band/band.ts';
import type { Sounder } from '../../model/sounder.ts';
import { coverageOf } from './coverage.ts';
import { TERMS } from './groups.ts';

export interface Metric {
  /** The loss for that change of the unit vector. */
  turning(change: Vector3): number;
  /** The loss for a unit change of curvature, towards `e`. */
  bending(e: Vector3): number;
}

/** The carrier's phase counts within each group, and the delay over the whole array; but only at the ports that hear a wave. */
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
  const { turning = 0, scatterM2 = Number.MAX_VALUE, sagM4 = Number.MAX_VALUE } = coverageOf(sounder) ?? {};
  return {
    turning(change) {
      const square = dot(change, change);
      return Math.min(form(change, 0), (phase + envelope) * square * scatterM2) + turning * square;
    },
    bending([x, y, z]) {
      const loss = form([(1 - x * x) / 2, (1 - y * y) / 2, (1 - z * z) / 2, -x * y, -x * z, -y * z], 3);
      return Math.min(loss, (phase + envelope) * sagM4);
    },
  };
}
