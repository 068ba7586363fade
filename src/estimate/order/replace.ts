// Trials that replace a path by none, by a better one or by two. No step of the refinement can do that.
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst, withPoint } from '../../model/path/steering-vector.ts';
import { fine } from '../fit/effort.ts';
import { coupling } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { tryReplacing } from '../fit/refit.ts';
import { detectNear } from '../search/detect.ts';
import { COUPLING, DOUBTFUL_SHARE, MOST_NEIGHBOURS, MOST_TRIES, TRACK_ERROR } from '../tuning.ts';
import { isDistorted, requiredOf, uniqueEnergy } from './significance.ts';

/** Tries the fit without each path that adds little by the Fisher information, weakest first. */
export async function dropReplaceable(fit: PathFit, noise: number): Promise<void> {
  const tried = new Set<Component>();
  const isDue = (path: FittedPath): boolean =>
    !tried.has(path.origin) && uniqueEnergy(fit, path) < DOUBTFUL_SHARE * energyOf(path);
  // Each path that goes can free another, so only failures count.
  for (let failures = 0; failures < 2 * MOST_TRIES + fit.paths.length / MOST_NEIGHBOURS; ) {
    const path = strongestFirst(fit.paths).findLast(isDue);
    if (!path) break;
    tried.add(path.origin);
    const trial = { removed: [path], find: async () => [], allowance: requiredOf(fit, path, noise) };
    if (!(await tryReplacing(fit, trial, fine(fit)))) failures++;
  }
}

/** What pruning leaves of an unresolved room can explain less than the `first` path did alone. That is then put back. */
export async function tryAlone(fit: PathFit, first: Component, noise: number): Promise<void> {
  const mayBeStronger = (1 + 2 * TRACK_ERROR) * energyOf(first) > fit.samples - fit.energy;
  if (!mayBeStronger || !fit.paths.some((path) => isDistorted(path, noise))) return;
  const find = async (): Promise<Component[]> => [withPoint(fit.setup.sounder, first, first.vector.point)];
  await tryReplacing(fit, { removed: fit.paths, find, allowance: -noise }, fine(fit));
}

/** The other paths that share a main lobe with this one. */
export const twinsOf = ({ setup, paths }: PathFit, path: FittedPath): FittedPath[] =>
  paths.filter((other) => other !== path && coupling(setup, path, other) > COUPLING.tight);

/** Tries a partly visible path and its twins as two paths that all elements see, which are preferred if they fit as well. */
export async function trySplitting(fit: PathFit, path: FittedPath, noise: number): Promise<void> {
  if (!fit.paths.includes(path)) return; // an earlier trial has moved it
  const find = async (): Promise<Component[]> => {
    const first = await detectNear(fit, path, { most: 1 });
    const before = fit.state;
    await fit.update(fit.paths, first);
    const second = await detectNear(fit, path, { most: 1 });
    fit.state = before;
    return [...first, ...second];
  };
  // Amplitudes of its own let a path fit away up to half a noise power at each element.
  const { amplitudes = [], departure } = path.vector.point;
  const allowance = (fit.setup.threshold + (amplitudes.length + (departure?.amplitudes?.length ?? 0)) / 2) * noise;
  await tryReplacing(fit, { removed: [path, ...twinsOf(fit, path)], find, allowance }, fine(fit));
}
