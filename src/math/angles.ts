// Directions as azimuth and elevation, and as unit vectors.
import type { Vector3 } from './vector.ts';

export const RADIANS_PER_DEGREE = Math.PI / 180;

export interface Angles {
  /** From +x towards +y, in (-180, 180]. */
  readonly azimuthDeg: number;
  /** Up from the x-y plane, in [-90, 90]; this is not the zenith angle. */
  readonly elevationDeg: number;
}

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
