// A path's floor: how disturbed the residual is along it. Diffuse scattering and element errors raise this above the noise.

import { memo } from '../../math/memo.ts';
import { sum } from '../../math/numbers.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import { type Component, energyOf } from '../../model/path/steering-vector.ts';
import { type Moments, stillMoments } from './jacobian.ts';

/** The residual's power along a path's own delays. */
export interface Floor {
  /** Per sample, so that it equals the noise power if the residual is only noise. */
  readonly power: number;
  /** How many independent elements it is measured on. */
  readonly freedom: number;
}

/**
 * The variance that the matched filter would have if the elements' shares of it added at random. Gain errors leave
 * their power at the path's delays themselves. Diffuse scattering is as strong beside them, where the slope in delay
 * looks, so that a second reading can be averaged in. Both are alike in every snapshot, so an element's share is that of all.
 */
export function floorOf({ moments, vector }: { moments: Moments; vector: SteeringVector }): Floor {
  return floors(moments, () => measuredFloor(stillMoments({ moments, vector }), vector.still ?? vector));
}

const floors = memo<Moments, Floor>();

function measuredFloor(moments: Moments, { weights }: SteeringVector): Floor {
  let on = 0;
  let beside = 0;
  let concentration = 0;
  for (let m = 0; 4 * m < moments.length; m++) {
    on += moments[4 * m] ** 2 + moments[4 * m + 1] ** 2;
    beside += moments[4 * m + 2] ** 2 + moments[4 * m + 3] ** 2;
    concentration += (weights[2 * m] ** 2 + weights[2 * m + 1] ** 2) ** 2;
  }
  const freedom = 1 / (concentration || 1);
  // The fit has used up some of each reading: three complex degrees of freedom between the two.
  return { power: Math.max(on, (on + beside) / 2) * (1 + 1.5 / freedom), freedom };
}

/** The noise power, or the floor where that is higher by more than two of its own deviations. */
export function disturbance({ power, freedom }: Floor, noise: number): number {
  return power > noise * (1 + 2 / Math.sqrt(freedom)) ? power : noise;
}

/** The mean of that along these paths, weighted by their energies. */
export function levelAlong(paths: readonly (Component & { readonly moments: Moments })[], noise: number): number {
  const weighted = paths.map((path) => energyOf(path) * disturbance(floorOf(path), noise));
  return sum(weighted) / sum(paths.map(energyOf)) || noise;
}

/** The energy that a path leaves along its delays, over all elements. */
export const leftover = ({ power, freedom }: Floor): number => power * freedom;

/** The residual's power just beside a path's delays, which no error of an element's gain or phase reaches. */
export function besidePower(path: Parameters<typeof floorOf>[0]): number {
  const moments = stillMoments(path);
  let beside = 0;
  for (let at = 2; at < moments.length; at += 4) beside += moments[at] ** 2 + moments[at + 1] ** 2;
  return beside;
}

/**
 * How many times a floor a path must be, to pass as rarely by chance as `threshold` times a known noise power does.
 * A floor is itself measured, on n real readings, so this is the factor of a cell-averaging detector.
 */
export function detectionFactor(threshold: number, { freedom }: Floor): number {
  const readings = 2 * freedom;
  return readings * Math.expm1(threshold / readings);
}

/** Whether the residual along a path is twice the noise or more, which shows that the model does not hold there. */
export const isDistorted = (path: Parameters<typeof floorOf>[0], noise: number): boolean =>
  floorOf(path).power > 2 * noise;
