import { mean } from 'd3-array';
import type { Angles } from '../../math/angles.ts';
import { type Complex, squared } from '../../math/complex.ts';
import { decibels } from '../../math/numbers.ts';
import type { Vector3 } from '../../math/vector.ts';

/** One propagation path as the array's centroid sees it: Theta_l of eq. (1). */
export interface Path extends Angles {
  /** From the centroid to the source; null for a plane wave. */
  readonly distanceM: number | null;
  readonly delayNs: number;
  /** What an isotropic element at the centroid receives in the middle of the band, without the delay's phase. */
  readonly gain: Complex;
  /**
   * In a sounding with times: the shift in the middle of the band, positive for a path that shortens. All else is then
   * stated at the mean time.
   */
  readonly dopplerHz?: number;
  /**
   * For a path that only a part of the array sees, its amplitude at each element, in the sounding's order. The largest
   * is 1, so `gain` is that of the element which sees it best. Null or absent if all elements see it alike.
   */
  readonly visibility?: readonly number[] | null;
  /**
   * For a path that passes a knife edge: the Fresnel-Kirchhoff parameter at each element in the middle of the band, positive
   * where the element is lit. It rebuilds the fringes, and `visibility` is then their amplitude there.
   */
  readonly clearance?: readonly number[];
  /**
   * For a near source and directive elements whose pattern was not given: each element's level relative to `gain`, in the
   * middle of the band. These decibels grow with the square of the frequency.
   */
  readonly taperDb?: readonly number[];
  /** K factors with a mean square of 1, which multiply the response. `gain` is then the rms over the band. Null if flat. */
  readonly spectrum?: readonly Complex[] | null;
  /** Where a power law fits: the spectrum is proportional to f to this power, on top of the amplitude law. */
  readonly spectrumExponent?: number | null;
  /**
   * For a wave from a straight edge: its two radii of curvature. The first is `distanceM`, to the edge. The second is to the
   * source behind it, and null if infinite. Null or absent for a spherical wave.
   */
  readonly radiiM?: readonly [number, number | null] | null;
  /** With `radiiM`: the unit vector along the edge, which lies across the path's direction. Its sign means nothing. */
  readonly edgeAxis?: Vector3;
  /** With a warped array, the cosine between the path and the warp's normal, as fitted. Its sign tells the side. */
  readonly normalCosine?: number;
  /** With a transmitting array: the same path as the transmitter's centroid sees it, in that end's coordinates. */
  readonly departure?: Departure;
  /** For a direct or specular path, which couples the two ends. Null or absent if each end sees a point of its own. */
  readonly specular?: Specular | null;
  /**
   * With two polarisations: P as [theta, phi of arrival][theta, phi of departure], in the units of `gain`. An entry that
   * the ports cannot measure is null. |gain|^2 is then the power in the measured part, for each polarisation sent.
   */
  readonly polarisation?: readonly (readonly (Complex | null)[])[];
  /** Where that has a null: the least matrix that gives the measured channel. It rebuilds that, and means no more. */
  readonly fittedPolarisation?: readonly (readonly Complex[])[];
}

/** The direction in which a path leaves, and the distance to its first bounce or to the receiver's image. */
export type Departure = Pick<
  Path,
  | 'azimuthDeg'
  | 'elevationDeg'
  | 'distanceM'
  | 'visibility'
  | 'clearance'
  | 'taperDb'
  | 'radiiM'
  | 'edgeAxis'
  | 'normalCosine'
>;

/** How the transmitter's image is turned (specular.ts). A direct path has 0 and 1 if both ends share their axes. */
export interface Specular {
  readonly rollDeg: number;
  /** The determinant of U: each reflection changes its sign. */
  readonly parity: 1 | -1;
}

/** |gain|^2. */
export function pathPower({ gain }: Pick<Path, 'gain'>): number {
  return gain.re ** 2 + gain.im ** 2;
}

/**
 * A path's power averaged over the elements of both ends, which is what every statistic weighs it by. A partly visible
 * path's gain is that of the elements which see it best, and so overstates what the array receives.
 */
export function meanPower(path: Pick<Path, 'gain' | 'visibility' | 'taperDb' | 'departure'>): number {
  const share = ({ visibility, taperDb }: Partial<Departure> = {}): number =>
    mean(visibility ?? taperDb ?? [1], (_, m) => (visibility?.[m] ?? 1) ** 2 * 10 ** ((taperDb?.[m] ?? 0) / 10)) ?? 1;
  return pathPower(path) * share(path) * share(path.departure);
}

/** The co-polar power over the cross-polar, each as the mean of its measured entries; null unless there are both. */
export function crossPolarisationDb({ polarisation: p }: Pick<Path, 'polarisation'>): number | null {
  if (!p) return null;
  const [co, across] = [
    [p[0][0], p[1][1]],
    [p[0][1], p[1][0]],
  ].map((entries) => mean(entries, (entry) => entry && squared(entry)));
  return co && across ? decibels(co / across) : null;
}
