// How a path's ray leaves one end of the link, in the room's coordinates.
import type { Deviations } from '../../estimate/types.ts';
import { direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { along, distance, dot, reflect, type Vector3 } from '../../math/vector.ts';
import type { Departure } from '../../model/path/path.ts';

/** An array's place in the room. */
export interface Station {
  readonly atM: Vector3;
  /** The azimuth in the room of its +x axis. */
  readonly headingDeg: number;
  /** In its own coordinates. */
  readonly blindAxes: readonly Vector3[];
}

/** A path as one end sees it. A true path has no deviations. */
export type Sight = Departure & { readonly std?: Omit<Deviations, 'delayNs'> };

export interface Launch {
  readonly fromM: Vector3;
  /** The path's direction, and then its mirror images, which the array cannot tell from it. */
  readonly headings: readonly Vector3[];
  /** Three deviations of the azimuth and of the elevation, in radians. */
  readonly slack: readonly [across: number, upright: number];
  /** The distance to the source with three deviations of it; undefined unless it is known within a half. */
  readonly source?: { readonly distanceM: number; readonly slackM: number };
  /** Whether the array is a line, which leaves a whole cone of directions open. */
  readonly isCone: boolean;
  /** Whether the path's source distance fits that many metres. */
  fits(distanceM: number): boolean;
  /** How far a direction is from the path's, in radians, as far as the array can tell. */
  offFrom(heading: Vector3): number;
}

/** A flat array's bound on an angle grows without limit near its plane, though the true error does not. */
const MOST_SLACK_DEG = 5;

/** A vector turned about the vertical. */
export function turned([x, y, z]: Vector3, angleDeg: number): Vector3 {
  const [cos, sin] = [Math.cos(angleDeg * RADIANS_PER_DEGREE), Math.sin(angleDeg * RADIANS_PER_DEGREE)];
  return [x * cos - y * sin, x * sin + y * cos, z];
}

/** The gap between two unit vectors along the axes in which an array has extent. */
export function visibleGap(a: Vector3, b: Vector3, blindAxes: readonly Vector3[]): number {
  const [p, q] = [a, b].map((e) => blindAxes.reduce((rest, axis) => along(rest, axis, -dot(rest, axis)), e));
  return distance(p, q);
}

export function launchOf(sight: Sight, { atM, headingDeg, blindAxes }: Station, toleranceM: number): Launch {
  const { distanceM, std } = sight;
  const slack = (stdDeg: number | null = 0): number =>
    Math.min(3 * (stdDeg ?? Infinity), MOST_SLACK_DEG) * RADIANS_PER_DEGREE;
  const slackM = std ? 3 * (std.distanceM ?? Infinity) : 0;
  const images = [direction(sight)];
  for (const axis of blindAxes) images.push(...images.map((e) => reflect(e, axis)));
  return {
    fromM: atM,
    headings: images.map((e) => turned(e, headingDeg)),
    slack: [slack(std?.azimuthDeg), slack(std?.elevationDeg)],
    source: distanceM !== null && slackM < distanceM / 2 ? { distanceM, slackM } : undefined,
    isCone: blindAxes.length > 1,
    fits: (metres) => distanceM === null || Math.abs(distanceM - metres) < toleranceM + slackM,
    offFrom: (heading) => visibleGap(turned(heading, -headingDeg), images[0], blindAxes),
  };
}
