// The loops of site-match.ts, in float64. Sites are [x, y, z], and the values at their pairs [first][second][re, im].
import { conjugated, times } from '../../math/complex.as';
import { add, both, cosine, minus, mul, plus, sine, sub, total } from '../../math/pairs.as';
import { extraOf, numeratorOf, ratioOf } from '../../model/path/wavefront-pairs.as';

/** Sums conj(weight) value over the rows of each pair of sites. Each end has a list of its ports' sites. */
export function gather(
  firsts: i32,
  seconds: i32,
  firstSites: usize,
  secondSites: usize,
  sites: i32,
  weights: usize,
  values: usize,
  sums: usize,
): void {
  for (let m = 0; m < firsts; m++) {
    const own = sums + 16 * sites * load<i32>(firstSites + 4 * m);
    for (let n = 0; n < seconds; n++, weights += 16, values += 16) {
      const at = own + 16 * load<i32>(secondSites + 4 * n);
      v128.store(at, add(v128.load(at), times(conjugated(v128.load(weights)), v128.load(values))));
    }
  }
}

/** One coordinate of two sites. */
function ofTwo(site: usize, axis: i32): v128 {
  return f64x2(load<f64>(site + 8 * axis), load<f64>(site + 24 + 8 * axis));
}

/** d - d0, for a source [x, y, z, curvature]. */
function extraFrom(source: usize, x: v128, y: v128, z: v128): v128 {
  const curvature = v128.load64_splat(source, 24);
  const ex = v128.load64_splat(source);
  const numerator = numeratorOf(x, y, z, ex, v128.load64_splat(source, 8), v128.load64_splat(source, 16), curvature);
  return extraOf(numerator, ratioOf(numerator, curvature));
}

/**
 * Turns each value by so many turns for each metre of its way, and gives the power of their sum. The way is that from a
 * source to a first site less an offset, plus a length, both of which the second site gives. Those come in an even number.
 * If `isKept`, the turned values replace the old.
 */
export function turn(
  firsts: i32,
  seconds: i32,
  sites: usize,
  offsets: usize,
  lengths: usize,
  source: usize,
  turnsPerM: f64,
  isKept: bool,
  values: usize,
): f64 {
  let sumRe = both(0);
  let sumIm = sumRe;
  for (let m = 0; m < firsts; m++, sites += 24) {
    for (let n = 0; n < seconds; n += 2, values += 32) {
      const x = sub(v128.load64_splat(sites), ofTwo(offsets + 24 * n, 0));
      const y = sub(v128.load64_splat(sites, 8), ofTwo(offsets + 24 * n, 1));
      const z = sub(v128.load64_splat(sites, 16), ofTwo(offsets + 24 * n, 2));
      const turns = mul(both(turnsPerM), add(extraFrom(source, x, y, z), v128.load(lengths + 8 * n)));
      const cos = cosine(turns);
      const sin = sine(turns);
      const re = v128.shuffle<f64>(v128.load(values), v128.load(values, 16), 0, 2);
      const im = v128.shuffle<f64>(v128.load(values), v128.load(values, 16), 1, 3);
      const turnedRe = minus(re, cos, im, sin);
      const turnedIm = plus(re, sin, im, cos);
      sumRe = add(sumRe, turnedRe);
      sumIm = add(sumIm, turnedIm);
      if (!isKept) continue;
      v128.store(values, v128.shuffle<f64>(turnedRe, turnedIm, 0, 2));
      v128.store(values, v128.shuffle<f64>(turnedRe, turnedIm, 1, 3), 16);
    }
  }
  return total(sumRe) * total(sumRe) + total(sumIm) * total(sumIm);
}
