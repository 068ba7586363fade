// The Fisher information of several paths together, which is also the matrix of their normal equations.

import { factorise, submatrix, substituteForward } from '../../math/cholesky.ts';
import type { Complex } from '../../math/complex.ts';
import { plus, squared, times } from '../../math/complex.ts';
import { memoOfPairs } from '../../math/memo.ts';
import { dotProduct } from '../../math/numbers.ts';
import { distance, type Vector3 } from '../../math/vector.ts';
import type { Component, SteeringVector } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { linkCoordinates } from '../space/link-parameters.ts';
import type { Covariance, LocalCoordinates } from '../space/parameters.ts';
import { coordinatesAt, isFixed, withFreedoms } from '../space/parameters.ts';
import type { PathModel } from '../space/setup.ts';
import { COUPLING, MOST_NEIGHBOURS, STALE_DRIFT, STALE_JACOBIAN } from '../tuning.ts';
import { productOf, projectionsOf } from './gram.ts';
import { Jacobian, type Moments } from './jacobian.ts';
import { gramOfPairing, pairingOf } from './pairings.ts';

/**
 * A path's real unknowns: its gain's size and phase, then its parameters. Each is scaled so that a unit step changes
 * the path's signal by unit energy, which gives the information a unit diagonal.
 */
export const unknownsOf = (path: Linearised): number => path.local.low.length + 2;
/** Where each path's unknowns start among those of all, and then their number. */
export function firstUnknowns(paths: readonly Linearised[]): number[] {
  const firsts = [0];
  for (const [p, path] of paths.entries()) firsts.push(firsts[p] + unknownsOf(path));
  return firsts;
}
export const unknownOf = (parameter: number): number => parameter + 2;
/** The Jacobian's column for an unknown. Both parts of the gain have the steering vector itself. */
export const columnOf = (unknown: number): number => Math.max(0, unknown - 1);

/** The complex factor by which each unknown multiplies its column. */
export function unknownFactors(path: Linearised): Complex[] {
  const size = Math.sqrt(energyOf(path));
  const phase = size > 0 ? { re: path.gain.re / size, im: path.gain.im / size } : { re: 1, im: 0 };
  return [phase, { re: -phase.im, im: phase.re }, ...path.local.low.map(() => phase)];
}

export interface Linearised extends Component {
  readonly local: LocalCoordinates;
  readonly jacobian: Jacobian;
}

/** Gives a path its coordinates and its Jacobian. An old Jacobian is kept if the path has hardly moved. */
export function linearise<T extends Component & { readonly jacobian?: Jacobian }>(
  model: PathModel,
  path: T,
): T & Linearised {
  const { vector, jacobian: old } = path;
  const { link } = model.sounder;
  const localAt = (earlier?: LocalCoordinates): LocalCoordinates =>
    withFreedoms(
      model.sounder,
      link && vector.link
        ? linkCoordinates(model.domain, link, vector.link, earlier?.matrixChanges)
        : coordinatesAt(model.domain, vector.point),
    );
  const continued = localAt(old?.local);
  if (old && stillHolds(model, old, vector, continued)) return { ...path, local: continued, jacobian: old };
  const local = old?.local.matrixChanges ? localAt() : continued;
  return { ...path, local, jacobian: new Jacobian(model, vector, local) };
}

/** The vectors along which the numbers of a step turn a path. */
const tangentsOf = ({ direction, departure, point }: LocalCoordinates): Vector3[] => [
  ...direction.tangents,
  ...(departure?.direction.tangents ?? []),
  ...(point.mirror ? [point.mirror.arriving] : []),
];

function stillHolds(model: PathModel, old: Jacobian, vector: SteeringVector, local: LocalCoordinates): boolean {
  if (old.vector === vector) return true;
  // A factor's unknown may move far, and change its derivative, while the response hardly changes.
  if (!old.isComputed || local.freedoms || old.local.freedoms) return false;
  const [before, now] = [tangentsOf(old.local), tangentsOf(local)];
  const isNear = (tangent: Vector3, i: number): boolean =>
    distance(tangent, now[i]) <= STALE_JACOBIAN * Math.hypot(...tangent);
  if (before.length !== now.length || !before.every(isNear)) return false;
  if (old.norms.some((norm, i) => (norm === 0) !== isFixed(local, i))) return false;
  return old.driftTo(vector) < STALE_DRIFT && 2 - 2 * productOf(model, old.vector, vector).re < STALE_JACOBIAN ** 2;
}

/** From 0 for paths that are fitted as unrelated to about 1 for paths that can stand in for each other. */
export function coupling(model: PathModel, a: Linearised, b: Linearised): number {
  return pairingOf(model, a.jacobian, b.jacobian)?.strength ?? 0;
}

/** Those of `paths` that are neighbours of any of `others` (a path is its own), most tightly coupled first. */
export function neighboursOf<T extends Linearised>(
  model: PathModel,
  paths: readonly T[],
  others: readonly Linearised[],
): T[] {
  return paths
    .map((path) => ({ path, strength: Math.max(0, ...others.map((other) => coupling(model, path, other))) }))
    .filter(({ strength }) => strength > COUPLING.neighbour)
    .sort((a, b) => b.strength - a.strength)
    .map(({ path }) => path);
}

/** The sets of paths that couplings above `level` join. Each set, and the list of them, starts with its strongest path. */
export function clustersOf<T extends Linearised>(model: PathModel, paths: readonly T[], level: number): T[][] {
  const left = new Set(strongestFirst(paths));
  const clusters: T[][] = [];
  for (const seed of left) {
    const cluster = [seed];
    left.delete(seed);
    for (const member of cluster) {
      for (const other of left) if (coupling(model, member, other) > level && left.delete(other)) cluster.push(other);
    }
    clusters.push(cluster);
  }
  return clusters;
}

