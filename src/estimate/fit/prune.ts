import { type Component, energyOf } from '../../model/path/steering-vector.ts';
import type { Job } from '../job.ts';
import { coupling } from './fisher.ts';
import type { Effort, Fit, Fitted } from './refine.ts';
import { refit } from './refit.ts';
import { uniqueEnergy } from './significance.ts';

/** Each refit of a crowd can make more paths fail, so after this many the rest are only dropped. */
const MOST_REFITS = 6;

/**
 * Drops the paths that add less than they must, and refits the rest. Of paths that could stand in for each other,
 * one goes at a time. The dropped paths are added to `rejected`, as they were first found.
 */
export async function prune(
  job: Job,
  start: Fit,
  required: (path: Fitted, all: readonly Fitted[]) => number,
  effort: Effort,
  rejected: Component[] = [],
): Promise<Fit> {
  for (let fit = start, passes = 0; ; passes++) {
    const { paths } = fit;
    const failing = paths
      .flatMap((path) => {
        const least = required(path, paths);
        return least > 0 ? [{ path, margin: uniqueEnergy(job, path, paths) / least }] : [];
      })
      .filter(({ margin }) => margin < 1)
      .sort((a, b) => a.margin - b.margin || energyOf(a.path) - energyOf(b.path));
    if (failing.length === 0) return fit;
    const dropped: Fitted[] = [];
    for (const { path } of failing) {
      if (dropped.every((other) => coupling(job, path, other) < 0.3)) dropped.push(path);
    }
    rejected.push(...dropped.map(({ origin }) => origin));
    fit = await refit(job, fit, dropped, [], passes < MOST_REFITS ? effort : { ...effort, steps: 0 });
  }
}
