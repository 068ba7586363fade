// Self-calibration: fits the admitted faults and visibilities with the paths. moves/faults.ts decides what is admitted.

import { isShadowed } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { type Effort, hopeOf } from '../fit/effort.ts';
import { neighboursOf } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { sharesBeam, sharesDelays } from '../space/proximity.ts';
import { arraysOf } from '../space/setup.ts';
import { CALIBRATION, SUSPECT } from '../tuning.ts';
import { Admission } from './admission.ts';
import { FaultFit } from './fault-fit.ts';
import { isCovered } from './response.ts';
import { partlyVisible, stepVisibilities } from './visibility.ts';

export class SelfCalibration {
  readonly faults: FaultFit;
  readonly admission: Admission;

  constructor(private readonly fit: PathFit) {
    this.faults = new FaultFit(fit);
    this.admission = new Admission(fit, this.faults);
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

  /** Fits what has been admitted to the paths as they now are, if they have gained enough energy, `added`, to matter. */
  async follow(noise: number, effort: Effort, added: number): Promise<void> {
    const { faults } = this;
    if (!this.isActive || added <= CALIBRATION.leastGain * faults.level(noise)) return;
    // With more paths known, a slow fault that was dropped may show itself. The scale alone is no such sign.
    if (faults.found.blocks.some(({ source }) => !source.isScale)) faults.open(new Map());
    await this.converge(noise, effort);
  }

  /**
   * Opens all slow faults again, and gives them some steps before any is judged, since the paths may have taken them in. It stops
   * early if the energy has no hope of falling to the `goal`.
   */
  async reopen(noise: number, effort: Effort, goal: number): Promise<void> {
    const { fit, faults } = this;
    faults.open(new Map(), [...arraysOf(fit.setup).keys()]);
    const hasHope = hopeOf(() => fit.energy - goal);
    for (let left = CALIBRATION.trialSteps; left > 0 && hasHope(left); left--) {
      await faults.stepBlocks(noise, false);
      await refine(fit, [], fit.paths, { ...effort, steps: 1 });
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
