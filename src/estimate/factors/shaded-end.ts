// Where a shade or a knife edge is worth offering.
import type { Point } from '../../model/path/point.ts';
import { energyOf, type SteeringVector } from '../../model/path/steering-vector.ts';
import { pointAtEnd, seenFrom } from '../calibration/ends.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { isScan } from '../space/coverage.ts';
import { arraysOf, type Setup } from '../space/setup.ts';
import { VISIBILITY } from '../tuning.ts';
import { variationOf } from './boundary.ts';
import { type Heard, heardAlong } from './phase-fit.ts';

/** The share of the amplitudes' variation over one array that a factor's simplest form explains. */
type Explained = (array: Setup, vector: SteeringVector, heard: Heard) => number;

/**
 * The first end that lacks the `wanted` factor, and at which the path has a taper or another kind of shadow, or amplitudes
 * that vary deeply and mostly as the factor would have them; or -1.
 */
export function shadedEnd(
  setup: Setup,
  path: FittedPath,
  wanted: keyof Pick<Point, 'shade' | 'knifeEdge'>,
  explained: Explained,
): number {
  return arraysOf(setup).findIndex((array, end) => {
    const point = pointAtEnd(path.vector.point, end);
    if (!point || point[wanted] || isScan(array.sounder) || array.sounder.elements < VISIBILITY.groups) return false;
    if (point.amplitudes || point.shade || point.knifeEdge || point.taper) return true;
    const seen = seenFrom(setup, end, path);
    const heard = heardAlong(seen);
    return variationOf(heard) > VISIBILITY.deep * energyOf(path) && explained(array, seen.vector, heard) > 1 / 2;
  });
}
