// What the joint equations say of the faults when the paths are unknown too: which priors suit the data, which blocks
// the data do not need, and how much uncertainty the faults pass on to the paths.

import { least, range } from 'd3-array';
import { factorise, inverseColumns, inverseOf, submatrix, substitute, substituteForward } from '../../math/cholesky.ts';
import { addMultiple, energy } from '../../math/complex.ts';
import { clamp, dotProduct, sum } from '../../math/numbers.ts';
import { dotProducts } from '../../math/products.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { firstUnknowns, readoutsOf } from '../fit/fisher.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import type { FittedBlock } from '../space/faults/blocks.ts';
import type { Covariance } from '../space/parameters.ts';
import { CALIBRATION } from '../tuning.ts';
import type { JointEquations } from './joint-equations.ts';

/** Adds the blocks' priors to the equations. `level` is the power of whatever disturbs the data. */
export function withPriors(equations: JointEquations, blocks: readonly FittedBlock[], level: number): JointEquations {
  const { own, units } = equations;
  const [hessian, gradient] = [equations.hessian.slice(), equations.gradient.slice()];
  let i = own;
  for (const { values, variance } of blocks) {
    for (const value of values) {
      const weight = level / (2 * variance);
      hessian[i * gradient.length + i] += weight / units[i] ** 2;
      gradient[i] -= (weight * value) / units[i];
      i++;
    }
  }
  return { ...equations, hessian, gradient };
}

/** What the priors add to the residual's energy, in the cost that the fit lowers. */
export const priorCost = (blocks: readonly FittedBlock[], level: number): number =>
  sum(blocks.map(({ values, variance }) => (level * energy(values)) / (2 * variance)));

const ROUNDING = 1e-13;

/** The Cholesky factor of the equations, whatever the bounds, with the first of those dampings that gives one. */
export function factorOf(
  { hessian, gradient: { length: n } }: JointEquations,
  dampings: readonly number[],
): Float64Array | undefined {
  for (const damping of dampings) {
    const factor = submatrix(hessian, n, range(n), damping);
    for (let i = 0; i < n; i++) if (hessian[i * n + i] === 0) factor[i * n + i] = 1; // a fixed parameter
    if (factorise(factor, n)) return factor;
  }
  return undefined;
}

/**
 * The blocks with their priors learnt again (MacKay's update), from equations that hold the present priors. A block
 * that the data do not need gets the variance 0. Blocks for which `isLearnt` is false are left as they are.
 */
export function learnPriors(
  equations: JointEquations,
  blocks: readonly FittedBlock[],
  level: number,
  isLearnt: (block: FittedBlock) => boolean,
): FittedBlock[] {
  const { own, units, gradient } = equations;
  // Only paths that can stand in for each other need more than rounding does.
  const factor = factorOf(equations, [ROUNDING, 1e-9, 1e-6, 1e-3]);
  if (!factor) return [...blocks];
  const step = gradient.slice();
  substitute(factor, step);
  const n = step.length - own;
  const mean = Float64Array.from(
    blocks.flatMap(({ values }) => [...values]),
    (value, i) => value + step[own + i] / units[own + i],
  );
  const covariance = inverseOf(submatrix(factor, step.length, range(own, step.length), 0), n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) covariance[i * n + j] *= level / (2 * units[own + i] * units[own + j]);
  }
  let first = 0;
  const places = blocks.map(({ values }) => {
    first += values.length;
    return range(first - values.length, first);
  });

  // Of blocks that can stand in for each other, none seems needed. So they go one at a time.
  const needed = new Set(blocks.flatMap((block, b) => (isLearnt(block) ? [b] : [])));
  const dropped = new Set<number>();
  for (;;) {
    const tests = [...needed].map((b) => ({ b, ...evidenceFor(mean, covariance, places[b], blocks[b].variance) }));
    const weakest = least(tests, ({ evidence }) => evidence);
    if (!weakest?.factor || weakest.evidence > CALIBRATION.keptEvidence) break;
    holdAtZero(mean, covariance, places[weakest.b], weakest.factor);
    needed.delete(weakest.b);
    dropped.add(weakest.b);
  }
  return blocks.map((block, b) => {
    if (!needed.has(b)) return dropped.has(b) ? { ...block, variance: 0 } : block;
    const determined = sum(places[b].map((i) => 1 - covariance[i * n + i] / block.variance));
    const learnt = sum(places[b].map((i) => mean[i] ** 2)) / determined;
    return learnt > 0 ? { ...block, variance: clamp(learnt, block.variance / 100, 10 * block.variance) } : block;
  });
}

/** The logarithm of the Bayes factor for some unknowns against their being 0, by the Savage-Dickey ratio. */
function evidenceFor(
  mean: Float64Array,
  covariance: Float64Array,
  places: readonly number[],
  prior: number,
): { evidence: number; factor?: Float64Array } {
  const factor = submatrix(covariance, mean.length, places, 0);
  if (!factorise(factor, places.length)) return { evidence: Number.POSITIVE_INFINITY };
  const whitened = Float64Array.from(places, (i) => mean[i]);
  substituteForward(factor, whitened);
  const shrinkage = sum(places.map((_, i) => Math.log(factor[i * places.length + i] ** 2 / prior)));
  return { evidence: (energy(whitened) + shrinkage) / 2, factor };
}

/** Conditions a Gaussian on some unknowns being 0. `factor` is the Cholesky factor of their covariance. */
function holdAtZero(
  mean: Float64Array,
  covariance: Float64Array,
  places: readonly number[],
  factor: Float64Array,
): void {
  const n = mean.length;
  // The last row is the mean's.
  const rows = range(n + 1).map((i) => {
    const row = new Float64Array(places.length);
    for (let k = 0; k < row.length; k++) row[k] = i < n ? covariance[i * n + places[k]] : mean[places[k]];
    substituteForward(factor, row);
    return row;
  });
  const products = dotProducts(rows);
  for (let i = 0; i < n; i++) {
    mean[i] -= products[i * (n + 1) + n];
    for (let j = 0; j < n; j++) covariance[i * n + j] -= products[i * (n + 1) + j];
  }
}

/** For each path, the covariance that the faults add to its parameters, from equations that hold the priors. */
export function passedOnCovariances(
  equations: JointEquations,
  paths: readonly FittedPath[],
  level: number,
): Covariance[] | undefined {
  const starts = firstUnknowns(paths);
  const factor = factorOf(equations, [ROUNDING]); // more would pass for information
  return (
    factor &&
    paths.map((path, p) => {
      // With A = L L^T, the inverse of A is the sum of a part from the paths' rows of 1 / L and one from the faults'.
      const unknowns = range(starts[p], starts[p + 1]);
      const columns = inverseColumns(factor, equations.gradient.length, unknowns).map((row) =>
        row.subarray(equations.own),
      );
      const rows = readoutsOf(path).map((readout) => {
        const row = new Float64Array(columns[0].length);
        for (const [i, column] of columns.entries()) addMultiple(row, column, readout[i]);
        return row;
      });
      return rows.map((a) => rows.map((b) => (level * dotProduct(a, b)) / (2 * energyOf(path))));
    })
  );
}
