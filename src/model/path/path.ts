import type { Angles } from '../../math/angles.ts';
import type { Complex } from '../../math/complex.ts';

/** One propagation path as the array's centroid sees it: Theta_l of eq. (1). */
export interface Path extends Angles {
  /** From the centroid to the source; null for a plane wave. */
  readonly distanceM: number | null;
  readonly delayNs: number;
  /** What an isotropic element at the centroid receives in the middle of the band, without the delay's phase. */
  readonly gain: Complex;
}

/** |gain|^2. */
export function pathPower({ gain }: Pick<Path, 'gain'>): number {
  return gain.re ** 2 + gain.im ** 2;
}
