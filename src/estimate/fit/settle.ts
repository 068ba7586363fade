// How far a fit is taken: roughly between rounds of search, and to the end before it is reported.
import type { Job } from '../job.ts';
import { prune } from './prune.ts';
import { type Effort, type Fit, type Fitted, refine } from './refine.ts';
import { cancelsAnother, isDistorted, requiredOf } from './significance.ts';

/** Good enough to search on: what is left of each path is far below the strongest that is yet to be found. */
export function rough({ samples, leastEnergy }: Job, noise: number): Effort {
  const tolerance = (energy: number): number =>
    Math.max(energy / samples, 1e-4 * (energy - noise * samples), leastEnergy / 100);
  return { tolerance, floorShare: 1, steps: 6, whole: true };
}

/** No step that is left gains a twentieth of one sample's power. */
export function fine({ samples, leastEnergy }: Job): Effort {
  return {
    tolerance: (energy) => Math.max(energy / samples / 20, leastEnergy / 1e4),
    floorShare: 1 / 20,
    steps: 20,
    whole: true,
  };
}

/** Refines to the end, and keeps only the paths that pass the whole test. */
export async function settle(job: Job, start: Fit, noise: number): Promise<Fit> {
  const effort = fine(job);
  let fit = start;
  for (let pass = 0; pass < 3 + start.paths.length / 50; pass++) {
    const { paths, energy, convergedTo = Number.POSITIVE_INFINITY } = fit;
    if (convergedTo <= 2 * effort.tolerance(energy)) break;
    fit = await refine(job, paths, effort);
    if (pass > 0 && energy - fit.energy < effort.tolerance(energy)) break;
  }
  if (job.settings.order === 'none') return fit;
  const passed = await prune(job, fit, (path) => requiredOf(job, path, noise), fine(job));
  // Dropping a mimic raises the floor around it. That is not held against the paths that have already passed.
  const mimics = (path: Fitted, all: readonly Fitted[]): boolean =>
    (job.settings.model === 'plane' || isDistorted(path, noise)) && cancelsAnother(job, path, all);
  return prune(job, passed, (path, all) => (mimics(path, all) ? Number.POSITIVE_INFINITY : 0), fine(job));
}
