// A path that was placed between two rays, or on a sidelobe, draws others that patch it up. Together they fit nearly as
// well as the truth, and no small step leads out of that tangle. So it goes back into the residual, and is found afresh
// now that the paths round it are known.
import { sum } from '../../math/numbers.ts';
import { isShadowed } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import type { Effort } from '../fit/effort.ts';
import { clustersOf, neighboursOf } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { detectNear } from '../search/detect.ts';
import { COUPLING, MOST_NEIGHBOURS, MOST_TRIES, TANGLE } from '../tuning.ts';
import { reconsiderKinds } from './kinds.ts';
import { requiredOf, uniqueEnergy } from './significance.ts';

export class Untangler {
  /** The paths, as they were first found, of tangles that no fewer paths could replace. */
  readonly #confirmed = new WeakSet<Component>();

  constructor(private readonly fit: PathFit) {}

  /** Tries each tangle that has a new member as fewer paths. */
  async run(noise: number, effort: Effort): Promise<void> {
    const { fit } = this;
    const tangled = fit.paths.filter((path) => uniqueEnergy(fit, path) < TANGLE.share * energyOf(path));
    const tangles = clustersOf(fit.setup, tangled, COUPLING.neighbour)
      .filter((tangle) => tangle.length >= TANGLE.paths && tangle.some(({ origin }) => !this.#confirmed.has(origin)))
      .map((tangle) => tangle.map(({ origin }) => origin));
    for (const origins of tangles.slice(0, MOST_TRIES)) {
      const tangle = fit.paths.filter(({ origin }) => origins.includes(origin)); // an earlier trial may have moved them
      if (tangle.length < TANGLE.paths || (await tryAsFewer(fit, tangle, noise, effort))) continue;
      for (const origin of origins) this.#confirmed.add(origin);
    }
  }
}

/** Replaces paths by fewer, found one at a time, if the fit then loses less than those spared would have to add. */
function tryAsFewer(fit: PathFit, tangle: readonly FittedPath[], noise: number, effort: Effort): Promise<boolean> {
  const { energy } = fit;
  const worth = sum(tangle.map((path) => requiredOf(fit, path, noise))) / tangle.length;
  const shadows = fit.paths.some(({ vector }) => isShadowed(vector.point));
  return fit.attempt(async () => {
    fit.remove(tangle);
    const neighbours = neighboursOf(fit.setup, fit.paths, tangle).slice(0, 2 * MOST_NEIGHBOURS);
    const others = new Set(fit.without(neighbours).map(({ origin }) => origin));
    for (let spared = tangle.length - 1; spared > 0; spared--) {
      const found = await detectNear(fit, tangle[0], { most: 1, shadows });
      if (found.length === 0) return false;
      const fixed = fit.paths.filter(({ origin }) => others.has(origin));
      await refine(fit, fixed, [...fit.without(fixed), ...found], { ...effort, steps: TANGLE.steps });
      await reconsiderKinds(fit, fit.without(fixed), noise, effort);
      if (fit.energy < energy + spared * worth) return true;
    }
    return false;
  });
}
