// What one port receives of each polarisation. A field is [theta, phi], along the unit vectors of TR 38.901: theta
// points down from the zenith, and phi towards greater azimuth.
import { type Angles, anglesOf, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { type Complex, combination } from '../../math/complex.ts';
import { along, dot, type Vector3 } from '../../math/vector.ts';
import type { Pattern } from './antenna.ts';
import { inAntennaFrame, patternField, tableComponents } from './antenna.ts';

export type Field = readonly [theta: Complex, phi: Complex];

/** One port's antenna, and how it is mounted. Angles are in radians. */
export interface Port {
  /** Isotropic unless given. */
  readonly pattern?: Pattern;
  /** The port's place among those of its end, from 0. */
  readonly index: number;
  readonly facing: number;
  readonly tilt: number;
  /** The turn about boresight: 0 leaves a vertical antenna vertical, and a right angle makes it horizontal. */
  readonly slant: number;
}

/** The unit vectors theta and phi at a direction. */
export function transverseAxes({ azimuthDeg, elevationDeg }: Angles): readonly [theta: Vector3, phi: Vector3] {
  const [azimuth, elevation] = [azimuthDeg * RADIANS_PER_DEGREE, elevationDeg * RADIANS_PER_DEGREE];
  const [cos, sin, rise] = [Math.cos(azimuth), Math.sin(azimuth), Math.sin(elevation)];
  return [
    [rise * cos, rise * sin, -Math.cos(elevation)],
    [-sin, cos, 0],
  ];
}

/**
 * A port's field for a path that has the direction `e` at the centroid and `seen` at the port, in the axes at `e`.
 * A scalar pattern is read at `e`, and is split as [cos slant, sin slant]. A polarised one is read at `seen`, and turns
 * with the antenna.
 */
export function portField(port: Port, e: Vector3, seen: Vector3, frequencyHz: number): Field {
  const { pattern, facing, tilt, slant } = port;
  const [cos, sin] = [Math.cos(slant), Math.sin(slant)];
  if (pattern?.kind !== 'polarised') {
    const { re, im } = pattern ? patternField(pattern, inAntennaFrame(e, facing, tilt), frequencyHz) : { re: 1, im: 0 };
    return [
      { re: cos * re, im: cos * im },
      { re: sin * re, im: sin * im },
    ];
  }
  const own = (vector: Vector3): Vector3 => {
    const [x, y, z] = inAntennaFrame(vector, facing, tilt);
    return [x, cos * y + sin * z, cos * z - sin * y];
  };
  const towards = own(seen);
  const [theta, phi] = tableComponents(pattern, port.index % pattern.ports, towards, frequencyHz);
  const [ownTheta, ownPhi] = transverseAxes(anglesOf(towards));
  const [first, second] = transverseAxes(anglesOf(e)).map((axis) => {
    // The least turn that takes e to `seen` carries the axis to the port.
    const there = own(along(axis, along(e, seen, 1), -dot(axis, seen) / (1 + dot(e, seen) || 1)));
    return combination(theta, dot(ownTheta, there), phi, dot(ownPhi, there));
  });
  return [first, second];
}
