// Which faults across the array the residual calls for.

import { group, least } from 'd3-array';
import { energy, squared } from '../../math/complex.ts';
import { dotProduct, sum } from '../../math/numbers.ts';
import { dotProducts } from '../../math/products.ts';
import { gradientOf, unknownOf } from '../fit/fisher.ts';
import { besidePower, floorOf, leftover } from '../fit/floor.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import type { Block, Unknown } from '../space/faults/blocks.ts';
import type { Change, Effect } from '../space/faults/effects.ts';
import { groupStart } from '../space/groups.ts';
import type { Setup } from '../space/setup.ts';
import { arraysOf } from '../space/setup.ts';
import { CALIBRATION, UNCHANGED_SHARE, VISIBILITY } from '../tuning.ts';
import type { Agreement, Witness } from './agreement.ts';
import { agreementOf } from './agreement.ts';
import { seenFrom } from './ends.ts';

/** What the residual along some paths says of an effect. */
export interface EffectReading {
  /** [path][element]: Re and Im of conj(column) residual. A fault can make only the first; a neighbour makes both. */
  readonly inPhase: readonly Float64Array[];
  readonly quadrature: readonly Float64Array[];
  /** The energy that a unit of the effect changes: at each element over all paths, and of each path over all elements. */
  readonly byElement: Float64Array;
  readonly byPath: readonly number[];
}

/** The readings' rows, which the next reading overwrites. */
let scratch = new Float64Array(0);

/** The next call overwrites `inPhase` and `quadrature`. */
export function readEffect(setup: Setup, effect: Effect, paths: readonly FittedPath[]): EffectReading {
  const { end = 0 } = effect;
  const { sounder } = arraysOf(setup)[end];
  const { elements } = sounder;
  if (scratch.length < 2 * elements * paths.length) scratch = new Float64Array(2 * elements * paths.length);
  const rowsOf = (part: number): Float64Array[] =>
    paths.map((_, l) => scratch.subarray((2 * l + part) * elements, (2 * l + part + 1) * elements));
  const [inPhase, quadrature, byElement] = [rowsOf(0), rowsOf(1), new Float64Array(elements)];
  const change = effect.change(sounder);
  const byPath = paths.map((path, l) => {
    const seen = seenFrom(setup, end, path);
    effect.fill(sounder, seen.vector, inPhase[l]);
    return matchProfile(seen, change, inPhase[l], quadrature[l], byElement);
  });
  return { inPhase, quadrature, byElement, byPath };
}

/** Turns the profile in `inPhase` into a path's reading. Adds to each element's information, and gives the sum of that. */
function matchProfile(
  { vector: { weights }, gain, moments }: FittedPath,
  { amplitude, phase, pulse }: Change,
  inPhase: Float64Array,
  quadrature: Float64Array,
  information: Float64Array,
): number {
  const { re: gainRe, im: gainIm } = gain;
  const power = squared(gain) * (amplitude * amplitude + phase * phase + pulse * pulse);
  let total = 0;
  for (let m = 0, c = 0; m < inPhase.length; m++, c += 4) {
    const size = inPhase[m];
    const re = size * (amplitude * moments[c] + phase * moments[c + 1] - pulse * moments[c + 3]);
    const im = size * (amplitude * moments[c + 1] - phase * moments[c] + pulse * moments[c + 2]);
    inPhase[m] = gainRe * re + gainIm * im;
    quadrature[m] = gainRe * im - gainIm * re;
    const own = power * size * size * (weights[2 * m] * weights[2 * m] + weights[2 * m + 1] * weights[2 * m + 1]);
    information[m] += own;
    total += own;
  }
  return total;
}

/** What each path says of one unknown, in phase and in quadrature, and its information on that. */
interface Estimates {
  readonly inPhase: readonly number[];
  readonly quadrature: readonly number[];
  readonly information: readonly number[];
}

/** Tests for faults on the residual along some paths, which must be as it was when they were measured. */
export class ElementTests {
  constructor(
    private readonly setup: Setup,
    private readonly paths: readonly FittedPath[],
    private readonly noise: number,
  ) {}

