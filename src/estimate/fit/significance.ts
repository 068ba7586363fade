// Whether a path stands out from the noise, and from the rest of the residual near it.
import { factorise, submatrix } from '../../math/cholesky.ts';
import { squared, times } from '../../math/complex.ts';
import { overlap } from '../../model/path/overlap.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import type { Job } from '../job.ts';
import { coupling, informationOf, UNKNOWNS } from './fisher.ts';
import type { Fitted } from './refine.ts';

/** The residual's power along a path's own delay track. */
export interface Floor {
  readonly power: number;
  /** How many independent elements it is measured on. */
  readonly freedom: number;
}

/**
 * The variance that the matched filter would have if the elements' shares of it added at random. Gain errors leave
 * their power on the track itself. Diffuse scattering is as strong beside it, where the slope in delay looks.
 */
export function floorOf(moments: ArrayLike<number>, weights: Float64Array): Floor {
  let on = 0;
  let beside = 0;
  let concentration = 0;
  for (let m = 0; 4 * m < moments.length; m++) {
    on += moments[4 * m] ** 2 + moments[4 * m + 1] ** 2;
    beside += moments[4 * m + 2] ** 2 + moments[4 * m + 3] ** 2;
    concentration += (weights[2 * m] ** 2 + weights[2 * m + 1] ** 2) ** 2;
  }
  const freedom = 1 / (concentration || 1);
  return { power: Math.max(on, (on + beside) / 2) * (1 + 1.5 / freedom), freedom };
}

/** The noise power, or the floor where that is clearly higher. */
export function disturbance({ power, freedom }: Floor, noise: number): number {
  return power > noise * (1 + 2 / Math.sqrt(freedom)) ? power : noise;
}

/** The least energy of a path that is believed. A floor measured on few elements is uncertain, and costs more. */
export function requiredEnergy(job: Job, floor: Floor, noise: number): number {
  const level = disturbance(floor, noise);
  const samples = 2 * floor.freedom;
  const factor = level > noise ? samples * Math.expm1(job.threshold / samples) : job.threshold;
  return Math.max(job.leastEnergy, factor * level);
}

/** What `requiredEnergy` asks of a fitted path. */
export function requiredOf(job: Job, { moments, atom }: Fitted, noise: number): number {
  return requiredEnergy(job, floorOf(moments, atom.weights), noise);
}

/** Whether the residual along a path shows that the model does not hold there. */
export function isDistorted({ moments, atom }: Fitted, noise: number): boolean {
  return floorOf(moments, atom.weights).power > 2 * noise;
}

/**
 * Whether a path helps to cancel a stronger one, which then claims much more energy than the fit holds along it.
 * Where the model does not hold, a fit makes such groups to mimic one distorted path, with gains above the true one.
 */
export function cancelsAnother(job: Job, path: Fitted, all: readonly Fitted[]): boolean {
  return all.some((strong) => {
    if (energyOf(strong) <= energyOf(path) || coupling(job, path, strong) < 0.4) return false;
    const shares = all
      .filter((other) => coupling(job, strong, other) > 0.05)
      .map((other) => times(overlap(job.tables[0], strong.atom, other.atom), other.gain));
    return squared(shares.reduce((a, b) => ({ re: a.re + b.re, im: a.im + b.im }))) < 0.6 * energyOf(strong);
  });
}

const MOST_NEIGHBOURS = 10;

/**
 * The information about one path when its neighbours are unknown too, as a 6 x 6 lower Cholesky factor. Undefined
 * if they can stand in for it altogether.
 */
export function ownInformation(job: Job, path: Fitted, all: readonly Fitted[]): Float64Array | undefined {
  const neighbours = all
    .map((other) => ({ other, strength: other === path ? 0 : coupling(job, path, other) }))
    .filter(({ strength }) => strength > 0.02)
    .sort((a, b) => b.strength - a.strength)
    .slice(0, MOST_NEIGHBOURS);
  const group = [...neighbours.map(({ other }) => other), path];
  const n = UNKNOWNS * group.length;
  const information = informationOf(job, group);
  const every = Array.from({ length: n }, (_, i) => i);
  // Couplings that were left out can make a nearly singular matrix indefinite; a little damping mends that.
  for (const damping of [1e-9, 1e-4, 1e-3, 1e-2]) {
    const factor = submatrix(information, n, every, damping);
    if (factorise(factor, n)) return submatrix(factor, n, every.slice(-UNKNOWNS), 0);
  }
  return undefined;
}

/** The energy that the fit would lose without the path, if its neighbours moved to make up for it. */
export function uniqueEnergy(job: Job, path: Fitted, all: readonly Fitted[]): number {
  return energyOf(path) * (ownInformation(job, path, all)?.[0] ?? 0) ** 2;
}
