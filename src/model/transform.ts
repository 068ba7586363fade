import { polar, times } from './algebra.ts';
import type { Band, Spacing } from './band.ts';
import { fft, powerOfTwo } from './fft.ts';
import type { Complex } from './path.ts';

/**
 * Turns K samples x into a delay profile: profile[n] = sum of weight[k] x[k] exp(j 2 pi offset[k] n stepS), with n
 * taken modulo `size`. The samples are spread over the bins of an inverse FFT, whose output is tapered.
 */
export interface DelayTransform {
  readonly size: number;
  readonly stepS: number;
  readonly carrierHz: number;
  /** Bin b sums entries starts[b] to starts[b + 1] - 1. */
  readonly starts: Int32Array;
  /** Each entry's frequency index. */
  readonly sources: Int32Array;
  /** Each entry's [re, im]. */
  readonly weights: Float64Array;
  /** A factor for each output sample: 1 on a lattice, and otherwise 0 outside the window of delays. */
  readonly taper: Float64Array;
  readonly bandWindow: BandWindow;
}

/**
 * centre h[n] + h[n - gap] + h[n + gap] is the profile under a raised cosine that vanishes at the band's edges.
 * Without it, strong delays leak into the quiet ones from which the noise is read.
 */
export interface BandWindow {
  readonly gap: number;
  readonly centre: number;
}

/** The delays over which a transform must hold, and how the frequencies are spaced. */
export interface DelayWindow {
  readonly fromS: number;
  readonly toS: number;
  readonly stepHz: number;
  /** Whether profiles repeat in 1 / step, to a fiftieth of a turn over the window. */
  readonly periodic: boolean;
}

// Off a lattice, a Gaussian of this variance spreads each sample over eight bins. Over the middle half of the
// period, which is all that is used, its aliasing and its truncation each leave 2e-4.
const GAUSSIAN_VARIANCE = 0.85;
const GAUSSIAN_REACH = 4;

export function delayWindow(fromS: number, toS: number, spacing: Spacing): DelayWindow {
  const periodic = spacing.strayHz * Math.max(Math.abs(fromS), Math.abs(toS)) < 0.02;
  return { fromS, toS, stepHz: spacing.stepHz, periodic };
}

const occupiedHz = ({ offsetsHz, first, count }: Band): number =>
  2 * Math.max(-offsetsHz[first], offsetsHz[first + count - 1]);

/** The sampling of a transform with at least `oversampling` samples in 1 / bandwidth. */
export function transformSampling(
  band: Band,
  window: DelayWindow,
  oversampling: number,
): Pick<DelayTransform, 'size' | 'stepS'> {
  const periodS = window.periodic ? 1 / window.stepHz : 2 * (window.toS - window.fromS);

  const size = powerOfTwo(Math.max(16, oversampling * occupiedHz(band) * periodS * (1 - 1e-9)));
  return { size, stepS: periodS / size };
}

