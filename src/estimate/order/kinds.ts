// Whether each path of a link is scattered or specular. No step of the refinement can change that.
import { energyOf } from '../../model/path/steering-vector.ts';
import type { Effort } from '../fit/effort.ts';
import { disturbance, floorOf } from '../fit/floor.ts';
import type { Draft, FittedPath, PathFit } from '../fit/path-fit.ts';
import { refit } from '../fit/refit.ts';
import { kindsOf } from '../search/kinds.ts';
import type { Setup } from '../space/setup.ts';
import { LINK } from '../tuning.ts';
import type { EstimatedPath } from '../types.ts';

/** Gives the other kind, or another roll, to those of the paths that clearly fit better with it. */
export async function reconsiderKinds(
  fit: PathFit,
  paths: readonly FittedPath[],
  noise: number,
  effort: Effort,
): Promise<void> {
  const changes = new Map<FittedPath, Draft>();
  for (const path of paths) {
    const kinds = kindsOf(fit.setup, path);
    if (!kinds?.specular) continue;
    const margin = Math.max(LINK.otherKind * disturbance(floorOf(path), noise), effort.tolerance(fit.energy));
    const best = energyOf(kinds.specular) > energyOf(kinds.scattered) ? kinds.specular : kinds.scattered;
    if (energyOf(best) > kinds.own + margin) changes.set(path, { ...best, origin: path.origin });
    await fit.run.pause();
  }
  if (changes.size > 0) await refit(fit, [...changes.keys()], [...changes.values()], effort);
}

/** The path's kind, if the data rule out the other. */
export function kindOf(setup: Setup, path: FittedPath, noise: number): EstimatedPath['kind'] {
  const kinds = kindsOf(setup, path);
  if (!kinds?.specular) return null;
  const { mirror } = path.vector.point;
  const lead = kinds.own - energyOf(mirror ? kinds.scattered : kinds.specular);
  if (lead < LINK.decidedKind * disturbance(floorOf(path), noise)) return null;
  return mirror ? 'specular' : 'scattered';
}
