// The map U of a specular path (specular.ts), in a form that stays smooth while the fit turns both directions.
import { along, cross, dot, scaled, unit, type Vector3 } from '../../math/vector.ts';

/** U takes `leaving`, a vector across the departure, to `arriving`, one across the arrival, both as in `Point`. */
export interface Mirror {
  readonly arriving: Vector3;
  readonly leaving: Vector3;
  /** The determinant of U. */
  readonly parity: 1 | -1;
}

/** The unit vector across `e` that is nearest to `near`. */
export function across(e: Vector3, near: Vector3): Vector3 {
  const rest = along(near, e, -dot(near, e));
  return dot(rest, rest) > 1e-12 ? unit(rest) : unit(cross(e, Math.abs(e[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
}

/** Gives t -> U t, for a path that arrives from `e` and leaves towards `leavingE`. */
export function imageOf(e: Vector3, leavingE: Vector3, mirror: Mirror): (t: Vector3) => Vector3 {
  const [a, b] = [across(e, mirror.arriving), across(leavingE, mirror.leaving)];
  const [aSide, bSide] = [cross(e, a), cross(leavingE, b)];
  return (t) => along(along(scaled(e, -dot(t, leavingE)), a, dot(t, b)), aSide, -mirror.parity * dot(t, bSide));
}

/** The mirror with its image turned about the arrival by that many radians. */
export function rolled(e: Vector3, leavingE: Vector3, mirror: Mirror, angle: number): Mirror {
  const a = across(e, mirror.arriving);
  const arriving = along(scaled(a, Math.cos(angle)), cross(e, a), Math.sin(angle));
  return { arriving, leaving: across(leavingE, mirror.leaving), parity: mirror.parity };
}
