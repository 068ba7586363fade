// A path's optional factors against the weaker paths that would patch it up without them.

import { isHidden, isShadowed } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst, withPoint } from '../../model/path/steering-vector.ts';
import { changedAtEnd } from '../calibration/ends.ts';
import { type Proposer, withPatchesBack } from '../factors/proposer.ts';
import { PROPOSERS } from '../factors/proposers.ts';
import { shade } from '../factors/shade.ts';
import { bestSpectrum, spectrum } from '../factors/spectrum.ts';
import { reachOf } from '../factors/spectrum-shapes.ts';
import { type Effort, onTrial } from '../fit/effort.ts';
import { floorOf, isDistorted } from '../fit/floor.ts';
import type { Draft, FittedPath } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { refit, replace } from '../fit/refit.ts';
import { findDelays } from '../search/delay-search.ts';
import { isSatellite } from '../space/proximity.ts';
import { CROWD, MOST_NEIGHBOURS, MOST_TRIES, TANGLE } from '../tuning.ts';
import { stillHeard } from './add.ts';
import type { Descent } from './descent.ts';
import { drop, idlePaths } from './drop.ts';

/** The patches that a path had when a factor last failed on it, and whether that was on trial or already for want of promise. */
interface Failure {
  readonly patches: readonly Component[];
  readonly wasTried: boolean;
}

/** Self-calibration admits a path's own amplitudes and the cost prices them, but they are withdrawn like a factor. */
const SHADOW: Pick<Proposer, 'name' | 'priceOf' | 'without'> = {
  name: 'shadow',
  priceOf: (point, threshold) => (isShadowed(point) ? threshold : 0),
  without: (point) => changedAtEnd({ ...point, amplitudes: undefined }, 1, { amplitudes: undefined }),
};

export class FactorMoves {
  /** For each factor, and each path as it was first found. */
  readonly #failed = new Map(PROPOSERS.map((proposer) => [proposer, new WeakMap<Component, Failure>()]));
  #latest?: { readonly of: readonly FittedPath[]; readonly whole: FittedPath };

  constructor(private readonly descent: Descent) {}

  /** Offers each of these factors to the strongest paths. `isComplete` says that the search has found all that it can. */
  async admit(effort: Effort, isComplete: boolean, proposers = PROPOSERS): Promise<void> {
    const { fit, settings } = this.descent;
    const heads = settings.model === 'plane' ? [] : strongestFirst(fit.paths).slice(0, CROWD.refitted);
    // What the model leaves of a far stronger path has no shape of its own to find.
    const isLeftOver = (path: FittedPath): boolean =>
      fit.paths.some((strong) => isSatellite(fit.setup, strong, path) && isDistorted(strong, this.descent.noise.white));
    const offered = proposers.filter((proposer) => proposer !== shade || settings.selfCalibration !== 'off');
    for (const { origin } of heads) {
      for (const proposer of offered) {
        const path = fit.pathFrom(origin);
        if (!path || isLeftOver(path)) break;
        await this.#consider(proposer, path, effort, isComplete);
      }
    }
  }

