import type { Vector3 } from './vector.ts';
import { along, scaled } from './vector.ts';

export interface PrincipalAxes {
  /** Widest first. */
  readonly axes: readonly Vector3[];
  /** The points' standard deviation along each. */
  readonly spreads: readonly number[];
}

/** The principal axes of centred points, N x 3, by Jacobi rotations. Equal spreads keep the coordinate axes. */
export function principalAxes(points: Float64Array): PrincipalAxes {
  const axes: Vector3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const moment = (a: Vector3, b: Vector3): number => {
    let sum = 0;
    for (let i = 0; i < points.length; i += 3) {
      const [x, y, z] = [points[i], points[i + 1], points[i + 2]];
      sum += (x * a[0] + y * a[1] + z * a[2]) * (x * b[0] + y * b[1] + z * b[2]);
    }
    return (3 * sum) / points.length;
  };
  for (let turn = 0, still = 0; turn < 36 && still < 3; turn++) {
    const [i, j] = [turn % 3, (turn + 1) % 3];
    const [ii, jj, ij] = [moment(axes[i], axes[i]), moment(axes[j], axes[j]), moment(axes[i], axes[j])];
    still = Math.abs(ij) <= 1e-12 * (ii + jj) ? still + 1 : 0;
    if (still) continue;
    const angle = Math.atan((2 * ij) / (ii - jj)) / 2;
    [axes[i], axes[j]] = [
      along(scaled(axes[i], Math.cos(angle)), axes[j], Math.sin(angle)),
      along(scaled(axes[j], Math.cos(angle)), axes[i], -Math.sin(angle)),
    ];
  }
  const sorted = axes.map((axis) => ({ axis, spread: Math.sqrt(moment(axis, axis)) }));
  sorted.sort((a, b) => b.spread - a.spread);
  return { axes: sorted.map(({ axis }) => axis), spreads: sorted.map(({ spread }) => spread) };
}
