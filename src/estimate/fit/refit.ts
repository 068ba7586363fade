// Refinement after a change to the list of paths.
import type { Component } from '../../model/path/steering-vector.ts';
import { CROWD, MOST_NEIGHBOURS } from '../tuning.ts';
import type { Effort } from './effort.ts';
import { coupling, linearise, neighboursOf } from './fisher.ts';
import type { FittedPath, PathFit } from './path-fit.ts';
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

export interface Replacement {
  readonly removed: readonly FittedPath[];
  /** Finds what is to take their place, once they are back in the residual. */
  find(): Promise<Component[]>;
  /** The residual's energy may rise by this much; a negative allowance asks for a gain. */
  readonly allowance: number;
}

/** Replaces paths and refines their neighbours. Takes that back, and gives false, if the fit is then too much worse. */
export function tryReplacing(
  fit: PathFit,
  { removed, find, allowance }: Replacement,
  effort: Effort,
): Promise<boolean> {
  const limit = fit.energy + allowance;
  return fit.attempt(async () => {
    fit.remove(removed);
    const near = neighboursOf(fit.setup, fit.paths, removed).slice(0, 2 * MOST_NEIGHBOURS);
    await refine(fit, fit.without(near), [...near, ...(await find())], effort);
    return fit.energy < limit;
  });
}
