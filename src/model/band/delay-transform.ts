import type { Complex } from '../../math/complex.ts';
import { polar, times } from '../../math/complex.ts';
import { fft, powerOfTwo } from '../../math/fft.ts';
import type { Band, Spacing } from './band.ts';

/**
 * Turns K samples x into a delay profile: profile[n] = sum of weight[k] x[k] exp(j 2 pi offset[k] n stepS), with n
 * taken modulo `size`. The samples are spread over the bins of an inverse FFT, whose output is tapered.
 */
export interface DelayTransform {
  readonly size: number;
  readonly stepS: number;
  readonly carrierHz: number;
  /** Each entry adds the sample at its source frequency, times its [re, im] weight, to its bin. */
  readonly bins: Int32Array;
  readonly sources: Int32Array;
  readonly weights: Float64Array;
  /** Off a lattice, a factor for each output sample, which is 0 outside the window of delays. */
  readonly taper: Float64Array | undefined;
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
  const each = periodic ? 1 : 2 * GAUSSIAN_REACH;
  const [bins, sources] = [new Int32Array(each * band.count), new Int32Array(each * band.count)];
  const weights = new Float64Array(2 * bins.length);
  for (let entry = 0; entry < bins.length; entry++) {
    const k = band.first + Math.floor(entry / each);
    const place = band.offsetsHz[k] * size * stepS;
    const bin = periodic ? Math.round(place) : Math.floor(place) - GAUSSIAN_REACH + 1 + (entry % each);
    const off = place - bin;
    const weight = weightAt(k, stepS);
    const { re, im } = periodic
      ? weight
      : times(weight, polar(Math.exp(-(off * off) / (2 * GAUSSIAN_VARIANCE)), off * middle));
    bins[entry] = bin & (size - 1);
    sources[entry] = k;
    weights[2 * entry] = re;
    weights[2 * entry + 1] = im;
  }
  const undoGaussian = (_: number, n: number): number => {
    const off = n / size - middle - Math.round(n / size - middle);
    const undone = Math.exp(2 * Math.PI ** 2 * GAUSSIAN_VARIANCE * off * off);
    return Math.abs(off) > 0.25 ? 0 : undone / Math.sqrt(2 * Math.PI * GAUSSIAN_VARIANCE);
  };
  const taper = periodic ? undefined : new Float64Array(size).map(undoGaussian);
  // The window's zeros lie one step of the sweep outside the band, so that even two points keep some weight.
  const cellS = 1 / (occupiedHz(band) + 2 * window.stepHz);
  const gap = Math.max(1, Math.round(cellS / stepS));
  const bandWindow = { gap, centre: -2 * Math.cos((Math.PI * gap * stepS) / cellS) };
  return { size, stepS, carrierHz: band.carrierHz, bins, sources, weights, taper, bandWindow };
}

/** Transforms the K complex values that start at `values[offset]` into `out`. */
export function applyTransform(
  transform: DelayTransform,
  values: Float64Array,
  offset: number,
  out: Float64Array,
): void {
  spread(transform, values, offset, out);
  fft(out, 1);
  const { taper } = transform;
  if (taper) for (let i = 0; i < out.length; i++) out[i] *= taper[i >> 1];
}

function spread(
  { bins, sources, weights }: DelayTransform,
  values: Float64Array,
  offset: number,
  out: Float64Array,
): void {
  out.fill(0);
  for (let entry = 0; entry < sources.length; entry++) {
    const from = (offset + (sources[entry] << 1)) | 0;
    const to = bins[entry] << 1;
    const re = weights[entry << 1];
    const im = weights[(entry << 1) | 1];
    out[to] += re * values[from] - im * values[from | 1];
    out[to | 1] += re * values[from | 1] + im * values[from];
  }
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
