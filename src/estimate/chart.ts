// Local coordinates in which a path can be moved. Angles do not serve: elevation has no gradient in a flat array's
// plane, and azimuth none at a pole. Direction cosines along the array are nearly linear in the phase everywhere.
import { clamp } from '../math/numbers.ts';
import type { Vector3 } from '../math/vector.ts';
import { along, cross, dot, scaled, unit } from '../math/vector.ts';
import type { Point } from '../model/path/steering-vector.ts';
import { clearanceDeg, type Domain, place, placeDelay, seenGap, UP } from './domain.ts';

/** A step has four numbers: two of direction, then curvature, then delay in seconds. */
export const PARAMETERS = 4;
export const CURVATURE = 2;
export const DELAY = 3;

export interface Chart {
  /** The change of direction for a unit of each of the first two numbers, as far as the array sees it. */
  readonly tangents: readonly [Vector3, Vector3];
  /** How far each number may fall and rise. Both are 0 for one that is fixed. */
  readonly low: readonly number[];
  readonly high: readonly number[];
  /** The direction after a step, whatever the ranges. */
  turn(a: number, b: number): Vector3;
}

const NONE: Vector3 = [0, 0, 0];
/** The tangents hold for about this many radians. */
const WIDEST_TURN = 0.3;
const PROBE = 1e-6;

export function chartAt(domain: Domain, { e, curvature, delayS }: Point): Chart {
  const onEdge = domain.confined && clearanceDeg(domain, e) < 1e-5;
  const chart = directionChart(domain, e, onEdge);
  const blocked = (i: number, step: number): boolean => {
    if (!onEdge) return false;
    const wanted = chart.turn(i === 0 ? step : 0, i === 1 ? step : 0);
    return seenGap(domain, place(domain, wanted), wanted) > 0.01 * seenGap(domain, e, wanted);
  };
  const delayRoom = (edge: number, sign: number): number =>
    domain.wraps ? sign * Number.POSITIVE_INFINITY : edge - delayS;
  return {
    ...chart,
    low: [
      ...chart.low.map((room, i) => (blocked(i, -PROBE) ? 0 : Math.max(room, -WIDEST_TURN))),
      domain.curvature[0] - curvature,
      delayRoom(domain.delayS[0], -1),
    ],
    high: [
      ...chart.high.map((room, i) => (blocked(i, PROBE) ? 0 : Math.min(room, WIDEST_TURN))),
      domain.curvature[1] - curvature,
      delayRoom(domain.delayS[1], 1),
    ],
  };
}

/** The point after a step, kept within the domain. */
export function moved(domain: Domain, point: Point, chart: Chart, step: ArrayLike<number>): Point {
  const [least, most] = domain.curvature;
  const curvature = point.curvature + step[CURVATURE];
  return {
    e: place(domain, chart.turn(step[0], step[1])),
    // Rounding must not leave a plane wave with a distance of 1e17 m.
    curvature: curvature - least < 1e-12 * most ? least : Math.min(curvature, most),
    delayS: placeDelay(domain, point.delayS + step[DELAY]),
  };
}

function directionChart(domain: Domain, e: Vector3, onEdge: boolean): Chart {
  const { axes, spreads, rank } = domain;
  if (rank === 1) return lineChart(e, axes[0], domain.side);
  const level = rank === 2 && Math.abs(axes[2][2]) > 1 - 1e-9;
  // On an edge of the user's ranges, one coordinate must run along it.
  if (onEdge && !level && Math.abs(e[2]) < 0.999) return roundChart(e, UP);
  if (rank === 2) return flatChart(e, axes[2], axes[0], false);
  const needle = spreads[0] * spreads[2] > spreads[1] ** 2;
  const [pole, poleSpread] = needle ? [axes[0], spreads[0]] : [axes[2], spreads[2]];
  const height = Math.abs(dot(e, pole));
  const nearPole = spreads[1] * height > poleSpread * Math.sqrt(Math.max(0, 1 - height * height)) || height > 0.9999;
  return nearPole ? flatChart(e, pole, axes[1], true) : roundChart(e, pole);
}

/** The cosine of the angle to a line. */
function lineChart(e: Vector3, axis: Vector3, side: Vector3): Chart {
  const u = clamp(dot(e, axis), -1, 1);
  const outward = Math.abs(u) < 1 - 1e-12 ? unit(along(e, axis, -u)) : side;
  return {
    tangents: [axis, NONE],
    low: [-1 - u, 0],
    high: [1 - u, 0],
    turn(a) {
      const next = clamp(u + a, -1, 1);
      return along(scaled(axis, next), outward, Math.sqrt(1 - next * next));
    },
  };
}

/** The direction's shadow on the plane across `pole`: outwards, and round. */
function flatChart(e: Vector3, pole: Vector3, fallback: Vector3, poleIsSeen: boolean): Chart {
  const height = dot(e, pole);
  const shadow = along(e, pole, -height);
  const radius = Math.min(1, Math.hypot(...shadow));
  const outward = radius > 1e-9 ? unit(shadow) : fallback;
  const round = cross(pole, outward);
  return {
    tangents: [poleIsSeen ? along(outward, pole, -radius / height) : outward, round],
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

/** The height along `pole`, and the arc round it. */
function roundChart(e: Vector3, pole: Vector3): Chart {
  const height = dot(e, pole);
  const radius = Math.sqrt(1 - height * height);
  const outward = unit(along(e, pole, -height));
  const round = cross(pole, outward);
  return {
    tangents: [along(pole, outward, -height / radius), round],
    low: [-1 - height, -radius],
    high: [1 - height, radius],
    turn(a, b) {
      const next = clamp(height + a, -1, 1);
      const level = along(scaled(outward, Math.cos(b / radius)), round, Math.sin(b / radius));
      return along(scaled(pole, next), level, Math.sqrt(1 - next * next));
    },
  };
}
