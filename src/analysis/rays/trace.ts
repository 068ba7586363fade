// Traces each path back from the array to the transmitter, and says how it travelled.

import { atArray, measuresArrivals, measuresDepartures } from '../../estimate/totals/departures.ts';
import type { Estimate, EstimatedPath } from '../../estimate/types.ts';
import type { Vector3 } from '../../math/vector.ts';
import { between, distance, minus, unit } from '../../math/vector.ts';
import { LIGHT_SPEED } from '../../model/options.ts';
import type { Path } from '../../model/path/path.ts';
import type { Room } from '../../model/room.ts';
import { checkRoom } from './check-room.ts';
import { facetsOf } from './facets.ts';
import { type Launch, launchOf, type Sight, turned } from './launch.ts';
import {
  endOf,
  type Mechanism,
  type Route,
  type Site,
  singleBounce,
  specularRoutes,
  throughSources,
} from './routes.ts';

export type { Mechanism };

/** A path traced back from the array, in the room's coordinates. */
export interface TracedRay extends Route {
  /** From the ray's end to the transmitter; with an array at the transmitter alone, from its start to the receiver. */
  readonly missM: number;
  /** The point at the path's distance along the ray, or its end if the ray is shorter. Null for a plane wave. */
  readonly sourceM: Vector3 | null;
  /** Whether the path's distance exceeds the ray's length by more than its uncertainty allows. */
  readonly sourceBeyondEnd: boolean;
  /** Whether the ray leaves in the mirror image of the path's direction, which the array cannot tell from it. */
  readonly mirrored: boolean;
  /**
   * Only where the departure was used: the point at its distance back along the ray from the transmitter, which is a
   * scattered path's first bounce. Null for a plane wave, and for an unexplained ray.
   */
  readonly txSourceM?: Vector3 | null;
}

/** The name under which the library exports a traced ray. */
export type Track = TracedRay;

export interface TraceOptions {
  readonly waveSpeed?: number;
  /** Unit vectors along which the array has no extent, such as [0, 0, 1] for a horizontal ring. */
  readonly blindAxes?: readonly Vector3[];
  /** The same for the transmitting array, in its own coordinates. */
  readonly txBlindAxes?: readonly Vector3[];
}

type TracedPath = Path & Partial<Pick<EstimatedPath, 'std' | 'kind'>> & { readonly departure?: Sight };

/** What is known of one path. */
interface Evidence {
  readonly arriving: Launch;
  readonly leaving?: Launch;
  readonly lengthM: number;
  readonly kind: TracedPath['kind'];
  /** Whether the two ends' distances were fitted as one, that of an image. They then place no bounce. */
  readonly isImage: boolean;
  /** Whether the wavefront at the receiver is an edge's. */
  readonly isFromEdge: boolean;
}

const DEFAULT_TOLERANCE_M = 0.25;
/** From the simplest to the least explained. */
const MECHANISMS: readonly Mechanism[] = [
  'direct',
  'reflection',
  'diffraction',
  'scattering',
  'multiple',
  'unexplained',
];

/**
 * Traces each path back through the room, as in the paper's section V-E. Delays must count from the transmitter.
 * Departures are used if the room has `transmitterHeadingDeg`.
 */
