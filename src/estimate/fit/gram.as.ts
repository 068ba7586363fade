// The sums over rows of gram.ts, in float64. A vector holds one complex number, as [re, im].
export { productBlock } from '../../math/products.as';

function swapped(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

/** j a. */
function turned(a: v128): v128 {
  return f64x2.mul(f64x2(-1, 1), swapped(a));
}

/** x a + y b, for x and y in both lanes. */
function combination(x: v128, a: v128, y: v128, b: v128): v128 {
  return f64x2.add(f64x2.mul(x, a), f64x2.mul(y, b));
}

/** A `LagTable` between two entries, times a complex factor and j times that factor. */
function weighted(entry: usize, share: v128, factor: v128, turnedFactor: v128): v128 {
  const value = f64x2.add(v128.load(entry), f64x2.mul(share, f64x2.sub(v128.load(entry, 16), v128.load(entry))));
  return combination(
    v128.shuffle<f64>(value, value, 0, 0),
    factor,
    v128.shuffle<f64>(value, value, 1, 1),
    turnedFactor,
  );
}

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
    const place = (load<f64>(aDelays + 8 * m) - load<f64>(bDelays + 8 * m)) * perSecond;
    const share = f64x2.splat(place - floor(place));
    const entry: usize = 16 * (<i32>floor(place) & mask);
    const b = v128.load(bWeights + 16 * m);
    const re = f64x2.mul(v128.load64_splat(aWeights + 16 * m), b);
    const factor = f64x2.sub(re, f64x2.mul(v128.load64_splat(aWeights + 16 * m, 8), turned(b)));
    const zeroth = weighted(plain + entry, share, factor, turned(factor));
    const once = weighted(sloped + entry, share, factor, turned(factor));
    const twice = weighted(squared + entry, share, factor, turned(factor));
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