  /** Whether the paths agree on each of these blocks. */
  blocks(blocks: readonly Block[]): (Agreement & { readonly block: Block })[] {
    const estimates = this.#estimate(blocks.flatMap(({ unknowns }) => unknowns));
    return blocks.map((block) => {
      const own = block.unknowns.map((unknown) => estimates.get(unknown) as Estimates);
      const saidBy = (l: number): Reading => [
        new Float64Array(own.map(({ inPhase }) => inPhase[l])),
        new Float64Array(own.map(({ quadrature }) => quadrature[l])),
        Math.min(...own.map(({ information }) => information[l])),
      ];
      return { block, ...this.#agreement(saidBy, block.unknowns[0].effect.isSignUnknown) };
    });
  }

  /** The same for an effect that differs at random from one element to the next. */
  independent(effect: Effect): Agreement {
    const { inPhase, quadrature, byPath } = readEffect(this.setup, effect, this.paths);
    const agreement = (filter: typeof scaled): Agreement =>
      this.#agreement((l) => {
        const each = byPath[l] / inPhase[l].length;
        return [filter(inPhase[l], 1 / each), filter(quadrature[l], 1 / each), each];
      });
    // Independent values vary as much from one element to the next as they do in all. A smooth fault does not.
    const steps = agreement(scaledSteps);
    const isRough = steps.variance > 0 && steps.variance > agreement(scaled).variance / 2;
    return isRough ? steps : { evidence: 0, variance: 0 };
  }

  #estimate(unknowns: readonly Unknown[]): Map<Unknown, Estimates> {
    const estimates = new Map<Unknown, Estimates>();
    for (const [effect, series] of group(unknowns, ({ effect }) => effect)) {
      const { inPhase, quadrature, byPath } = readEffect(this.setup, effect, this.paths);
      const rows = [...inPhase, ...quadrature];
      const sums = dotProducts(
        series.map(({ shape }) => shape),
        rows,
      );
      series.forEach((unknown, s) => {
        const from = (first: number): number[] => byPath.map((total, l) => sums[s * rows.length + first + l] / total);
        estimates.set(unknown, { inPhase: from(0), quadrature: from(byPath.length), information: byPath });
      });
    }
    return estimates;
  }

  #agreement(estimate: (path: number) => Reading, isSignUnknown = false): Agreement {
    const witnesses = this.paths.flatMap((_, l) => {
      const [estimates, controls, information] = estimate(l);
      const noise = this.noise / (2 * information);
      return information > 0 && Number.isFinite(noise)
        ? [{ estimates, controls: controls.length, controlSquares: energy(controls), noise }]
        : [];
    });
    const best = least(witnesses, ({ noise }) => noise);
    const aligned = (each: Witness): Witness =>
      best && dotProduct(each.estimates, best.estimates) < 0
        ? { ...each, estimates: scaled(each.estimates, -1) }
        : each;
    return agreementOf(isSignUnknown ? witnesses.map(aligned) : witnesses);
  }
}

/** One path's estimates of some values, and its information on each. */
type Reading = [inPhase: Float64Array, quadrature: Float64Array, information: number];

function scaled(values: ArrayLike<number>, factor: number): Float64Array {
  const out = new Float64Array(values.length);
  for (let m = 0; m < out.length; m++) out[m] = factor * values[m];
  return out;
}

/** The steps from each value to the next, which for independent values have the variance that `scaled` gives. */
function scaledSteps(values: ArrayLike<number>, factor: number): Float64Array {
  const out = new Float64Array(values.length - 1);
  for (let m = 0; m < out.length; m++) out[m] = Math.SQRT1_2 * factor * (values[m + 1] - values[m]);
  return out;
}

/**
 * The energy of the residual along a path that is smooth over so many parts of the array: the part in phase with the
 * path, which changes its amplitude, and the part in quadrature, which changes its phase. `beside` is that of its
 * slope in delay.
 */
export function smoothResidual(
  { groups: { order } }: Setup,
  { vector: { weights }, gain, moments }: FittedPath,
  parts: number,
): { inPhase: number; quadrature: number; beside: number } {
  const power = squared(gain);
  let [inPhase, quadrature, beside] = [0, 0, 0];
  for (let g = 0, i = 0; g < parts; g++) {
    let re = 0;
    let im = 0;
    let slopeRe = 0;
    let slopeIm = 0;
    let share = 0;
    for (const end = groupStart(g + 1, parts, order.length); i < end; i++) {
      const m = order[i];
      re += moments[4 * m];
      im += moments[4 * m + 1];
      slopeRe += moments[4 * m + 2];
      slopeIm += moments[4 * m + 3];
      share += weights[2 * m] ** 2 + weights[2 * m + 1] ** 2;
    }
    beside += (slopeRe ** 2 + slopeIm ** 2) / (share || 1);
    inPhase += (gain.re * re + gain.im * im) ** 2 / (share * power || 1);
    quadrature += (gain.re * im - gain.im * re) ** 2 / (share * power || 1);
  }
  return { inPhase, quadrature, beside };
}

/** Whether the smooth residual lies beside these paths' delays too. Unresolved neighbours leave that, and faults do not. */
export function looksUnresolved(setup: Setup, paths: readonly FittedPath[]): boolean {
  const parts = paths.map((path) =>
    smoothResidual(setup, seenFrom(setup, 0, path), Math.min(VISIBILITY.groups, setup.sounder.elements)),
  );
  return sum(parts.map(({ inPhase, quadrature, beside }) => 2 * beside - inPhase - quadrature)) > 0;
}

/**
 * A quick look, which spares a perfect sounder the tests. Faults leave a residual that is smooth over the array, or
 * that lies at the path's delays and not beside them. Noise does neither, nor do most paths that are yet to be found.
 */
export const looksFaulty = (setup: Setup, path: FittedPath): boolean =>
  arraysOf(setup).some((array, end) => endLooksFaulty(array, seenFrom(setup, end, path)));

function endLooksFaulty(setup: Setup, path: FittedPath): boolean {
  const parts = Math.min(VISIBILITY.groups, setup.sounder.elements);
  const { inPhase, quadrature } = smoothResidual(setup, path, parts);
  const beside = besidePower(path);
  const excess = CALIBRATION.quickExcess;
  return inPhase + quadrature > excess * parts * beside || floorOf(path).power > excess * beside;
}

/** Whether nearly all of the residual along a path would go if its direction cosine could pass 1: the array is too large. */
export function pressesOnRim(setup: Setup, whole: FittedPath, noise: number): boolean {
  const [{ domain, threshold }, path] = [setup, seenFrom(setup, 0, whole)];
  const { low, high } = path.local;
  const slope = gradientOf(path, path.moments)[unknownOf(0)];
  const isHeld = domain.rank < 3 && !domain.confined && (slope > 0 ? high[0] : -low[0]) < 1e-9;
  return isHeld && slope ** 2 > Math.max(threshold * noise, UNCHANGED_SHARE * leftover(floorOf(path)));
}
