// When each move is tried. Nothing here decides whether one is kept.

import { sum } from '../../math/numbers.ts';
import type { Path } from '../../model/path/path.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { followOffsets } from '../calibration/offset-fit.ts';
import type { SelfCalibration } from '../calibration/self-calibration.ts';
import type { Extraction } from '../extraction.ts';
import { shade, withShade } from '../factors/shade.ts';
import { taper } from '../factors/taper.ts';
import type { Effort } from '../fit/effort.ts';
import { fine, rough } from '../fit/effort.ts';
import type { FitState, FittedPath } from '../fit/path-fit.ts';
import { converge, refit } from '../fit/refit.ts';
import { findAgain } from '../search/restart.ts';
import { isSatellite, sharesDelays } from '../space/proximity.ts';
import { CROWD, IMITATION, PATIENCE, TANGLE, TRACK_ERROR } from '../tuning.ts';
import { enoughPaths, Finder, stillHeard } from './add.ts';
import { priceOfPaths } from './cost.ts';
import type { Descent } from './descent.ts';
import { drop, dropUnpaid, idlePaths } from './drop.ts';
import { FactorMoves, refitSpectra } from './factors.ts';
import { absorbArtefacts, admitFaults, dropFaults, recalibrate } from './faults.ts';
import { explainsLittle, hasImitated, hasInflated } from './imitation.ts';
import { reconsiderKinds } from './kinds.ts';
import { isSmall, Merger } from './merge.ts';
import { relocateAliased, relocateAmbiguous, relocateNearer, relocateStrongest } from './relocate.ts';
import { joinAsShadows, splitShadows } from './shadows.ts';
import { shareSpectra } from './shared-spectrum.ts';
import { addPaths, untilUnsettled } from './synchronise.ts';
import { whitenClutter } from './whiten.ts';

export class Search {
  readonly #finder: Finder;
  readonly #merger: Merger;
  readonly #factors: FactorMoves;
  /** Whether a search of all of the residual has found nothing. */
  #isExhausted = false;
  /** The rounds whose paths only imitated what the model leaves of a dominant wave. */
  #imitations = 0;
  #isImitating = false;
  #isMisfit = false;
  #rounds = 0;
  /** The rounds in a row that added paths only to lose as many. */
  #fruitless = 0;

  constructor(
    private readonly descent: Descent,
    private readonly isMisdescribed: () => Promise<boolean>,
    private readonly calibration?: SelfCalibration,
  ) {
    this.#finder = new Finder(descent);
    this.#merger = new Merger(descent);
    this.#factors = new FactorMoves(descent);
  }

