// The default method. Rounds of wideband search each find several paths, and all paths are then refined together.
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { fine } from '../fit/effort.ts';
import { floorOf } from '../fit/floor.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { finalRefinement } from '../order/final-refinement.ts';
import { mergePaths } from '../order/merge.ts';
import { keepStrongest } from '../order/prune.ts';
import { relocate } from '../order/relocate.ts';
import { isDistorted } from '../order/significance.ts';
import { ambiguitiesOf } from '../search/ambiguities.ts';
import type { FullSettings } from '../settings.ts';
import { CROWD, MOST_REVISIONS } from '../tuning.ts';
import type { Extraction } from './extraction.ts';
import { PathSearch } from './path-search.ts';

/** `isMisdescribed` tries whether another description of the sounding, such as the other phase sign, fits far better. */
export async function refined(
  fit: PathFit,
  settings: FullSettings,
  isMisdescribed: () => Promise<boolean>,
): Promise<Extraction> {
  const search = await PathSearch.start(fit, settings);

  // Under a wrong description every further path would be an artefact, so that is settled after the first round.
  await search.round();
  if (settings.order !== 'none' && explainsLittle(fit, search.noise) && (await isMisdescribed())) {
    keepStrongest(fit, settings.maxPaths);
    await fit.update([], fit.paths);
    return { stopReason: 'misfit' };
  }

  // Search until nothing new is found. A revision of the paths may uncover more, and then the search goes on.
  for (let revisions = 0; ; revisions++) {
    while (search.mayFindMore) await search.round();
    fit.report('refining', 0.9);
    await finalRefinement(fit, settings, search.noise);
    if (revisions === MOST_REVISIONS || !(await revise(fit, settings, search))) break;
    await search.resume();
  }

  // The search goes a little past the limit, since a round may pass over a strong path beside a stronger one.
  const stopReason = fit.paths.length >= settings.maxPaths ? 'limit' : search.isExhausted ? 'exhausted' : 'stalled';
  if (fit.paths.length > settings.maxPaths) {
    keepStrongest(fit, settings.maxPaths);
    await finalRefinement(fit, settings, search.noise);
  }
  return { stopReason, profile: search.currentProfile };
}

/** Tries tangles of paths as fewer, and ambiguous paths at their other places. Gives whether anything changed. */
async function revise(fit: PathFit, { order }: FullSettings, { detector, noise }: PathSearch): Promise<boolean> {
  const before = fit.state;
  if (fit.paths.length > CROWD.paths) return false;
  if (order !== 'none') await mergePaths(fit, detector, noise);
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
