// The loops over beams and blocks of mixture.ts, in float64. Lists are [beam][block], and may be written one number past their end.
import { add, both, logarithm, minus, mul, sub, total } from '../../../math/pairs.as';

export { productBlock } from '../../../math/products.as';

/** The negative log-likelihood of so many powers. */
export function cost(count: i32, powers: usize, expected: usize, weights: usize): f64 {
  let sum = both(0);
  for (let at = 0; at < 8 * count; at += 16) {
    const mean = v128.load(expected + at);
    const terms = mul(v128.load(weights + at), add(f64x2.div(v128.load(powers + at), mean), logarithm(mean)));
    sum = add(sum, at + 8 < 8 * count ? terms : f64x2.replace_lane(terms, 1, 0));
  }
  return total(sum);
}

/** Writes one over each power's deviation, which is also the whitened derivative by the noise, and the whitened misfit. */
export function whiten(
  count: i32,
  powers: usize,
  expected: usize,
  weights: usize,
  whitening: usize,
  misfit: usize,
): void {
  for (let at = 0; at < 8 * count; at += 16) {
    const factor = f64x2.div(f64x2.sqrt(v128.load(weights + at)), v128.load(expected + at));
    v128.store(whitening + at, factor);
    v128.store(misfit + at, mul(factor, sub(v128.load(powers + at), v128.load(expected + at))));
  }
}

/** Writes the whitened difference of two clusters, each a factor times its beams' gains times their subarrays' levels. */
export function difference(
  beams: i32,
  blocks: i32,
  subarrays: usize,
  whitening: usize,
  after: f64,
  gainsAfter: usize,
  levelsAfter: usize,
  before: f64,
  gainsBefore: usize,
  levelsBefore: usize,
  out: usize,
): void {
  const bytes = 8 * blocks;
  for (let beam = 0; beam < beams; beam++, whitening += bytes, out += bytes) {
    const first = bytes * load<i32>(subarrays + 4 * beam);
    const a = both(after * load<f64>(gainsAfter + 8 * beam));
    const b = both(before * load<f64>(gainsBefore + 8 * beam));
    for (let at = 0; at < bytes; at += 16) {
      const change = minus(a, v128.load(levelsAfter + first + at), b, v128.load(levelsBefore + first + at));
      v128.store(out + at, mul(v128.load(whitening + at), change));
    }
  }
}