  async #consider(proposer: Proposer, path: FittedPath, effort: Effort, isComplete: boolean): Promise<void> {
    const { fit, noise } = this.descent;
    const misfit = Math.max(noise.white, floorOf(path).power);
    const patches = fit.paths.filter(
      (other) => energyOf(other) < energyOf(path) && proposer.isPatch(fit.setup, path, other, misfit),
    );
    const [origins, failed] = [patches.map(({ origin }) => origin), this.#failed.get(proposer)];
    const known = failed?.get(path.origin);
    // An offer reads or refits every patch, so it is repeated only once a fair share of them is new.
    const isNew = (origin: Component): boolean => !known?.patches.includes(origin);
    const isSame = known && origins.filter(isNew).length <= TANGLE.growth * known.patches.length;
    if (isSame && (known.wasTried || !isComplete)) return;
    // A patch may be a true path, which would hide what the factor can gain.
    const replacedIn = (level: number): FittedPath[] | undefined =>
      (patches.length > 0 ? [patches, []] : [[]]).find((some) =>
        proposer.isPromising(fit.setup, path, {
          patches: some,
          whole: () => this.#whole(path, some),
          level,
          isComplete,
        }),
      );
    // Reading the noise round a path takes time, and it is no lower than white noise.
    const [power] = replacedIn(noise.white) ? await noise.powersAlong([path], 'around') : [];
    const replaced = power ? replacedIn(power) : undefined;
    if (replaced && (await this.#offer(proposer, path, replaced, power, effort))) return;
    if (replaced || patches.length > 0)
      failed?.set(path.origin, { patches: origins, wasTried: replaced !== undefined });
  }

  /** Most factors have the same patches, so the last answer is kept. */
  #whole(path: FittedPath, patches: readonly FittedPath[]): FittedPath {
    if (patches.length === 0) return path;
    const of = [path, ...patches];
    if (this.#latest?.of.length !== of.length || this.#latest.of.some((each, i) => each !== of[i]))
      this.#latest = { of, whole: withPatchesBack(this.descent.fit.setup, path, patches) };
    return this.#latest.whole;
  }

  /** `power` is that of the noise round the path. */
  async #offer(
    proposer: Proposer,
    path: FittedPath,
    patches: readonly FittedPath[],
    power: number,
    given: Effort,
  ): Promise<boolean> {
    const { descent } = this;
    const { fit } = descent;
    const propose = async (pays: () => boolean, lacking: () => number): Promise<boolean> => {
      const effort = onTrial(given, lacking);
      if (patches.length > 0) await refine(fit, fit.without([path, ...patches]), [path], effort);
      const draft = await proposer.fitted(fit, fit.pathFrom(path.origin) as FittedPath, power);
      if (!draft) return false;
      await settle(descent, draft, power, effort);
      const back = pays() ? [] : await stillHeard(descent, patches);
      // A crowd that is fitted afresh would not get back to where it was, and would take long to fail.
      if (back.length === 0 || back.length >= MOST_NEIGHBOURS) return true;
      await replace(fit, [], async () => back, effort);
      await settle(descent, fit.pathFrom(path.origin) as FittedPath, power, effort);
      await drop(descent, () => idlePaths(descent, ({ origin }) => back.includes(origin)), effort);
      return true;
    };
    // What the factor leaves of the path is noise too, so the cost compares the two misfits by their log det.
    const misfit = (): number => Math.max(power, floorOf(fit.pathFrom(path.origin) ?? path).power);
    return descent.try({ name: `admit ${proposer.name}`, power: misfit, propose });
  }

  /** A factor may only have followed paths or faults that were missing. This tries each path without each of its own. */
  async withdraw(given: Effort, isInDoubt = (_path: FittedPath): boolean => true): Promise<void> {
    const { descent } = this;
    const { fit } = descent;
    for (const { origin } of fit.paths) {
      for (const proposer of [...PROPOSERS, SHADOW]) {
        const path = fit.pathFrom(origin);
        const price = path ? proposer.priceOf(path.vector.point, fit.setup.threshold) : 0;
        if (!path || price === 0 || !isInDoubt(path)) continue;
        const plain: Draft = withPoint(fit.setup.sounder, path, proposer.without(path.vector.point));
        const power = await descent.powerAmong([path]);
        const propose = async (pays: () => boolean, lacking: () => number): Promise<void> => {
          const effort = onTrial(given, lacking);
          await replace(fit, [path], async () => [plain], effort);
          // A spectrum that costs more than a path may have been standing in for an echo or two.
          const worth = proposer === spectrum ? Math.min(TANGLE.paths, price / fit.setup.threshold) : 0;
          for (let echoes = 1; echoes < worth && !pays(); echoes++) {
            const { point } = plain.vector;
            const reachS = reachOf(fit.setup.sounder);
            const found = await findDelays(fit, [point], ({ delayS }) => [delayS - reachS, delayS + reachS]);
            await refit(fit, [], found, effort);
          }
        };
        await descent.try({ name: `withdraw ${proposer.name}`, power, propose });
      }
    }
  }
}

/** Puts the draft in place of its path, and refines it with its neighbours and its spectrum. */
async function settle(descent: Descent, first: Draft, level: number, effort: Effort): Promise<void> {
  const { fit } = descent;
  for (let [draft, steps] = [first, 0]; steps < MOST_TRIES; steps++) {
    await replace(fit, [fit.pathFrom(draft.origin) as FittedPath], async () => [draft], effort);
    const next = await nextSpectrum(descent, fit.pathFrom(draft.origin) as FittedPath, level, effort);
    if (!next) return;
    draft = next;
  }
}

/** The path with its spectrum fitted afresh, unless that would change less than the noise does. */
async function nextSpectrum(
  descent: Descent,
  path: FittedPath,
  level: number,
  effort: Effort,
): Promise<Draft | undefined> {
  // A wall, an edge or an aperture changes with frequency. A shadow does not, and a spectrum would only hide a path behind it.
  if (!path.vector.spectrum && isHidden(path.vector.point)) return undefined;
  const { draft, change = 0 } = (await bestSpectrum(descent.fit, path, level)) ?? {};
  return change > Math.max(1, effort.tolerance(descent.fit.energy) / level) ? draft : undefined;
}

/** Fits each spectrum afresh, now that other paths, the faults or the noise have changed. Gives whether any changed. */
export async function refitSpectra(descent: Descent, effort: Effort): Promise<boolean> {
  const { fit } = descent;
  const before = fit.state;
  for (const { origin } of strongestFirst(fit.paths.filter(({ vector }) => vector.spectrum))) {
    const path = fit.pathFrom(origin) as FittedPath;
    const level = await descent.powerAmong([path]);
    const draft = await nextSpectrum(descent, path, level, effort);
    if (draft) await settle(descent, draft, level, effort);
  }
  return fit.state !== before;
}
