// A wave that is no point source can be imitated ever better by ever more paths. The cost keeps falling, slowly and without
// end, so these signs only decide when to stop trying.

import { sum } from '../../math/numbers.ts';
import { isShadowed } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { floorOf, isDistorted } from '../fit/floor.ts';
import type { FitState, FittedPath } from '../fit/path-fit.ts';
import { sharesDelays } from '../space/proximity.ts';
import { IMITATION, UNCHANGED_SHARE } from '../tuning.ts';
import type { Descent } from './descent.ts';

/** The strongest path, if it holds much of the power and the model fits it poorly. Among many like paths, none does. */
function dominantOf({ paths, mended }: FitState, white: number): FittedPath | undefined {
  const [strongest] = strongestFirst(paths);
  const isDominant = strongest && energyOf(strongest) > IMITATION.dominant * mended.energy;
  return isDominant && isDistorted(strongest, white) ? strongest : undefined;
}

/** Whether the paths have come to claim yet more energy than the sounding has, which they can only by cancelling each other. */
export function hasInflated({ fit, noise }: Descent, before: FitState): boolean {
  const claimed = ({ paths, energy, mended }: FitState): number => (sum(paths.map(energyOf)) + energy) / mended.energy;
  return (
    claimed(fit.state) > Math.max(1, claimed(before)) + IMITATION.excess &&
    dominantOf(before, noise.white) !== undefined
  );
}

/**
 * Whether a round has inflated the paths, or has added some at a dominant wave's delays in vain: they left its misfit as it
 * was, or there is a crowd of them though the wave has amplitudes of its own, which no true neighbours would give it.
 */
export function hasImitated(descent: Descent, before: FitState, found: readonly Component[]): boolean {
  const { fit, noise } = descent;
  const [was, is] = [dominantOf(before, noise.white), dominantOf(fit.state, noise.white)];
  if (!was || !is) return false;
  const isPatch = (path: Component): boolean => path !== is && sharesDelays(fit.setup, is, path);
  const isUnchanged = floorOf(is).power > UNCHANGED_SHARE * floorOf(was).power;
  const isCrowded = isShadowed(is.vector.point) && fit.paths.filter(isPatch).length > IMITATION.patches;
  return hasInflated(descent, before) || ((isUnchanged || isCrowded) && found.some(isPatch));
}

/** Whether the strongest path leaves more energy along its own delays than it explains. */
export function explainsLittle({ fit, noise }: Descent): boolean {
  const [strongest] = strongestFirst(fit.paths);
  if (!strongest) return false;
  const { power, freedom } = floorOf(strongest);
  return isDistorted(strongest, noise.white) && (power - noise.white) * freedom > energyOf(strongest);
}
