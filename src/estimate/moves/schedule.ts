// When each move is tried.

import { sum } from '../../math/numbers.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import type { SelfCalibration } from '../calibration/self-calibration.ts';
import type { Extraction } from '../extraction.ts';
import type { Effort } from '../fit/effort.ts';
import { fine, rough } from '../fit/effort.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { converge, refit } from '../fit/refit.ts';
import { ambiguitiesOf } from '../search/ascent/ambiguities.ts';
import { CROWD, OVERSHOOT, PATIENCE, TANGLE, TRACK_ERROR } from '../tuning.ts';
import { Finder, stillHeard } from './add.ts';
import type { Descent } from './descent.ts';
import { drop, dropUnpaid, idlePaths } from './drop.ts';
import { absorbArtefacts, admitFaults, dropFaults } from './faults.ts';
import { reconsiderKinds } from './kinds.ts';
import { Merger } from './merge.ts';
import { mayBeAstray, relocate } from './relocate.ts';
import { joinAsShadows, splitShadows } from './shadows.ts';
import { whitenClutter } from './whiten.ts';

export class Search {
  readonly #finder: Finder;
  readonly #merger: Merger;
  /** Whether a search of all of the residual has found nothing. */
  #isExhausted = false;
  #rounds = 0;
  /** The rounds in a row that added paths only to lose as many. */
  #fruitless = 0;

  constructor(
    private readonly descent: Descent,
    private readonly calibration?: SelfCalibration,
  ) {
    this.#finder = new Finder(descent);
    this.#merger = new Merger(descent);
  }

