// The normal equations of paths and faults together. The paths' unknowns come first, as in fit/fisher.ts, and then
// those of each block, whose sums fault-sums.ts forms.
import type { Quadratic } from '../../math/bounded-step.ts';
import { strongestFirst } from '../../model/path/steering-vector.ts';
import { firstUnknowns, linearise, unknownOf } from '../fit/fisher.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { quadraticOf } from '../fit/refine.ts';
import type { FittedBlock, Unknown } from '../space/faults/blocks.ts';
import { DEPARTURE } from '../space/link-parameters.ts';
import { NORMAL_COSINE } from '../space/parameters.ts';
import type { PathModel } from '../space/setup.ts';
import { CROWD } from '../tuning.ts';
import { fillFaultSums } from './fault-sums.ts';

export interface JointEquations extends Quadratic {
  /** How many of the unknowns are the paths'. */
  readonly own: number;
  /** A fault's unknown is its value times this, which gives the matrix a unit diagonal. */
  readonly units: Float64Array;
}

/** The paths that fix the faults: the strongest, in the order of their delays. */
export const jointPaths = (paths: readonly FittedPath[]): FittedPath[] =>
  strongestFirst(paths)
    .slice(0, CROWD.refitted)
    .sort((a, b) => a.vector.point.delayS - b.vector.point.delayS);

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
      equations.hessian[(starts[p] + unknownOf(cosine)) * (equations.gradient.length + 1)] += 1e12;
    }
  });
  return equations;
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
  fillFaultSums(model, paths, unknowns, { hessian, gradient });

  const units = gradient.map((_, i) => (i < own ? 1 : Math.sqrt(Math.max(0, hessian[i * n + i])) || 1));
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
  return { hessian, gradient, low, high, own, units };
}