/**
 * `whole` has every coupling, in float64. `coupled` omits the negligible ones. `step` omits them too, and takes the
 * backend's float32 products where there are any, which is good enough to aim a step of the fit.
 */
export type Exactness = 'step' | 'coupled' | 'whole';

/** Re(J^H J), row by row, with a row for each unknown of each path: the Fisher information, times half the noise power. */
export function informationOf(
  model: PathModel,
  paths: readonly Linearised[],
  exactness: Exactness = 'coupled',
): Float64Array {
  const starts = firstUnknowns(paths);
  const n = starts[paths.length];
  const matrix = new Float64Array(n * n);
  const factors = paths.map(unknownFactors);
  for (let first = 0; first < paths.length; first++) {
    for (let second = 0; second <= first; second++) {
      const pairing = pairingOf(model, paths[first].jacobian, paths[second].jacobian, exactness === 'whole');
      if (!pairing) continue;
      const [a, b] = pairing.first === paths[first].jacobian ? [first, second] : [second, first];
      const gram = gramOfPairing(model, pairing, exactness === 'step');
      fillBlock(matrix, n, starts[a], starts[b], factors[a], factors[b], gram);
    }
  }
  return matrix;
}

/** Writes Re(conj(p) q gram) for the factors p of one path and q of another, and its mirror image. */
function fillBlock(
  matrix: Float64Array,
  n: number,
  row: number,
  column: number,
  ps: readonly Complex[],
  qs: readonly Complex[],
  gram: Float64Array,
): void {
  for (let j = 0; j < qs.length; j++) {
    const q = qs[j];
    const first = 2 * columnOf(j) * (ps.length - 1);
    for (let i = 0; i < ps.length; i++) {
      const p = ps[i];
      const re = gram[first + 2 * columnOf(i)];
      const im = gram[first + 2 * columnOf(i) + 1];
      const value = (p.re * q.re + p.im * q.im) * re - (p.re * q.im - p.im * q.re) * im;
      matrix[(row + i) * n + column + j] = matrix[(column + j) * n + row + i] = value;
    }
  }
}

/** Re(J^H r) for one path: half the rate at which each unknown lowers the energy of the residual r. */
export function gradientOf(path: Linearised, moments: Moments): number[] {
  const products = projectionsOf(path.jacobian.columns, moments);
  return unknownFactors(path).map(
    ({ re, im }, i) => re * products[2 * columnOf(i)] + im * products[2 * columnOf(i) + 1],
  );
}

/**
 * The information about one path when its neighbours are unknown too, as the lower Cholesky factor of a
 * matrix over its unknowns. Undefined if they can stand in for it altogether. Nothing is added to make the
 * matrix invertible, since that would pass for information.
 */
export function ownInformation(
  model: PathModel,
  path: Linearised,
  all: readonly Linearised[],
): Float64Array | undefined {
  const others = all.filter((other) => other !== path);
  const group = [...neighboursOf(model, others, [path]).slice(0, MOST_NEIGHBOURS), path];
  const each = unknownsOf(path);
  const n = firstUnknowns(group)[group.length];
  const factor = informationOf(model, group, 'whole');
  for (let i = 0; i < n; i++) factor[i * n + i] ||= 1; // a fixed parameter
  const last = Array.from({ length: each }, (_, i) => n - each + i);
  return factorise(factor, n) ? submatrix(factor, n, last, 0) : undefined;
}

/** The covariance of a path's parameters among the other paths, in white noise of that power. */
export function covarianceOf(
  model: PathModel,
  path: Linearised,
  all: readonly Linearised[],
  noise: number,
): Covariance | undefined {
  const factor = ownInformation(model, path, all);
  if (!factor || energyOf(path) === 0) return undefined;
  const whitened = readoutsOf(path).map((readout) => {
    substituteForward(factor, readout);
    return readout;
  });
  return whitened.map((a) => whitened.map((b) => (noise * dotProduct(a, b)) / (2 * energyOf(path))));
}

/**
 * For each parameter and then for the amplitude in nepers: how it changes with each unknown, times the gain's size. The
 * amplitude is that at the centroid, so it falls where a step lets the array hear the path better.
 */
export function readoutsOf(path: Linearised): Float64Array[] {
  const { norms, growths } = path.jacobian;
  const readouts = [...norms, 1].map(() => new Float64Array(unknownsOf(path)));
  readouts[norms.length][0] = 1;
  for (const [i, norm] of norms.entries()) {
    readouts[i][unknownOf(i)] = norm && 1 / norm;
    readouts[norms.length][unknownOf(i)] = norm && -growths[i] / norm;
  }
  return readouts;
}

// Several moves ask this of one state of the fit.
const uniqueEnergies = memoOfPairs<object, number>();

/** The energy that the fit would lose without the path, if its neighbours moved to make up for it. */
export function uniqueEnergy(model: PathModel, path: Linearised, all: readonly Linearised[]): number {
  return uniqueEnergies(all, path, () => energyOf(path) * (ownInformation(model, path, all)?.[0] ?? 0) ** 2);
}

/** The energy that a path and those in its main lobe together hold along it. It is less than its own if they cancel it. */
export function heldEnergy(model: PathModel, path: Linearised, all: readonly Linearised[]): number {
  const shares = all
    .filter((other) => coupling(model, path, other) > COUPLING.tight)
    .map(({ vector, gain }) => times(productOf(model, path.vector, vector), gain));
  return squared(shares.reduce(plus, { re: 0, im: 0 }));
}
