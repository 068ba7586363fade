import { strongestFirst } from '../../model/path/steering-vector.ts';
import type { FittedPath } from '../fit/path-fit.ts';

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
