// The faults that are in the fit, and the steps that move them together with the paths.

import type { Caution, Step } from '../../math/bounded-step.ts';
import { BOLD, boundedStep, cautionAfter } from '../../math/bounded-step.ts';
import { addMultiple, energy, multiplied, polar } from '../../math/complex.ts';
import { memo } from '../../math/memo.ts';
import { orthogonalTo, sum } from '../../math/numbers.ts';
import type { SounderFaults } from '../../model/faults.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { responseValues } from '../../model/sounder.ts';
import { firstUnknowns } from '../fit/fisher.ts';
import { besidePower, levelAlong } from '../fit/floor.ts';
import { realign } from '../fit/offsets.ts';
import type { Draft, PathFit } from '../fit/path-fit.ts';
import { advanced } from '../fit/refine.ts';
import type { Block, FittedBlock } from '../space/faults/blocks.ts';
import { arrayOf, blocksToOpen, effectValues, endOf } from '../space/faults/blocks.ts';
import type { Effect, FaultSum } from '../space/faults/effects.ts';
import type { FoundFaults, IndependentPart } from '../space/faults/found.ts';
import { FLAT_RESPONSE, NO_FAULTS } from '../space/faults/found.ts';
import type { Setup } from '../space/setup.ts';
import { calibrated } from '../space/setup.ts';
import { CALIBRATION, ENERGY_ROUNDING } from '../tuning.ts';
import { beamFamilies, readBeams } from './beams.ts';
import { readEffect } from './element-tests.ts';
import { blockEquations, jointPaths, relinearised } from './joint-equations.ts';
import { learnPriors, priorCost, withPriors } from './posterior.ts';
import { delayVariance, isCovered, priorOf, responseOf, stepIndependent, stepTaps } from './response.ts';

export class FaultFit {
  readonly #stated: Setup;
  readonly #known: SounderFaults;
  readonly #knownResponse: Float64Array;
  /** The response that a model's values give. While it is the same object, the sounder keeps its band and its tables. */
  readonly #responses = memo<object, SounderFaults['response']>();

  constructor(private readonly fit: PathFit) {
    const { sounder } = fit.setup;
    this.#stated = fit.setup;
    this.#known = sounder.faults ?? {};
    this.#knownResponse = responseValues(sounder);
  }

  get found(): FoundFaults {
    return this.fit.state.faults;
  }

  set found(faults: FoundFaults) {
    this.fit.state = { ...this.fit.state, faults };
  }

  get isFitting(): boolean {
    return this.found !== NO_FAULTS;
  }

  get hasResponse(): boolean {
    return this.found.response !== FLAT_RESPONSE;
  }

  /** The variance of the response's mean delay. One that was given is most likely an earlier fit's, and no surer. */
  get delayVariance(): number {
    const { band } = this.fit.setup.sounder;
    const given = this.#known.response ? delayVariance(band, priorOf(band, this.#knownResponse)) : 0;
    return given + delayVariance(band, this.found.response.windows);
  }

  /**
   * The power that disturbs what the paths say of the faults: the floor along the strong ones. While paths or faults
   * remain to be found it is far above the noise, which holds the faults near their priors.
   */
  level(noise: number): number {
    return levelAlong(this.fit.paths, noise);
  }

  /**
   * Opens these blocks with these prior variances, and on trial all slow ones of each end that then has a block, or is
   * among `ends`. The next step drops what is not needed.
   */
  open(variances: ReadonlyMap<Block, number>, ends: readonly number[] = []): void {
    const { blocks } = this.found;
    const all = [...ends, ...[...blocks, ...variances.keys()].map(endOf)];
    this.found = { ...this.found, blocks: [...blocks, ...blocksToOpen(this.fit.setup, all, blocks, variances)] };
  }

  /** Opens the array's scale alone, as the first block. */
  openScale(): void {
    this.found = { ...this.found, blocks: blocksToOpen(this.fit.setup, [0], []).slice(0, 1) };
  }

