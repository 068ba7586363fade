// The axes of a field, as in TR 38.901: theta points down from the zenith, and phi towards greater azimuth.
import { type Angles, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import type { Vector3 } from '../../math/vector.ts';

/** The unit vectors theta and phi at a direction. */
export function transverseAxes({ azimuthDeg, elevationDeg }: Angles): readonly [theta: Vector3, phi: Vector3] {
  const [azimuth, elevation] = [azimuthDeg * RADIANS_PER_DEGREE, elevationDeg * RADIANS_PER_DEGREE];
  const [cos, sin, rise] = [Math.cos(azimuth), Math.sin(azimuth), Math.sin(elevation)];
  return [
    [rise * cos, rise * sin, -Math.cos(elevation)],
    [-sin, cos, 0],
  ];
}

/** The cosine and the sine of the angle from theta to a vector `across` a unit vector, towards phi. */
export function angleFromTheta({ 0: x, 1: y, 2: z }: Vector3, across: Vector3): readonly [cos: number, sin: number] {
  const level = Math.sqrt(x * x + y * y);
  const [cos, sin] = level > 0 ? [x / level, y / level] : [Math.cos(Math.atan2(y, x)), 0];
  return [z * (cos * across[0] + sin * across[1]) - level * across[2], cos * across[1] - sin * across[0]];
}
