import { InputError } from '../errors.ts';

/** Where and at which frequencies a channel is sampled. */
export interface Sampling {
  /** M x 3, [element][x, y, z], in metres from any origin. */
  readonly positionsM: Float64Array;
  /** K frequencies, strictly ascending; they need not be evenly spaced. */
  readonly frequenciesHz: Float64Array;
}

/** A measured channel: Y of eq. (4). */
export interface Sounding extends Sampling {
  /** M x K complex, [element][frequency][re, im]. */
  readonly samples: Float64Array;
}

export function elementCount(sampling: Pick<Sampling, 'positionsM'>): number {
  return sampling.positionsM.length / 3;
}

/** The middle of the band, at which a path's gain is stated. */
export function centreFrequency(frequenciesHz: Float64Array): number {
  return (frequenciesHz[0] + frequenciesHz[frequenciesHz.length - 1]) / 2;
}

function checkTypes(arrays: Readonly<Record<string, unknown>>): void {
  for (const [name, array] of Object.entries(arrays)) {
    // The tag, unlike instanceof, holds across frames and workers.
    if (Object.prototype.toString.call(array) !== '[object Float64Array]') {
      throw new InputError(`${name} must be a flat Float64Array; Float64Array.from() makes one.`);
    }
  }
}

/** Throws an InputError unless the array and the band can resolve a path. */
export function checkSampling({ positionsM, frequenciesHz }: Sampling): void {
  checkTypes({ positionsM, frequenciesHz });
  if (positionsM.length % 3 !== 0) {
    throw new InputError(`The positions hold ${positionsM.length} numbers, but each element needs three: x, y and z.`);
  }
  if (positionsM.length < 6) throw new InputError(`An array needs two elements or more, not ${positionsM.length / 3}.`);
  const badPosition = positionsM.findIndex((x) => !Number.isFinite(x));
  if (badPosition >= 0) {
    const element = Math.floor(badPosition / 3) + 1;
    throw new InputError(`The position of element ${element} (counted from 1) holds ${positionsM[badPosition]}.`);
  }
  if (positionsM.every((x, i) => x === positionsM[i % 3])) {
    throw new InputError('All elements are at one place, so the array sees no direction. Check the positions.');
  }
  if (frequenciesHz.length < 2) {
    throw new InputError(`A delay needs two frequencies or more, not ${frequenciesHz.length}.`);
  }
  frequenciesHz.forEach((f, k) => {
    if (!(Number.isFinite(f) && f > 0)) {
      throw new InputError(
        `Frequency ${k + 1} (counted from 1) is ${f}, but frequencies must be finite and above 0 Hz.`,
      );
    }
    if (k > 0 && f <= frequenciesHz[k - 1]) {
      throw new InputError(`Frequencies must ascend, but point ${k + 1} (${f} Hz) follows ${frequenciesHz[k - 1]} Hz.`);
    }
  });
}

/** Throws an InputError unless the sounding is whole and consistent. */
export function checkSounding(sounding: Sounding): void {
  checkSampling(sounding);
  const { samples } = sounding;
  checkTypes({ samples });
  const [elements, points] = [elementCount(sounding), sounding.frequenciesHz.length];
  if (samples.length !== 2 * elements * points) {
    throw new InputError(
      `${elements} elements and ${points} frequencies need ${elements * points} complex samples, not ${samples.length / 2}.`,
    );
  }
  let silent = true;
  for (let i = 0; i < samples.length; i++) {
    if (!Number.isFinite(samples[i])) {
      const place = `element ${Math.floor(i / 2 / points) + 1}, frequency ${((i >> 1) % points) + 1} (counted from 1)`;
      throw new InputError(`The sample at ${place} is ${samples[i]}. Drop that element or choose a band without it.`);
    }
    if (samples[i] !== 0) silent = false;
  }
  if (silent) throw new InputError('Every sample is zero. Check that the right variable was taken.');
}
