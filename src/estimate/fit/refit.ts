// Refinement after a change to the list of paths.
import type { Component } from '../../model/path/steering-vector.ts';
import type { Job } from '../job.ts';
import { coupling, type Linearised, linearise } from './fisher.ts';
import { type Effort, exchange, type Fit, type Fitted, refine } from './refine.ts';

/** Up to so many paths are all refitted. Each costs a pass over the samples, so of more only the nearest are. */
const [FEW_PATHS, MOST_NEIGHBOURS] = [48, 16];

/** The paths that are coupled most tightly to any of `changed`. */
function neighboursOf(job: Job, paths: readonly Fitted[], changed: readonly Linearised[], most: number): Fitted[] {
  return paths
    .map((path) => ({ path, strength: Math.max(0, ...changed.map((other) => coupling(job, path, other))) }))
    .filter(({ strength }) => strength > 0.05)
    .sort((a, b) => b.strength - a.strength)
    .slice(0, most)
    .map(({ path }) => path);
}

/** Takes some paths from the fit and adds others, and refines those that this disturbs. */
export async function refit(
  job: Job,
  fit: Fit,
  removed: readonly Fitted[],
  added: readonly Component[],
  effort: Effort,
): Promise<Fit> {
  const kept = fit.paths.filter((path) => !removed.includes(path));
  exchange(job, removed, added);
  if (kept.length <= FEW_PATHS) return refine(job, [...kept, ...added], effort);
  const fresh = added.map((path) => ({ ...linearise(job, path), origin: path }));
  const near = neighboursOf(job, kept, [...removed, ...fresh], MOST_NEIGHBOURS);
  return joined(kept, near, await refine(job, [...near, ...fresh], { ...effort, whole: false }));
}

function joined(kept: readonly Fitted[], near: readonly Fitted[], refined: Fit): Fit {
  return { paths: [...kept.filter((path) => !near.includes(path)), ...refined.paths], energy: refined.energy };
}

export interface Change {
  readonly removed: readonly Fitted[];
  /** Finds what is to take their place, once they are back in the residual. */
  replacements(): Promise<Component[]>;
  /** The residual's energy may rise by this much; a negative allowance asks for a gain. */
  readonly allowance: number;
}

/** Makes a change and refits the paths near it. Undoes it, and gives undefined, if the fit is then too much worse. */
export async function attempt(
  job: Job,
  fit: Fit,
  { removed, replacements, allowance }: Change,
  effort: Effort,
): Promise<Fit | undefined> {
  const kept = fit.paths.filter((path) => !removed.includes(path));
  const near = neighboursOf(job, kept, removed, MOST_NEIGHBOURS / 2);
  exchange(job, removed, []);
  const added = await replacements();
  exchange(job, [], added);
  const trial = await refine(job, [...near, ...added], { ...effort, whole: false });
  if (trial.energy < fit.energy + allowance) return joined(kept, near, trial);
  exchange(job, trial.paths, [...near, ...removed]);
  return undefined;
}