export function tracePaths(paths: readonly TracedPath[], room: Room, options: TraceOptions = {}): TracedRay[] {
  const { waveSpeed = LIGHT_SPEED, blindAxes = [], txBlindAxes = [] } = options;
  if (!measuresArrivals(paths)) return traceDepartures(paths, room, options);
  const { arrayM, transmitterM, arrayHeadingDeg = 0, transmitterHeadingDeg, toleranceM = DEFAULT_TOLERANCE_M } = room;
  const site = { arrayM, transmitterM, toleranceM, facets: facetsOf(room) };
  const receiver = { atM: arrayM, headingDeg: arrayHeadingDeg, blindAxes };
  const transmitter =
    transmitterHeadingDeg !== undefined && measuresDepartures(paths)
      ? { atM: transmitterM, headingDeg: transmitterHeadingDeg, blindAxes: txBlindAxes }
      : undefined;
  return paths.map((path) => {
    const { departure, distanceM, kind } = path;
    const lengthM = Math.max(0, path.delayNs * 1e-9 * waveSpeed);
    const arriving = launchOf(path, receiver, toleranceM);
    const leaving = transmitter && departure && launchOf(departure, transmitter, toleranceM);
    const isImage = kind === 'specular' || Boolean(path.specular);
    const evidence = { arriving, leaving, lengthM, kind, isImage, isFromEdge: Boolean(path.radiiM) };
    const routes = arriving.headings.map((heading) => explain(heading, evidence, site));
    const route = routes.reduce((a, b) => (MECHANISMS.indexOf(b.mechanism) < MECHANISMS.indexOf(a.mechanism) ? b : a));
    const txDistanceM = route.mechanism === 'unexplained' ? null : (departure?.distanceM ?? null);
    return {
      ...route,
      missM: distance(endOf(route), transmitterM),
      sourceM: pointAlong(route.pointsM, distanceM),
      sourceBeyondEnd: distanceM !== null && distanceM > lengthM && !arriving.fits(lengthM),
      mirrored: route !== routes[0],
      ...(leaving && { txSourceM: pointAlong(route.pointsM.toReversed(), txDistanceM) }),
    };
  });
}

/** With an array at the transmitter alone, the rays are followed from there, and then turned round. */
function traceDepartures(paths: readonly TracedPath[], room: Room, options: TraceOptions): TracedRay[] {
  const { arrayM, transmitterM, transmitterHeadingDeg, ...rest } = room;
  const exchanged = { ...rest, arrayM: transmitterM, transmitterM: arrayM, arrayHeadingDeg: transmitterHeadingDeg };
  return tracePaths(atArray(paths), exchanged, { ...options, blindAxes: options.txBlindAxes }).map((ray) => ({
    ...ray,
    pointsM: ray.pointsM.toReversed(),
    bounces: ray.bounces.toReversed(),
    sourceM: null,
    txSourceM: ray.sourceM,
  }));
}

/**
 * Each path's ray, the index of the strongest trusted path that comes straight from the transmitter, if one does, and
 * what to check in the room.
 */
export function traceEstimate(
  estimate: Estimate,
  given: Room,
): { rays: TracedRay[]; directPath?: number; notes: string[] } {
  const { paths, settings, sounding } = estimate;
  const room = roomOf(estimate, checkRoom(given));
  const options = {
    waveSpeed: settings.waveSpeed,
    blindAxes: sounding.blindAxes,
    txBlindAxes: sounding.transmitter?.blindAxes,
  };
  let rays = tracePaths(paths, room, options);
  const hasBothEnds = measuresArrivals(paths) && measuresDepartures(paths);
  if (room.transmitterHeadingDeg === undefined && hasBothEnds) {
    // The two ends have the same axes if their positions share a frame, or if most specular rays then leave as measured.
    const aligned = tracePaths(paths, { ...room, transmitterHeadingDeg: room.arrayHeadingDeg ?? 0 }, options);
    const confirmed = aligned.filter((ray, i) => isSpecular(ray) && isSpecular(rays[i]));
    if (liesAsInRoom(sounding, room) || confirmed.length > rays.filter(isSpecular).length / 2) rays = aligned;
  }
  const direct = paths.findIndex((path, i) => !path.suspect && rays[i].mechanism === 'direct');
  const isLost = rays.length > 0 && !settings.monostatic && !rays.some(isSpecular);
  const byBothEnds = rays.some((ray) => 'txSourceM' in ray);
  const headings = [measuresArrivals(paths) && 'arrayHeadingDeg', byBothEnds && 'transmitterHeadingDeg'];
  const notes = [
    isLost &&
      `No direct or specular ray meets the transmitter. Check the room's positions and ${headings.filter(Boolean).join(' and ')}, ` +
        'and that the delays count from the transmitter (--cable-delay).',
    hasBothEnds &&
      !byBothEnds &&
      'The rays follow the arrivals alone. To use the departures too, give the room a transmitterHeadingDeg: the ' +
        "azimuth in the room of the transmitting array's +x axis.",
  ].filter((note) => note !== false);
  return { rays, directPath: direct < 0 ? undefined : direct, notes };
}

