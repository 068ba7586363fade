// Self-calibration: admit the faults and the visibilities that the residual calls for, and fit them with the paths.
import { isShadowed } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import type { Effort } from '../fit/effort.ts';
import { fine } from '../fit/effort.ts';
import { coupling, neighboursOf } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { sharesBeam, sharesDelays } from '../space/proximity.ts';
import { CALIBRATION, COUPLING, CROWD, MOST_TRIES, SUSPECT, TANGLE, UNCHANGED_SHARE } from '../tuning.ts';
import { Admission } from './admission.ts';
import { FaultFit } from './fault-fit.ts';
import { isCovered } from './response.ts';
import { familiesOf } from './satellites.ts';
import { deepestShadow, partlyVisible, stepVisibilities, withOwnAmplitudes } from './visibility.ts';

export class SelfCalibration {
  readonly faults: FaultFit;
  readonly #admission: Admission;

  constructor(private readonly fit: PathFit) {
    this.faults = new FaultFit(fit);
    this.#admission = new Admission(fit, this.faults);
  }

  /** Whether anything but the paths is being fitted. */
  get isActive(): boolean {
    return this.faults.isFitting || partlyVisible(this.fit.paths).length > 0;
  }

  /** Whether a new path may be what the admitted faults, as they are now fitted, have left of one `below` times stronger. */
  mayBeArtefact(path: Component, below: number = SUSPECT.near): boolean {
    const { setup, paths } = this.fit;
    const { response, blocks } = this.faults.found;
    const mayEcho = (strong: Component): boolean =>
      this.faults.hasResponse && sharesBeam(strong, path) && isCovered(setup, response.windows, strong, path);
    const mayScatter = (strong: Component): boolean =>
      (blocks.length > 0 || isShadowed(strong.vector.point)) && sharesDelays(setup, strong, path);
    return paths.some((strong) => energyOf(strong) > below * energyOf(path) && (mayEcho(strong) || mayScatter(strong)));
  }

