// Paths that a search has completed on the exact residual, and their judgement.
import type { Component, SteeringVector } from '../../model/path/steering-vector.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import type { Floor } from '../fit/floor.ts';
import { floorOf } from '../fit/floor.ts';
import { type Moments, matchedGain } from '../fit/jacobian.ts';
import type { ResidualReader } from '../fit/path-fit.ts';
import type { Wanted } from './arrivals.ts';

export interface Heard extends Component {
  readonly floor: Floor;
}

/** The path with the gain that a residual gives it, and the floor that it would leave. */
export async function heardIn(residual: ResidualReader, vector: SteeringVector): Promise<Heard> {
  return heardBy(vector, (await residual.correlate([vector])).moments[0]);
}

/** The same from the residual's moments along it. */
export function heardBy(vector: SteeringVector, moments: Moments): Heard {
  const [gain, left, { weights }] = [matchedGain(moments), Float64Array.from(moments), vector];
  for (let i = 0; i < weights.length; i += 2) {
    const share = weights[i] ** 2 + weights[i + 1] ** 2;
    left[2 * i] -= share * gain.re;
    left[2 * i + 1] -= share * gain.im;
  }
  return { vector, gain, floor: floorOf({ vector, moments: left }) };
}

/** Those that are wanted. Judging reads the fit's own residual, so it waits until all are found. */
export async function accepted(found: readonly Heard[], wanted: Wanted): Promise<Component[]> {
  const kept: Component[] = [];
  for (const { floor, ...path } of found)
    if (await wanted.accept({ power: energyOf(path), floor }, path)) kept.push(path);
  return kept;
}