/** A monostatic sounder sends from its array, wherever the room puts the transmitter. */
export const roomOf = ({ settings }: Estimate, room: Room): Room =>
  settings.monostatic ? { ...room, transmitterM: room.arrayM } : room;

const isSpecular = ({ mechanism }: Route): boolean => mechanism === 'direct' || mechanism === 'reflection';

/** Whether the two ends' positions lie to each other as the room says. */
function liesAsInRoom({ centroidM, transmitter }: Estimate['sounding'], room: Room): boolean {
  if (!transmitter) return false;
  const { arrayHeadingDeg = 0, toleranceM = DEFAULT_TOLERANCE_M } = room;
  const link = minus(room.transmitterM, room.arrayM);
  const gapM = distance(turned(minus(transmitter.centroidM, centroidM), arrayHeadingDeg), link);
  return gapM < Math.min(toleranceM, Math.hypot(...link) / 2);
}

/**
 * The simplest route that ends at the transmitter, and leaves it as the departure says: a specular one, or else one
 * bounce off an edge or a scatterer, or else one through each end's source.
 */
function explain(heading: Vector3, evidence: Evidence, site: Site): Route {
  const { arriving, leaving, lengthM, kind, isImage, isFromEdge } = evidence;
  const [acrossM, uprightM] = arriving.slack.map((slack) => site.toleranceM + lengthM * slack);
  const miss = (route: Route): number => {
    const [x, y, z] = minus(endOf(route), site.transmitterM);
    return Math.hypot(Math.hypot(x, y) / acrossM, z / uprightM);
  };
  /** `reachM` is the distance from the transmitter over which the route's own error turns its first leg. */
  const departs = (route: Route, reachM: number): boolean => {
    const firstLeg = unit(minus(route.pointsM[route.pointsM.length - 2], endOf(route)));
    return !leaving || leaving.offFrom(firstLeg) <= Math.max(...leaving.slack) + Math.max(acrossM, uprightM) / reachM;
  };
  const routes = specularRoutes(site.arrayM, heading, lengthM, site);
  const [closed] = routes
    .filter((route) => miss(route) <= 1 && departs(route, lengthM))
    .sort((a, b) => a.bounces.length - b.bounces.length || miss(a) - miss(b));
  const single = singleBounce(heading, lengthM, site);
  const bounce = single && departs(single, distance(single.pointsM[1], site.transmitterM)) ? single : undefined;
  // A flat surface keeps the wavefront, so a source at the bounce rather than the transmitter means a scatterer.
  const spreadsFrom = (point: Vector3): boolean =>
    arriving.fits(distance(site.arrayM, point)) &&
    (kind ? kind === 'scattered' && closed.bounces.length > 0 : !arriving.fits(lengthM));
  if (bounce && isFromEdge && arriving.fits(distance(site.arrayM, bounce.pointsM[1])))
    return { ...bounce, mechanism: 'diffraction' };
  if (closed && !(bounce && spreadsFrom(bounce.pointsM[1]))) {
    return { ...closed, mechanism: closed.bounces.length ? 'reflection' : 'direct' };
  }
  // Both ends agree on a specular bounce where the room has no surface to reflect the ray.
  if (bounce && leaving && kind === 'specular') return { ...bounce, mechanism: 'reflection' };
  if (bounce || !leaving || isImage) return bounce ?? routes[0];
  return throughSources(heading, [arriving, leaving], lengthM, site) ?? routes[0];
}

/** Null for a plane wave, which has no distance. */
function pointAlong(points: readonly Vector3[], distanceM: number | null): Vector3 | null {
  if (distanceM === null) return null;
  let leftM = distanceM;
  for (let i = 1; i < points.length; i++) {
    const legM = distance(points[i - 1], points[i]);
    if (leftM < legM) return between(points[i - 1], points[i], leftM / legM);
    leftM -= legM;
  }
  return points[points.length - 1];
}
