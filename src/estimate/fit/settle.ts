// How far a fit is taken: roughly between rounds of search, and to the end before it is reported.
import type { Component } from '../../model/atom.ts';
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
export async function settle(job: Job, paths: readonly Component[], noise: number): Promise<Fit> {
  let fit = await refine(job, paths, fine(job));
  // Paths that settled early have not seen the later steps of the others.
  for (let pass = 0; pass < 1 + paths.length / 50 && fit.steps > 1; pass++) {
    fit = await refine(job, fit.paths, fine(job));
  }
  if (job.settings.order === 'none') return fit;
  const passed = await prune(job, fit, (path) => requiredOf(job, path, noise), fine(job));
  // Dropping a mimic raises the floor around it. That is not held against the paths that have already passed.
  const mimics = (path: Fitted, all: readonly Fitted[]): boolean =>
    (job.settings.model === 'plane' || isDistorted(path, noise)) && cancelsAnother(job, path, all);
  return prune(job, passed, (path, all) => (mimics(path, all) ? Number.POSITIVE_INFINITY : 0), fine(job));
}
