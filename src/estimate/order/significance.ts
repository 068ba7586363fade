// The constant false-alarm test: whether a path stands out from the noise, and from the rest of the residual near it.
import { squared, times } from '../../math/complex.ts';
import { overlap } from '../../model/path/overlap.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { coupling, neighboursOf, ownInformation } from '../fit/fisher.ts';
import type { Floor } from '../fit/floor.ts';
import { detectionFactor, disturbance, floorOf } from '../fit/floor.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { CANCELLED_SHARE, COUPLING } from '../tuning.ts';

/** The least energy of a path that is believed: above the noise, or above the floor where that is higher. */
export function requiredEnergy({ setup: { threshold }, leastEnergy }: PathFit, floor: Floor, noise: number): number {
  const level = disturbance(floor, noise);
  const factor = level > noise ? detectionFactor(threshold, floor) : threshold;
  return Math.max(leastEnergy, factor * level);
}

/** What `requiredEnergy` asks of a fitted path. */
export const requiredOf = (fit: PathFit, path: FittedPath, noise: number): number =>
  requiredEnergy(fit, floorOf(path), noise);

/** The energy that the fit would lose without the path, if its neighbours moved to make up for it. */
export function uniqueEnergy({ setup, paths }: PathFit, path: FittedPath): number {
  return energyOf(path) * (ownInformation(setup, path, paths)?.[0] ?? 0) ** 2;
}

/** Whether the residual along a path is twice the noise or more, which shows that the model does not hold there. */
export const isDistorted = (path: FittedPath, noise: number): boolean => floorOf(path).power > 2 * noise;

/**
 * Whether a path helps to cancel a stronger one, which then claims much more energy than the fit holds along it.
 * Where the model does not hold, a fit makes such groups to mimic one distorted path, with gains above the true one.
 */
export function cancelsAnother({ setup, paths }: PathFit, path: FittedPath): boolean {
  return paths.some((strong) => {
    if (energyOf(strong) <= energyOf(path) || coupling(setup, path, strong) < COUPLING.tight) return false;
    const shares = neighboursOf(setup, paths, [strong]).map((other) =>
      times(overlap(setup.tables[0], strong.vector, other.vector), other.gain),
    );
    const held = shares.reduce((a, b) => ({ re: a.re + b.re, im: a.im + b.im }));
    return squared(held) < CANCELLED_SHARE * energyOf(strong);
  });
}
