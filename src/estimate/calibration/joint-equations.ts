// The normal equations of paths and faults together. The paths' unknowns come first, as in fit/fisher.ts, and then
// those of each block, whose sums fault-sums.ts forms.

import type { Quadratic } from '../../math/bounded-step.ts';
import { argmax } from '../../math/numbers.ts';
import { dot } from '../../math/vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { firstUnknowns, linearise, unknownOf, unknownsOf } from '../fit/fisher.ts';
import { levelAlong } from '../fit/floor.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { quadraticOf } from '../fit/refine.ts';
import type { FittedBlock, Unknown } from '../space/faults/blocks.ts';
import { DEPARTURE } from '../space/link-parameters.ts';
import { DELAY, NORMAL_COSINE, placeOfFreedom } from '../space/parameters.ts';
import type { PathModel } from '../space/setup.ts';
import { CROWD } from '../tuning.ts';
import { fillFaultSums } from './fault-sums.ts';
import { OffsetSums } from './offset-sums.ts';

export interface JointEquations extends Quadratic {
  /** How many of the unknowns are the paths'. */
  readonly own: number;
  /** A fault's unknown is its value times this, which gives the matrix a unit diagonal. */
  readonly units: Float64Array;
  /** Where parts share no clock, the equations let their offsets follow. */
  readonly offsets?: OffsetSums;
}

/** On the diagonal, this keeps an unknown where it is. */
const HELD = 1e12;
/** Among a path's unknowns. */
const GAIN_PHASE = 1;

/** The paths that fix the faults: the strongest, in the order of their delays. */
export const jointPaths = (paths: readonly FittedPath[]): FittedPath[] =>
  strongestFirst(paths)
    .slice(0, CROWD.refitted)
    .sort((a, b) => a.vector.point.delayS - b.vector.point.delayS);

/** A path's place among those. A fault shifts paths from one direction alike, so any other has that of the nearest. */
export function nearestAmong(paths: readonly FittedPath[], path: FittedPath): number {
  const nearness = (other: FittedPath): number =>
    unknownsOf(other) === unknownsOf(path) ? dot(other.vector.point.e, path.vector.point.e) : -2;
  return paths.includes(path) ? paths.indexOf(path) : argmax(paths.map(nearness));
}

/** The path with its Jacobian where it now is. The joint equations are nearly singular, and a stale one would spoil them. */
export const relinearised = (model: PathModel, path: FittedPath): FittedPath =>
  path.jacobian.vector === path.vector ? path : linearise(model, { ...path, jacobian: undefined });

/** The equations of these blocks. A warp and the paths' cosines multiply each other, so the cosines are held here. */
export function blockEquations(
  model: PathModel,
  paths: readonly FittedPath[],
  blocks: readonly FittedBlock[],
): JointEquations {
  const equations = jointEquations(
    model,
    paths,
    blocks.flatMap(({ unknowns }) => unknowns),
  );
  const starts = firstUnknowns(paths);
  paths.forEach((path, p) => {
    for (const cosine of path.local.departure ? [NORMAL_COSINE, DEPARTURE + NORMAL_COSINE] : [NORMAL_COSINE]) {
      equations.hessian[(starts[p] + unknownOf(cosine)) * (equations.gradient.length + 1)] += HELD;
    }
  });
  return equations;
}

/**
 * Offsets can take up a phase of all paths, and those of snapshots a delay too, so the strongest path's are held. They also
 * take up a Doppler shift, but for its turn within a snapshot. That path's is taken to lie within the searched span.
 */
export function holdCommon({ parts, sounder }: PathModel, paths: readonly FittedPath[], hessian: Float64Array): void {
  if (!parts || paths.length === 0) return;
  const p = argmax(paths.map(energyOf));
  const hold = (unknown: number, weight = HELD): void => {
    hessian[(firstUnknowns(paths)[p] + unknown) * (Math.sqrt(hessian.length) + 1)] += weight;
  };
  hold(GAIN_PHASE);
  if (parts.of !== 'snapshot') return;
  hold(unknownOf(DELAY));
  const shift = placeOfFreedom(paths[p].local, 'doppler', 0);
  if (shift === undefined || !sounder.schedule) return;
  const [from, to] = sounder.schedule.spanHz;
  const variance = (energyOf(paths[p]) * (paths[p].jacobian.norms[shift] * (to - from)) ** 2) / 12;
  hold(unknownOf(shift), Math.min(HELD, levelAlong(paths, 0) / (2 * variance) || 0));
}

/** The faults' priors are not in these equations. */
export function jointEquations(
  model: PathModel,
  paths: readonly FittedPath[],
  unknowns: readonly Unknown[],
): JointEquations {
  const base = quadraticOf(model, paths);
  const own = base.gradient.length;
  const n = own + unknowns.length;
  const [hessian, gradient] = [new Float64Array(n * n), new Float64Array(n)];
  for (let i = 0; i < own; i++) hessian.set(base.hessian.subarray(i * own, (i + 1) * own), i * n);
  gradient.set(base.gradient);
  const offsets = model.parts && new OffsetSums(model.parts, n);
  fillFaultSums(model, paths, unknowns, { hessian, gradient, offsets });
  // From before the offsets take their share, which of some faults is all.
  const units = gradient.map((_, i) => (i < own ? 1 : Math.sqrt(Math.max(0, hessian[i * n + i])) || 1));
  offsets?.eliminate(hessian, gradient);
  holdCommon(model, paths, hessian);
  for (let i = 0; i < n; i++) {
    gradient[i] /= units[i];
    for (let j = 0; j < n; j++) hessian[i * n + j] /= units[i] * units[j];
  }
  const [low, high] = [
    new Float64Array(n).fill(Number.NEGATIVE_INFINITY),
    new Float64Array(n).fill(Number.POSITIVE_INFINITY),
  ];
  low.set(base.low);
  high.set(base.high);
  return { hessian, gradient, low, high, own, units, offsets };
}
