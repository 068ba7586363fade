import type { Effort } from '../fit/effort.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import type { FullSettings } from '../settings.ts';
import { MOST_TRIES } from '../tuning.ts';
import { prune } from './prune.ts';
import { cancelsAnother, isDistorted, requiredOf } from './significance.ts';

/** Refines all paths until they have converged, and keeps only those that pass the whole false-alarm test. */
export async function finalRefinement(
  fit: PathFit,
  { order, model }: FullSettings,
  noise: number,
  effort: Effort,
): Promise<void> {
  // A crowd is refined in batches, each of which disturbs the others a little.
  for (let pass = 0; pass < MOST_TRIES; pass++) {
    const { paths, energy, convergedTo = Number.POSITIVE_INFINITY } = fit.state;
    if (convergedTo <= 2 * effort.tolerance(energy)) break;
    await refine(fit, [], paths, effort);
    if (pass > 0 && energy - fit.energy < effort.tolerance(energy)) break;
  }
  if (order === 'none') return;
  // In a room that a small array cannot resolve, no path may stand out from the rest. The last one is then kept as
  // long as it stands out from the noise, and is marked as suspect.
  await prune(
    fit,
    (path) => (fit.paths.length === 1 ? fit.setup.threshold * noise : requiredOf(fit, path, noise)),
    effort,
  );
  // Dropping a mimic raises the floor around it. That is not held against the paths that have already passed.
  const isMimic = (path: FittedPath): boolean =>
    (model === 'plane' || isDistorted(path, noise)) && cancelsAnother(fit, path);
  await prune(fit, (path) => (isMimic(path) ? Number.POSITIVE_INFINITY : 0), effort);
}
