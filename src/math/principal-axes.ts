import { EigenvalueDecomposition } from 'ml-matrix';
import { argmax } from './numbers.ts';
import type { Vector3 } from './vector.ts';
import { COORDINATE_AXES, scaled, vectorAt } from './vector.ts';

export interface PrincipalAxes {
  /** Widest first. */
  readonly axes: readonly Vector3[];
  /** The points' standard deviation along each. */
  readonly spreads: readonly number[];
}

/** The principal axes of centred points, N x 3: the eigenvectors of their covariance. */
export function principalAxes(points: Float64Array): PrincipalAxes {
  const covariance = [0, 1, 2].map((i) =>
    [0, 1, 2].map((j) => meanProduct(points, COORDINATE_AXES[i], COORDINATE_AXES[j])),
  );
  // A ring has equal spreads, and rounding would turn its axes at random. Without it they are the coordinate axes.
  const cleaned = covariance.map((row, i) =>
    row.map((x, j) => (Math.abs(x) > 1e-12 * (covariance[i][i] + covariance[j][j]) ? x : 0)),
  );
  const { eigenvectorMatrix } = new EigenvalueDecomposition(cleaned, { assumeSymmetric: true });
  const sorted = [0, 1, 2]
    .map((i) => vectorAt(eigenvectorMatrix.getColumn(i), 0))
    .map((axis) => scaled(axis, Math.sign(axis[argmax(axis.map(Math.abs))])))
    // An eigenvalue is good only to 1e-16 of the largest, which would give a flat array a thickness.
    .map((axis) => ({ axis, spread: Math.sqrt(meanProduct(points, axis, axis)) }))
    .sort((a, b) => b.spread - a.spread);
  return { axes: sorted.map(({ axis }) => axis), spreads: sorted.map(({ spread }) => spread) };
}

/** The mean over the points of (r . a) (r . b). */
function meanProduct(points: Float64Array, a: Vector3, b: Vector3): number {
  let sum = 0;
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i];
    const y = points[i + 1];
    const z = points[i + 2];
    sum += (x * a[0] + y * a[1] + z * a[2]) * (x * b[0] + y * b[1] + z * b[2]);
  }
  return (3 * sum) / points.length;
}
