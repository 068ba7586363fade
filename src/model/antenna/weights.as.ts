// The kernel of weights.ts, in float64. A vector holds one complex number, as [re, im].
import { conjugated, realProduct, scaled, times } from '../../math/complex.as';

/** A derivative is held as a multiple of its row's weight, so a row in an antenna's null keeps this share of the rms. */
const LEAST_WEIGHT: f64 = 1e-9;

/** `shares` are those of `Knots`. */
function weightOf(knots: i32, amplitudes: usize, shape: usize, shares: usize): v128 {
  let square: f64 = 0;
  let along = f64x2.splat(0);
  for (let knot = 0, at = 0; knot < knots; knot++, at += 16) {
    const value = v128.load(amplitudes + at);
    square += load<f64>(shares + at) * realProduct(value, value);
    if (knot + 1 < knots) square += load<f64>(shares + at, 8) * realProduct(value, v128.load(amplitudes + at, 16));
    along = f64x2.add(along, times(value, conjugated(v128.load(shape + at))));
  }
  const size = realProduct(along, along);
  return size > 0 ? scaled(along, sqrt(square / size)) : f64x2(sqrt(square), 0);
}

/** Writes the weights, and gives their sum of squares. */
export function weigh(rows: i32, knots: i32, amplitudes: usize, shape: usize, shares: usize, weights: usize): f64 {
  let squares = f64x2.splat(0);
  for (let row = 0; row < rows; row++) {
    const own = amplitudes + 16 * knots * row;
    const weight = knots > 1 ? weightOf(knots, own, shape, shares) : v128.load(own);
    v128.store(weights + 16 * row, weight);
    squares = f64x2.add(squares, f64x2.mul(weight, weight));
  }
  const energy = realProduct(squares, f64x2.splat(1));
  const least = LEAST_WEIGHT * sqrt(energy / rows);
  for (let row = 0; row < rows; row++) {
    const weight = v128.load(weights + 16 * row);
    if (realProduct(weight, weight) >= least * least) continue;
    v128.store(weights + 16 * row, f64x2(least, 0));
    for (let knot = 0; knot < knots; knot++) {
      v128.store(amplitudes + 16 * (knots * row + knot), scaled(v128.load(shape + 16 * knot), least));
    }
  }
  return energy;
}
