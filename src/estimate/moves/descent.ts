// How the default method changes its state. A move proposes a change and refits what that disturbs, and the change is kept
// if the cost falls, so a poor proposal only wastes time. Changes whose gain follows from a formula are noted, and not tried.

import { decibels } from '../../math/numbers.ts';
import { pathPower } from '../../model/path/path.ts';
import { pathOf } from '../../model/path/path-of.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import type { Effort } from '../fit/effort.ts';
import type { FitState, FittedPath, PathFit } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { mend, weighSamples } from '../noise/bad-samples.ts';
import { whiten } from '../noise/clutter.ts';
import { Noise } from '../noise/noise.ts';
import { detectorFor } from '../search/scan/detector.ts';
import type { FullSettings } from '../settings.ts';
import { ENERGY_ROUNDING, LEAST_GAIN } from '../tuning.ts';
import { costOf, logarithmicMean } from './cost.ts';

export interface Move {
  /** As the trace gives it. */
  readonly name: string;
  /** The power of the noise where the move changes the residual, or how to read it in each of the two states. */
  readonly power: number | (() => number);
  /** The nats that it must gain. Unless given, enough that finding the same paths again does not pass for a change. */
  readonly margin?: number;
  /**
   * Changes the fit, or gives false if it has nothing to propose. `pays` tells whether the change so far would be kept, and
   * `lacking` how much more energy it must explain for that.
   */
  propose(pays: () => boolean, lacking: () => number): Promise<unknown>;
}

export class Descent {
  private constructor(
    readonly fit: PathFit,
    readonly settings: FullSettings,
    /** It changes only in `updateNoise`. */
    public noise: Noise,
  ) {}

  static async start(fit: PathFit, settings: FullSettings): Promise<Descent> {
    await weighSamples(fit, 0);
    return new Descent(fit, settings, await Noise.of(fit, settings, detectorFor(fit.setup)));
  }

  /** Makes a move, and takes it back unless the cost falls. */
  async try({ name, power, margin = LEAST_GAIN, propose }: Move): Promise<boolean> {
    const { fit } = this;
    const before = fit.state;
    const read = typeof power === 'number' ? () => power : power;
    const first = read();
    const costs = (): number[] => {
      const mean = logarithmicMean(first, read());
      return [costOf(before, mean), costOf(fit.state, mean)];
    };
    const lacking = (): number => {
      const [old, cost] = costs();
      return (cost - old + Math.max(margin, ENERGY_ROUNDING * old)) * first;
    };
    const pays = (): boolean => lacking() < 0;
    const isProposed = (await propose(pays, lacking)) !== false;
    const isKept = isProposed && pays();
    if (isProposed && fit.run.trace) {
      const only = (state: FitState, other: FitState): FittedPath[] =>
        state.paths.filter(({ origin }) => !other.paths.some((path) => path.origin === origin));
      this.#trace(name, isKept, costs(), only(before, fit.state), only(fit.state, before));
    }
    if (!isKept) fit.state = before;
    return isKept;
  }

  /** Notes a change whose effect on the cost, `change`, follows from the normal equations, so that it needs no trial. */
  note(name: string, power: number, change: number, removed: readonly Component[], added: readonly Component[]): void {
    const cost = this.fit.run.trace ? costOf(this.fit.state, power) : 0;
    this.#trace(name, true, [cost, cost + change], removed, added);
  }

  /** The noise in which these paths stand, for a move among them: the least along any, so that none is given up lightly. */
  async powerAmong(paths: readonly FittedPath[]): Promise<number> {
    return Math.min(...(await this.noise.powersAlong(paths)));
  }

  /** Tests for bad samples, and fits them and the clutter with the paths. Gives whether other samples are now bad. */
  async weigh(effort: Effort): Promise<boolean> {
    const { fit } = this;
    const { white } = this.noise;
    await this.#refitInterference(effort);
    const { energy } = fit;
    if (!(await weighSamples(fit, white))) return false;
    await this.#refitInterference(effort);
    this.note('weigh', white, (fit.energy - energy) / white, [], []);
    return true;
  }

  /** Reads the noise afresh from the residual. */
  async updateNoise(effort: Effort): Promise<void> {
    await this.#refitInterference(effort);
    this.noise = await Noise.of(this.fit, this.settings, detectorFor(this.fit.setup));
  }

  async #refitInterference(effort: Effort): Promise<void> {
    const { fit } = this;
    const { bad } = fit.state.mended;
    for (let step = 0; (bad || fit.state.clutter.length > 0) && step < effort.steps; step++) {
      const { energy } = fit;
      if (bad) await mend(fit, bad);
      if (fit.state.clutter.length > 0) await whiten(fit, this.noise.white, effort);
      await refine(fit, [], fit.paths, { ...effort, steps: 2 });
      if (Math.abs(energy - fit.energy) < effort.tolerance(fit.energy)) break;
    }
  }

  #trace(move: string, isKept: boolean, [costBefore, costAfter]: number[], ...lists: (readonly Component[])[]): void {
    const { run, setup, scale } = this.fit;
    if (!run.trace) return;
    const [removed, added] = lists.map((paths) =>
      paths.map((each) => {
        const path = pathOf(each, setup.sounder, scale);
        const { azimuthDeg, elevationDeg, distanceM, delayNs } = path;
        return { azimuthDeg, elevationDeg, distanceM, delayNs, powerDb: decibels(pathPower(path)) };
      }),
    );
    run.trace({ move, isKept, costBefore, costAfter, removed, added });
  }
}
