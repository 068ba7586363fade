import { InputError } from '../errors.ts';
import { direction, RADIANS_PER_DEGREE, wrapDegrees } from '../math/angles.ts';
import { energy } from '../math/complex.ts';
import { addNoise, type Random } from '../math/random.ts';
import { checkAntenna, inAntennaFrame, patternField } from '../model/antenna/antenna.ts';
import { delayResolutionNs, fourierPair } from '../model/band/fourier-pair.ts';
import { checkFaults } from '../model/faults.ts';
import { HORN_BEAMWIDTH_DEG, type HornSweep } from '../model/horn.ts';
import type { ModelOptions } from '../model/options.ts';
import type { Path } from '../model/path/path.ts';
import { synthesize } from '../model/path/synthesize.ts';
import type { Room } from '../model/room.ts';
import { checkSampling, elementCount, type Sampling, type Sounding } from '../model/sounding.ts';
import { randomStream } from './streams.ts';

/** Dense scattering that no path stands for: independent at each element, and decaying exponentially in delay. */
export interface DiffuseTail {
  /** Its share of the channel's power before noise, from 0 up to but not including 1. */
  readonly fraction: number;
  readonly onsetNs: number;
  /** The time in which its power falls by 1/e. */
  readonly decayNs: number;
}

/** A channel and the sounder that measures it. */
export interface Scene extends Sampling, Omit<ModelOptions, 'narrowband'> {
  readonly paths: readonly Path[];
  /** Of one sample; 0 unless given. */
  readonly noisePower?: number;
  /** One seed gives one sounding; 1 unless given. */
  readonly seed?: number;
  /** The rms error of each element's gain and phase, constant over the band. */
  readonly elementErrors?: { readonly gainDb: number; readonly phaseDeg: number };
  readonly diffuse?: DiffuseTail;
  /** Where the paths came from. It has no effect on the sounding. */
  readonly room?: Room;
}

/** 2 GiB of samples. */
const MOST_SAMPLES = 2 ** 27;
const MOST_TAPS = 2 ** 18;

/** What the array measures in a scene: eq. (4), with the scene's faults, diffuse tail and element errors. */
export function simulate(scene: Scene): Sounding {
  checkScene(scene, elementCount(scene));
  const { positionsM, frequenciesHz, diffuse, elementErrors, seed = 1 } = scene;
  const samples = synthesize(scene.paths, scene, scene);
  if (diffuse) {
    const tail = diffuseRows(diffuse, frequenciesHz, elementCount(scene), randomStream(seed, 'diffuse'));
    if (scene.faults) passThroughReceiver(tail, scene);
    const scale = Math.sqrt(((diffuse.fraction / (1 - diffuse.fraction)) * energy(samples)) / energy(tail));
    for (let i = 0; i < samples.length; i++) samples[i] += scale * tail[i];
  }
  if (elementErrors) applyErrors(samples, frequenciesHz.length, elementErrors, randomStream(seed, 'errors'));
  addNoise(samples, scene.noisePower ?? 0, randomStream(seed, 'noise'));
  return { positionsM, frequenciesHz, samples };
}

/**
 * What a horn at the array's centroid measures in the same scene, in even steps counter-clockwise from +x.
 * Its gain on boresight is 1, and the diffuse tail reaches it evenly from every azimuth. It is the reference,
 * so it has none of the array's faults, and sees every path whole.
 */
