// The kernels of fft.ts, in float64. A vector holds one complex number, as [re, im].
import { times, turned } from './complex.as';

/** exp(j 2 pi i / size) for each i. Each doubling of the list turns what is there, so no error builds up. */
export function fillCircle(circle: usize, size: i32): void {
  v128.store(circle, f64x2(1, 0));
  for (let known = 1; known < size; known *= 2) {
    const next = circle + 16 * known;
    v128.store(next, f64x2(Math.cos((2 * Math.PI * known) / size), Math.sin((2 * Math.PI * known) / size)));
    for (let i = 1; i < known; i++) v128.store(next + 16 * i, times(v128.load(circle + 16 * i), v128.load(next)));
  }
}

/** Writes the transform of the values to `out`. `circle` has at least `size` points. */
export function transform(values: usize, size: i32, sign: f64, circle: usize, circleSize: i32, out: usize): void {
  const end = out + 16 * size;
  // The other sign is the same transform between two conjugations.
  const flip = f64x2(1, sign);
  for (let i = 0, reversed = 0; i < size; i++) {
    v128.store(out + 16 * reversed, f64x2.mul(flip, v128.load(values + 16 * i)));
    reversed ^= size - (size >> (1 + ctz(i + 1)));
  }
  const odd = ctz(size) & 1;
  for (let at = out; odd && at < end; at += 32) {
    const second = v128.load(at, 16);
    v128.store(at, f64x2.sub(v128.load(at), second), 16);
    v128.store(at, f64x2.add(v128.load(at), second));
  }
  // Each pass joins four transforms of length `span` into one.
  for (let span = 1 + odd; span < size; span *= 4) {
    const gap: usize = 16 * span;
    const stride: usize = (4 * circleSize) / span;
    for (let first = out; first < end; first += 4 * gap) {
      for (let at = first, turn: usize = 0; at < first + gap; at += 16, turn += stride) {
        const b = times(v128.load(at + gap), v128.load(circle + 2 * turn));
        const c = times(v128.load(at + 2 * gap), v128.load(circle + turn));
        const d = times(v128.load(at + 3 * gap), v128.load(circle + 3 * turn));
        const sum = f64x2.add(v128.load(at), b);
        const difference = f64x2.sub(v128.load(at), b);
        v128.store(at, f64x2.add(sum, f64x2.add(c, d)));
        v128.store(at + gap, f64x2.add(difference, turned(f64x2.sub(c, d))));
        v128.store(at + 2 * gap, f64x2.sub(sum, f64x2.add(c, d)));
        v128.store(at + 3 * gap, f64x2.sub(difference, turned(f64x2.sub(c, d))));
      }
    }
  }
  for (let at = out; sign < 0 && at < end; at += 16) v128.store(at, f64x2.mul(flip, v128.load(at)));
}
