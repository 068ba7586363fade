// The kernels of element-errors.ts. Each list has a float64 for each element, in `bytes`, a multiple of 16.
import { addProduct, both, cosine, exponential, logarithm, minus, mul, plus, sine, sub } from '../../math/pairs.as';

/** Adds a pattern's harmonics, as [order][gain cos, gain sin, phase cos, phase sin], to the gains and the phases. */
export function addPattern(
  gainDb: usize,
  phaseDeg: usize,
  facingDeg: usize,
  bytes: usize,
  azimuthDeg: f64,
  harmonics: usize,
  orders: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const turns = mul(sub(both(azimuthDeg), v128.load(facingDeg + at)), both(1.0 / 360));
    const firstCos = cosine(turns);
    const firstSin = sine(turns);
    let cos = firstCos;
    let sin = firstSin;
    let gain = v128.load(gainDb + at);
    let phase = v128.load(phaseDeg + at);
    for (let from = harmonics; from < harmonics + 32 * orders; from += 32) {
      gain = addProduct(addProduct(gain, cos, v128.load64_splat(from)), sin, v128.load64_splat(from, 8));
      phase = addProduct(addProduct(phase, cos, v128.load64_splat(from, 16)), sin, v128.load64_splat(from, 24));
      const next = minus(cos, firstCos, sin, firstSin);
      sin = plus(cos, firstSin, sin, firstCos);
      cos = next;
    }
    v128.store(gainDb + at, gain);
    v128.store(phaseDeg + at, phase);
  }
}

/** Turns gains in decibels into amplitudes, in place, and multiplies them by `spread` to that power. */
export function toAmplitudes(gains: usize, spread: usize, bytes: usize, power: f64): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    let nepers = mul(v128.load(gains + at), both(Math.LN10 / 20));
    if (power !== 0) nepers = addProduct(nepers, both(power), logarithm(v128.load(spread + at)));
    v128.store(gains + at, exponential(nepers));
  }
}

/** Multiplies [element][re, im] by each element's amplitude and phase. */
export function applyFactors(values: usize, amplitudes: usize, phaseDeg: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16, values += 32) {
    const turns = mul(v128.load(phaseDeg + at), both(1.0 / 360));
    const cos = mul(v128.load(amplitudes + at), cosine(turns));
    const sin = mul(v128.load(amplitudes + at), sine(turns));
    const re = v128.shuffle<f64>(v128.load(values), v128.load(values, 16), 0, 2);
    const im = v128.shuffle<f64>(v128.load(values), v128.load(values, 16), 1, 3);
    const newRe = minus(re, cos, im, sin);
    const newIm = plus(re, sin, im, cos);
    v128.store(values, v128.shuffle<f64>(newRe, newIm, 0, 2));
    v128.store(values, v128.shuffle<f64>(newRe, newIm, 1, 3), 16);
  }
}
