// One path can end up split into several, which Gauss-Newton cannot undo. These trials replace such paths by fewer.
import { sum } from '../../math/numbers.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import type { Effort } from '../fit/effort.ts';
import { fine } from '../fit/effort.ts';
import { clustersOf, coupling, neighboursOf } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { tryReplacing } from '../fit/refit.ts';
import { spanAround } from '../search/candidates.ts';
import { detect } from '../search/detect.ts';
import type { Detector } from '../search/detector.ts';
import { COUPLING, DOUBTFUL_SHARE, MOST_NEIGHBOURS, MOST_TRIES } from '../tuning.ts';
import { isDistorted, requiredOf, uniqueEnergy } from './significance.ts';

/** Merges tangles of paths, and drops paths that their neighbours can make up for, where the data allow it. */
export async function mergePaths(fit: PathFit, detector: Detector, noise: number): Promise<void> {
  const effort = fine(fit);
  await tryAsOne(
    fit,
    detector,
    clustersOf(fit.setup, fit.paths, COUPLING.tight).filter(({ length }) => length > 2),
    noise,
    effort,
  );
  const tried = new Set<Component>();
  // Each path that goes can free another, so only failures count.
  for (let failures = 0; failures < 2 * MOST_TRIES + fit.paths.length / MOST_NEIGHBOURS; ) {
    const doubtful = strongestFirst(fit.paths).findLast((path) => !tried.has(path.origin) && isDoubtful(fit, path));
    if (!doubtful) break;
    tried.add(doubtful.origin);
    if (
      !(await tryReplacing(
        fit,
        { removed: [doubtful], find: async () => [], allowance: requiredOf(fit, doubtful, noise) },
        effort,
      ))
    )
      failures++;
  }
}

/** The same for the tangles with these paths that cancel each other. In a crowd those draw ever more paths to them. */
export function mergeAround(
  fit: PathFit,
  detector: Detector,
  paths: readonly FittedPath[],
  noise: number,
  effort: Effort,
): Promise<void> {
  const near = new Set(neighboursOf(fit.setup, fit.paths, paths));
  const tangles = clustersOf(fit.setup, fit.paths, COUPLING.tight).filter(
    (tangle) =>
      tangle.length > 1 && tangle.some((path) => near.has(path)) && tangle.some((path) => isDoubtful(fit, path)),
  );
  return tryAsOne(fit, detector, tangles, noise, effort);
}

const isDoubtful = (fit: PathFit, path: FittedPath): boolean =>
  uniqueEnergy(fit, path) < DOUBTFUL_SHARE * energyOf(path);

async function tryAsOne(
  fit: PathFit,
  detector: Detector,
  tangles: readonly FittedPath[][],
  noise: number,
  effort: Effort,
): Promise<void> {
  for (const tangle of tangles.filter(({ length }) => length <= MOST_NEIGHBOURS).slice(0, MOST_TRIES)) {
    if (!tangle.every((path) => fit.paths.includes(path))) continue; // an earlier trial has moved it
    const find = (): Promise<Component[]> =>
      strongestNear(
        fit,
        detector,
        tangle[0],
        fit.paths.some(({ vector }) => vector.point.amplitudes),
      );
    const allowance = sum(tangle.slice(1).map((path) => requiredOf(fit, path, noise)));
    await tryReplacing(fit, { removed: tangle, find, allowance }, effort);
  }
}

/** A path that is left alone by pruning need not be the best single path. This tries the strongest near its delay. */
export async function tryStrongest(fit: PathFit, detector: Detector, noise: number): Promise<void> {
  const [path] = fit.paths;
  if (fit.paths.length !== 1 || !isDistorted(path, noise)) return;
  const find = async (): Promise<Component[]> => {
    const spans = [spanAround(detector, path.vector.point.delayS)];
    return strongestFirst(
      await detect(fit, detector, { spans, everyPeak: true, most: MOST_TRIES, accept: () => true }),
    ).slice(0, 1);
  };
  await tryReplacing(fit, { removed: [path], find, allowance: -noise }, fine(fit));
}

/** The residual's strongest path at about the delay of this one. */
function strongestNear(fit: PathFit, detector: Detector, { vector }: Component, shadows = false): Promise<Component[]> {
  const spans = [spanAround(detector, vector.point.delayS)];
  return detect(fit, detector, { spans, everyPeak: true, shadows, most: 1, accept: () => true });
}

/** The other paths that share a main lobe with this one. */
export const twinsOf = ({ setup, paths }: PathFit, path: FittedPath): FittedPath[] =>
  paths.filter((other) => other !== path && coupling(setup, path, other) > COUPLING.tight);

/** Tries a partly visible path and its twins as two paths that all elements see, which are preferred if they fit as well. */
export async function trySplitting(fit: PathFit, detector: Detector, path: FittedPath, noise: number): Promise<void> {
  if (!fit.paths.includes(path)) return; // an earlier trial has moved it
  const find = async (): Promise<Component[]> => {
    const first = await strongestNear(fit, detector, path);
    const before = fit.state;
    await fit.update(fit.paths, first);
    const second = await strongestNear(fit, detector, path);
    fit.state = before;
    return [...first, ...second];
  };
  // Amplitudes of its own let a path fit away up to half a noise power at each element.
  const allowance = (fit.setup.threshold + fit.setup.sounder.elements / 2) * noise;
  await tryReplacing(fit, { removed: [path, ...twinsOf(fit, path)], find, allowance }, fine(fit));
}
