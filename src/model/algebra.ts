import { vec3 } from 'gl-matrix';
import type { Complex } from './path.ts';
import type { Vector3 } from './sounding.ts';

// gl-matrix would allocate float32, so each call is given a plain array to fill.
const blank = (): [number, number, number] => [0, 0, 0];

export const dot = (a: Vector3, b: Vector3): number => vec3.dot(a, b);
export const cross = (a: Vector3, b: Vector3): Vector3 => vec3.cross(blank(), a, b) as Vector3;
export const unit = (a: Vector3): Vector3 => vec3.normalize(blank(), a) as Vector3;
export const scaled = (a: Vector3, factor: number): Vector3 => vec3.scale(blank(), a, factor) as Vector3;
/** a + factor b. */
export const along = (a: Vector3, b: Vector3, factor: number): Vector3 =>
  vec3.scaleAndAdd(blank(), a, b, factor) as Vector3;

export const clamp = (x: number, low: number, high: number): number => Math.min(high, Math.max(low, x));

export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});
export const squared = (a: Complex): number => a.re * a.re + a.im * a.im;
/** magnitude exp(j 2 pi turns). */
export const polar = (magnitude: number, turns: number): Complex => ({
  re: magnitude * Math.cos(2 * Math.PI * turns),
  im: magnitude * Math.sin(2 * Math.PI * turns),
});

/** The index of the greatest value. */
export function argmax(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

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

/** Row `index` of an N x 3 array. */
export function vectorAt(values: ArrayLike<number>, index: number): Vector3 {
  return [values[3 * index], values[3 * index + 1], values[3 * index + 2]];
}
