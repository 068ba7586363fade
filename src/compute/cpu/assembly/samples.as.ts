// The samples as a whole.
import { all, evens, minus, narrowed, odds, plus, total } from '../../../math/lanes.as';
import { clear, imOf, put, reOf, SAMPLE, Sweep } from './sweep.as';

/** Makes a quad of four rows of `points` complex float64, times `scale` and the conjugates of the phases. */
export function pack(sweep: Sweep, rows: usize, points: i32, scale: f64, phases: usize, quad: usize): void {
  const rowBytes: usize = 16 * points;
  const factor = f64x2.splat(scale);
  for (let k = 0; k < points; k++, rows += 16, phases += 16, quad += SAMPLE) {
    const first = narrowed(f64x2.mul(factor, v128.load(rows)), f64x2.mul(factor, v128.load(rows + rowBytes)));
    const rest = rows + 2 * rowBytes;
    const second = narrowed(f64x2.mul(factor, v128.load(rest)), f64x2.mul(factor, v128.load(rest + rowBytes)));
    const re = evens(first, second);
    const im = odds(first, second);
    const cos = all(<f32>load<f64>(phases));
    const sin = all(<f32>load<f64>(phases, 8));
    put(quad, plus(re, cos, im, sin), minus(im, cos, re, sin));
  }
  clear(quad, SAMPLE * (sweep.width - points));
}

export function restore(quad: i32, _scratch: usize, sweep: Sweep, samples: usize, residual: usize): void {
  const first = sweep.rowBytes * quad;
  for (let at = first, end = first + sweep.rowBytes; at < end; at += SAMPLE) {
    put(residual + at, reOf(samples + at), imOf(samples + at));
  }
}

/** Eq. (14), as float64. */
export function spectrum(sweep: Sweep, residual: usize, power: usize): void {
  clear(power, 8 * sweep.width);
  for (let quad = 0; quad < sweep.quads; quad++) {
    for (let at = power, end = power + 8 * sweep.width; at < end; at += 8, residual += SAMPLE) {
      const squares = plus(reOf(residual), reOf(residual), imOf(residual), imOf(residual));
      store<f64>(at, load<f64>(at) + total(squares));
    }
  }
}
