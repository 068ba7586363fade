// What the profiles hold round some paths, as `Surround` in backend.ts defines it. One task is one group of one path.
import { add, addProduct, all, mul, plus } from '../../../math/lanes.as';
import { sampleAt } from './profiles.as';
import { clear } from './sweep.as';

/** The cubic B-spline through four samples, `t` after the second, as [re, im, re, im]. */
function between(samples: usize, t: f32): v128 {
  const square = addProduct(f32x4(3, -6, 3, 0), all(t), f32x4(-1, 3, -3, 1));
  const shares = addProduct(f32x4(1, 4, 1, 0), all(t), addProduct(f32x4(-3, 0, 3, 0), all(t), square));
  const first = v128.shuffle<f32>(shares, shares, 0, 0, 1, 1);
  const halves = plus(v128.load(samples), first, v128.load(samples, 16), v128.shuffle<f32>(shares, shares, 2, 2, 3, 3));
  return mul(all(1.0 / 6), add(halves, v128.shuffle<f32>(halves, halves, 2, 3, 0, 1)));
}

/** A path is float64: [row][re, im] weights, and [row] delays. `stride` and `perSecond` count samples. */
export function surround(
  task: i32,
  _scratch: usize,
  profiles: usize,
  size: i32,
  rows: i32,
  paths: usize,
  members: usize,
  groups: i32,
  groupSize: i32,
  lags: i32,
  stride: f32,
  perSecond: f64,
  sums: usize,
): void {
  const weights = paths + 24 * rows * (task / groups);
  const out = sums + 16 * lags * task;
  clear(out, 16 * lags);
  for (let at = members + 4 * groupSize * (task % groups), end = at + 4 * groupSize; at < end; at += 4) {
    const row = load<i32>(at);
    if (row < 0) continue;
    const re = all(<f32>load<f64>(weights + 16 * row));
    const im = mul(all(<f32>load<f64>(weights + 16 * row, 8)), f32x4(1, -1, 1, -1));
    const start = load<f64>(weights + 16 * rows + 8 * row) * perSecond - <f64>(stride * <f32>(lags - 1)) / 2;
    const first = <i32>floor(start) - 1;
    const fraction = <f32>(start - floor(start));
    for (let lag = 0, to = out; lag < lags; lag++, to += 16) {
      const place = fraction + <f32>lag * stride;
      const value = between(sampleAt(profiles, size, row, first + <i32>place), place - floor(place));
      const share = plus(value, re, v128.shuffle<f32>(value, value, 1, 0, 3, 2), im);
      v128.store(to, addProduct(v128.load(to), share, v128.shuffle<f32>(all(1), share, 0, 1, 6, 7)));
    }
  }
}
