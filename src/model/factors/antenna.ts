// The antennas: the last factor of a path, and the only one that gives each port amplitudes on several knots.
import { type Complex, polar, times } from '../../math/complex.ts';
import type { Point } from '../path/point.ts';
import type { Sounder } from '../sounder.ts';

/** Multiplies the weights by each element's field, and returns the amplitudes on every knot. */
export function applyAntenna({ antenna, band }: Sounder, { e }: Point, weights: Float64Array): Float64Array {
  const knots = antenna?.frequencyDependence?.knots ?? 1;
  const amplitudes = new Float64Array(weights.length * knots);
  const put = (to: Float64Array, at: number, { re, im }: Complex): void => {
    to[2 * at] = re;
    to[2 * at + 1] = im;
  };
  for (let m = 0; antenna && 2 * m < weights.length; m++) {
    const wave = { re: weights[2 * m], im: weights[2 * m + 1] };
    const { frequencyDependence } = antenna;
    const seen = antenna.seen(m, e);
    const fields = frequencyDependence ? frequencyDependence.fields(seen) : [antenna.field(seen)];
    for (let knot = 0; knot < knots; knot++) put(amplitudes, m * knots + knot, times(wave, fields[knot]));
    let field = fields[0];
    if (frequencyDependence) {
      const { re, im } = frequencyDependence.common(fields);
      field = polar(Math.sqrt(frequencyDependence.energy(fields)) / band.norm, Math.atan2(im, re) / (2 * Math.PI));
    }
    put(weights, m, times(wave, field));
  }
  return amplitudes;
}
