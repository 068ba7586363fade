// The parameters of a path in a link. A step is [first end][second end][matrix], where each end has the `PARAMETERS` of
// one array. The second end has no delay, so that index holds a specular path's roll. The matrix has the real and the
// imaginary part of three changes; its fourth degree of freedom is the gain.
import { addScaled, energy, innerProduct } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { cross, dot, type Vector3 } from '../../math/vector.ts';
import { PLAIN_MATRIX } from '../../model/path/link-response.ts';
import { imageOf, type Mirror, rolled } from '../../model/path/mirror.ts';
import type { Point } from '../../model/path/point.ts';
import { matrixModes, modesOf } from '../../model/path/polarisation.ts';
import type { LinkParts } from '../../model/path/steering-vector.ts';
import type { Link } from '../../model/sounder.ts';
import { WIDEST_TURN } from '../tuning.ts';
import type { Range } from '../types.ts';
import type { Domain } from './domain.ts';
import type { LocalCoordinates } from './parameters.ts';
import { CURVATURE, coordinatesAt, DELAY, moved, PARAMETERS } from './parameters.ts';

/** Indices in a step. */
export const DEPARTURE = PARAMETERS;
const ROLL = DEPARTURE + DELAY;
const POLARISATION = 2 * PARAMETERS;

const FIXED: Range = [0, 0];

/** `earlier` are the matrix's changes at a point nearby. New ones may be quite different, where both modes are equally strong. */
export function linkCoordinates(
  domain: Domain,
  link: Link,
  { ends, fields }: LinkParts,
  earlier?: readonly Float64Array[],
): LocalCoordinates {
  const [{ point }, { point: leaving }] = ends;
  const { mirror, polarisation = PLAIN_MATRIX } = point;
  const arrival = coordinatesAt(domain, point);
  const second = domain.departure;
  const departure = second && coordinatesAt(second, leaving);
  const departureRooms = arrival.low.map((_, i): Range => {
    if (!second || !departure) return FIXED;
    if (i === DELAY) return mirror ? rollRoom(domain, second, point.e, leaving.e, mirror) : FIXED;
    return i === CURVATURE && mirror ? FIXED : [departure.low[i], departure.high[i]];
  });
  const changes = link.isPolarised ? (earlier ?? matrixChanges(polarisation, fields)) : [];
  const matrixRooms = Array.from(
    { length: link.isPolarised ? 6 : 0 },
    (_, i): Range => (changes[i >> 1] ? [-1, 1] : FIXED),
  );
  const rooms = [...departureRooms, ...matrixRooms];

  function movedRest(step: readonly number[], { e }: Point): Partial<Point> {
    const matrix = polarisation.slice();
    changes.forEach((change, i) => {
      addScaled(matrix, change, { re: step[POLARISATION + 2 * i] ?? 0, im: step[POLARISATION + 2 * i + 1] ?? 0 });
    });
    const own = arrival.low.map((_, i) => (i === DELAY ? 0 : (step[DEPARTURE + i] ?? 0)));
    const next = second && departure && { ...moved(second, departure, own), delayS: 0 };
    return {
      ...(link.isPolarised && { polarisation: matrix }),
      ...(next && { departure: next }),
      ...(next && mirror && { mirror: rolled(e, next.e, mirror, step[ROLL] ?? 0) }),
    };
  }
  return {
    ...arrival,
    low: [...arrival.low, ...rooms.map(([low]) => low)],
    high: [...arrival.high, ...rooms.map(([, high]) => high)],
    departure,
    matrixChanges: changes,
    movedRest,
  };
}

/**
 * A roll changes the term r . U t that couples the ends. Between two lines that term peaks where they are parallel, and
 * has no slope there. So a step may go only as far as the slope still outweighs the bend.
 */
function rollRoom(first: Domain, second: Domain, e: Vector3, leavingE: Vector3, mirror: Mirror): Range {
  const image = imageOf(e, leavingE, mirror);
  const sizeOf = (turned: (t: Vector3) => Vector3): number =>
    Math.sqrt(
      sum(
        first.axes.flatMap((r, i) =>
          second.axes.map((t, j) => (first.spreads[i] * second.spreads[j] * dot(r, turned(image(t)))) ** 2),
        ),
      ),
    );
  const [slope, bend] = [sizeOf((v) => cross(e, v)), sizeOf((v) => cross(e, cross(e, v)))];
  const room = slope > 1e-6 * bend ? Math.min(WIDEST_TURN, (0.8 * slope) / bend) : 0;
  return [-room, room];
}

/** Changes to a matrix whose signals are as strong as its own, and orthogonal to that and to each other. */
function matrixChanges(matrix: Float64Array, fields: readonly Float64Array[]): Float64Array[] {
  const modes = matrixModes(fields.map(modesOf)).filter(({ power }) => power > 0);
  // In these coordinates the norm of a matrix is that of its signal.
  const own = Float64Array.from(
    modes.flatMap((mode) => innerProduct(mode.matrix, matrix).map((x) => x * Math.sqrt(mode.power))),
  );
  const size = Math.sqrt(energy(own));
  if (size === 0) return [];
  const units = [own.map((x) => x / size)];
  const weakestFirst = modes
    .map((_, i) => i)
    .sort((a, b) => Math.hypot(own[2 * a], own[2 * a + 1]) - Math.hypot(own[2 * b], own[2 * b + 1]));
  for (const i of weakestFirst.slice(0, -1)) {
    const next = own.map((_, at) => (at === 2 * i ? 1 : 0));
    for (const other of units) addScaled(next, other, { re: -other[2 * i], im: other[2 * i + 1] });
    const length = Math.sqrt(energy(next));
    units.push(next.map((x) => x / length));
  }
  return units.slice(1).map((each) => {
    const change = new Float64Array(matrix.length);
    modes.forEach((mode, i) => {
      const factor = size / Math.sqrt(mode.power);
      addScaled(change, mode.matrix, { re: factor * each[2 * i], im: factor * each[2 * i + 1] });
    });
    return change;
  });
}
