import { multiplied } from '../../math/complex.ts';
import { fft, powerOfTwo } from '../../math/fft.ts';
import { centreFrequency } from '../sounding.ts';
import { spacingOf } from './band.ts';

/** `count` evenly spaced values. */
export interface Steps {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** Both directions return interleaved complex values, in a buffer that the next call overwrites. */
export interface FourierPair {
  /** h[n] = sum over k of taper[k] y[k] exp(+j 2 pi (f_k - fc) delay_n). */
  toDelay(spectrum: Float64Array): Float64Array;
  /** y[k] = taper[k] sum over n of h[n] exp(-j 2 pi (f_k - fc) delay_n). */
  toFrequency(taps: Float64Array): Float64Array;
}

/** Grid points on each side of a frequency. Six leave errors near -100 dB. */
const REACH = 6;

/**
 * The Fourier transform between any frequencies and evenly spaced delays, about the middle of the band.
 * It spreads each frequency on to an even grid with a Gaussian, and divides the Gaussian's transform out afterwards.
 */
export function fourierPair(frequenciesHz: Float64Array, delaysNs: Steps, taper?: Float64Array): FourierPair {
  const [points, count, middle] = [frequenciesHz.length, delaysNs.count, delaysNs.count >> 1];
  const size = powerOfTwo(2 * Math.max(count, 2 * REACH));
  const variance = REACH / (2 * Math.PI * (1 - count / (2 * size)));
  const fc = centreFrequency(frequenciesHz);
  const starts = new Int32Array(points);
  const spread = new Float64Array(2 * REACH * points);
  const shift = new Float64Array(2 * points);
  frequenciesHz.forEach((f, k) => {
    const offsetGHz = (f - fc) * 1e-9;
    const place = ((offsetGHz * delaysNs.step) % 1) * size;
    starts[k] = Math.floor(place) - REACH + 1;
    for (let i = 0; i < 2 * REACH; i++) {
      spread[2 * REACH * k + i] = Math.exp(-((starts[k] + i - place) ** 2) / (2 * variance));
    }
    const phase = 2 * Math.PI * offsetGHz * (delaysNs.first + middle * delaysNs.step);
    shift[2 * k] = (taper?.[k] ?? 1) * Math.cos(phase);
    shift[2 * k + 1] = (taper?.[k] ?? 1) * Math.sin(phase);
  });
  const correction = Float64Array.from(
    { length: count },
    (_, n) => Math.exp(2 * variance * ((Math.PI * (n - middle)) / size) ** 2) / Math.sqrt(2 * Math.PI * variance),
  );
  const [grid, profile, response] = [size, count, points].map((length) => new Float64Array(2 * length));
  return {
    toDelay(spectrum) {
      spreadOnto(grid, multiplied(shift, spectrum), starts, spread);
      fft(grid, 1);
      for (let n = 0; n < count; n++) {
        const at = 2 * ((n - middle) & (size - 1));
        profile[2 * n] = grid[at] * correction[n];
        profile[2 * n + 1] = grid[at + 1] * correction[n];
      }
      return profile;
    },
    toFrequency(taps) {
      grid.fill(0);
      for (let n = 0; n < count; n++) {
        const at = 2 * ((n - middle) & (size - 1));
        grid[at] = taps[2 * n] * correction[n];
        grid[at + 1] = taps[2 * n + 1] * correction[n];
      }
      fft(grid, -1);
      for (let k = 0; k < points; k++) {
        let [re, im] = [0, 0];
        for (let i = 0; i < 2 * REACH; i++) {
          const at = 2 * ((starts[k] + i) & (size - 1));
          re += grid[at] * spread[2 * REACH * k + i];
          im += grid[at + 1] * spread[2 * REACH * k + i];
        }
        response[2 * k] = re * shift[2 * k] + im * shift[2 * k + 1];
        response[2 * k + 1] = im * shift[2 * k] - re * shift[2 * k + 1];
      }
      return response;
    },
  };
}

/** Makes the grid the sum of the values, each spread over the points from its start on. */
function spreadOnto(grid: Float64Array, values: Float64Array, starts: Int32Array, spread: Float64Array): void {
  grid.fill(0);
  for (let k = 0; k < starts.length; k++) {
    for (let i = 0; i < 2 * REACH; i++) {
      const at = (2 * (starts[k] + i)) & (grid.length - 1);
      grid[at] += values[2 * k] * spread[2 * REACH * k + i];
      grid[at + 1] += values[2 * k + 1] * spread[2 * REACH * k + i];
    }
  }
}

/** One over the bandwidth: the least difference in delay that a band resolves. */
export function delayResolutionNs(frequenciesHz: Float64Array): number {
  return 1e9 / (frequenciesHz[frequenciesHz.length - 1] - frequenciesHz[0]);
}

/** One over the frequency step: delays this far apart look alike. */
export function delayPeriodNs(frequenciesHz: Float64Array): number {
  return 1e9 / spacingOf(frequenciesHz).stepHz;
}