export function delayTransform(
  band: Band,
  window: DelayWindow,
  oversampling: number,
  weightAt: (k: number, stepS: number) => Complex,
): DelayTransform {
  const { size, stepS } = transformSampling(band, window, oversampling);
  const { periodic } = window;
  const middle = (window.fromS + window.toS) / 2 / (size * stepS);
  const eachEntry = (visit: (bin: number, k: number, off: number) => void): void => {
    for (let k = band.first; k < band.first + band.count; k++) {
      const place = band.offsetsHz[k] * size * stepS;
      const first = periodic ? Math.round(place) : Math.floor(place) - GAUSSIAN_REACH + 1;
      const end = first + (periodic ? 1 : 2 * GAUSSIAN_REACH);
      for (let bin = first; bin < end; bin++) visit(bin & (size - 1), k, place - bin);
    }
  };
  const starts = new Int32Array(size + 1);
  eachEntry((bin) => starts[bin + 1]++);
  for (let bin = 0; bin < size; bin++) starts[bin + 1] += starts[bin];
  const filled = starts.slice();
  const sources = new Int32Array(starts[size]);
  const weights = new Float64Array(2 * starts[size]);
  eachEntry((bin, k, off) => {
    const share = periodic ? 1 : Math.exp(-(off * off) / (2 * GAUSSIAN_VARIANCE));
    const { re, im } = times(weightAt(k, stepS), polar(share, periodic ? 0 : off * middle));
    const entry = filled[bin]++;
    sources[entry] = k;
    weights[2 * entry] = re;
    weights[2 * entry + 1] = im;
  });
  const taper = new Float64Array(size).fill(1);
  for (let n = 0; !periodic && n < size; n++) {
    const off = n / size - middle - Math.round(n / size - middle);
    const undone = Math.exp(2 * Math.PI ** 2 * GAUSSIAN_VARIANCE * off * off);
    taper[n] = Math.abs(off) > 0.25 ? 0 : undone / Math.sqrt(2 * Math.PI * GAUSSIAN_VARIANCE);
  }
  // The window's zeros lie one step of the sweep outside the band, so that even two points keep some weight.
  const cellS = 1 / (occupiedHz(band) + 2 * window.stepHz);
  const gap = Math.max(1, Math.round(cellS / stepS));
  const bandWindow = { gap, centre: -2 * Math.cos((Math.PI * gap * stepS) / cellS) };
  return { size, stepS, carrierHz: band.carrierHz, starts, sources, weights, taper, bandWindow };
}

/** Transforms the K complex values that start at `values[offset]` into `out`. */
export function applyTransform(
  transform: DelayTransform,
  values: Float64Array,
  offset: number,
  out: Float64Array,
): void {
  const { size, starts, sources, weights, taper } = transform;
  for (let bin = 0; bin < size; bin++) {
    let re = 0;
    let im = 0;
    for (let entry = starts[bin]; entry < starts[bin + 1]; entry++) {
      const at = offset + 2 * sources[entry];
      re += weights[2 * entry] * values[at] - weights[2 * entry + 1] * values[at + 1];
      im += weights[2 * entry] * values[at + 1] + weights[2 * entry + 1] * values[at];
    }
    out[2 * bin] = re;
    out[2 * bin + 1] = im;
  }
  fft(out, 1);
  for (let n = 0; n < size; n++) {
    out[2 * n] *= taper[n];
    out[2 * n + 1] *= taper[n];
  }
}

/** The profile of a response that is 1 at every frequency. */
export function unitProfile(transform: DelayTransform, frequencies: number): Float64Array {
  const ones = Float64Array.from({ length: 2 * frequencies }, (_, i) => 1 - (i % 2));
  const profile = new Float64Array(2 * transform.size);
  applyTransform(transform, ones, 0, profile);
  return profile;
}

/**
 * Profiles are read with a cubic B-spline, which droops towards the band's edges. Raising each frequency by this
 * factor beforehand undoes that, and leaves a tenth of the error of a cubic through the samples.
 */
export function splineEmphasis(offsetHz: number, stepS: number): number {
  const x = Math.PI * offsetHz * stepS;
  return x === 0 ? 1 : (x / Math.sin(x)) ** 4;
}

/** The band's matched filter. Read with the spline, white noise keeps its power and a path gives its energy. */
export function matchedTransform(band: Band, window: DelayWindow, oversampling: number): DelayTransform {
  return delayTransform(band, window, oversampling, (k, stepS) => {
    const emphasis = splineEmphasis(band.offsetsHz[k], stepS);
    return { re: emphasis * band.shape[2 * k], im: -emphasis * band.shape[2 * k + 1] };
  });
}

/** The spline's weights for the samples at -1, 0, 1 and 2, at a place `t` between 0 and 1. */
export function splineWeights(t: number, out: Float64Array): void {
  const s = 1 - t;
  out[0] = s * s * s * (1 / 6);
  out[1] = 2 / 3 - t * t * (1 - t / 2);
  out[2] = 2 / 3 - s * s * (1 - s / 2);
  out[3] = t * t * t * (1 / 6);
}
