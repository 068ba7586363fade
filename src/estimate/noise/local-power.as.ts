// The sums over rows of local-power.ts, in float64. A vector holds one complex number, as [re, im].
import { times } from '../../math/complex.as';

/** The bytes of one row of a track: eight complex float32. */
const TRACK_ROW = 64;

/** Sample n of a row, which runs on through consecutive tracks of `trackBytes` each. */
function sampleOf(row: usize, trackBytes: i32, n: i32, factor: f64): v128 {
  const value = f64x2.promote_low_f32x4(v128.load64_zero(row + (n >> 3) * trackBytes + 8 * (n & 7)));
  return f64x2.mul(value, f64x2.splat(factor));
}

/**
 * Reads each row with the cubic B-spline at `cells` places, `stride` samples apart, from the fraction of its start on.
 * Adds conj(weight) times that to outputs, [cell][part][re, im], and its square to squares, [cell].
 */
export function listen(
  rows: i32,
  tracks: usize,
  weights: usize,
  starts: usize,
  partOfRow: usize,
  parts: i32,
  cells: i32,
  stride: f64,
  outputs: usize,
  squares: usize,
): void {
  const trackBytes = TRACK_ROW * rows;
  for (let m = 0; m < rows; m++) {
    const row = tracks + TRACK_ROW * m;
    const weight = f64x2.mul(v128.load(weights + 16 * m), f64x2(1, -1));
    const start = load<f64>(starts + 8 * m);
    let to = outputs + 16 * load<i32>(partOfRow + 4 * m);
    for (let cell = 0, place = start - floor(start); cell < cells; cell++, place += stride, to += 16 * parts) {
      const n = <i32>place;
      const t = place - <f64>n;
      const s = 1 - t;
      const outer = f64x2.add(
        sampleOf(row, trackBytes, n, (s * s * s) / 6),
        sampleOf(row, trackBytes, n + 3, (t * t * t) / 6),
      );
      const second = sampleOf(row, trackBytes, n + 1, 2.0 / 3 - t * t * (1 - t / 2));
      const third = sampleOf(row, trackBytes, n + 2, 2.0 / 3 - s * s * (1 - s / 2));
      const share = times(weight, f64x2.add(outer, f64x2.add(second, third)));
      v128.store(to, f64x2.add(v128.load(to), share));
      const square = f64x2.mul(share, share);
      const at = squares + 8 * cell;
      store<f64>(at, load<f64>(at) + f64x2.extract_lane(square, 0) + f64x2.extract_lane(square, 1));
    }
  }
}
