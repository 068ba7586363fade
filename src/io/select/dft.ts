// The discrete Fourier transform of any length, and a delay by a fraction of a sample.
import { fft, powerOfTwo } from '../../math/fft.ts';
import { conjugated, delayFactors, type Grid, multiply } from './element-matrix.ts';

/** The DFT of each row, with exp(-j ...) and no scale. Any length is a convolution with a chirp (Bluestein). */
export function transform(grid: Grid): Grid {
  const { elements, points } = grid;
  const rowOf = (samples: Float64Array, m: number): Float64Array =>
    samples.subarray(2 * m * points, 2 * (m + 1) * points);
  if (powerOfTwo(points) === points) {
    const samples = grid.samples.slice();
    for (let m = 0; m < elements; m++) fft(rowOf(samples, m), -1);
    return { ...grid, samples };
  }
  const size = powerOfTwo(2 * points);
  const chirp = delayFactors(
    Float64Array.from({ length: points }, (_, n) => (n * n) % (2 * points)),
    1 / (2 * points),
  );
  const kernel = new Float64Array(2 * size);
  for (let n = 0; n < points; n++) {
    for (const at of [n, (size - n) % size])
      kernel.set([chirp.samples[2 * n] / size, -chirp.samples[2 * n + 1] / size], 2 * at);
  }
  fft(kernel, -1);
  const { samples } = multiply(grid, chirp);
  const padded = new Float64Array(2 * size);
  for (let m = 0; m < elements; m++) {
    padded.fill(0).set(rowOf(samples, m));
    fft(padded, -1);
    const row = multiply(
      { samples: padded, elements: 1, points: size },
      { samples: kernel, elements: 1, points: size },
    ).samples;
    fft(row, 1);
    rowOf(samples, m).set(row.subarray(0, 2 * points));
  }
  return multiply({ ...grid, samples }, chirp);
}

/** Real taps, padded with zeros to `length` and then delayed by that many samples. An advance wraps round. */
export function delayedRow(taps: Float64Array, delay: number, length: number): Float64Array {
  const padded = new Float64Array(length);
  if (Number.isInteger(delay) && delay >= 0) {
    padded.set(taps, delay);
    return padded;
  }
  const samples = Float64Array.from({ length: 2 * length }, (_, i) => (i % 2 ? 0 : (taps[i / 2] ?? 0)));
  const cycles = padded.map((_, k) => (k < length / 2 ? k : k - length) / length);
  const spectrum = multiply(transform({ samples, elements: 1, points: length }), delayFactors(cycles, delay));
  const back = transform(conjugated(spectrum)).samples;
  return padded.map((_, n) => back[2 * n] / length);
}
