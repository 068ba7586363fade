// What the proposers of a shade and of a knife edge share: the end at which a path lies in a shadow, and where that begins.
import type { Point } from '../../model/path/point.ts';
import { energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import { changedAtEnd, pointAtEnd, seenFrom } from '../calibration/ends.ts';
import { linearise } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { isScan } from '../space/coverage.ts';
import { arraysOf, type Setup } from '../space/setup.ts';
import { VISIBILITY } from '../tuning.ts';
import { Boundary, variationOf } from './boundary.ts';
import { type Heard, heardAlong } from './phase-fit.ts';
import { withPatchesBack } from './proposer.ts';

/**
 * The end that may take the `wanted` factor: the path has a shadow of another kind there, or its amplitudes vary deeply and
 * mostly by one step. Otherwise -1. A step that does not lead into the dark counts only if the search has had its turn,
 * `isSearched`: a second path within the beam makes one too.
 */
export function shadedEnd(setup: Setup, path: FittedPath, isSearched: boolean, wanted: 'shade' | 'knifeEdge'): number {
  return arraysOf(setup).findIndex((array, end) => {
    const point = pointAtEnd(path.vector.point, end);
    if (!point || point[wanted] || point.knifeEdge) return false;
    if (isScan(array.sounder) || array.sounder.elements < VISIBILITY.groups) return false;
    if (point.amplitudes || point.taper || point.shade) return true;
    const seen = seenFrom(setup, end, path);
    const heard = heardAlong(seen);
    if (variationOf(heard) <= VISIBILITY.deep * energyOf(path)) return false;
    return new Boundary(array, seen.vector, heard).stepShares[isSearched ? 'best' : 'boundary'] > 1 / 2;
  });
}

interface Unshadowed {
  /** The path as a plain sphere at that end, and that end's own point. */
  readonly point: Point;
  readonly own: Point;
  /** What that end hears along it. */
  readonly heard: Heard;
  readonly boundary: Boundary;
}

export async function boundaryOf({ setup, residual }: PathFit, path: FittedPath, end: number): Promise<Unshadowed> {
  const plain = { amplitudes: undefined, shade: undefined, taper: undefined, edge: undefined };
  const point = changedAtEnd(path.vector.point, end, plain);
  const vector = steeringVector(setup.sounder, point);
  const [moments] = (await residual.correlate([vector])).moments;
  const unshadowed = { ...linearise(setup, { vector, gain: { re: 0, im: 0 } }), moments, origin: path.origin };
  const seen = seenFrom(setup, end, withPatchesBack(setup, unshadowed, [path]));
  const heard = heardAlong(seen);
  return { point, own: seen.vector.point, heard, boundary: new Boundary(arraysOf(setup)[end], seen.vector, heard) };
}
