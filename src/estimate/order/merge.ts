// One path can end up split into several, which Gauss-Newton cannot undo. These trials replace such paths by fewer.
import { sum } from '../../math/numbers.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { fine } from '../fit/effort.ts';
import { coupling } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { tryReplacing } from '../fit/refit.ts';
import { spanAround } from '../search/candidates.ts';
import { detect } from '../search/detect.ts';
import type { Detector } from '../search/detector.ts';
import { COUPLING, DOUBTFUL_SHARE, MOST_NEIGHBOURS, MOST_TRIES } from '../tuning.ts';
import { requiredOf, uniqueEnergy } from './significance.ts';

/** Merges tangles of paths, and drops paths that their neighbours can make up for, where the data allow it. */
export async function mergePaths(fit: PathFit, detector: Detector, noise: number): Promise<void> {
  const effort = fine(fit);
  const worth = (paths: readonly FittedPath[]): number => sum(paths.map((path) => requiredOf(fit, path, noise)));
  const tangles = tanglesOf(fit).filter(({ length }) => length > 2 && length <= MOST_NEIGHBOURS);
  for (const tangle of tangles.slice(0, MOST_TRIES)) {
    if (!tangle.every((path) => fit.paths.includes(path))) continue; // an earlier trial has moved it
    const find = (): Promise<Component[]> => strongestNear(fit, detector, tangle[0]);
    await tryReplacing(fit, { removed: tangle, find, allowance: worth(tangle.slice(1)) }, effort);
  }
  const tried = new Set<Component>();
  while (tried.size < 2 * MOST_TRIES) {
    const doubtful = strongestFirst(fit.paths).findLast(
      (path) => !tried.has(path.origin) && uniqueEnergy(fit, path) < DOUBTFUL_SHARE * energyOf(path),
    );
    if (!doubtful) break;
    tried.add(doubtful.origin);
    await tryReplacing(fit, { removed: [doubtful], find: async () => [], allowance: worth([doubtful]) }, effort);
  }
}

/** The sets of paths that tight couplings join. Each set, and the list of them, starts with its strongest path. */
function tanglesOf({ setup, paths }: PathFit): FittedPath[][] {
  const left = new Set(strongestFirst(paths));
  const tangles: FittedPath[][] = [];
  for (const seed of left) {
    const tangle = [seed];
    left.delete(seed);
    for (const member of tangle) {
      for (const other of left) {
        if (coupling(setup, member, other) > COUPLING.tight && left.delete(other)) tangle.push(other);
      }
    }
    tangles.push(tangle);
  }
  return tangles;
}

/** The residual's strongest path at about the delay of this one. */
function strongestNear(fit: PathFit, detector: Detector, { vector }: Component): Promise<Component[]> {
  const spans = [spanAround(detector, vector.point.delayS)];
  return detect(fit, detector, { spans, everyPeak: true, most: 1, accept: () => true });
}
