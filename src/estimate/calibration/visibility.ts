// A path that only a part of the array sees has an amplitude of its own at each element: real, and smooth in space.
// That is what tells it from a neighbour or a drifting cable, which change the phase as much as the amplitude.

import { squared, times } from '../../math/complex.ts';
import { argmax, dotProduct, eachTimes, sum } from '../../math/numbers.ts';
import { faultAmplitudes } from '../../model/path/element-errors.ts';
import { shadeAmplitudes } from '../../model/path/factors/shade.ts';
import { taperNepers } from '../../model/path/factors/taper.ts';
import { isShadowed, LEAST_AMPLITUDE } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector, strongestFirst, withPoint } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import { besidePower, floorOf } from '../fit/floor.ts';
import { crossMoments } from '../fit/gram.ts';
import type { Draft, FittedPath, PathFit } from '../fit/path-fit.ts';
import { isScan } from '../space/coverage.ts';
import { mayCross } from '../space/proximity.ts';
import type { PathModel, Setup } from '../space/setup.ts';
import { arraysOf } from '../space/setup.ts';
import { VISIBILITY } from '../tuning.ts';
import { smoothResidual } from './element-tests.ts';
import { amplitudesAt, changedAtEnd, seenFrom } from './ends.ts';
import { smooth } from './smoothing.ts';

/** The share of a path's energy by which its amplitude varies over the array, if the residual shows that; otherwise 0. */
function shadowDepth(setup: Setup, path: FittedPath, noise: number): number {
  const groups = Math.min(VISIBILITY.groups, setup.sounder.elements >> 1);
  const { amplitudes, knifeEdge, taper } = path.vector.point;
  if (amplitudes || knifeEdge || taper || groups < VISIBILITY.groups / 2 || isScan(setup.sounder)) return 0;
  const { inPhase, quadrature } = smoothResidual(setup, path, groups);
  // A path that merely crosses this one's delays also leaves much that is not smooth, or that lies beside them.
  const rough = (unshadowedLevel(path, noise) / 2 + besidePower(path) - 1.5 * noise) * floorOf(path).freedom;
  const isClear =
    inPhase >
    Math.max(
      VISIBILITY.contrast * quadrature,
      (inPhase > VISIBILITY.deep * energyOf(path) ? 1 : VISIBILITY.contrast) * rough,
      (setup.threshold + groups) * noise,
    );
  return isClear ? inPhase / energyOf(path) : 0;
}

/** The end at which a path's shadow is deepest, and that depth. */
export function deepestShadow(setup: Setup, path: FittedPath, noise: number): { end: number; depth: number } {
  const depths = arraysOf(setup).map((array, end) => shadowDepth(array, seenFrom(setup, end, path), noise));
  return { end: argmax(depths), depth: Math.max(...depths) };
}

/** The path with amplitudes of its own at that end, which take in its shade and its taper. */
export function withOwnAmplitudes(setup: Setup, end: number, path: FittedPath, noise: number): Draft {
  const seen = seenFrom(setup, end, path);
  const array = arraysOf(setup)[end];
  const { point, front } = seen.vector;
  const shaded = point.shade && eachTimes(shadeAmplitudes(point.shade), faultAmplitudes(array.sounder, point, front));
  const start = shaded ? { ...seen, vector: { ...seen.vector, point: { ...point, amplitudes: shaded } } } : seen;
  const tapered = taperNepers(point, array.sounder);
  const own = fitAmplitudes(array, start, unshadowedLevel(seen, noise)).amplitudes;
  const amplitudes = own.map((x, m) => x * Math.exp(tapered[m]));
  const fields = { amplitudes, shade: undefined, taper: undefined };
  return withPoint(setup.sounder, path, changedAtEnd(path.vector.point, end, fields));
}

interface Amplitudes {
  readonly amplitudes: Float64Array;
  /** The energy that they gain over amplitudes that are all alike, less what their number costs. */
  readonly profit: number;
  /** The energy by which they differ from the path's present ones. */
  readonly change: number;
}

/** Estimates a path's own amplitudes from the residual along it, as smooth as the data allow. `others` have their own too. */
function fitAmplitudes(setup: Setup, path: FittedPath, level: number, others: readonly Component[] = []): Amplitudes {
  const { sounder } = setup;
  const { vector, gain, moments } = path;
  const { point, weights } = vector;
  const shared = faultAmplitudes(sounder, point, vector.front);
  const present = point.amplitudes ?? shared;
  // What each element says of its visibility, and the energy that a unit of that changes.
  const information = shared.map(
    (x, m) => energyOf(path) * (weights[2 * m] ** 2 + weights[2 * m + 1] ** 2) * (x / present[m]) ** 2,
  );
  const raw = shared.map((x, m) => {
    const pull = ((gain.re * moments[4 * m] + gain.im * moments[4 * m + 1]) * x) / present[m];
    return present[m] / x + pull / (information[m] || 1);
  });
  const { values, freedom } = smooth(
    setup,
    raw,
    ownShares(setup, path, others).map((share, m) => share * information[m]),
    level,
  );
  // Mallows's estimate of the error: the misfit, and `level` for each degree of freedom.
  const risk =
    dotProduct(
      values.map((x, m) => (x - raw[m]) ** 2),
      information,
    ) +
    level * freedom;
  const mean = dotProduct(raw, information) / sum([...information]);
  const flatRisk = dotProduct(
    raw.map((x) => (x - mean) ** 2),
    information,
  );
  // Where the path is hidden, noise must be free to go below 0. Cut off there, it would add up to a false path.
  const amplitudes = values.map((x, m) => {
    const kept = Math.max(x, -3 * Math.sqrt(level / (2 * information[m] || 1)));
    return shared[m] * (Math.abs(kept) > LEAST_AMPLITUDE ? kept : LEAST_AMPLITUDE);
  });
  const change = dotProduct(
    amplitudes.map((x, m) => ((x - present[m]) / shared[m]) ** 2),
    information,
  );
  return {
    amplitudes,
    profit: flatRisk - risk - setup.threshold * level - freedom * Math.max(0, besidePower(path) - level),
    change,
  };
}

