// The delays at which beams are read, and the transform that takes a beam there under a Hann window.
import { complexList, energy, multiplied } from '../../../math/complex.ts';
import { fft } from '../../../math/fft.ts';
import { applyTransform, delayTransform } from '../../../model/band/delay-transform.ts';
import type { Setup } from '../../space/setup.ts';

/** A profile's power has twice the band's width, and the window leaves next to nothing of it at the edges. */
const OVERSAMPLING = 1.6;

/** Delays are counted in steps from `firstS`, and `steps` of them are read. */
export interface DelayAxis {
  readonly firstS: number;
  readonly stepS: number;
  readonly steps: number;
  /** After so many steps the pulse repeats. Off a lattice it never does, and this is twice `steps`, where it does no harm. */
  readonly period: number;
  /** Steps in a resolution cell. */
  readonly cell: number;
  /** The Fourier transform of the power that one wave leaves at each delay, with a sum of 1. */
  readonly pulse: Float64Array;
}

/** Writes the profile of a spectrum, which has the amplitude law in it once more as `readRows` gives it. */
type ToDelay = (spectrum: Float64Array, profile: Float64Array) => void;

/** The axis is centred on the delays of the search, and spans all that the frequency step tells apart. */
export function windowedTransform(
  setup: Setup,
  badFrequencies: readonly number[],
): { axis: DelayAxis; toDelay: ToDelay } {
  const { band, law, spacing } = setup.sounder;
  const { delayS, earlyS, window } = setup.domain;
  const spanS = Math.max(1 / spacing.stepHz, window.periodic ? 0 : delayS[1] - delayS[0]);
  const { toDelay, ...sampling } = transformFrom(setup, (delayS[0] + delayS[1] - spanS) / 2 - earlyS, spanS);
  const periods = window.periodic ? 1 : 2;
  const period = periods * sampling.steps;

  const wave = new Float64Array(2 * period);
  // A bad frequency has no residual, and the gap gives the pulse sidelobes.
  const laws = complexList(law.length, (k) => ({ re: badFrequencies.includes(k) ? 0 : law[k], im: 0 }));
  transformFrom(setup, (-periods * spanS) / 2, periods * spanS).toDelay(multiplied(band.shape, laws), wave);
  const total = energy(wave);
  const pulse = complexList(period, (n) => {
    const at = 2 * ((n + period / 2) % period);
    return { re: (wave[at] ** 2 + wave[at + 1] ** 2) / total, im: 0 };
  });
  fft(pulse, -1);
  return {
    axis: { ...sampling, period, cell: 1 / ((band.widthHz + 2 * spacing.stepHz) * sampling.stepS), pulse },
    toDelay,
  };
}

/** The matched filter under the window, by which white noise keeps its power. */
function transformFrom(
  { sounder: { frequenciesHz: f, band, law, spacing }, domain }: Setup,
  fromS: number,
  spanS: number,
): Pick<DelayAxis, 'firstS' | 'stepS' | 'steps'> & { toDelay: ToDelay } {
  const widthHz = band.widthHz + 2 * spacing.stepHz;
  const matched = band.shape.map(
    (x, i) => x * Math.sin((Math.PI * (f[i >> 1] - f[0] + spacing.stepHz)) / widthHz) ** 2,
  );
  const norm = Math.sqrt(energy(matched));
  const transform = delayTransform(band, { ...domain.window, fromS, toS: fromS + spanS }, OVERSAMPLING, (k) => {
    const factor = law[k] > 0 ? 1 / (norm * law[k]) : 0;
    return { re: factor * matched[2 * k], im: -factor * matched[2 * k + 1] };
  });
  const { size, stepS } = transform;
  const [first, steps] = [Math.round(fromS / stepS), Math.round(spanS / stepS)];
  const whole = new Float64Array(2 * size);
  const toDelay: ToDelay = (spectrum, profile) => {
    applyTransform(transform, spectrum, 0, whole);
    for (let at = 0; at < profile.length; ) {
      const from = (2 * first + at) & (2 * size - 1);
      const run = whole.subarray(from, from + profile.length - at);
      profile.set(run, at);
      at += run.length;
    }
  };
  return { firstS: first * stepS, stepS, steps, toDelay };
}
