// The default method. Rounds of wideband search each find several paths, and all paths are then refined together.
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { SelfCalibration } from '../calibration/self-calibration.ts';
import { mayBeTwoPaths, partlyVisible } from '../calibration/visibility.ts';
import { fine } from '../fit/effort.ts';
import { floorOf } from '../fit/floor.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { finalRefinement } from '../order/final-refinement.ts';
import { mergePaths, trySplitting, tryStrongest, twinsOf } from '../order/merge.ts';
import { keepStrongest } from '../order/prune.ts';
import { relocate } from '../order/relocate.ts';
import { isDistorted } from '../order/significance.ts';
import { ambiguitiesOf } from '../search/ambiguities.ts';
import type { FullSettings } from '../settings.ts';
import { MOST_REVISIONS } from '../tuning.ts';
import { BestFits } from './best-fits.ts';
import type { Extraction } from './extraction.ts';
import { PathSearch } from './path-search.ts';

/** `isMisdescribed` tries whether another description of the sounding, such as the other phase sign, fits far better. */
export async function refined(
  fit: PathFit,
  settings: FullSettings,
  isMisdescribed: () => Promise<boolean>,
): Promise<Extraction> {
  // Plane waves are for comparison, and faults would only take up the curvature that they lack.
  const calibrates = settings.selfCalibration !== 'off' && settings.model !== 'plane';
  const calibration = calibrates ? new SelfCalibration(fit) : undefined;
  const search = await PathSearch.start(fit, settings, calibration);
  const bestFits = new BestFits(fit, calibration?.faults);

  // If the first round's best path explains little, its source may be very near, or the sounding wrongly described.
  // Every further path would then be an artefact, so that is settled first.
  await search.round();
  bestFits.note();
  if (explainsLittle(fit, search.noise)) await search.tryNearSources();
  if (settings.order !== 'none' && explainsLittle(fit, search.noise) && (await isMisdescribed())) {
    keepStrongest(fit, settings.maxPaths);
    await fit.measure();
    return { stopReason: 'misfit', faults: calibration?.faults };
  }

  // Search until nothing new is found. A revision of the paths may uncover more, and then the search goes on.
  for (let revisions = 0; ; revisions++) {
    while (search.mayFindMore) {
      await search.round();
      bestFits.note();
    }
    if (revisions === 0 && !search.isImitating && (await calibration?.purge(search.noise))) {
      await search.resume();
      continue;
    }
    fit.report('refining', 0.9);
    if (calibration?.isActive) await calibration.converge(search.noise, fine(fit));
    await finalRefinement(fit, settings, search.noise);
    if (revisions >= MOST_REVISIONS || !(await revise(fit, settings, search))) break;
    await search.resume();
  }

  // The search goes a little past the limit, since a round may pass over a strong path beside a stronger one.
  const { stopReason } = search;
  if (fit.paths.length > settings.maxPaths) {
    keepStrongest(fit, settings.maxPaths);
    await finalRefinement(fit, settings, search.noise);
  }

  // Where the model does not hold, dropping paths can leave a fit worse than an earlier one that had no more of them.
  await tryStrongest(fit, search.detector, search.noise);
  await bestFits.returnIfBetter(search.noise);
  return { stopReason, profile: search.currentProfile, faults: calibration?.faults };
}

/** Tries tangled paths as fewer, partly visible ones as two, and ambiguous ones elsewhere. Gives whether any changed. */
async function revise(fit: PathFit, { order }: FullSettings, { detector, noise }: PathSearch): Promise<boolean> {
  const before = fit.state;
  if (order !== 'none') await mergePaths(fit, detector, noise);
  for (const path of partlyVisible(fit.paths).filter(
    (each) => twinsOf(fit, each).length > 0 || mayBeTwoPaths(fit.setup, each),
  )) {
    await trySplitting(fit, detector, path, noise);
  }
  const ambiguous = fit.paths.filter(({ vector }) => ambiguitiesOf(fit.setup, vector.point).length > 0);
  await relocate(fit, ambiguous, { detector, noise, effort: fine(fit), ties: true });
  return fit.state !== before;
}

/** Whether the strongest path leaves more energy along its own delays than it explains. */
function explainsLittle({ paths }: PathFit, noise: number): boolean {
  const [strongest] = strongestFirst(paths);
  if (!strongest) return false;
  const { power, freedom } = floorOf(strongest);
  return isDistorted(strongest, noise) && (power - noise) * freedom > energyOf(strongest);
}
