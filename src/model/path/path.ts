import type { Angles } from '../../math/angles.ts';
import type { Complex } from '../../math/complex.ts';

/** One propagation path as the array's centroid sees it: Theta_l of eq. (1). */
export interface Path extends Angles {
  /** From the centroid to the source; null for a plane wave. */
  readonly distanceM: number | null;
  readonly delayNs: number;
  /** What an isotropic element at the centroid receives in the middle of the band, without the delay's phase. */
  readonly gain: Complex;
  /**
   * For a path that only a part of the array sees, its amplitude at each element, in the sounding's order. The largest
   * is 1, so `gain` is that of the element which sees it best. Null or absent if all elements see it alike.
   */
  readonly visibility?: readonly number[] | null;
  /** With a warped array, the cosine between the path and the warp's normal, as fitted. Its sign tells the side. */
  readonly normalCosine?: number;
}

/** |gain|^2. */
export function pathPower({ gain }: Pick<Path, 'gain'>): number {
  return gain.re ** 2 + gain.im ** 2;
}
