import type { Component } from '../../model/atom.ts';
import type { Job } from '../job.ts';
import { coupling } from './fisher.ts';
import { type Effort, exchange, type Fit, type Fitted, refine } from './refine.ts';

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
  const near = kept.filter((path) => removed.some((other) => coupling(job, path, other) > 0.1));
  exchange(job, removed, []);
  const added = await replacements();
  exchange(job, [], added);
  const trial = await refine(job, [...near, ...added], { ...effort, whole: false });
  if (trial.energy < fit.energy + allowance) {
    return { paths: [...kept.filter((path) => !near.includes(path)), ...trial.paths], energy: trial.energy };
  }
  exchange(job, trial.paths, [...near, ...removed]);
  return undefined;
}
