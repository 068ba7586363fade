// The antennas: the last factor of a path, and the only one that gives each port amplitudes on several knots.

import { portFields } from '../../antenna/port-field.ts';
import { weightsOf } from '../../antenna/weights.ts';
import type { Sounder } from '../../sounder.ts';
import type { Point } from '../point.ts';

/** Multiplies the weights by each element's field, and returns the amplitudes on every knot. */
export function applyAntenna(
  { antenna, positionsM, knots }: Sounder,
  point: Point,
  weights: Float64Array,
): Float64Array {
  if (!antenna) return weights.slice();
  const fields = portFields(antenna.manifold, positionsM, point);
  const amplitudes = new Float64Array(fields.length / 2);
  for (let m = 0, at = 0; m < weights.length; m += 2) {
    for (let knot = 0; knot < antenna.manifold.knots; knot++, at += 2) {
      amplitudes[at] = fields[2 * at] * weights[m] - fields[2 * at + 1] * weights[m + 1];
      amplitudes[at + 1] = fields[2 * at] * weights[m + 1] + fields[2 * at + 1] * weights[m];
    }
  }
  weights.set(weightsOf(knots, amplitudes, antenna.shape));
  return amplitudes;
}
