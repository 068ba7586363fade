import { InputError } from '../errors.ts';

/** The paper's horn, from its Table I. */
export const HORN_BEAMWIDTH_DEG = 20;

/** A reference measurement: one horn at the array's centroid, turned through azimuth at zero elevation. */
export interface HornSweep {
  /** Where the horn points at each step, in the array's azimuth and in any order. */
  readonly azimuthDeg: Float64Array;
  /** Strictly ascending. */
  readonly frequenciesHz: Float64Array;
  /** [step][frequency][re, im]. */
  readonly samples: Float64Array;
  /** Between its half-power points. */
  readonly beamwidthDeg: number;
}

/** Throws an InputError unless the sweep is whole and consistent. */
export function checkHornSweep({ azimuthDeg, frequenciesHz, samples, beamwidthDeg }: HornSweep): void {
  const [steps, points] = [azimuthDeg.length, frequenciesHz.length];
  if (samples.length !== 2 * steps * points) {
    throw new InputError(
      `A horn sweep of ${steps} azimuths and ${points} frequencies needs ${steps * points} samples, not ${samples.length / 2}.`,
    );
  }
  if (!azimuthDeg.every(Number.isFinite) || azimuthDeg.every((a) => (a - azimuthDeg[0]) % 360 === 0)) {
    throw new InputError('A horn sweep needs two different azimuths or more, all finite and in degrees.');
  }
  if (points < 2 || !frequenciesHz.every((f, k) => Number.isFinite(f) && f > (frequenciesHz[k - 1] ?? 0))) {
    throw new InputError('A horn sweep needs two frequencies or more, ascending and above 0 Hz.');
  }
  if (!samples.every(Number.isFinite) || samples.every((x) => x === 0)) {
    throw new InputError("The horn sweep's samples must be finite, and not all zero.");
  }
  if (!(beamwidthDeg >= 1 && beamwidthDeg <= 360)) {
    throw new InputError(`A horn's beamwidth lies from 1 to 360 degrees, not ${beamwidthDeg}.`);
  }
}
