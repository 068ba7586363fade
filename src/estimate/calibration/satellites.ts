import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { coupling } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { sharesDelays } from '../space/proximity.ts';
import type { Setup } from '../space/setup.ts';
import { COUPLING, CROWD, SUSPECT } from '../tuning.ts';

export interface Family {
  readonly head: FittedPath;
  readonly satellites: FittedPath[];
}

/** Puts each path with the strongest one that it `belongsTo`. Gives at most so many families, strongest first. */
export function familiesOf(
  paths: readonly FittedPath[],
  belongsTo: (head: FittedPath, path: FittedPath) => boolean,
  most: number,
): Family[] {
  const families: Family[] = [];
  for (const path of strongestFirst(paths)) {
    const family = families.find(({ head }) => belongsTo(head, path));
    if (family) family.satellites.push(path);
    else if (families.length < most) families.push({ head: path, satellites: [] });
  }
  return families;
}

/** The strongest paths, each with the weaker ones at its delays. */
export const delayFamilies = ({ setup, paths }: PathFit): Family[] =>
  familiesOf(paths, (head, path) => sharesDelays(setup, head, path), CROWD.refitted);

/** A path at the head's delays that is nearly as strong, and from another direction, is no artefact of it. */
export const mayBeMadeBy = (setup: Setup, head: FittedPath, path: FittedPath): boolean =>
  energyOf(head) > SUSPECT.near * energyOf(path) || coupling(setup, head, path) > COUPLING.tight;

export const artefactsOf = (setup: Setup, { head, satellites }: Family): FittedPath[] =>
  satellites.filter((path) => mayBeMadeBy(setup, head, path));
