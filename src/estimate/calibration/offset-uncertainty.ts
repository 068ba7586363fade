// What unknown offsets leave uncertain of the paths, and the paths of the offsets.

import { range } from 'd3-array';
import { RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import { substituteForward } from '../../math/cholesky.ts';
import { addMultiple, energy } from '../../math/complex.ts';
import { argmax, dotProduct, sum } from '../../math/numbers.ts';
import { rmsOffsetHz } from '../../model/band/band.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { firstUnknowns, readoutsOf } from '../fit/fisher.ts';
import { levelAlong } from '../fit/floor.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { DEPARTURE } from '../space/link-parameters.ts';
import type { Covariance } from '../space/parameters.ts';
import { placeOfFreedom } from '../space/parameters.ts';
import type { PathModel } from '../space/setup.ts';
import { OFFSETS } from '../tuning.ts';
import type { EstimatedOffsets } from '../types.ts';
import type { JointEquations } from './joint-equations.ts';
import { blockEquations, holdCommon, jointPaths, nearestAmong, relinearised } from './joint-equations.ts';
import type { OffsetSums } from './offset-sums.ts';
import { factorOf } from './posterior.ts';

/** Paths that no part hears together each leave a phase free. Any more damping would pass for information. */
const DAMPINGS = [1e-13, 1e-11, 1e-9];

export interface OffsetUncertainty {
  /** The covariance that the offsets add to a path's parameters; undefined if it is unknown. */
  ofPath(path: FittedPath): Covariance | undefined;
  readonly offsets: EstimatedOffsets;
}

/** Undefined if there are no offsets, or no paths to fix them. */
export function offsetUncertainty(fit: PathFit, noise: number): OffsetUncertainty | undefined {
  const { setup, state } = fit;
  if (!state.offsets || fit.paths.length === 0) return undefined;
  const [paths, level] = [jointPaths(fit.paths), levelAlong(fit.paths, noise)];
  const fresh = paths.map((path) => relinearised(setup, path));
  // The couplings that are left out can make the equations indefinite. Without any coupling they never are.
  const coupled = solved(setup, fresh);
  const { sums, free, known } = coupled.free && coupled.known ? coupled : solved({ ...setup, reachS: 0 }, fresh);
  // Each phase also fits some noise, which makes the paths seem stronger.
  const bias = (state.offsets.strengths.length * sums.effects.length * level) / (4 * sum(fit.paths.map(energyOf)));
  const isRelative = paths[argmax(paths.map(energyOf))].vector.point.dopplerHz === 0;
  const ofPath = (path: FittedPath): Covariance | undefined => {
    if (!free || !known) return undefined;
    const p = nearestAmong(paths, path);
    const [wide, narrow] = [free, known].map((factor) => covarianceIn(factor, fresh, p, level, isRelative));
    const isLost = (i: number): boolean =>
      [0, 1, ...(fresh[p].local.departure ? [DEPARTURE, DEPARTURE + 1] : [])].includes(i) &&
      wide[i][i] - narrow[i][i] > OFFSETS.lostDirection ** 2;
    const own = (i: number): number => (isLost(i) ? Number.NaN : i === wide.length - 1 ? bias ** 2 : 0);
    return wide.map((row, i) => row.map((value, j) => value - narrow[i][j] + (i === j ? own(i) : 0)));
  };
  const { values, strengths } = state.offsets;
  const unitNs = 1e9 / (2 * Math.PI * rmsOffsetHz(setup.sounder.band));
  const delayNs = values.delayNs?.map((_, part) => (unitNs * Math.sqrt(level / 2)) / sums.grams[part] || null);
  const std = { phaseDeg: phaseDeviations(sums, free, argmax(strengths), level), ...(delayNs && { delayNs }) };
  return { ofPath, offsets: { ...values, phaseDeg: values.phaseDeg.map(wrapDegrees), std } };
}

/** The Cholesky factors of the paths' information where the offsets are free, and where they are known. */
function solved(model: PathModel, paths: readonly FittedPath[]) {
  const [free, known]: JointEquations[] = [model, { ...model, parts: undefined }].map((own) =>
    blockEquations(own, paths, []),
  );
  holdCommon(model, paths, known.hessian);
  return { sums: free.offsets as OffsetSums, free: factorOf(free, DAMPINGS), known: factorOf(known, DAMPINGS) };
}

/** If the Doppler shifts count from the strongest path's, `isRelative` gives those of the others as differences from it. */
function covarianceIn(
  factor: Float64Array,
  paths: readonly FittedPath[],
  p: number,
  level: number,
  isRelative: boolean,
): number[][] {
  const starts = firstUnknowns(paths);
  const readouts = (q: number): Float64Array[] =>
    readoutsOf(paths[q]).map((readout) => {
      const all = new Float64Array(starts[paths.length]);
      addMultiple(all.subarray(starts[q], starts[q + 1]), readout, Math.sqrt(level / (2 * energyOf(paths[q]))));
      return all;
    });
  const [rows, strongest] = [readouts(p), argmax(paths.map(energyOf))];
  const [shift, reference] = [p, strongest].map((q) => placeOfFreedom(paths[q].local, 'doppler', 0));
  if (isRelative && shift !== undefined && reference !== undefined)
    addMultiple(rows[shift], readouts(strongest)[reference], -1);
  for (const row of rows) substituteForward(factor, row);
  return rows.map((a) => rows.map((b) => dotProduct(a, b)));
}

/** Of each part's phase less that of the `reference`: what the noise gives each, and what the paths' errors do. */
function phaseDeviations(
  { parts: { count }, products, grams, effects }: OffsetSums,
  factor: Float64Array | undefined,
  reference: number,
  level: number,
): (number | null)[] {
  const root = (part: number): number => grams[grams.length - count + part];
  const follows = (list: Float64Array, part: number): number => list[(effects.length - 1) * count + part] / root(part);
  return range(count).map((part) => {
    if (part === reference) return 0;
    if (!factor || !Number.isFinite(root(part))) return null;
    const shared = Float64Array.from(products.slice(0, -1), (list) => follows(list, part) - follows(list, reference));
    substituteForward(factor, shared);
    const radians = Math.sqrt((level / 2) * (root(part) ** -2 + root(reference) ** -2 + energy(shared)));
    return radians < OFFSETS.lostPhase ? radians / RADIANS_PER_DEGREE : null;
  });
}
