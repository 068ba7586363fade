import { along, dot } from '../model/algebra.ts';
import type { Vector3 } from '../model/sounding.ts';

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** The least and the greatest value; [Infinity, -Infinity] of none. */
export function extent(values: Iterable<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const x of values) {
    if (x < low) low = x;
    if (x > high) high = x;
  }
  return [low, high];
}

export const minus = (a: Vector3, b: Vector3): Vector3 => along(a, b, -1);

export const distance = (a: Vector3, b: Vector3): number => Math.hypot(...minus(a, b));

/** The point a share t of the way from a to b. */
export const between = (a: Vector3, b: Vector3, t: number): Vector3 => along(a, minus(b, a), t);

/** The mirror image of a vector in the plane with that unit normal. */
export const reflect = (v: Vector3, normal: Vector3): Vector3 => along(v, normal, -2 * dot(v, normal));