export function simulateHorn(
  scene: Scene,
  { beamwidthDeg = HORN_BEAMWIDTH_DEG, steps = 360 }: { readonly beamwidthDeg?: number; readonly steps?: number } = {},
): HornSweep {
  if (!(Number.isInteger(steps) && steps >= 2 && steps <= 3600)) {
    throw new InputError(`A horn sweep has a whole number of steps from 2 to 3600, not ${steps}.`);
  }
  checkScene(scene, steps);
  const { frequenciesHz, diffuse, amplitudeLaw, seed = 1 } = scene;
  const pattern = { kind: 'horn', beamwidthDeg } as const;
  const azimuthDeg = Float64Array.from({ length: steps }, (_, i) => wrapDegrees((360 * i) / steps));
  const antenna = { pattern, facingDeg: [...azimuthDeg] };
  const turntable = { positionsM: new Float64Array(3 * steps), frequenciesHz };
  checkAntenna(antenna, turntable);
  const paths = scene.paths.map((path) => ({ ...path, visibility: null }));
  const samples = synthesize(paths, turntable, { antenna, amplitudeLaw });
  const random = randomStream(seed, 'horn');
  if (diffuse) {
    const arrivals = Math.ceil((3 * 360) / beamwidthDeg);
    const tail = diffuseRows(diffuse, frequenciesHz, arrivals, random);
    const atCentroid = synthesize(paths, { positionsM: new Float64Array(3), frequenciesHz }, { amplitudeLaw });
    const scale = Math.sqrt(((diffuse.fraction / (1 - diffuse.fraction)) * energy(atCentroid)) / energy(tail));
    const width = 2 * frequenciesHz.length;
    for (let a = 0; a < arrivals; a++) {
      const from = direction({ azimuthDeg: (360 * a) / arrivals, elevationDeg: 0 });
      azimuthDeg.forEach((facing, step) => {
        const field = scale * patternField(pattern, inAntennaFrame(from, facing * RADIANS_PER_DEGREE, 0), 0).re;
        for (let i = 0; i < width; i++) samples[step * width + i] += field * tail[a * width + i];
      });
    }
  }
  addNoise(samples, scene.noisePower ?? 0, random);
  return { azimuthDeg, frequenciesHz, samples, beamwidthDeg };
}

/** Independent responses of a tail, at no particular power: Gaussian taps, two to a resolution cell. */
function diffuseRows(tail: DiffuseTail, frequenciesHz: Float64Array, rows: number, random: Random): Float64Array {
  const lengthNs = 14 * tail.decayNs; // 60 dB of decay
  const step = delayResolutionNs(frequenciesHz) / 2;
  const count = Math.ceil(lengthNs / step);
  if (count > MOST_TAPS) {
    throw new InputError(`A diffuse decay of ${tail.decayNs} ns is too long for this band. Is it in nanoseconds?`);
  }
  const transform = fourierPair(frequenciesHz, { first: tail.onsetNs, step, count });
  const envelope = Float64Array.from({ length: count }, (_, n) => Math.exp((-n * step) / (2 * tail.decayNs)));
  const taps = new Float64Array(2 * count);
  const responses = new Float64Array(2 * rows * frequenciesHz.length);
  for (let row = 0; row < rows; row++) {
    addNoise(taps.fill(0), 1, random);
    for (let i = 0; i < taps.length; i++) taps[i] *= envelope[i >> 1];
    responses.set(transform.toFrequency(taps), 2 * row * frequenciesHz.length);
  }
  return responses;
}

/** Applies the faults that do not depend on a wave's direction: the response, and each element's gain and delay. */
function passThroughReceiver(samples: Float64Array, { positionsM, frequenciesHz, faults = {} }: Scene): void {
  const { response, gainDb, delayNs, phaseDeg } = faults;
  const factors = synthesize(
    [{ azimuthDeg: 0, elevationDeg: 0, distanceM: null, delayNs: 0, gain: { re: 1, im: 0 } }],
    { positionsM: new Float64Array(positionsM.length), frequenciesHz },
    { amplitudeLaw: 'flat', faults: { response, gainDb, delayNs, phaseDeg } },
  );
  for (let i = 0; i < samples.length; i += 2) multiply(samples, i, factors[i], factors[i + 1]);
}

/** Multiplies the complex sample at offset i. */
function multiply(samples: Float64Array, i: number, re: number, im: number): void {
  const next = samples[i] * re - samples[i + 1] * im;
  samples[i + 1] = samples[i] * im + samples[i + 1] * re;
  samples[i] = next;
}

