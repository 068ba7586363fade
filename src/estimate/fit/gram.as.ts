// The sums over rows of gram.ts, in float64. A vector holds one complex number, as [re, im].
import { times, turned } from '../../math/complex.as';
import { lagOf, lookUp, weightProduct } from '../../model/path/overlap.as';

export { productBlock } from '../../math/products.as';

/** Writes `crossMoments`, and their three sums over the rows. */
export function cross(
  rows: i32,
  aWeights: usize,
  aDelays: usize,
  bWeights: usize,
  bDelays: usize,
  plain: usize,
  sloped: usize,
  squared: usize,
  mask: i32,
  perSecond: f64,
  out: usize,
  sums: usize,
): void {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  for (let m = 0; m < rows; m++, out += 48) {
    const lag = lagOf(aDelays, bDelays, m, perSecond);
    const factor = weightProduct(aWeights, bWeights, m);
    const zeroth = times(factor, lookUp(plain, mask, lag));
    const once = times(factor, lookUp(sloped, mask, lag));
    const twice = times(factor, lookUp(squared, mask, lag));
    v128.store(out, zeroth);
    v128.store(out, once, 16);
    v128.store(out, twice, 32);
    first = f64x2.add(first, zeroth);
    second = f64x2.add(second, once);
    third = f64x2.add(third, twice);
  }
  v128.store(sums, first);
  v128.store(sums, second, 16);
  v128.store(sums, third, 32);
}

/** Writes two lists of [row][3], whose dot products with a column are the two parts of its product with a signal. */
function putProjector(re: usize, im: usize, value: v128, slope: v128): void {
  v128.store(re, value);
  store<f64>(re, -f64x2.extract_lane(slope, 1), 16);
  v128.store(im, f64x2.neg(turned(value)));
  store<f64>(im, f64x2.extract_lane(slope, 0), 16);
}

/** Those lists for the moments that a takes of a column of b, from their cross moments. */
export function projectorOfColumn(rows: i32, column: usize, crossed: usize, re: usize, im: usize): void {
  for (const end = column + 24 * rows; column < end; column += 24, crossed += 48, re += 24, im += 24) {
    const alphaRe = v128.load64_splat(column);
    const alphaIm = v128.load64_splat(column, 8);
    const beta = v128.load64_splat(column, 16);
    const zeroth = v128.load(crossed);
    const once = v128.load(crossed, 16);
    const value = f64x2.sub(f64x2.mul(alphaIm, zeroth), f64x2.mul(beta, once));
    const slope = f64x2.sub(f64x2.mul(alphaIm, once), f64x2.mul(beta, v128.load(crossed, 32)));
    putProjector(
      re,
      im,
      f64x2.add(f64x2.mul(alphaRe, zeroth), turned(value)),
      f64x2.add(f64x2.mul(alphaRe, once), turned(slope)),
    );
  }
}

export function projectorOfMoments(rows: i32, moments: usize, re: usize, im: usize): void {
  for (const end = moments + 32 * rows; moments < end; moments += 32, re += 24, im += 24) {
    putProjector(re, im, v128.load(moments), v128.load(moments, 16));
  }
}
