import type { Deviations, Estimate } from '../../estimate/types.ts';
import { direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import type { Vector3 } from '../../math/vector.ts';
import { along, between, distance, dot, minus, reflect, unit } from '../../math/vector.ts';
import { LIGHT_SPEED } from '../../model/options.ts';
import type { Path } from '../../model/path/path.ts';
import type { Room } from '../../model/room.ts';
import { checkRoom } from './check-room.ts';
import { type Facet, facetsOf, firstHit, TOUCH_M } from './facets.ts';

/**
 * 'reflection' is specular, once or more. 'diffraction' (at an edge) and 'scattering' (elsewhere) are single bounces.
 * An 'unexplained' ray is followed through specular bounces too, but does not end at the transmitter.
 */
export type Mechanism = 'direct' | 'reflection' | 'diffraction' | 'scattering' | 'unexplained';

/** A path traced back from the array, in the room's coordinates. */
export interface TracedRay {
  readonly mechanism: Mechanism;
  /** The array, each bounce, and the point where the path's delay runs out. */
  readonly pointsM: readonly Vector3[];
  /** What each bounce is on; null for a scatterer that the room does not list. */
  readonly bounces: readonly (string | null)[];
  /** From the ray's end to the transmitter. */
  readonly missM: number;
  /** The point at the path's distance along the ray, or its end if the ray is shorter. Null for a plane wave. */
  readonly sourceM: Vector3 | null;
  /** Whether the path's distance exceeds the ray's length by more than its uncertainty allows. */
  readonly sourceBeyondEnd: boolean;
  /** Whether the ray leaves in the mirror image of the path's direction, which the array cannot tell from it. */
  readonly mirrored: boolean;
}

/** The name under which the library exports a traced ray. */
export type Track = TracedRay;

export interface TraceOptions {
  readonly waveSpeed?: number;
  /** Unit vectors along which the array has no extent, such as [0, 0, 1] for a horizontal ring. */
  readonly blindAxes?: readonly Vector3[];
}

type Route = Pick<TracedRay, 'mechanism' | 'pointsM' | 'bounces'>;
type TracedPath = Path & { readonly std?: Deviations };

/** How a path's ray leaves the array, and by how much its end may miss the transmitter, sideways and in height. */
interface Launch {
  readonly heading: Vector3;
  readonly lengthM: number;
  readonly acrossM: number;
  readonly uprightM: number;
  /** Whether the path's source distance fits that many metres. */
  fits(distanceM: number): boolean;
}

const DEFAULT_TOLERANCE_M = 0.25;
/** Beyond this many bounces a ray would meet the transmitter by chance. */
const MOST_BOUNCES = 6;
const MOST_ROUTES = 256;
/** A flat array's bound on an angle grows without limit near its plane, though the true error does not. */
const MOST_SLACK_DEG = 5;
const RANK: Record<Mechanism, number> = { direct: 0, reflection: 1, diffraction: 2, scattering: 3, unexplained: 4 };

/** Traces each path back through the room, as in the paper's section V-E. Delays must count from the transmitter. */
export function tracePaths(paths: readonly TracedPath[], room: Room, options: TraceOptions = {}): TracedRay[] {
  const { waveSpeed = LIGHT_SPEED, blindAxes = [] } = options;
  const facets = facetsOf(room);
  const toleranceM = room.toleranceM ?? DEFAULT_TOLERANCE_M;
  const turn = (room.arrayHeadingDeg ?? 0) * RADIANS_PER_DEGREE;
  return paths.map((path) => {
    const lengthM = Math.max(0, path.delayNs * 1e-9 * waveSpeed);
    const slack = (stdDeg: number | null = 0): number =>
      toleranceM + lengthM * Math.min(3 * (stdDeg ?? Infinity), MOST_SLACK_DEG) * RADIANS_PER_DEGREE;
    const stdM = path.std ? (path.std.distanceM ?? Infinity) : 0;
    const fits = (m: number): boolean =>
      path.distanceM === null || Math.abs(path.distanceM - m) < toleranceM + 3 * stdM;
    const images = [direction(path)];
    for (const axis of blindAxes) images.push(...images.map((e) => reflect(e, axis)));
    const routes = images.map(([x, y, z]) => {
      const heading: Vector3 = [x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn), z];
      const [acrossM, uprightM] = [slack(path.std?.azimuthDeg), slack(path.std?.elevationDeg)];
      return explain({ heading, lengthM, acrossM, uprightM, fits }, room, facets, toleranceM);
    });
    const route = routes.reduce((a, b) => (RANK[b.mechanism] < RANK[a.mechanism] ? b : a));
    return {
      ...route,
      missM: distance(endOf(route), room.transmitterM),
      sourceM: path.distanceM === null ? null : pointAlong(route.pointsM, path.distanceM),
      sourceBeyondEnd: path.distanceM !== null && path.distanceM > lengthM && !fits(lengthM),
      mirrored: route !== routes[0],
    };
  });
}