  /** Why the search ended, once it has. */
  get stopReason(): Extraction['stopReason'] {
    const excess = this.descent.fit.paths.length - this.descent.settings.maxPaths;
    if (excess > 0 || (excess === 0 && !this.#isExhausted)) return 'limit';
    return this.#isExhausted ? 'exhausted' : 'stalled';
  }

  /** Makes rounds until one finds nothing, there are enough paths, or they lead nowhere. */
  async findAll(): Promise<void> {
    const { fit, settings } = this.descent;
    const enough = OVERSHOOT.factor * settings.maxPaths + OVERSHOOT.paths;
    // At least every third round gains a path, unless revisions keep taking them away again.
    const hasStalled = (): boolean => this.#fruitless >= PATIENCE || this.#rounds >= PATIENCE * enough;
    while (!this.#isExhausted && !hasStalled() && fit.paths.length < enough) await this.round();
  }

  /** Searches the residual, and fits what it finds with the other paths, the faults and the noise. */
  async round(): Promise<void> {
    const { descent, calibration } = this;
    const { fit } = descent;
    const count = fit.paths.length;
    fit.report('searching', 0.9 * (1 - 0.7 ** (0.5 + this.#rounds++)));
    const candidates = await this.#finder.find(calibration !== undefined);
    this.#isExhausted = candidates.length === 0;
    if (this.#isExhausted) return;
    const effort = effortFor(descent, candidates);
    const found = await this.#fitWithFaults(candidates, effort);

    // A path that has kept its strength since an earlier round needs no new test yet.
    const isNew = (path: FittedPath): boolean => found.includes(path.origin);
    const isInDoubt = (path: FittedPath): boolean => isNew(path) || energyOf(path) < energyOf(path.origin) / 2;
    this.#finder.reject(await drop(descent, () => idlePaths(descent, isInDoubt), effort));
    if (await descent.updateNoise(effort)) this.#finder.forget();

    const before = fit.state;
    await relocate(
      descent,
      fit.paths.filter((path) => isNew(path) && mayBeAstray(fit, path)),
      false,
      effort,
    );
    // Once a crowd is nearly complete, its tangles would only draw ever more paths to them.
    const isNearlyComplete = fit.paths.length > CROWD.refitted && found.length < TANGLE.growth * fit.paths.length;
    if (isNearlyComplete && descent.settings.order !== 'none') await this.#merger.run(effort);
    if (fit.state !== before) {
      if (fit.paths.length <= CROWD.refitted) await refit(fit, [], [], effort);
      if (calibration?.isActive) await admitFaults(descent, calibration, effort, before.energy - fit.energy);
      await descent.updateNoise(effort);
    }
    this.#fruitless = fit.paths.length > count ? 0 : this.#fruitless + 1;
  }

  /** Refines the paths and the faults to the end. */
  async converge(): Promise<void> {
    const { descent, calibration } = this;
    const { fit } = descent;
    const { energy } = fit;
    if (calibration?.isActive) await calibration.converge(descent.noise.white, fine(fit));
    await converge(fit, fine(fit));
    if (energy - fit.energy > descent.noise.white || fit.state.mended.bad) await descent.updateNoise(fine(fit));
  }

  /** Tries other explanations of the same data. Gives whether any was kept, which opens the search again. */
  async revise(): Promise<boolean> {
    const { descent, calibration } = this;
    const { fit, settings } = descent;
    const [before, effort] = [fit.state, fine(fit)];
    if (settings.order !== 'none') {
      if (calibration) await absorbArtefacts(descent, calibration, effort);
      if (calibration) await joinAsShadows(descent, calibration, effort);
      await this.#merger.run(effort);
    }
    await reconsiderKinds(descent, fit.paths, effort);
    await splitShadows(descent, effort);
    await relocate(
      descent,
      fit.paths.filter(({ vector }) => ambiguitiesOf(fit.setup, vector.point).length > 0),
      true,
      effort,
    );
    if (calibration) await dropFaults(descent, calibration, effort);
    if (fit.state === before) return false;
    await descent.updateNoise(effort);
    [this.#isExhausted, this.#fruitless] = [false, 0];
    return true;
  }

  /** Drops the paths that have not come to pay their price. */
  async endTrials(): Promise<void> {
    const { descent } = this;
    if (descent.settings.order === 'none') return;
    const dropped = await dropUnpaid(descent, fine(descent.fit));
    this.#finder.reject(dropped, true);
    if (dropped.length > 0) await this.converge();
  }

  /** Tries to whiten what is left. Gives whether that was kept, which opens the search again. */
  async whiten(): Promise<boolean> {
    if (!(await whitenClutter(this.descent, fine(this.descent.fit)))) return false;
    this.#finder.forget();
    [this.#isExhausted, this.#fruitless] = [false, 0];
    return true;
  }

  /** Adds the candidates to the fit, and gives those that it added. Any that the faults may have made wait for those. */
  async #fitWithFaults(candidates: readonly Component[], effort: Effort): Promise<Component[]> {
    const { descent, calibration } = this;
    const { fit } = descent;
    const waiting = candidates.filter((path) => calibration?.mayBeArtefact(path));
    const plain = candidates.filter((path) => !waiting.includes(path));
    if (plain.length > 0) await refit(fit, [], plain, effort);
    await reconsiderKinds(descent, strongestFirst(fit.paths).slice(0, CROWD.refitted), effort);
    if (calibration && (await admitFaults(descent, calibration, effort, sum(candidates.map(energyOf))))) {
      this.#finder.forget();
      this.#fruitless = -1;
    }
    const left = await stillHeard(descent, waiting);
    if (left.length > 0) await refit(fit, [], left, effort);
    if (left.length > 0) await calibration?.converge(descent.noise.white, effort);
    return [...plain, ...left];
  }
}

/** A rough fit will do between rounds, unless these paths will leave only noise: it would just have to be repeated. */
function effortFor({ fit, noise }: Descent, found: readonly Component[]): Effort {
  // The candidates' energies are read from tracks, and the noise power is good to a few per cent.
  const left = fit.energy - (1 + 2 * TRACK_ERROR) * sum(found.map(energyOf));
  return left < 1.05 * noise.white * fit.samples ? fine(fit) : rough(fit, noise.white);
}
