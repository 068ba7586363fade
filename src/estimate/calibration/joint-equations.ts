// The normal equations of paths and faults together. The paths' unknowns come first, as in fit/fisher.ts, and then
// those of each block. Every sum is formed element by element and only then weighted by the blocks' shapes, so the
// cost grows with the number of effects, and hardly with the number of unknowns.
import type { Quadratic } from '../../math/bounded-step.ts';
import type { Complex } from '../../math/complex.ts';
import { addScaled } from '../../math/complex.ts';
import { dotProduct } from '../../math/numbers.ts';
import { strongestFirst } from '../../model/path/steering-vector.ts';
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
  const terms = blank();
  paths.forEach((path, p) => {
    fillChanges(model, paths, columns, path, changes);
    const factors = unknownFactors(path);
    effects.forEach((_, c) => {
      addProducts(columns[p][c], path.gain, path.moments, slopes[c]);
      for (let other = 0; other <= c; other++) addProducts(columns[p][other], path.gain, changes[c], grams[c][other]);
      factors.forEach((factor, i) => {
        const column = path.jacobian.columns[columnOf(i)];
        if (column.length === 0) return;
        addProducts(column, factor, changes[c], terms.fill(0));
        const sums = pooled(terms, c);
        for (const { row, shape } of rowsOf[c]) put(row, unknownsOf(path) * p + i, dotProduct(sums, shape));
      });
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

/** Adds Re(conj(factor column) signal) at each element, for the signal whose moments these are. */
function addProducts(
  column: Column,
  { re: factorRe, im: factorIm }: Complex,
  moments: Moments,
  out: Float64Array,
): void {
  for (let m = 0, c = 0, at = 0; m < out.length; m++, c += 4, at += 3) {
    const re = column[at] * moments[c] + column[at + 1] * moments[c + 1] - column[at + 2] * moments[c + 3];
    const im = column[at] * moments[c + 1] - column[at + 1] * moments[c] + column[at + 2] * moments[c + 2];
    out[m] += factorRe * re + factorIm * im;
  }
}
