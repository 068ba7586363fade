import type { Vector3 } from './sounding.ts';

export const LIGHT_SPEED = 299_792_458;
export const RADIANS_PER_DEGREE = Math.PI / 180;

export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** One propagation path as the array's centroid sees it: Theta_l of eq. (1). */
export interface Path {
  /** From +x towards +y, in (-180, 180]. */
  readonly azimuthDeg: number;
  /** Up from the x-y plane, in [-90, 90]; this is not the zenith angle. */
  readonly elevationDeg: number;
  /** From the centroid to the source; null for a plane wave. */
  readonly distanceM: number | null;
  readonly delayNs: number;
  /** What an isotropic element at the centroid receives in the middle of the band, without the delay's phase. */
  readonly gain: Complex;
}

export type Angles = Pick<Path, 'azimuthDeg' | 'elevationDeg'>;

/** The unit vector towards a source. */
export function direction({ azimuthDeg, elevationDeg }: Angles): Vector3 {
  const [azimuth, elevation] = [azimuthDeg * RADIANS_PER_DEGREE, elevationDeg * RADIANS_PER_DEGREE];
  return [Math.cos(elevation) * Math.cos(azimuth), Math.cos(elevation) * Math.sin(azimuth), Math.sin(elevation)];
}

/** The azimuth and elevation of a vector of any length. */
export function anglesOf([x, y, z]: Vector3): Angles {
  return {
    azimuthDeg: wrapDegrees(Math.atan2(y, x) / RADIANS_PER_DEGREE),
    elevationDeg: Math.atan2(z, Math.hypot(x, y)) / RADIANS_PER_DEGREE + 0,
  };
}

/** The same angle in (-180, 180]. */
export function wrapDegrees(angleDeg: number): number {
  return angleDeg - 360 * Math.ceil((angleDeg - 180) / 360) + 0;
}

/** |gain|^2. */
export function pathPower({ gain }: Pick<Path, 'gain'>): number {
  return gain.re ** 2 + gain.im ** 2;
}

export function decibels(power: number): number {
  return 10 * Math.log10(power);
}
