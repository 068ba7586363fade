// A local parametrisation of directions. Angles do not serve: elevation has no gradient in a flat array's plane, and
// azimuth none at a pole. The phase across the array is nearly linear in direction cosines everywhere.
import type { DirectionFrame } from '../../compute/device-work.ts';
import { clamp } from '../../math/numbers.ts';
import type { Vector3 } from '../../math/vector.ts';
import { along, cross, dot, scaled, unit } from '../../math/vector.ts';
import { WIDEST_TURN } from '../tuning.ts';
import type { Domain } from './domain.ts';
import { alongCut, clearanceDeg, isOnCut, place, seenGap, UP } from './domain.ts';

/** Two numbers, a and b, that move a direction. Both are 0 at the direction itself. */
export interface DirectionCoordinates {
  /** The change of the unit vector for a unit of each number, as far as the array sees it. */
  readonly tangents: readonly [Vector3, Vector3];
  readonly frame: DirectionFrame;
  /** How far each number may fall and rise. Both are 0 for one that is fixed. */
  readonly low: readonly number[];
  readonly high: readonly number[];
  /** The direction after a step, whatever the search ranges. */
  turn(a: number, b: number): Vector3;
}

const NONE: Vector3 = [0, 0, 0];

/** The coordinates at `e`. On an edge of the user's ranges they leave no room to cross it, and on a scan's cut none to leave it. */
export function directionCoordinates(domain: Domain, e: Vector3): DirectionCoordinates {
  if (isOnCut(domain, e)) return directionCoordinates(alongCut(domain), e);
  const onEdge = domain.confined && clearanceDeg(domain, e) < 1e-5;
  const free = unconfinedCoordinates(domain, e, onEdge);
  const leavesRanges = (i: number, step: number): boolean => {
    if (!onEdge) return false;
    const wanted = free.turn(i === 0 ? step : 0, i === 1 ? step : 0);
    return seenGap(domain, place(domain, wanted), wanted) > 0.01 * seenGap(domain, e, wanted);
  };
  return {
    ...free,
    low: free.low.map((room, i) => (leavesRanges(i, -1e-6) ? 0 : Math.max(room, -WIDEST_TURN))),
    high: free.high.map((room, i) => (leavesRanges(i, 1e-6) ? 0 : Math.min(room, WIDEST_TURN))),
  };
}

/** Chooses the coordinates that suit the array's shape. The pole is the axis about which it is most nearly round. */
function unconfinedCoordinates(domain: Domain, e: Vector3, onEdge: boolean): DirectionCoordinates {
  const { axes, spreads, rank } = domain;
  if (rank === 1) return coneCoordinates(e, axes[0], domain.side);
  const level = rank === 2 && Math.abs(axes[2][2]) > 1 - 1e-9;
  // On an edge of the user's ranges, one coordinate must run along it.
  if (onEdge && !level && Math.abs(e[2]) < 0.999) return cylinderCoordinates(e, UP);
  if (rank === 2) return planeCoordinates(e, axes[2], axes[0], false);
  const needle = spreads[0] * spreads[2] > spreads[1] ** 2;
  const [pole, poleSpread] = needle ? [axes[0], spreads[0]] : [axes[2], spreads[2]];
  const height = Math.abs(dot(e, pole));
  const nearPole = spreads[1] * height > poleSpread * Math.sqrt(Math.max(0, 1 - height * height)) || height > 0.9999;
  return nearPole ? planeCoordinates(e, pole, axes[1], true) : cylinderCoordinates(e, pole);
}

/** For a line: a is the cosine of the angle to it, and b is fixed. */
function coneCoordinates(e: Vector3, axis: Vector3, side: Vector3): DirectionCoordinates {
  const u = clamp(dot(e, axis), -1, 1);
  const outward = Math.abs(u) < 1 - 1e-12 ? unit(along(e, axis, -u)) : side;
  return {
    tangents: [axis, NONE],
    frame: { isPlane: false, pole: axis, outward },
    low: [-1 - u, 0],
    high: [1 - u, 0],
    turn(a) {
      const next = clamp(u + a, -1, 1);
      return along(scaled(axis, next), outward, Math.sqrt(1 - next * next));
    },
  };
}

/** The direction's projection on the plane across `pole`: a moves it outwards, and b round. */
function planeCoordinates(e: Vector3, pole: Vector3, fallback: Vector3, poleIsSeen: boolean): DirectionCoordinates {
  const height = dot(e, pole);
  const shadow = along(e, pole, -height);
  const radius = Math.min(1, Math.hypot(...shadow));
  const outward = radius > 1e-9 ? unit(shadow) : fallback;
  const round = cross(pole, outward);
  return {
    tangents: [poleIsSeen ? along(outward, pole, -radius / height) : outward, round],
    frame: { isPlane: true, pole, outward },
    low: [-1, -1],
    high: [1 - radius, 1],
    turn(a, b) {
      // A step round keeps a direction in the plane there: past the rim, it is drawn back.
      const next = along(along(shadow, outward, a), round, b);
      const rest = 1 - dot(next, next);
      return rest > 1e-15 ? along(next, pole, (height < 0 ? -1 : 1) * Math.sqrt(rest)) : unit(next);
    },
  };
}

/** a is the height along `pole`, and b the arc round it. */
function cylinderCoordinates(e: Vector3, pole: Vector3): DirectionCoordinates {
  const height = dot(e, pole);
  const radius = Math.sqrt(1 - height * height);
  const outward = unit(along(e, pole, -height));
  const round = cross(pole, outward);
  return {
    tangents: [along(pole, outward, -height / radius), round],
    frame: { isPlane: false, pole, outward },
    low: [-1 - height, -radius],
    high: [1 - height, radius],
    turn(a, b) {
      const next = clamp(height + a, -1, 1);
      const level = along(scaled(outward, Math.cos(b / radius)), round, Math.sin(b / radius));
      return along(scaled(pole, next), level, Math.sqrt(1 - next * next));
    },
  };
}