/** Where another path's pulse meets this one's in phase, their amplitudes can trade off. This is the share left at each element. */
function ownShares(model: PathModel, path: Component, others: readonly Component[]): Float64Array {
  const shares = new Float64Array(model.sounder.elements).fill(1);
  const powerAt = ({ vector: { weights } }: Component, m: number): number =>
    weights[2 * m] ** 2 + weights[2 * m + 1] ** 2;
  for (const other of others) {
    const cross = crossMoments(model, path.vector, other.vector);
    const turn = times(other.gain, { re: path.gain.re, im: -path.gain.im });
    for (let m = 0; m < shares.length; m++) {
      const inPhase = turn.re * cross[6 * m] - turn.im * cross[6 * m + 1];
      shares[m] -= inPhase ** 2 / (squared(turn) * powerAt(path, m) * powerAt(other, m) || 1);
    }
  }
  return shares.map((share) => Math.max(0, share) ** 2 + 1e-6);
}

/** The power that disturbs a path's amplitudes: the floor along it in quadrature, which they cannot lower. */
function unshadowedLevel({ moments, gain }: FittedPath, noise: number): number {
  let quadrature = 0;
  for (let at = 0; at < moments.length; at += 4) quadrature += (gain.re * moments[at + 1] - gain.im * moments[at]) ** 2;
  return Math.max(noise, (2 * quadrature) / squared(gain));
}

/** The path as all elements would see it, with its energy. */
function withoutVisibility(sounder: Sounder, end: number, { vector, gain, origin }: FittedPath): Draft {
  return { vector: steeringVector(sounder, changedAtEnd(vector.point, end, { amplitudes: undefined })), gain, origin };
}

export const partlyVisible = (paths: readonly FittedPath[]): FittedPath[] =>
  paths.filter(({ vector }) => isShadowed(vector.point));

/**
 * Estimates the visibilities afresh, and takes them from the paths for which they no longer pay. A change of less than
 * `leastGain` times the disturbance is not made. Gives whether any was.
 */
export async function stepVisibilities(fit: PathFit, noise: number, leastGain: number): Promise<boolean> {
  let hasChanged = false;
  for (const end of arraysOf(fit.setup).keys())
    hasChanged = (await stepAtEnd(fit, end, noise, leastGain)) || hasChanged;
  return hasChanged;
}

async function stepAtEnd(fit: PathFit, end: number, noise: number, leastGain: number): Promise<boolean> {
  const { setup } = fit;
  const own = (): FittedPath[] => fit.paths.filter(({ vector }) => amplitudesAt(vector.point, end));
  if (end > 0 && own().length > 0) await fit.measure(own()); // the first end's step has changed the residual
  const [before, shadowed] = [fit.state, strongestFirst(own())];
  const changes = new Map<FittedPath, Draft>();
  /** Makes the changes so far, and measures those paths again. */
  const apply = async (paths: readonly FittedPath[]): Promise<FittedPath[]> => {
    const measured = await fit.update(fit.without([...paths, ...changes.keys()]), [...paths, ...changes.values()]);
    changes.clear();
    return measured;
  };
  for (const old of shadowed) {
    // Paths whose pulses cross would overshoot together, so each sees the changes to those before it.
    const others = shadowed.filter((other) => other !== old && mayCross(fit.setup, old, other));
    const isStale = others.some((other) => changes.has(other) || !fit.paths.includes(other));
    const [current] = isStale ? await apply([old]) : [old];
    const [seen, ...seenOthers] = [current, ...others].map((path) => seenFrom(setup, end, path));
    const level = unshadowedLevel(seen, noise);
    const { amplitudes, profit, change } = fitAmplitudes(arraysOf(setup)[end], seen, level, seenOthers);
    if (profit <= 0) changes.set(current, withoutVisibility(setup.sounder, end, current));
    else if (change > leastGain * level) {
      changes.set(current, withPoint(setup.sounder, current, changedAtEnd(current.vector.point, end, { amplitudes })));
    }
  }
  if (changes.size > 0) await apply([]);
  return fit.state !== before;
}
