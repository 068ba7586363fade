// The normal equations of paths and faults together. The paths' unknowns come first, as in fit/fisher.ts, and then
// those of each block. Every sum is formed element by element and only then weighted by the blocks' shapes, so the
// cost grows with the number of effects, and hardly with the number of unknowns.
import type { Quadratic } from '../../math/bounded-step.ts';
import type { Complex } from '../../math/complex.ts';
import { addScaled } from '../../math/complex.ts';
import { dotProduct } from '../../math/numbers.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { columnOf, coupling, linearise, unknownFactors, unknownOf, unknownsOf } from '../fit/fisher.ts';
import { crossMoments, fillMomentsOf } from '../fit/gram.ts';
import type { Column, Moments } from '../fit/jacobian.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { quadraticOf } from '../fit/refine.ts';
import { DEPARTURE } from '../space/link-parameters.ts';
import { NORMAL_COSINE } from '../space/parameters.ts';
import type { PathModel } from '../space/setup.ts';
import { CROWD } from '../tuning.ts';
import type { FittedBlock, Unknown } from './blocks.ts';
import { repeatOverOtherEnd, sumOverOtherEnd } from './ends.ts';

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
  paths.forEach((path, p) => {
    for (const cosine of path.local.departure ? [NORMAL_COSINE, DEPARTURE + NORMAL_COSINE] : [NORMAL_COSINE]) {
      equations.hessian[(unknownsOf(path) * p + unknownOf(cosine)) * (equations.gradient.length + 1)] += 1e12;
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
  const { sounder } = model;
  const base = quadraticOf(model, paths);
  const own = base.gradient.length;
  const n = own + unknowns.length;
  const [hessian, gradient] = [new Float64Array(n * n), new Float64Array(n)];
  for (let i = 0; i < own; i++) hessian.set(base.hessian.subarray(i * own, (i + 1) * own), i * n);
  gradient.set(base.gradient);
  const put = (i: number, j: number, value: number): void => {
    hessian[i * n + j] = hessian[j * n + i] = value;
  };

  const effects = [...new Set(unknowns.map(({ effect }) => effect))];
  const rowsOf = effects.map((effect) =>
    unknowns.flatMap((each, u) => (each.effect === effect ? [{ row: own + u, shape: each.shape }] : [])),
  );
  const blank = (): Float64Array => new Float64Array(sounder.rows);
  const columns = paths.map(({ vector }) =>
    effects.map((effect) => {
      const { end = 0 } = effect;
      const array = sounder.link?.ends[end] ?? sounder;
      const column = new Float64Array(3 * array.elements);
      effect.fill(array, vector.link?.ends[end] ?? vector, column);
      return repeatOverOtherEnd(sounder, end, column, 3);
    }),
  );
  const pooled = (values: Float64Array, c: number): Float64Array =>
    sumOverOtherEnd(sounder, effects[c].end ?? 0, values);
  const slopes = effects.map(blank);
  const grams = effects.map((_, c) => effects.slice(0, c + 1).map(blank));
  const changes = effects.map(() => new Float64Array(4 * sounder.rows));
  const [terms, matchers] = [blank(), [0, 1, 2].map(() => new Float64Array(3 * sounder.rows))];
  paths.forEach((path, p) => {
    fillChanges(model, paths, columns, path, changes);
    const [phase, quadrature] = unknownFactors(path);
    const size = Math.sqrt(energyOf(path));
    const residual = matcherOf(path.gain, path.moments, matchers[0]);
    effects.forEach((_, c) => {
      addProducts(columns[p][c], residual, 1, slopes[c]);
      // The second unknown is the gain's phase. All others multiply their column by the same factor.
      const [plain, turned] = [
        matcherOf(phase, changes[c], matchers[1]),
        matcherOf(quadrature, changes[c], matchers[2]),
      ];
      for (let other = 0; other <= c; other++) addProducts(columns[p][other], plain, size, grams[c][other]);
      for (let i = 0; i < unknownsOf(path); i++) {
        const column = path.jacobian.columns[columnOf(i)];
        if (column.length === 0) continue;
        addProducts(column, i === 1 ? turned : plain, 1, terms.fill(0));
        const sums = pooled(terms, c);
        for (const { row, shape } of rowsOf[c]) put(row, unknownsOf(path) * p + i, dotProduct(sums, shape));
      }
    });
  });
  rowsOf.forEach((rows, c) => {
    for (const { row, shape } of rows) {
      gradient[row] = dotProduct(pooled(slopes[c], c), shape);
      const atRows = repeatOverOtherEnd(sounder, effects[c].end ?? 0, shape);
      grams[c].forEach((gram, other) => {
        for (let m = 0; m < terms.length; m++) terms[m] = gram[m] * atRows[m];
        const sums = pooled(terms, other);
        for (const each of rowsOf[other])
          if (other < c || each.row <= row) put(row, each.row, dotProduct(sums, each.shape));
      });
    }
  });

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

let moments = new Float64Array(0);

/** For each effect, writes the moments that a path takes of the change which a unit of it makes to all coupled paths. */
function fillChanges(
  model: PathModel,
  paths: readonly FittedPath[],
  columns: readonly Column[][],
  path: FittedPath,
  out: readonly Float64Array[],
): void {
  if (moments.length !== out[0].length) moments = new Float64Array(out[0].length);
  for (const change of out) change.fill(0);
  paths.forEach((other, q) => {
    if (coupling(model, path, other) === 0) return;
    const cross = crossMoments(model.tables, path.vector, other.vector);
    out.forEach((change, c) => {
      fillMomentsOf(columns[q][c], cross, moments);
      addScaled(change, moments, other.gain);
    });
  });
}

/** Writes and returns what a column's three numbers are multiplied by to give Re(conj(factor column) signal) in each row. */
function matcherOf({ re, im }: Complex, moments: Moments, out: Float64Array): Float64Array {
  for (let c = 0, at = 0; at < out.length; c += 4, at += 3) {
    out[at] = re * moments[c] + im * moments[c + 1];
    out[at + 1] = re * moments[c + 1] - im * moments[c];
    out[at + 2] = im * moments[c + 2] - re * moments[c + 3];
  }
  return out;
}

function addProducts(column: Column, matcher: Float64Array, factor: number, out: Float64Array): void {
  for (let m = 0, at = 0; m < out.length; m++, at = (at + 3) | 0) {
    const next = (at + 1) | 0;
    const last = (at + 2) | 0;
    out[m] += factor * (column[at] * matcher[at] + column[next] * matcher[next] + column[last] * matcher[last]);
  }
}
