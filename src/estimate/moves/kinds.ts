// Whether each path of a link is scattered or specular. No step of the refinement can change that.

import { energyOf } from '../../model/path/steering-vector.ts';
import type { Effort } from '../fit/effort.ts';
import { disturbance, floorOf } from '../fit/floor.ts';
import type { Draft, FittedPath } from '../fit/path-fit.ts';
import { refit } from '../fit/refit.ts';
import { kindsOf, type Match, pathAt } from '../search/kinds.ts';
import type { Setup } from '../space/setup.ts';
import { LINK } from '../tuning.ts';
import type { EstimatedPath } from '../types.ts';
import type { Descent } from './descent.ts';

/** Gives the other kind, or another roll, to those of the paths that call for it. */
export async function reconsiderKinds(descent: Descent, paths: readonly FittedPath[], effort: Effort): Promise<void> {
  const {
    fit,
    noise: { white: noise },
  } = descent;
  const changes = new Map<FittedPath, Draft>();
  for (const path of paths) {
    const kinds = kindsOf(fit.setup, path);
    if (!kinds?.specular) continue;
    const { own, scattered, specular } = kinds;
    const level = disturbance(floorOf(path), noise);
    const margin = Math.max(LINK.otherKind * level, effort.tolerance(fit.energy));
    const isSpecular = path.vector.point.mirror !== undefined;
    // A specular path lends the first end's distance to the second, so it is kept only if the data rule out the other kind.
    const toBeat = energyOf(scattered) + LINK.decidedKind * level;
    const change = (match: Match, price: number): void => {
      const to = pathAt(fit.setup, match);
      changes.set(path, { ...to, origin: path.origin });
      descent.note('change kind', level, (energyOf(own) - energyOf(match)) / level + price, [path], [to]);
    };
    if (energyOf(specular) > Math.max(energyOf(own), toBeat) + margin)
      change(specular, isSpecular ? 0 : LINK.decidedKind);
    else if (isSpecular && energyOf(own) < toBeat) change(scattered, -LINK.decidedKind);
    await fit.run.pause();
  }
  if (changes.size > 0) await refit(fit, [...changes.keys()], [...changes.values()], effort);
}

/** The path's kind, if the data rule out the other. */
export function kindOf(setup: Setup, path: FittedPath, noise: number): EstimatedPath['kind'] {
  if (path.vector.point.mirror) return 'specular';
  const kinds = kindsOf(setup, path);
  if (!kinds?.specular) return null;
  return energyOf(kinds.own) - energyOf(kinds.specular) > LINK.decidedKind * disturbance(floorOf(path), noise)
    ? 'scattered'
    : null;
}