function applyErrors(
  samples: Float64Array,
  points: number,
  rms: Required<Scene>['elementErrors'],
  random: Random,
): void {
  const normal = new Float64Array(2);
  for (let start = 0; start < samples.length; start += 2 * points) {
    addNoise(normal.fill(0), 2, random);
    const [size, angle] = [10 ** ((normal[0] * rms.gainDb) / 20), normal[1] * rms.phaseDeg * RADIANS_PER_DEGREE];
    const [re, im] = [size * Math.cos(angle), size * Math.sin(angle)];
    for (let i = start; i < start + 2 * points; i += 2) multiply(samples, i, re, im);
  }
}

function checkScene(scene: Scene, rows: number): void {
  checkSampling(scene);
  if (scene.antenna) checkAntenna(scene.antenna, scene);
  if (scene.faults) checkFaults(scene.faults, scene);
  const { diffuse, elementErrors, noisePower = 0, waveSpeed = 1, frequenciesHz } = scene;
  const within = (x: number, from: number, below = Infinity): boolean => Number.isFinite(x) && x >= from && x < below;
  if (rows * frequenciesHz.length > MOST_SAMPLES) {
    throw new InputError(
      `${rows} x ${frequenciesHz.length} samples are more than the ${MOST_SAMPLES} of a simulation.`,
    );
  }
  if (!within(noisePower, 0)) throw new InputError(`The noise power is linear and 0 or more, not ${noisePower}.`);
  if (!within(waveSpeed, Number.MIN_VALUE)) throw new InputError(`The wave speed must be above 0, not ${waveSpeed}.`);
  if (elementErrors && !(within(elementErrors.gainDb, 0, 100) && within(elementErrors.phaseDeg, 0))) {
    throw new InputError('Element errors are an rms gain from 0 to 100 dB and an rms phase of 0 degrees or more.');
  }
  if (diffuse && !(within(diffuse.fraction, 0, 1) && Number.isFinite(diffuse.onsetNs) && diffuse.decayNs > 0)) {
    throw new InputError('A diffuse tail needs a fraction from 0 to below 1, an onset, and a decay time above 0 ns.');
  }
  scene.paths.forEach((path, index) => {
    const fault = pathFault(path, scene.positionsM);
    if (fault) throw new InputError(`Path ${index + 1} (counted from 1) ${fault}.`);
  });
}

function pathFault(path: Path, positionsM: Float64Array): string | undefined {
  const { azimuthDeg, elevationDeg, delayNs, distanceM, gain, visibility, normalCosine = 0 } = path;
  for (const [name, value] of Object.entries({ azimuthDeg, elevationDeg, delayNs, normalCosine })) {
    if (!Number.isFinite(value)) return `needs a finite ${name}, not ${value}`;
  }
  if (Math.abs(elevationDeg) > 90)
    return `has an elevation of ${elevationDeg}, but elevation lies in [-90, 90] and is not the zenith angle`;
  if (!(distanceM === null || distanceM > 0)) return `needs a distanceM above 0, or null for a plane wave`;
  if (!(Number.isFinite(gain?.re) && Number.isFinite(gain?.im))) return 'needs a finite gain, as { re, im }';
  const elements = elementCount({ positionsM });
  if (visibility && !(Array.isArray(visibility) && visibility.length === elements)) {
    return `has a visibility for ${visibility.length} elements, but the array has ${elements}`;
  }
  if (visibility?.some((x) => !(Number.isFinite(x) && x >= 0 && x <= 1)))
    return 'needs a visibility of amplitudes from 0 to 1';
  const response = synthesize([{ ...path, gain: { re: 1, im: 0 } }], { positionsM, frequenciesHz: Float64Array.of(1) });
  if (!response.every((x) => Math.abs(x) < 1e6)) return 'has its source on an element';
  return undefined;
}