  /**
   * Fits what has been admitted to the paths as they now are, and admits more for as long as the residual calls for
   * it. Gives whether it did. `added` is the energy that the paths have gained since the last update.
   */
  async update(noise: number, effort: Effort, added: number): Promise<boolean> {
    const { fit, faults } = this;
    if (this.isActive && added > CALIBRATION.leastGain * faults.level(noise)) {
      // With more paths known, a slow fault that was dropped may show itself. The scale alone is no such sign.
      if (faults.found.blocks.some(({ source }) => !source.isScale)) faults.open(new Map());
      await this.converge(noise, effort);
    }
    for (let admissions = 0; admissions < MOST_TRIES; admissions++) {
      const [{ blocks }, level] = [faults.found, faults.level(noise)];
      if (fit.paths.length === 0 || !(await this.#admit(noise, effort))) return admissions > 0;
      // New blocks that leave the floor as it was are only following paths that are yet to be found.
      const isIdle = faults.found.blocks !== blocks && faults.level(noise) > CALIBRATION.idleShare * level;
      if (isIdle && level > 2 * noise) break;
    }
    return true;
  }

  /**
   * Admits what the residual calls for, and fits it. Among many close paths a test can pass by chance. So the first
   * faults across the array must also lower the floor along the strong paths, or they are taken back.
   */
  #admit(noise: number, effort: Effort): Promise<boolean> {
    const { fit, faults } = this;
    const [found, level] = [faults.found, faults.level(noise)];
    return fit.attempt(async () => {
      if (!(await this.#admission.admit(noise))) return false;
      const isFirst =
        found.blocks.length === 0 && faults.found.blocks.length > 0 && faults.found.response === found.response;
      if (isFirst) await this.converge(noise, { ...effort, steps: 1 });
      if (isFirst && faults.level(noise) - noise > UNCHANGED_SHARE * (level - noise)) {
        faults.found = found;
        this.#admission.waitBelow(level);
        return false;
      }
      await this.converge(noise, effort);
      // True neighbours that several paths happen to have alike pass for a fault, which then fits far worse than they did.
      if (faults.level(noise) < 2 * level) return true;
      faults.found = found;
      this.#admission.waitBelow(level);
      this.#admission.refuseEchoesAbove(level);
      return false;
    });
  }

  /**
   * A faint false path can hold on to what the faults would otherwise take up. So all that may be such are returned to
   * the residual, and the faults are fitted without them. Gives whether there were any; the search finds true ones again.
   */
  async refitWithoutArtefacts(noise: number): Promise<boolean> {
    const { fit } = this;
    const faint = fit.paths.filter((path) => this.mayBeArtefact(path, SUSPECT.late));
    if (faint.length === 0) return false;
    await fit.update(fit.without(faint), []);
    this.#admission.forget();
    await this.update(noise, fine(fit), Number.POSITIVE_INFINITY);
    return true;
  }

  /**
   * A shadow that went unnoticed, as where two pulses cross, is imitated by a group of paths round the true one. So where
   * there are shadows at all, each such group is tried as one path with a visibility, and kept if that fits as well.
   */
  async tryGroupsAsShadows(noise: number): Promise<void> {
    const { fit, faults } = this;
    if (partlyVisible(fit.paths).length === 0) return;
    const isBeside = (head: FittedPath, path: FittedPath): boolean =>
      sharesDelays(fit.setup, head, path) && coupling(fit.setup, head, path) > COUPLING.neighbour;
    const groups = familiesOf(fit.paths, isBeside, CROWD.refitted)
      .filter(({ satellites }) => satellites.length >= TANGLE.paths - 1)
      .map(({ head, satellites }) => [head, ...satellites].map(({ origin }) => origin));
    for (const origins of groups.slice(0, MOST_TRIES)) {
      const [head, ...others] = strongestFirst(fit.paths.filter(({ origin }) => origins.includes(origin)));
      const [limit, found] = [fit.energy + others.length * fit.setup.threshold * noise, faults.found];
      const isKept = await fit.attempt(async () => {
        await refine(fit, fit.without([head, ...others]), [head], fine(fit));
        const [alone] = fit.paths.filter(({ origin }) => origin === head.origin);
        const { end } = deepestShadow(fit.setup, alone, noise);
        await fit.update(fit.without([alone]), [withOwnAmplitudes(fit.setup, end, alone, noise)]);
        await this.converge(noise, fine(fit));
        return fit.energy < limit;
      });
      if (!isKept) faults.found = found;
    }
  }

  /** Steps the response, the visibilities and the faults across the array, with the paths, until a turn gains little. */
  async converge(noise: number, effort: Effort): Promise<void> {
    const { fit, faults } = this;
    // Faults touch every path, and visibilities only their own paths and the neighbours of those.
    const touched = (): readonly FittedPath[] =>
      !faults.isFitting ? neighboursOf(fit.setup, fit.paths, partlyVisible(fit.paths)) : fit.paths;
    const stepPaths = (paths = touched()): Promise<void> =>
      refine(fit, fit.without(paths), paths, { ...effort, steps: 2 });
    const leastGain = CALIBRATION.leastGain * effort.floorShare;
    const enough = (): number => Math.max(effort.tolerance(fit.energy), leastGain * faults.level(noise));
    await fit.measure(touched());
    for (let turns = 0, lastGain = Number.POSITIVE_INFINITY; turns < effort.steps && fit.paths.length > 0; turns++) {
      const before = fit.energy;
      if (faults.hasResponse) await faults.stepResponse(noise, enough() / 10, stepPaths);
      if (await stepVisibilities(fit, noise, leastGain / CALIBRATION.slowTurns)) await fit.measure(touched());
      if (faults.found.blocks.length > 0) await faults.stepBlocks(noise);
      if (faults.found.independent.size > 0) await faults.stepIndependent(noise);
      // The steps of the faults move the paths too, all but their cosines to a warp.
      if (!faults.isFitting || fit.setup.domain.warpNormal || fit.setup.domain.departure?.warpNormal) await stepPaths();
      // Where the gains fall slowly, as when visibilities and paths move in turns, much more is still to come.
      const gain = before - fit.energy;
      if (gain < enough() / (gain > lastGain / 4 ? CALIBRATION.slowTurns : 1)) break;
      lastGain = gain;
    }
  }
}
