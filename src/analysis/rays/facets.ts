import { clamp } from '../../math/numbers.ts';
import type { Vector3 } from '../../math/vector.ts';
import { along, distance, dot, minus } from '../../math/vector.ts';
import type { Room, Surface } from '../../model/room.ts';

/** One flat piece of a room. */
export interface Facet {
  readonly name: string;
  /** Whether it stops every wave. An obstacle does not. */
  readonly solid: boolean;
  readonly normal: Vector3;
  /** The point of the facet that is nearest to p. */
  nearest(p: Vector3): Vector3;
  /** How far p is from the nearest edge that can diffract. */
  edgeDistance(p: Vector3): number;
}

export interface Hit {
  readonly facet: Facet;
  readonly distanceM: number;
}

export const TOUCH_M = 1e-7;

export function facetsOf(room: Room): Facet[] {
  const uprights = (surfaces: readonly Surface[], kind: string, solid: boolean): Facet[] =>
    surfaces.flatMap(({ name, pointsM, heightsM = [-Infinity, Infinity] }, i) =>
      pointsM.slice(1).map((to, j) => upright(name ?? `${kind} ${i + 1}`, solid, pointsM[j], to, heightsM)),
    );
  const level = (name: string, z: number | undefined): Facet[] =>
    z === undefined
      ? []
      : [{ name, solid: true, normal: [0, 0, 1], nearest: (p) => [p[0], p[1], z], edgeDistance: () => Infinity }];
  return [
    ...uprights(room.walls, 'wall', true),
    ...uprights(room.obstacles ?? [], 'obstacle', false),
    ...level('floor', room.floorM),
    ...level('ceiling', room.ceilingM),
  ];
}

type Pair = readonly [number, number];

function upright(name: string, solid: boolean, from: Pair, to: Pair, [bottom, top]: Pair): Facet {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  const tangent: Vector3 = [(to[0] - from[0]) / length, (to[1] - from[1]) / length, 0];
  const offset = (p: Vector3): number => clamp(dot(minus(p, [...from, 0]), tangent), 0, length);
  const nearest = (p: Vector3): Vector3 => along([...from, clamp(p[2], bottom, top)], tangent, offset(p));
  return {
    name,
    solid,
    normal: [-tangent[1], tangent[0], 0],
    nearest,
    edgeDistance(p) {
      const q = nearest(p);
      return Math.hypot(distance(p, q), Math.min(offset(p), length - offset(p), q[2] - bottom, top - q[2]));
    },
  };
}

/** The first facet that a ray meets within `reachM`, other than those that it has just touched at its origin. */
export function firstHit(
  facets: readonly Facet[],
  origin: Vector3,
  heading: Vector3,
  reachM: number,
  touched: readonly Facet[] = [],
): Hit | undefined {
  let hit: Hit | undefined;
  for (const facet of facets) {
    const distanceM = dot(minus(facet.nearest(origin), origin), facet.normal) / dot(heading, facet.normal);
    // A ray that leaves one side of a corner may meet the other at once.
    const corner = touched.length > 0 && touched.every((other) => Math.abs(dot(facet.normal, other.normal)) < 0.999);
    if (!(distanceM > (corner ? -TOUCH_M : TOUCH_M) && distanceM < (hit?.distanceM ?? reachM))) continue;
    const point = along(origin, heading, distanceM);
    if (distance(facet.nearest(point), point) < TOUCH_M) hit = { facet, distanceM };
  }
  return hit;
}
