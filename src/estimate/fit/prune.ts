import { type Component, energyOf } from '../../model/atom.ts';
import type { Job } from '../job.ts';
import { coupling } from './fisher.ts';
import { type Effort, exchange, type Fit, type Fitted, refine } from './refine.ts';
import { uniqueEnergy } from './significance.ts';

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
  for (let fit = start; ; ) {
    const { paths } = fit;
    const failing = paths
      .map((path) => ({ path, margin: uniqueEnergy(job, path, paths) / required(path, paths) }))
      .filter(({ margin }) => margin < 1)
      .sort((a, b) => a.margin - b.margin || energyOf(a.path) - energyOf(b.path));
    if (failing.length === 0) return fit;
    const dropped: Fitted[] = [];
    for (const { path } of failing) {
      if (dropped.every((other) => coupling(job, path, other) < 0.3)) dropped.push(path);
    }
    rejected.push(...dropped.map(({ origin }) => origin));
    exchange(job, dropped, []);
    fit = await refine(
      job,
      paths.filter((path) => !dropped.includes(path)),
      effort,
    );
  }
}
