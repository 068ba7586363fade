// The loops over rows of jacobian.ts, in float64. A column is [row][alpha re, alpha im, beta].
import { conjugated, realProduct, scaled, times } from '../../math/complex.as';

/** The column of a sphere, from the slope of each element's way. `offsets` may be 0 if `warp` is. */
export function bySlope(
  rows: i32,
  positions: usize,
  spreads: usize,
  extras: usize,
  offsets: usize,
  curvature: f64,
  ex: f64,
  ey: f64,
  ez: f64,
  bend: f64,
  warp: f64,
  common: f64,
  alphaPerM: f64,
  betaPerM: f64,
  out: usize,
): void {
  for (let m = 0; m < rows; m++, positions += 24, out += 24) {
    const x = load<f64>(positions);
    const y = load<f64>(positions, 8);
    const z = load<f64>(positions, 16);
    const spread = load<f64>(spreads + 8 * m);
    const extra = load<f64>(extras + 8 * m);
    const sag = (x * x + y * y + z * z - extra * extra) / 2;
    const direct = spread * (bend * sag - ex * x - ey * y - ez * z);
    const length = common + direct - (offsets ? warp * spread * load<f64>(offsets + 8 * m) : 0);
    store<f64>(out, -spread * (curvature * direct + bend * extra)); // the change of log(d0 / d_m)
    store<f64>(out, alphaPerM * length, 8);
    store<f64>(out, betaPerM * length, 16);
  }
}

/** The column from a response's weights and delays before and after a step. */
export function byDifference(
  rows: i32,
  weights: usize,
  delays: usize,
  nextWeights: usize,
  nextDelays: usize,
  step: f64,
  growth: f64,
  betaPerS: f64,
  out: usize,
): void {
  const betaPerStep = betaPerS / step;
  for (let m = 0; m < rows; m++, out += 24) {
    const weight = v128.load(weights + 16 * m);
    const share = realProduct(weight, weight);
    const change = times(f64x2.sub(v128.load(nextWeights + 16 * m), weight), conjugated(weight));
    v128.store(out, f64x2.add(f64x2(growth, 0), scaled(change, share > 0 ? 1 / (step * share) : 0)));
    store<f64>(out, betaPerStep * (load<f64>(nextDelays + 8 * m) - load<f64>(delays + 8 * m)), 16);
  }
}

/**
 * Takes the steering vector out of a column, and scales the rest to unit norm. Writes [that norm, the real part taken out].
 * Unless `leverages` is 0, it raises each row's float32 there to the column's |alpha|^2, where that is more.
 */
export function standardise(
  rows: i32,
  column: usize,
  weights: usize,
  meanX: f64,
  squareX: f64,
  leverages: usize,
  out: usize,
): void {
  const end = column + 24 * rows;
  let mean = f64x2.splat(0);
  let square: f64 = 0;
  for (let at = column; at < end; at += 24, weights += 16) {
    const share = realProduct(v128.load(weights), v128.load(weights));
    const beta = load<f64>(at, 16);
    const centred = f64x2.sub(v128.load(at), f64x2(0, beta * meanX));
    mean = f64x2.add(mean, scaled(centred, share));
    square += share * (realProduct(centred, centred) + beta * beta * (squareX - meanX * meanX));
  }
  const rest = square - realProduct(mean, mean);
  const norm = rest > 1e-13 * square && rest > 1e-20 ? sqrt(rest) : 0; // anything less is rounding
  const factor = norm > 0 ? 1 / norm : 0;
  for (let at = column; at < end; at += 24) {
    const alpha = scaled(f64x2.sub(v128.load(at), mean), factor);
    v128.store(at, alpha);
    store<f64>(at, factor * load<f64>(at, 16), 16);
    if (!leverages) continue;
    const leverage = <f32>realProduct(alpha, alpha);
    store<f32>(leverages, select(leverage, load<f32>(leverages), leverage > load<f32>(leverages)));
    leverages += 4;
  }
  v128.store(out, f64x2(norm, f64x2.extract_lane(mean, 0)));
}

/** Writes so many float64 as float32, and may read and write one more. */
export function narrow(values: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i += 2)
    v128.store64_lane(out + 4 * i, f32x4.demote_f64x2_zero(v128.load(values + 8 * i)), 0);
}
