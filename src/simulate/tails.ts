// Random responses that decay exponentially in delay, of which all diffuse power is made.
import { InputError } from '../errors.ts';
import { addNoise, type Random } from '../math/random.ts';
import { delayResolutionNs, fourierPair } from '../model/band/fourier-pair.ts';
import type { ArrayFaults, SounderFaults } from '../model/faults.ts';
import { synthesize } from '../model/path/synthesize.ts';
import { type Sampling, txPortCount } from '../model/sounding.ts';
import type { DiffuseTail } from './scene.ts';

const MOST_TAPS = 2 ** 18;

/** Independent responses of a tail, at no particular power: Gaussian taps, two to a resolution cell. */
export function diffuseRows(
  tail: Omit<DiffuseTail, 'fraction'>,
  frequenciesHz: Float64Array,
  rows: number,
  random: Random,
): Float64Array {
  const lengthNs = 14 * tail.decayNs; // 60 dB of decay
  const step = delayResolutionNs(frequenciesHz) / 2;
  const count = Math.max(1, Math.ceil(lengthNs / step));
  if (count > MOST_TAPS) {
    throw new InputError(`A diffuse decay of ${tail.decayNs} ns is too long for this band. Is it in nanoseconds?`);
  }
  const transform = fourierPair(frequenciesHz, { first: tail.onsetNs, step, count });
  const envelope = Float64Array.from({ length: count }, (_, n) => (n ? Math.exp((-n * step) / (2 * tail.decayNs)) : 1));
  const taps = new Float64Array(2 * count);
  const responses = new Float64Array(2 * rows * frequenciesHz.length);
  for (let row = 0; row < rows; row++) {
    addNoise(taps.fill(0), 1, random);
    for (let i = 0; i < taps.length; i++) taps[i] *= envelope[i >> 1];
    responses.set(transform.toFrequency(taps), 2 * row * frequenciesHz.length);
  }
  return responses;
}

/** Applies the faults that do not depend on a wave's direction: the response, and each port's gain and delay. */
export function passThroughSounder(samples: Float64Array, sampling: Sampling, faults: SounderFaults): void {
  const ofPorts = ({ gainDb, delayNs, phaseDeg }: ArrayFaults = {}): ArrayFaults => ({ gainDb, delayNs, phaseDeg });
  const factors = synthesize(
    [{ azimuthDeg: 0, elevationDeg: 0, distanceM: null, delayNs: 0, gain: { re: 1, im: 0 } }],
    {
      positionsM: new Float64Array(sampling.positionsM.length),
      txPositionsM: new Float64Array(3 * txPortCount(sampling)),
      frequenciesHz: sampling.frequenciesHz,
    },
    {
      amplitudeLaw: 'flat',
      faults: { ...ofPorts(faults), response: faults.response, transmitter: ofPorts(faults.transmitter) },
    },
  );
  for (let i = 0; i < samples.length; i += 2) multiply(samples, i, factors[i], factors[i + 1]);
}

/** Multiplies the complex sample at offset i. */
export function multiply(samples: Float64Array, i: number, re: number, im: number): void {
  const next = samples[i] * re - samples[i + 1] * im;
  samples[i + 1] = samples[i] * im + samples[i + 1] * re;
  samples[i] = next;
}
