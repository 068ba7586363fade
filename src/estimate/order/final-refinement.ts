import { fine } from '../fit/effort.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import type { FullSettings } from '../settings.ts';
import { CROWD } from '../tuning.ts';
import { prune } from './prune.ts';
import { cancelsAnother, isDistorted, requiredOf } from './significance.ts';

/** Refines all paths until they have converged, and keeps only those that pass the whole false-alarm test. */
export async function finalRefinement(fit: PathFit, { order, model }: FullSettings, noise: number): Promise<void> {
  const effort = fine(fit);
  // A crowd is refined a part at a time, and so needs more passes.
  const passes = 3 + (2 * fit.paths.length) / CROWD.paths;
  for (let pass = 0; pass < passes; pass++) {
    const { paths, energy, convergedTo = Number.POSITIVE_INFINITY } = fit.state;
    if (convergedTo <= 2 * effort.tolerance(energy)) break;
    await refine(fit, [], paths, effort);
    if (pass > 0 && energy - fit.energy < effort.tolerance(energy)) break;
  }
  if (order === 'none') return;
  await prune(fit, (path) => requiredOf(fit, path, noise), effort);
  // Dropping a mimic raises the floor around it. That is not held against the paths that have already passed.
  const isMimic = (path: FittedPath): boolean =>
    (model === 'plane' || isDistorted(path, noise)) && cancelsAnother(fit, path);
  await prune(fit, (path) => (isMimic(path) ? Number.POSITIVE_INFINITY : 0), effort);
}