/**
 * Each path's ray, and the index of the strongest trusted path that comes straight from the transmitter, if one does.
 */
export function traceEstimate(
  { paths, settings, sounding }: Estimate,
  room: Room,
): { rays: TracedRay[]; directPath?: number } {
  const rays = tracePaths(paths, checkRoom(room), { waveSpeed: settings.waveSpeed, blindAxes: sounding.blindAxes });
  const direct = paths.findIndex((path, i) => !path.suspect && rays[i].mechanism === 'direct');
  return { rays, directPath: direct < 0 ? undefined : direct };
}

const endOf = ({ pointsM }: Route): Vector3 => pointsM[pointsM.length - 1];

/** The simplest route that ends at the transmitter: a specular one, or else one bounce off an edge or a scatterer. */
function explain(ray: Launch, room: Room, facets: readonly Facet[], toleranceM: number): Route {
  const miss = (route: Route): number => {
    const [x, y, z] = minus(endOf(route), room.transmitterM);
    return Math.hypot(Math.hypot(x, y) / ray.acrossM, z / ray.uprightM);
  };
  const routes = specularRoutes(ray, room.arrayM, facets);
  const [closed] = routes
    .filter((route) => miss(route) <= 1)
    .sort((a, b) => a.bounces.length - b.bounces.length || miss(a) - miss(b));
  const bounce = singleBounce(ray, room, facets, toleranceM);
  // A flat surface keeps the wavefront, so a source at the bounce rather than the transmitter means a scatterer.
  const scatters = bounce && ray.fits(distance(room.arrayM, bounce.pointsM[1])) && !ray.fits(ray.lengthM);
  if (closed && !scatters) return { ...closed, mechanism: closed.bounces.length ? 'reflection' : 'direct' };
  return bounce ?? routes[0];
}

/** Every way in which the ray can go on: it bounces off walls, and first off and then through each obstacle. */
function specularRoutes({ heading, lengthM }: Launch, start: Vector3, facets: readonly Facet[]): Route[] {
  const routes: Route[] = [];
  const follow = (route: Route, from: Vector3, towards: Vector3, leftM: number, touched: Facet[]): void => {
    if (routes.length >= MOST_ROUTES) return;
    const hit = firstHit(facets, from, towards, leftM, touched);
    const at = along(from, towards, hit?.distanceM ?? leftM);
    const pointsM = [...route.pointsM, at];
    if (!hit || route.bounces.length === MOST_BOUNCES) {
      routes.push({ ...route, pointsM });
      return;
    }
    const { facet, distanceM } = hit;
    const here = distanceM < TOUCH_M ? [...touched, facet] : [facet];
    const bounced = { ...route, pointsM, bounces: [...route.bounces, facet.name] };
    follow(bounced, at, reflect(towards, facet.normal), leftM - distanceM, here);
    if (!facet.solid) follow(route, at, towards, leftM - distanceM, here);
  };
  follow({ mechanism: 'unexplained', pointsM: [start], bounces: [] }, start, heading, lengthM, []);
  return routes;
}

/** The one point on the ray whose two legs add up to the path's length, if both legs stay inside the room. */
function singleBounce(ray: Launch, room: Room, facets: readonly Facet[], toleranceM: number): Route | undefined {
  const { arrayM, transmitterM } = room;
  const link = minus(transmitterM, arrayM);
  const excess = ray.lengthM ** 2 - dot(link, link);
  if (!(excess > 0)) return undefined;
  const point = along(arrayM, ray.heading, excess / (2 * (ray.lengthM - dot(ray.heading, link))));
  const solids = facets.filter((facet) => facet.solid);
  for (const end of [arrayM, transmitterM]) {
    const legM = distance(end, point);
    if (firstHit(solids, end, unit(minus(point, end)), legM - toleranceM)) return undefined;
  }
  const closest = (gapOf: (facet: Facet) => number): Facet | undefined =>
    facets.filter((facet) => gapOf(facet) <= toleranceM).sort((a, b) => gapOf(a) - gapOf(b))[0];
  const edge = closest((facet) => facet.edgeDistance(point));
  const object = edge ?? closest((facet) => distance(facet.nearest(point), point));
  return {
    mechanism: edge ? 'diffraction' : 'scattering',
    pointsM: [arrayM, point, transmitterM],
    bounces: [object?.name ?? null],
  };
}

function pointAlong(points: readonly Vector3[], distanceM: number): Vector3 {
  let leftM = distanceM;
  for (let i = 1; i < points.length; i++) {
    const legM = distance(points[i - 1], points[i]);
    if (leftM < legM) return between(points[i - 1], points[i], leftM / legM);
    leftM -= legM;
  }
  return points[points.length - 1];
}
