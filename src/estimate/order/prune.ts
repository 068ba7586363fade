// Dropping the paths that the data do not need.
import { argmax } from '../../math/numbers.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import type { Effort } from '../fit/effort.ts';
import { coupling } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { refit } from '../fit/refit.ts';
import { COUPLING, MOST_TRIES } from '../tuning.ts';
import { uniqueEnergy } from './significance.ts';

/**
 * Drops the paths that add less energy than `required` asks of them, and refits the rest. Of paths that could stand in
 * for each other, one goes at a time. Gives the dropped paths as they were first found.
 */
export async function prune(
  fit: PathFit,
  required: (path: FittedPath) => number,
  effort: Effort,
): Promise<Component[]> {
  const rejected: Component[] = [];
  for (let passes = 0; ; passes++) {
    await fit.relate(fit.paths);
    const failing = fit.paths
      .flatMap((path) => {
        const least = required(path);
        return least > 0 ? [{ path, margin: uniqueEnergy(fit, path) / least }] : [];
      })
      .filter(({ margin }) => margin < 1)
      .sort((a, b) => a.margin - b.margin || energyOf(a.path) - energyOf(b.path));
    if (failing.length === 0) return rejected;
    const dropped: FittedPath[] = [];
    for (const { path } of failing) {
      if (dropped.every((other) => coupling(fit.setup, path, other) < COUPLING.tight)) dropped.push(path);
    }
    if (dropped.length > 1 && dropped.length === fit.paths.length) dropped.splice(argmax(dropped.map(energyOf)), 1); // it is tested alone
    rejected.push(...dropped.map(({ origin }) => origin));
    // Each refit of a crowd can make more paths fail, so in the end the rest are only dropped.
    await refit(fit, dropped, [], passes < MOST_TRIES ? effort : { ...effort, steps: 0 });
  }
}

/** Puts all but the strongest `count` paths back into the residual. */
export function keepStrongest(fit: PathFit, count: number): void {
  fit.remove(strongestFirst(fit.paths).slice(count));
}
