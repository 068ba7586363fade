// The layout of a sounding. Four rows, a quad, lie in the four lanes of a vector, so that the sums over frequency read
// as they would for one row. Samples are [quad][frequency][re, im][lane].
import { cosine, narrowed, sine } from '../../../math/lanes.as';

/** The bytes of one complex number in four lanes. */
export const SAMPLE: usize = 32;

@unmanaged
export class Sweep {
  quads: i32;
  /** The frequencies, and zeros after them that fill the last block. */
  width: i32;
  /** An even sweep is cut into blocks of twice this many frequencies. 0 for an uneven one. */
  half: i32;
  knots: i32;
  /** Tables by frequency, as in `Problem`. The offsets are float64. */
  offsets: usize;
  law: usize;
  abscissa: usize;
  knotPositions: usize;

  get rowBytes(): usize {
    return SAMPLE * this.width;
  }

  offsetAt(k: i32): f64 {
    return load<f64>(this.offsets + 8 * k);
  }
}

export function describeSweep(
  sweep: Sweep,
  quads: i32,
  width: i32,
  half: i32,
  knots: i32,
  offsets: usize,
  law: usize,
  abscissa: usize,
  knotPositions: usize,
): void {
  sweep.quads = quads;
  sweep.width = width;
  sweep.half = half;
  sweep.knots = knots;
  sweep.offsets = offsets;
  sweep.law = law;
  sweep.abscissa = abscissa;
  sweep.knotPositions = knotPositions;
}

export function reOf(at: usize): v128 {
  return v128.load(at);
}

export function imOf(at: usize): v128 {
  return v128.load(at, 16);
}

export function put(at: usize, re: v128, im: v128): void {
  v128.store(at, re);
  v128.store(at, im, 16);
}

/** One entry of a table of float32, in all lanes. */
export function entry(table: usize, index: i32): v128 {
  return v128.load32_splat(table + 4 * index);
}

export function clear(at: usize, bytes: usize): void {
  for (const end = at + bytes; at < end; at += 16) v128.store(at, i32x4.splat(0));
}

/** Stores exp(j 2 pi hertz delay) for four float64 delays. Whole turns are dropped before float32 takes over. */
export function putPhasor(at: usize, hertz: f64, delays: usize): void {
  const low = f64x2.mul(f64x2.splat(hertz), v128.load(delays));
  const high = f64x2.mul(f64x2.splat(hertz), v128.load(delays, 16));
  const turns = narrowed(f64x2.sub(low, f64x2.nearest(low)), f64x2.sub(high, f64x2.nearest(high)));
  put(at, cosine(turns), sine(turns));
}
