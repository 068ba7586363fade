// The ways through a room that a ray may take from the array to the transmitter.
import type { Vector3 } from '../../math/vector.ts';
import { along, distance, dot, minus, reflect, unit } from '../../math/vector.ts';
import type { Room } from '../../model/room.ts';
import { type Facet, firstHit, TOUCH_M } from './facets.ts';
import type { Launch } from './launch.ts';

/**
 * 'reflection' is specular, once or more. 'diffraction' (at an edge) and 'scattering' (elsewhere) happen at one point.
 * 'multiple' has a first and a last such point, with an unknown way between them, and needs a transmitting array.
 * An 'unexplained' ray is followed through specular bounces too, but does not end at the transmitter.
 */
export type Mechanism = 'direct' | 'reflection' | 'diffraction' | 'scattering' | 'multiple' | 'unexplained';

export interface Route {
  readonly mechanism: Mechanism;
  /** The array, each bounce, and the point where the path's delay runs out. */
  readonly pointsM: readonly Vector3[];
  /** What each bounce is on; null for an object that the room does not list. */
  readonly bounces: readonly (string | null)[];
}

/** A room, ready for tracing. */
export interface Site extends Pick<Room, 'arrayM' | 'transmitterM'> {
  readonly facets: readonly Facet[];
  readonly toleranceM: number;
}

/** Beyond this many bounces a ray would meet the transmitter by chance. */
const MOST_BOUNCES = 6;
const MOST_ROUTES = 256;

export const endOf = ({ pointsM }: Route): Vector3 => pointsM[pointsM.length - 1];

/** Every way in which the ray can go on: it bounces off walls, and first off and then through each obstacle. */
export function specularRoutes(start: Vector3, heading: Vector3, lengthM: number, { facets }: Site): Route[] {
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

/** What happens to a wave that spreads anew from this point, and the object that is there. */
function eventAt(point: Vector3, { facets, toleranceM }: Site): { mechanism: Mechanism; name: string | null } {
  const closest = (gapOf: (facet: Facet) => number): Facet | undefined =>
    facets.filter((facet) => gapOf(facet) <= toleranceM).sort((a, b) => gapOf(a) - gapOf(b))[0];
  const edge = closest((facet) => facet.edgeDistance(point));
  const object = edge ?? closest((facet) => distance(facet.nearest(point), point));
  return { mechanism: edge ? 'diffraction' : 'scattering', name: object?.name ?? null };
}

/** The one point on the ray whose two legs add up to the path's length, if both legs stay inside the room. */
export function singleBounce(heading: Vector3, lengthM: number, site: Site): Route | undefined {
  const { arrayM, transmitterM, facets, toleranceM } = site;
  const link = minus(transmitterM, arrayM);
  const excess = lengthM ** 2 - dot(link, link);
  if (!(excess > 0)) return undefined;
  const point = along(arrayM, heading, excess / (2 * (lengthM - dot(heading, link))));
  const solids = facets.filter((facet) => facet.solid);
  for (const end of [arrayM, transmitterM]) {
    const legM = distance(end, point);
    if (firstHit(solids, end, unit(minus(point, end)), legM - toleranceM)) return undefined;
  }
  const { mechanism, name } = eventAt(point, site);
  return { mechanism, pointsM: [arrayM, point, transmitterM], bounces: [name] };
}

/**
 * Follows each end's ray, through any specular bounces, to its own source. If the two are one point and the lengths add
 * up, that is the only scatterer. Otherwise they are the last and the first, if the delay leaves time to join them.
 */
export function throughSources(
  heading: Vector3,
  [arriving, leaving]: readonly [Launch, Launch],
  lengthM: number,
  site: Site,
): Route | undefined {
  if (!arriving.source || !leaving.source) return undefined;
  const betweenM = lengthM - arriving.source.distanceM - leaving.source.distanceM;
  const slackM = site.toleranceM + arriving.source.slackM + leaving.source.slackM;
  const sidewaysM =
    arriving.source.distanceM * Math.max(...arriving.slack) + leaving.source.distanceM * Math.max(...leaving.slack);
  const firsts = leaving.headings.flatMap((each) => toSource(leaving, each, site));
  const pairs = toSource(arriving, heading, site)
    .flatMap((last) => firsts.map((first) => ({ last, first, gapM: distance(endOf(last), endOf(first)) })))
    .filter(({ gapM }) => betweenM > -slackM && gapM < betweenM + slackM + sidewaysM)
    .map((pair) => ({ ...pair, count: pair.last.bounces.length + pair.first.bounces.length }))
    // The fewest bounces, and then the sources that a straight line joins in the time that is left.
    .sort((a, b) => a.count - b.count || Math.abs(betweenM - a.gapM) - Math.abs(betweenM - b.gapM));
  const isOnePoint = betweenM < slackM;
  // On a cone, the two points mean something only where they confirm each other.
  if (pairs.length === 0 || (!isOnePoint && (arriving.isCone || leaving.isCone))) return undefined;
  const [{ last, first }] = pairs;
  const events = (isOnePoint ? [last] : [last, first]).map((route) => eventAt(endOf(route), site));
  return {
    mechanism: isOnePoint ? events[0].mechanism : 'multiple',
    pointsM: [...last.pointsM, ...first.pointsM.toReversed().slice(isOnePoint ? 1 : 0)],
    bounces: [...last.bounces, ...events.map(({ name }) => name), ...first.bounces.toReversed()],
  };
}

/** The routes to an end's source. A source that is just behind a surface lies on it, and is no reflection's. */
function toSource({ fromM, source }: Launch, heading: Vector3, site: Site): Route[] {
  if (!source) return [];
  return specularRoutes(fromM, heading, source.distanceM, site).map((route) => {
    const { pointsM, bounces } = route;
    const beyondM = distance(pointsM[pointsM.length - 2], endOf(route));
    const isOnSurface = bounces.length > 0 && beyondM < site.toleranceM + source.slackM;
    return isOnSurface ? { ...route, pointsM: pointsM.slice(0, -1), bounces: bounces.slice(0, -1) } : route;
  });
}
