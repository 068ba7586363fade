// The kernels of fault-sums.ts. A plane has a float64 for each row of the sounding, in `bytes`, a multiple of 16.
// A triple is three planes in a row: for a change of the amplitude, of the phase and of the pulse's delay.
import { add, addProduct, both, minus, mul, plus, sub } from '../../math/pairs.as';

export { productBlock } from '../../math/products.as';

function accumulate(to: usize, a: v128, b: v128): void {
  v128.store(to, addProduct(v128.load(to), a, b));
}

/** a, b and c times the three planes of a triple, summed. */
function combined(triple: usize, bytes: usize, a: v128, b: v128, c: v128): v128 {
  return addProduct(plus(a, v128.load(triple), b, v128.load(triple + bytes)), c, v128.load(triple + 2 * bytes));
}

/** Turns [row][width] into `width` planes. */
export function toPlanes(out: usize, values: usize, rows: usize, width: usize, bytes: usize): void {
  for (let plane: usize = 0; plane < width; plane++, out += bytes) {
    for (let row: usize = 0; row < rows; row++)
      store<f64>(out + 8 * row, load<f64>(values + 8 * (row * width + plane)));
  }
}

/**
 * Adds to a triple the real products of a path's three changes with one change of another path. `cross` is the six planes of
 * their cross moments. That change is profile (alpha - j beta x), with alpha and beta both complex.
 */
export function addCoupled(
  triple: usize,
  cross: usize,
  profile: usize,
  bytes: usize,
  alphaRe: f64,
  alphaIm: f64,
  betaRe: f64,
  betaIm: f64,
): void {
  const aRe = both(alphaRe);
  const aIm = both(alphaIm);
  const bRe = both(betaRe);
  const bIm = both(betaIm);
  for (const end = profile + bytes; profile < end; profile += 16, cross += 16, triple += 16) {
    const size = v128.load(profile);
    const re0 = v128.load(cross);
    const im0 = v128.load(cross + bytes);
    const re1 = v128.load(cross + 2 * bytes);
    const im1 = v128.load(cross + 3 * bytes);
    const re2 = v128.load(cross + 4 * bytes);
    const im2 = v128.load(cross + 5 * bytes);
    accumulate(triple, size, add(minus(aRe, re0, aIm, im0), plus(bRe, im1, bIm, re1)));
    accumulate(triple + bytes, size, sub(plus(aRe, im0, aIm, re0), minus(bRe, re1, bIm, im1)));
    accumulate(triple + 2 * bytes, size, sub(minus(bRe, re2, bIm, im2), plus(aRe, im1, aIm, re1)));
  }
}

/** Adds the product of a triple with the change profile (amplitude, phase, pulse) to a plane. */
export function addChange(
  out: usize,
  triple: usize,
  profile: usize,
  bytes: usize,
  amplitude: f64,
  phase: f64,
  pulse: f64,
): void {
  const a = both(amplitude);
  const b = both(phase);
  const c = both(pulse);
  for (let at: usize = 0; at < bytes; at += 16) {
    accumulate(out + at, v128.load(profile + at), combined(triple + at, bytes, a, b, c));
  }
}

/** Writes the product of two triples in each row. */
export function multiplyTriples(out: usize, a: usize, b: usize, bytes: usize): void {
  for (const end = a + bytes; a < end; a += 16, b += 16, out += 16) {
    v128.store(out, combined(a, bytes, v128.load(b), v128.load(b + bytes), v128.load(b + 2 * bytes)));
  }
}

export function multiply(out: usize, a: usize, b: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, mul(v128.load(a + at), v128.load(b + at)));
}

/** Writes the sums of a link's plane over the other end's ports. Its rows are [first end's port][second end's port]. */
export function sumOverOtherEnd(out: usize, plane: usize, firsts: usize, seconds: usize, end: i32): void {
  memory.fill(out, 0, 8 * (end === 0 ? firsts : seconds));
  for (let m: usize = 0; m < firsts; m++) {
    for (let n: usize = 0; n < seconds; n++, plane += 8) {
      const to = out + 8 * (end === 0 ? m : n);
      store<f64>(to, load<f64>(to) + load<f64>(plane));
    }
  }
}
