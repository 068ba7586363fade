// The kernel of overlap.ts. Weights and delays are those of a `SteeringVector`, and a table is a `LagTable`'s values.
import { conjugated, times } from '../../math/complex.as';

/** conj(a) b of the weights of row m. */
export function weightProduct(a: usize, b: usize, m: i32): v128 {
  return times(conjugated(v128.load(a + 16 * m)), v128.load(b + 16 * m));
}

/** The difference of the delays of row m, in a table's entries. */
export function lagOf(a: usize, b: usize, m: i32, perSecond: f64): f64 {
  return (load<f64>(a + 8 * m) - load<f64>(b + 8 * m)) * perSecond;
}

export function lookUp(table: usize, mask: i32, lag: f64): v128 {
  const entry = table + 16 * (<i32>floor(lag) & mask);
  const rise = f64x2.sub(v128.load(entry, 16), v128.load(entry));
  return f64x2.add(v128.load(entry), f64x2.mul(f64x2.splat(lag - floor(lag)), rise));
}

export function overlap(
  rows: i32,
  aWeights: usize,
  aDelays: usize,
  bWeights: usize,
  bDelays: usize,
  table: usize,
  mask: i32,
  perSecond: f64,
  out: usize,
): void {
  let sum = f64x2.splat(0);
  for (let m = 0; m < rows; m++) {
    const pulse = lookUp(table, mask, lagOf(aDelays, bDelays, m, perSecond));
    sum = f64x2.add(sum, times(weightProduct(aWeights, bWeights, m), pulse));
  }
  v128.store(out, sum);
}
