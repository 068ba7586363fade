import { InputError } from '../errors.ts';
import { direction } from '../math/angles.ts';
import { dot, type Vector3 } from '../math/vector.ts';
import { LIGHT_SPEED, type ModelOptions } from '../model/options.ts';
import type { Path } from '../model/path/path.ts';
import { hasArrival } from '../model/path/reciprocal.ts';
import { centreFrequency, type Sampling } from '../model/sounding.ts';

/** In metres a second, each in the coordinates of its own end. */
export interface Velocities {
  readonly receiver?: Vector3;
  readonly transmitter?: Vector3;
}

/** The paths, with the shifts that the ends' motion adds to their own. */
export function withMotion<P extends Path>(
  paths: readonly P[],
  { receiver, transmitter }: Velocities,
  { frequenciesHz, waveSpeed = LIGHT_SPEED, monostatic }: Pick<Sampling, 'frequenciesHz'> & ModelOptions,
): P[] {
  const perSpeed = ((monostatic ? 2 : 1) * centreFrequency(frequenciesHz)) / waveSpeed;
  return paths.map((path, l) => {
    const { departure, dopplerHz = 0 } = path;
    const lacks = receiver && !hasArrival(path) ? 'arrival' : transmitter && !departure && 'departure';
    if (lacks)
      throw new InputError(`Path ${l + 1} (counted from 1) has no ${lacks}, so that end's motion gives it no shift.`);
    const closing =
      (receiver ? dot(receiver, direction(path)) : 0) +
      (transmitter && departure ? dot(transmitter, direction(departure)) : 0);
    return { ...path, dopplerHz: dopplerHz + perSpeed * closing };
  });
}
