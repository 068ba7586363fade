// Refinement after a change to the list of paths.

import type { Component } from '../../model/path/steering-vector.ts';
import { CROWD, MOST_NEIGHBOURS, MOST_TRIES } from '../tuning.ts';
import type { Effort } from './effort.ts';
import { coupling, linearise, neighboursOf } from './fisher.ts';
import type { Draft, FittedPath, PathFit } from './path-fit.ts';
import { refine } from './refine.ts';

/** Takes some paths from the fit and adds others. Refines them all, or of a crowd those that the change disturbs. */
export async function refit(
  fit: PathFit,
  removed: readonly FittedPath[],
  added: readonly Component[],
  effort: Effort,
): Promise<void> {
  const kept = fit.without(removed);
  if (kept.length <= CROWD.refitted) return refine(fit, [], [...kept, ...added], effort);
  const fresh = added.map((path) => ({ ...linearise(fit.setup, path), origin: path }));
  await fit.relate([...fit.paths, ...fresh]);
  const near = kept.filter((path) => [...removed, ...fresh].some((other) => coupling(fit.setup, path, other) > 0));
  return refine(fit, fit.without([...removed, ...near]), [...near, ...fresh], effort);
}

/** Takes paths from the fit, puts what `find` then gives in their place, and refines that with their neighbours. */
export async function replace(
  fit: PathFit,
  removed: readonly FittedPath[],
  find: () => Promise<readonly Draft[]>,
  effort: Effort,
): Promise<void> {
  fit.remove(removed);
  const near = neighboursOf(fit.setup, fit.paths, removed).slice(0, 2 * MOST_NEIGHBOURS);
  await refine(fit, fit.without(near), [...near, ...(await find())], effort);
}

/** Refines all paths until they have converged. A crowd is refined in batches, each of which disturbs the others a little. */
export async function converge(fit: PathFit, effort: Effort): Promise<void> {
  for (let pass = 0; pass < MOST_TRIES; pass++) {
    const { paths, energy, convergedTo = Number.POSITIVE_INFINITY } = fit.state;
    if (convergedTo <= 2 * effort.tolerance(energy)) break;
    await refine(fit, [], paths, effort);
    if (pass > 0 && energy - fit.energy < effort.tolerance(energy)) break;
  }
}
