// Which faults across the array the residual calls for.
import { least } from 'd3-array';
import { energy, squared } from '../../math/complex.ts';
import { dotProduct, sum } from '../../math/numbers.ts';
import { gradientOf, unknownOf } from '../fit/fisher.ts';
import { besidePower, floorOf, leftover } from '../fit/floor.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { groupStart } from '../space/groups.ts';
import type { Setup } from '../space/setup.ts';
import { CALIBRATION, UNCHANGED_SHARE, VISIBILITY } from '../tuning.ts';
import type { Agreement, Witness } from './agreement.ts';
import { agreementOf } from './agreement.ts';
import type { Block } from './blocks.ts';
import type { Effect } from './effects.ts';
import { arraysOf, seenFrom } from './ends.ts';

/** What the residual along one path says of an effect, at each element. */
export interface EffectReading {
  /** Re and Im of conj(column) residual. A fault can make only the first; a neighbour makes both. */
  readonly inPhase: Float64Array;
  readonly quadrature: Float64Array;
  /** The energy that a unit of the effect changes. */
  readonly information: Float64Array;
}

let column = new Float64Array(0);

export function readEffect(setup: Setup, effect: Effect, path: FittedPath): EffectReading {
  const { sounder } = arraysOf(setup)[effect.end ?? 0];
  const { vector, gain, moments } = seenFrom(setup, effect.end ?? 0, path);
  const { elements } = sounder;
  if (column.length !== 3 * elements) column = new Float64Array(3 * elements);
  effect.fill(sounder, vector, column);
  const [inPhase, quadrature, information] = [
    new Float64Array(elements),
    new Float64Array(elements),
    new Float64Array(elements),
  ];
  const { weights } = vector;
  const [gainRe, gainIm, power] = [gain.re, gain.im, squared(gain)];
  for (let m = 0, c = 0, at = 0; m < elements; m++, c += 4, at += 3) {
    const re = column[at] * moments[c] + column[at + 1] * moments[c + 1] - column[at + 2] * moments[c + 3];
    const im = column[at] * moments[c + 1] - column[at + 1] * moments[c] + column[at + 2] * moments[c + 2];
    inPhase[m] = gainRe * re + gainIm * im;
    quadrature[m] = gainRe * im - gainIm * re;
    const share = weights[2 * m] * weights[2 * m] + weights[2 * m + 1] * weights[2 * m + 1];
    information[m] =
      power * share * (column[at] * column[at] + column[at + 1] * column[at + 1] + column[at + 2] * column[at + 2]);
  }
  return { inPhase, quadrature, information };
}

/** Tests for faults on the residual along some paths, which must be as it was when they were measured. */
export class ElementTests {
  readonly #readings = new Map<Effect, (EffectReading & { readonly total: number })[]>();

  constructor(
    private readonly setup: Setup,
    private readonly paths: readonly FittedPath[],
    private readonly noise: number,
  ) {}

  block({ unknowns }: Block): Agreement {
    return this.#agreement((l) => {
      const readings = unknowns.map(({ effect }) => this.#read(effect)[l]);
      const estimate = (part: 'inPhase' | 'quadrature'): number[] =>
        unknowns.map(({ shape }, n) => dotProduct(readings[n][part], shape) / readings[n].total);
      return [estimate('inPhase'), estimate('quadrature'), Math.min(...readings.map(({ total }) => total))];
    }, unknowns[0].effect.isSignUnknown);
  }

  /** The same for an effect that differs at random from one element to the next. */
  independent(effect: Effect): Agreement {
    const agreement = (filter: (values: Float64Array) => Float64Array): Agreement =>
      this.#agreement((l) => {
        const { inPhase, quadrature, total } = this.#read(effect)[l];
        const each = total / inPhase.length;
        return [filter(inPhase).map((x) => x / each), filter(quadrature).map((x) => x / each), each];
      });
    // Independent values vary as much from one element to the next as they do in all. A smooth fault does not.
    const steps = agreement((values) => values.subarray(1).map((x, m) => (x - values[m]) / Math.SQRT2));
    return steps.variance > agreement((values) => values).variance / 2 ? steps : { evidence: 0, variance: 0 };
  }

  #agreement(
    estimate: (path: number) => [inPhase: ArrayLike<number>, quadrature: ArrayLike<number>, information: number],
    isSignUnknown = false,
  ): Agreement {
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
        ? { ...each, estimates: Array.from(each.estimates, (x) => -x) }
        : each;
    return agreementOf(isSignUnknown ? witnesses.map(aligned) : witnesses);
  }

  #read(effect: Effect): (EffectReading & { readonly total: number })[] {
    const readings =
      this.#readings.get(effect) ??
      this.paths.map((path) => {
        const reading = readEffect(this.setup, effect, path);
        return { ...reading, total: reading.information.reduce((a, b) => a + b) };
      });
    this.#readings.set(effect, readings);
    return readings;
  }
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
  let [inPhase, quadrature, beside] = [0, 0, 0];
  for (let g = 0, i = 0; g < parts; g++) {
    let [re, im, slopeRe, slopeIm, share] = [0, 0, 0, 0, 0];
    for (const end = groupStart(g + 1, parts, order.length); i < end; i++) {
      const m = order[i];
      re += moments[4 * m];
      im += moments[4 * m + 1];
      slopeRe += moments[4 * m + 2];
      slopeIm += moments[4 * m + 3];
      share += weights[2 * m] ** 2 + weights[2 * m + 1] ** 2;
    }
    beside += (slopeRe ** 2 + slopeIm ** 2) / (share || 1);
    inPhase += (gain.re * re + gain.im * im) ** 2 / (share * squared(gain) || 1);
    quadrature += (gain.re * im - gain.im * re) ** 2 / (share * squared(gain) || 1);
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
export function looksFaulty(setup: Setup, path: FittedPath): boolean {
  if (setup.ends) return arraysOf(setup).some((array, end) => looksFaulty(array, seenFrom(setup, end, path)));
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
