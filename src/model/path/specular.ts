// A direct or specular path carries the transmitter's image to the receiver: a port at t from the transmitter's
// centroid appears at d0 e + U t. U is orthogonal and takes the departure e' to -e, which leaves a roll and a sign.
import type { Angles } from '../../math/angles.ts';
import { direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { along, dot, scaled, type Vector3 } from '../../math/vector.ts';
import { transverseAxes } from '../antenna/port-field.ts';
import type { Specular } from './path.ts';

/** Gives t -> U t, with U = -e e'^T + [theta phi] R(roll) diag(1, -parity) [theta' phi']^T. */
export function imageMap(arrival: Angles, departure: Angles, { rollDeg, parity }: Specular): (t: Vector3) => Vector3 {
  const [e, leaving] = [direction(arrival), direction(departure)];
  const [[theta, phi], [leavingTheta, leavingPhi]] = [transverseAxes(arrival), transverseAxes(departure)];
  const [cos, sin] = [Math.cos(rollDeg * RADIANS_PER_DEGREE), Math.sin(rollDeg * RADIANS_PER_DEGREE)];
  return (t) => {
    const [a, b] = [dot(t, leavingTheta), -parity * dot(t, leavingPhi)];
    return along(along(scaled(e, -dot(t, leaving)), theta, cos * a - sin * b), phi, sin * a + cos * b);
  };
}

/** The roll and the parity of an orthogonal map t -> U t that takes the departure to minus the arrival. */
export function specularOf(arrival: Angles, departure: Angles, image: (t: Vector3) => Vector3): Specular {
  const [theta, phi] = transverseAxes(arrival);
  const [a, b] = transverseAxes(departure).map(image);
  return {
    rollDeg: Math.atan2(dot(a, phi), dot(a, theta)) / RADIANS_PER_DEGREE + 0,
    parity: dot(a, theta) * dot(b, phi) < dot(a, phi) * dot(b, theta) ? 1 : -1,
  };
}
