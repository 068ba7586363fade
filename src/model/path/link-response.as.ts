// The loops over rows of link-response.ts, in float64. A complex number is one vector, as [re, im].
import { scaled, times } from '../../math/complex.as';
import { add, both, cosine, mul, sine, sub } from '../../math/pairs.as';
import { extraOf, numeratorOf, ratioOf } from './wavefront-pairs.as';

export { weigh } from '../antenna/weights.as';

/** Writes each row's delay, and a_m^T P b_n on each knot. `a` and `b` are [port][knot][theta, phi]. */
export function pairUp(
  firsts: i32,
  seconds: i32,
  knots: i32,
  aDelays: usize,
  bDelays: usize,
  a: usize,
  matrix: usize,
  b: usize,
  delays: usize,
  amplitudes: usize,
): void {
  for (let m = 0; m < firsts; m++) {
    const delay = load<f64>(aDelays + 8 * m);
    for (let n = 0; n < seconds; n++, delays += 8) store<f64>(delays, delay + load<f64>(bDelays + 8 * n));
    for (let knot = 0; knot < knots; knot++, a += 32) {
      const theta = add(times(v128.load(a), v128.load(matrix)), times(v128.load(a, 16), v128.load(matrix, 32)));
      const phi = add(times(v128.load(a), v128.load(matrix, 16)), times(v128.load(a, 16), v128.load(matrix, 48)));
      let to = amplitudes + 16 * (m * seconds * knots + knot);
      for (let n = 0, from = b + 32 * knot; n < seconds; n++, from += 32 * knots, to += 16 * knots) {
        v128.store(to, add(times(theta, v128.load(from)), times(phi, v128.load(from, 16))));
      }
    }
  }
}

/** Each site is this many float64: [x, y, z, extra length, spread]. */
const PORT = 40;

/** One of those numbers, of two sites. */
function ofTwo(port: usize, index: i32): v128 {
  return f64x2(load<f64>(port + 8 * index), load<f64>(port + PORT + 8 * index));
}

/** An entry of the couplings is [re, im, delay]. */
const ENTRY = 24;

/**
 * For each pair of sites, what corrects a row to the exact distance from its first port to the image of its second, as
 * `wavefront` gives it. It may write one entry past the last.
 */
export function couple(
  firsts: i32,
  seconds: i32,
  ports: usize,
  images: usize,
  ex: f64,
  ey: f64,
  ez: f64,
  curvature: f64,
  waveSpeed: f64,
  carrierHz: f64,
  couplings: usize,
): void {
  for (let m = 0; m < firsts; m++, ports += PORT) {
    for (let n = 0, image = images; n < seconds; n += 2, image += 2 * PORT) {
      const x = sub(v128.load64_splat(ports), ofTwo(image, 0));
      const y = sub(v128.load64_splat(ports, 8), ofTwo(image, 1));
      const z = sub(v128.load64_splat(ports, 16), ofTwo(image, 2));
      const numerator = numeratorOf(x, y, z, both(ex), both(ey), both(ez), both(curvature));
      const ratio = ratioOf(numerator, both(curvature));
      const apart = add(v128.load64_splat(ports, 24), ofTwo(image, 3));
      const late = scaled(sub(extraOf(numerator, ratio), apart), 1 / waveSpeed);
      const size = f64x2.div(both(1), mul(ratio, mul(v128.load64_splat(ports, 32), ofTwo(image, 4))));
      const turns = scaled(late, -carrierHz);
      const re = mul(size, cosine(turns));
      const im = mul(size, sine(turns));
      const at = couplings + ENTRY * (m * seconds + n);
      v128.store(at, v128.shuffle<f64>(re, im, 0, 2));
      v128.store64_lane(at + 16, late, 0);
      v128.store(at + ENTRY, v128.shuffle<f64>(re, im, 1, 3));
      v128.store64_lane(at + ENTRY + 16, late, 1);
    }
  }
}

/** Applies the couplings to the rows. Each end has a list of its ports' sites, and the second has so many `sites`. */
export function correct(
  firsts: i32,
  seconds: i32,
  knots: i32,
  firstSites: usize,
  secondSites: usize,
  sites: i32,
  couplings: usize,
  delays: usize,
  amplitudes: usize,
): void {
  for (let m = 0; m < firsts; m++) {
    const own = couplings + ENTRY * sites * load<i32>(firstSites + 4 * m);
    for (let n = 0; n < seconds; n++, delays += 8) {
      const entry = own + ENTRY * load<i32>(secondSites + 4 * n);
      store<f64>(delays, load<f64>(delays) + load<f64>(entry, 16));
      for (const end = amplitudes + 16 * knots; amplitudes < end; amplitudes += 16)
        v128.store(amplitudes, times(v128.load(amplitudes), v128.load(entry)));
    }
  }
}

/** Multiplies so many complex numbers by a real one. */
export function scale(values: usize, count: i32, factor: f64): void {
  for (const end = values + 16 * count; values < end; values += 16)
    v128.store(values, scaled(v128.load(values), factor));
}
