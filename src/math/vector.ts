// Vectors in three dimensions: gl-matrix's operations, as pure functions in float64.
import { vec3 } from 'gl-matrix';

export type Vector3 = readonly [x: number, y: number, z: number];

// gl-matrix would allocate float32, so each call is given a plain array to fill.
const blank = (): [number, number, number] => [0, 0, 0];

export const dot = (a: Vector3, b: Vector3): number => vec3.dot(a, b);

export const cross = (a: Vector3, b: Vector3): Vector3 => vec3.cross(blank(), a, b) as Vector3;

export const unit = (a: Vector3): Vector3 => vec3.normalize(blank(), a) as Vector3;

export const scaled = (a: Vector3, factor: number): Vector3 => vec3.scale(blank(), a, factor) as Vector3;

/** a + factor b. */
export const along = (a: Vector3, b: Vector3, factor: number): Vector3 =>
  vec3.scaleAndAdd(blank(), a, b, factor) as Vector3;

/** Row `index` of an N x 3 array. */
export function vectorAt(values: ArrayLike<number>, index: number): Vector3 {
  return [values[3 * index], values[3 * index + 1], values[3 * index + 2]];
}

export const minus = (a: Vector3, b: Vector3): Vector3 => vec3.subtract(blank(), a, b) as Vector3;

export const distance = (a: Vector3, b: Vector3): number => vec3.distance(a, b);

/** The point a share t of the way from a to b. */
export const between = (a: Vector3, b: Vector3, t: number): Vector3 => vec3.lerp(blank(), a, b, t) as Vector3;

/** The mirror image of a vector in the plane with that unit normal. */
export const reflect = (v: Vector3, normal: Vector3): Vector3 => along(v, normal, -2 * dot(v, normal));

export const COORDINATE_AXES: readonly Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Whether all points of a flat list of [x, y, z] coincide. */
export function isOnePlace(points: Float64Array): boolean {
  return points.every((x, i) => x === points[i % 3]);
}