  /** One Levenberg-Marquardt step of the blocks and the strongest paths together, after learning the priors again. */
  async stepBlocks(noise: number, learns = true): Promise<void> {
    const { fit } = this;
    const level = this.level(noise);
    // A path that hardly stands out may be diffuse power. Many of those rest on a bound, and would bend the array to get past it.
    const clear = strongestFirst(fit.paths).filter(
      (path, i) => i === 0 || energyOf(path) > fit.setup.threshold * besidePower(path),
    );
    const joint = jointPaths(clear);
    const others = fit.without(joint);
    const paths = joint.map((path) => relinearised(fit.setup, path));
    const [equations, starts] = [blockEquations(fit.setup, paths, this.found.blocks), firstUnknowns(paths)];
    // A flat array fits as well if it is larger still. Once the scale has moved, a narrow prior keeps it the least that fits.
    const narrowed = (block: FittedBlock): FittedBlock =>
      block.source.isScale && block.values[0] !== 0 && arrayOf(fit.setup, block).domain.rank < 3
        ? { ...block, variance: CALIBRATION.leastScale ** 2 }
        : block;
    this.found = { ...this.found, blocks: this.found.blocks.map(narrowed) };
    const present = withPriors(equations, this.found.blocks, level);
    const learnt = learnPriors(present, this.found.blocks, level, ({ source }) => learns && !source.isScale);
    const isDropped = (_: unknown, b: number): boolean => learnt[b].variance === 0;
    const withVariances = (ofDropped: number): FittedBlock[] =>
      learnt.map((block, b) =>
        block.variance ? block : { ...block, variance: ofDropped * this.found.blocks[b].variance },
      );
    const { energy: before } = fit;

    /** Takes a step under those priors, with the blocks that `isKept`. Gives what it gained, and what it promised. */
    const tryStep = async (
      blocks: readonly FittedBlock[],
      isKept: typeof isDropped,
      caution: Caution,
      allowance: number,
    ): Promise<[number, Step]> => {
      const step = boundedStep(withPriors(equations, blocks, level), caution.damping);
      const x = step.x.map((value, i) => (caution.reach * value) / equations.units[i]);
      let at = equations.own;
      const kept = blocks
        .map((block) => ({ ...block, values: block.values.map((value) => value + x[at++]) }))
        .filter(isKept);
      const moved = paths.map((path, p) =>
        advanced(fit.setup, path, logarithmic(path, x.slice(starts[p], starts[p + 1]))),
      );
      let gained = 0;
      await this.#attempt({ ...this.found, blocks: kept }, [...others, ...moved], () => {
        gained = before + allowance - fit.energy - priorCost(kept, level);
        return gained > 0;
      });
      return [gained, step];
    };

    // Blocks that are not needed are drawn to 0 by a very narrow prior, and left out. That may lose what chance gave them.
    const unneeded = sum(learnt.filter(isDropped).map(({ values }) => values.length));
    if (unneeded > 0) {
      const [gained] = await tryStep(
        withVariances(1e-9),
        (block, b) => !isDropped(block, b),
        BOLD,
        priorCost(withVariances(1), level) + (fit.setup.threshold + unneeded) * level,
      );
      if (gained > 0) return;
    }
    // If they have gone too far to return in one step, a narrower prior draws them nearer for the next try.
    const all = withVariances(CALIBRATION.narrowing);
    for (let caution: Caution | undefined = BOLD; caution; ) {
      const [gained, step] = await tryStep(all, () => true, caution, priorCost(all, level));
      if (gained > 0 || step.gain < Math.max(level, ENERGY_ROUNDING * fit.energy)) return;
      caution = cautionAfter(caution, step, gained);
    }
  }

  /** Estimates the independent parts afresh at each element, shrunk by what noise would give (a Wiener filter). */
  async stepIndependent(noise: number): Promise<void> {
    const { fit, found } = this;
    const parts = [...found.independent].map(([effect, part]): [Effect, IndependentPart] => {
      const { inPhase, byElement: information } = readEffect(fit.setup, effect, jointPaths(fit.paths));
      const pull = new Float64Array(information.length);
      for (const row of inPhase) addMultiple(pull, row, 1);
      const weight = Math.max(noise, besidePower(strongestFirst(fit.paths)[0])) / (2 * part.variance);
      const values = part.values.map((value, m) => (information[m] * value + pull[m]) / (information[m] + weight));
      const determined = sum(Array.from(information, (x) => x / (x + weight)));
      // What the smooth blocks of this effect can hold is left to them, and the mean to the paths' gains.
      const shapes = found.blocks.flatMap(({ unknowns }) =>
        unknowns.filter((each) => each.effect === effect).map(({ shape }) => shape),
      );
      const rest = orthogonalTo([values.map(() => 1), ...shapes], values);
      return [effect, { values: rest, variance: energy(rest) / determined || part.variance }];
    });
    const { energy: before } = fit;
    await this.#attempt({ ...found, independent: new Map(parts) }, fit.paths, () => fit.energy < before);
  }

  /** One step of the response. The paths must follow it before the fit can be judged, which `refine` does. */
  async stepResponse(noise: number, leastGain: number, refine: () => Promise<void>): Promise<void> {
    const { fit, found } = this;
    const { sounder } = fit.setup;
    const response = responseValues(sounder);
    const families = beamFamilies(fit);
    const beams = await readBeams(fit, families, response);
    const level = this.level(noise);
    const { model, gain } = found.response.independent
      ? stepIndependent(found.response, beams, level)
      : stepTaps(sounder.band, found.response, beams, response, level);
    // Where a satellite stands in for an echo, a step gains little but lets that path go. Its size then counts instead.
    const mayBeEchoed = families.some(({ head, satellites }) =>
      satellites.some((path) => isCovered(fit.setup, model.windows, head, path)),
    );
    const change = responseOf(sounder.band, this.#knownResponse, model);
    addMultiple(change, response, -1);
    if ((mayBeEchoed ? sum(beams.map(({ signal }) => energy(multiplied(signal, change)))) : gain) < leastGain) return;
    const { energy: before } = fit;
    await this.#attempt({ ...found, response: model }, fit.paths, async () => {
      await refine();
      return fit.energy < before;
    });
  }

  /** Gives the fit these faults in place of those that were found, and these paths as the sounder then receives them. */
  async assume(found: FoundFaults, paths: readonly Draft[]): Promise<void> {
    await this.fit.recalibrate(
      found === NO_FAULTS ? this.#stated : calibrated(this.fit.setup, this.#sum(found)),
      paths,
    );
    if (this.fit.setup.parts) await realign(this.fit, this.fit.paths);
    this.found = found;
  }

  /** Gives the fit these faults and paths, and takes both back unless `isBetter` then holds. */
  #attempt(found: FoundFaults, paths: readonly Draft[], isBetter: () => boolean | Promise<boolean>): Promise<boolean> {
    return this.fit.attempt(async () => {
      await this.assume(found, paths);
      return isBetter();
    });
  }

  /** The known faults with these on top. */
  #sum({ blocks, independent, response }: FoundFaults): SounderFaults {
    const faults: FaultSum = { ...this.#known };
    for (const [effect, values] of effectValues(blocks)) effect.addTo(faults, values);
    for (const [effect, { values }] of independent) effect.addTo(faults, values);
    if (response.taps.size > 0 || response.independent) {
      faults.response = this.#responses(response.independent ?? response.taps, () => {
        const { band, frequenciesHz } = this.fit.setup.sounder;
        const values = responseOf(band, this.#knownResponse, response);
        const listed = Array.from(frequenciesHz);
        const part = (which: number): number[] => listed.map((_, k) => values[2 * k + which]);
        return { frequenciesHz: listed, re: part(0), im: part(1) };
      });
    }
    return faults;
  }
}

/** Takes the step of a path's gain as one of its logarithm. A turn of all elements' phases is then undone exactly. */
function logarithmic(path: Component, x: Float64Array): Float64Array {
  const size = Math.sqrt(energyOf(path));
  if (Math.abs(x[0]) > size / 2 || Math.abs(x[1]) > size) return x;
  const { re, im } = polar(size * Math.exp(x[0] / size), x[1] / size / (2 * Math.PI));
  x.set([re - size, im]);
  return x;
}
