// Each end's angles and points are in the coordinates of its own positions, which the two ends may or may not share.

import { measuresArrivals, measuresDepartures } from '../estimate/totals/departures.ts';
import type { Estimate, EstimatedPath } from '../estimate/types.ts';
import { type Angles, direction } from '../math/angles.ts';
import { distance, minus, scaled, unit, type Vector3 } from '../math/vector.ts';
import { visibleGap } from './rays/launch.ts';

/** In radians, about 2 degrees. */
const SAME_DIRECTION = 0.035;
/** Two sources are one point if they are nearer to each other than this share of the link's length. */
const SAME_POINT = 0.03;

/** A mirror image in height leaves a map from above as it is. Any other puts an end's sources on the wrong side. */
const isVertical = (axis: Vector3): boolean => Math.abs(axis[2]) > 0.999;

/**
 * Whether the paths show that both ends' positions are in one frame: in one of them each end looks at the other, or
 * both place the same scatterer. False says only that nothing shows it.
 */
export function sharesFrame({ paths, sounding: { centroidM, blindAxes, transmitter } }: Estimate): boolean {
  if (!transmitter || !measuresDepartures(paths) || !measuresArrivals(paths)) return false;
  const linkM = distance(centroidM, transmitter.centroidM);
  const towards = unit(minus(transmitter.centroidM, centroidM));
  const looks = (from: Angles, e: Vector3, blind: readonly Vector3[]): boolean =>
    visibleGap(direction(from), e, blind.filter(isVertical)) < SAME_DIRECTION;
  const isDirect = (path: EstimatedPath): boolean =>
    path.departure !== undefined &&
    looks(path, towards, blindAxes) &&
    looks(path.departure, scaled(towards, -1), transmitter.blindAxes) &&
    // A direction alone could be chance. The distance says that the origins agree too.
    Math.abs((path.distanceM ?? Infinity) - linkM) <
      SAME_POINT * linkM + Math.min(3 * (path.std.distanceM ?? 0), linkM / 2);
  const meets = ({ sourceM, departure }: EstimatedPath): boolean =>
    Boolean(sourceM && departure?.sourceM && distance(sourceM, departure.sourceM) < SAME_POINT * linkM);
  return linkM > 0 && paths.some((path) => !path.suspect && (isDirect(path) || meets(path)));
}