  /** Paths that only imitate a wave would never settle, and are not worth a fine fit. */
  get #finalEffort(): Effort {
    const { fit, noise } = this.descent;
    return this.#isImitating ? rough(fit, noise.white) : fine(fit);
  }

  /** Why the search ended, once it has. */
  get stopReason(): Extraction['stopReason'] {
    const excess = this.descent.fit.paths.length - this.descent.settings.maxPaths;
    if (this.#isMisfit) return 'misfit';
    if (this.#isImitating) return 'imitating';
    if (excess > 0 || (excess === 0 && !this.#isExhausted)) return 'limit';
    return this.#isExhausted ? 'exhausted' : 'stalled';
  }

  /** Makes rounds until one finds nothing, there are enough paths, or they lead nowhere. */
  async findAll(): Promise<void> {
    const { fit, settings } = this.descent;
    const enough = enoughPaths(settings);
    // At least every third round gains a path, unless revisions keep taking them away again.
    const hasStalled = (): boolean => this.#fruitless >= PATIENCE || this.#rounds >= PATIENCE * enough;
    // Rounds that go in a circle add paths too, but reach no lower energy than an earlier one.
    let least = fit.energy;
    while (!this.#isExhausted && !this.#isImitating && !hasStalled() && fit.paths.length < enough) {
      const price = priceOfPaths(fit.state);
      await this.round();
      this.#fruitless = priceOfPaths(fit.state) > price && fit.energy < least ? 0 : this.#fruitless + 1;
      least = Math.min(least, fit.energy);
    }
  }

  /** Searches the residual, unless it holds some `expected` paths, and fits those with the others, the faults and the noise. */
  async round(expected: readonly Path[] = []): Promise<void> {
    const { descent, calibration } = this;
    const { fit } = descent;
    const start = fit.state;
    fit.report('searching', 0.9 * (1 - 0.7 ** (0.5 + this.#rounds++)));
    const again = await findAgain(fit, expected, fit.setup.threshold * descent.noise.white);
    const candidates = await untilUnsettled(
      fit,
      again.length > 0
        ? again
        : (await this.#finder.find(calibration !== undefined)).map((path) => withShade(fit.setup, path)),
    );
    this.#isExhausted = candidates.length === 0;
    if (this.#isExhausted) return;
    // A rough fit will do between rounds. After the last it would just have to be repeated.
    const isLast = leaveOnlyNoise(descent, candidates);
    const effort = isLast ? fine(fit) : rough(fit, descent.noise.white);
    const found = await this.#fitWithFaults(candidates, effort);

    // A path that has kept its strength since an earlier round needs no new test yet.
    const isInDoubt = (path: FittedPath): boolean =>
      found.includes(path.origin) || energyOf(path) < energyOf(path.origin) / 2;
    this.#finder.reject(await drop(descent, () => idlePaths(descent, isInDoubt), effort));
    await descent.updateNoise(effort);

    if (this.#isMisfit) return;
    await this.#mendRound(start, found, effort, isLast);
    if (hasImitated(descent, start, found)) this.#imitations++;
    this.#isImitating = this.#imitations >= PATIENCE && fit.paths.length > IMITATION.paths;
  }

  /** Refines the paths and the faults to the end. */
  async converge(): Promise<void> {
    const { descent, calibration } = this;
    const { fit } = descent;
    const { energy } = fit;
    if (calibration?.isActive) await calibration.converge(descent.noise.white, this.#finalEffort);
    await refitSpectra(descent, this.#finalEffort);
    await followOffsets(fit, this.#finalEffort);
    await converge(fit, this.#finalEffort);
    if (energy - fit.energy > descent.noise.white) await descent.updateNoise(fine(fit));
  }

  /** Tries other explanations of the same data. Gives whether any was kept, which opens the search again. */
  async revise(): Promise<boolean> {
    const { descent, calibration } = this;
    const { fit, settings } = descent;
    if (this.#isImitating) return false;
    const [before, effort] = [fit.state, fine(fit)];
    if (settings.order !== 'none') {
      if (calibration) await absorbArtefacts(descent, calibration, effort);
      if (calibration) await recalibrate(descent, calibration, effort);
      if (calibration) await joinAsShadows(descent, calibration, effort);
      await this.#merge(effort);
    }
    await reconsiderKinds(descent, fit.paths, effort);
    await splitShadows(descent, effort);
    await relocateAmbiguous(descent, effort);
    await relocateAliased(descent, effort);
    await relocateNearer(descent, effort);
    await this.#factors.withdraw(effort);
    await this.#factors.admit(effort, true);
    if (calibration) await shareSpectra(descent, calibration, effort);
    if (calibration) await dropFaults(descent, calibration, effort);
    const isRevised = fit.state !== before;
    if (await descent.weigh(effort)) this.#finder.forget();
    else if (!isRevised) return false;
    await descent.updateNoise(effort);
    [this.#isExhausted, this.#fruitless] = [false, 0];
    return true;
  }

  /** Drops the paths that have not come to pay their price. */
  async endTrials(): Promise<void> {
    const { descent } = this;
    if (descent.settings.order === 'none') return;
    const dropped = await dropUnpaid(descent, this.#finalEffort);
    this.#finder.reject(dropped);
    this.#finder.failed += dropped.length;
    if (dropped.length === 0) return;
    await relocateStrongest(descent, this.calibration?.faults, this.#finalEffort);
    await this.converge();
  }

  /** Tries to whiten what is left. Gives whether that was kept, which opens the search again. */
  async whiten(): Promise<boolean> {
    if (this.#isImitating || !(await whitenClutter(this.descent, fine(this.descent.fit)))) return false;
    this.#finder.forget();
    [this.#isExhausted, this.#fruitless] = [false, 0];
    return true;
  }

  /** Clears up groups that would otherwise draw ever more paths to them, or call for one more search after the last. */
  async #mendRound(start: FitState, found: readonly Component[], effort: Effort, isLast: boolean): Promise<void> {
    const { descent, calibration } = this;
    const { fit } = descent;
    const before = fit.state;
    const isNearlyComplete =
      fit.paths.length > CROWD.refitted ? found.length < TANGLE.growth * fit.paths.length : isLast;
    const isInflating = isSmall(fit) && hasInflated(descent, start);
    const isAbsorbed = isInflating && calibration && (await recalibrate(descent, calibration, effort));
    if ((isNearlyComplete || isInflating) && !isAbsorbed && descent.settings.order !== 'none')
      await this.#merge(effort);
    if (fit.state === before) return;
    if (fit.paths.length <= CROWD.refitted) await refit(fit, [], [], effort);
    await descent.updateNoise(effort);
  }

  async #merge(effort: Effort): Promise<void> {
    const { fit, noise } = this.descent;
    const { paths, energy } = fit;
    await this.#merger.run(effort);
    // Paths that gave way at a loss were on trial. Finding their like again would lead nowhere.
    const spared = paths.length - fit.paths.length;
    if (fit.energy - energy > spared * fit.setup.threshold * noise.white) this.#finder.failed += spared;
  }

  /** Adds the candidates to the fit, and gives those that it added. Any that faults or bad samples may have made wait for those. */
  async #fitWithFaults(candidates: readonly Component[], effort: Effort): Promise<Component[]> {
    const { descent, calibration } = this;
    const { fit } = descent;
    // With bad samples, paths on trial could fit the next bad one before it is found.
    const powers = fit.state.mended.bad ? await descent.noise.powersAlong(candidates) : [];
    const waiting = candidates.filter(
      (path, i) => energyOf(path) < fit.setup.threshold * (powers[i] ?? 0) || calibration?.mayBeArtefact(path),
    );
    const plain = candidates.filter((path) => !waiting.includes(path));
    if (plain.length > 0) await addPaths(descent, plain, effort);
    if (await descent.weigh(effort)) this.#finder.forget();
    await reconsiderKinds(descent, strongestFirst(fit.paths).slice(0, CROWD.refitted), effort);
    // This is asked before any factor or fault is, since those can fit a part of a wrongly described wave.
    if (this.#rounds === 1 && descent.settings.order !== 'none' && explainsLittle(descent))
      this.#isMisfit = await this.isMisdescribed();
    if (this.#isMisfit) return plain;
    // A factor may have stood in for a path that is only now found. Left in place, it would draw patches without end.
    await this.#factors.withdraw(effort, (path) =>
      plain.some((other) => sharesDelays(fit.setup, path, other) && !isSatellite(fit.setup, path, other)),
    );
    // These are the cheapest accounts of what a path's own amplitudes or the elements' gains would also fit.
    await this.#factors.admit(effort, false, [taper, shade]);
    if (calibration && (await admitFaults(descent, calibration, effort, sum(candidates.map(energyOf))))) {
      this.#finder.forget();
      this.#fruitless = -1;
    }
    await refitSpectra(descent, effort);
    await this.#factors.admit(effort, false);
    const left = await stillHeard(descent, waiting);
    if (left.length > 0) await addPaths(descent, left, effort);
    if (left.length > 0 && calibration?.isActive) await calibration.converge(descent.noise.white, effort);
    return [...plain, ...left];
  }
}

function leaveOnlyNoise({ fit, noise }: Descent, found: readonly Component[]): boolean {
  // The candidates' energies are read from tracks, and the noise power is good to a few per cent.
  const left = fit.energy - (1 + 2 * TRACK_ERROR) * sum(found.map(energyOf));
  return left < 1.05 * noise.white * fit.samples;
}
