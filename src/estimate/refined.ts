// The default method. Where the paper's finds one path at a time and never moves it again, each round of this one finds
// several, and then refines all paths together with the sounder's faults. path-search.ts has the round.
import { energyOf, strongestFirst } from '../model/path/steering-vector.ts';
import { SelfCalibration } from './calibration/self-calibration.ts';
import { mayBeTwoPaths, partlyVisible } from './calibration/visibility.ts';
import type { Extraction } from './extraction.ts';
import { fine, rough } from './fit/effort.ts';
import { floorOf } from './fit/floor.ts';
import type { PathFit } from './fit/path-fit.ts';
import { refine } from './fit/refine.ts';
import { PathSearch } from './methods/path-search.ts';
import { inferDepartures } from './methods/single-bounce.ts';
import { finalRefinement } from './order/final-refinement.ts';
import { reconsiderKinds } from './order/kinds.ts';
import { keepStrongest } from './order/prune.ts';
import { relocate } from './order/relocate.ts';
import { dropReplaceable, tryAlone, trySplitting, twinsOf } from './order/replace.ts';
import { isDistorted } from './order/significance.ts';
import { ambiguitiesOf } from './search/ascent/ambiguities.ts';
import type { FullSettings } from './settings.ts';
import { MOST_REVISIONS } from './tuning.ts';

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

  // 1. Find the strongest paths. If the best explains little, its source is very near or the sounding is wrongly
  //    described. Every further path would then be an artefact, so that is settled first.
  await search.round();
  if (explainsLittle(fit, search.noise)) await search.tryNearSources();
  if (settings.order !== 'none' && explainsLittle(fit, search.noise) && (await isMisdescribed())) {
    keepStrongest(fit, settings.maxPaths);
    await fit.measure();
    return { stopReason: 'misfit', faults: calibration?.faults };
  }

  // 2. Find the rest. Faint paths that the faults may have made are taken out once, and true ones are found again.
  await search.findAll();
  if (!search.isImitating && (await calibration?.refitWithoutArtefacts(search.noise))) await search.findAgain();

  // 3. Converge, and try the changes that no small step can make. Each may uncover more paths.
  //    Paths that only imitate a wave would never settle, and are not worth the effort.
  const effort = search.isImitating ? rough(fit, search.noise) : fine(fit);
  for (let revisions = 0; ; revisions++) {
    fit.report('refining', 0.9);
    if (calibration?.isActive) await calibration.converge(search.noise, effort);
    await finalRefinement(fit, settings, search.noise, effort);
    if (revisions === MOST_REVISIONS || search.isImitating || !(await revise(fit, settings, search, calibration)))
      break;
    await search.findAgain();
  }

  // 4. Trim to the limit, which the search exceeds on purpose: a round may miss a strong path beside a stronger one.
  const { stopReason } = search;
  if (fit.paths.length > settings.maxPaths) {
    keepStrongest(fit, settings.maxPaths);
    await finalRefinement(fit, settings, search.noise, effort);
  }

  // 5. Where the model does not hold, dropping paths can leave a poor fit. Return an earlier one if that was better.
  if (search.first) await tryAlone(fit, search.first, search.noise);
  await search.bestFits.returnIfBetter(search.noise);

  // 6. A transmitter at one place has a pattern too. Take it out of those paths whose departure follows from geometry.
  if (await inferDepartures(fit, search.noise)) await refine(fit, [], fit.paths, fine(fit));
  return { stopReason, profile: search.currentProfile, faults: calibration?.faults };
}

/** Tries other explanations of the same data, and keeps those that fit as well or better. Gives whether it kept any. */
async function revise(
  fit: PathFit,
  { order }: FullSettings,
  { noise, untangler }: PathSearch,
  calibration?: SelfCalibration,
): Promise<boolean> {
  const before = fit.state;

  // Fewer paths, unless their number is to be the limit.
  if (order !== 'none') {
    await calibration?.tryGroupsAsShadows(noise);
    await untangler.run(noise, fine(fit));
    await dropReplaceable(fit, noise);
  }

  // In a link, a scattered path in place of a specular one, or the other way round.
  await reconsiderKinds(fit, fit.paths, noise, fine(fit));

  // Two paths that all elements see, in place of one that only some do.
  const splittable = partlyVisible(fit.paths).filter(
    (path) => twinsOf(fit, path).length > 0 || mayBeTwoPaths(fit.setup, path),
  );
  for (const path of splittable) await trySplitting(fit, path, noise);

  // A path's grating lobe or mirror image, in its place.
  const ambiguous = fit.paths.filter(({ vector }) => ambiguitiesOf(fit.setup, vector.point).length > 0);
  await relocate(fit, ambiguous, { noise, effort: fine(fit), ties: true });

  return fit.state !== before;
}

/** Whether the strongest path leaves more energy along its own delays than it explains. */
function explainsLittle({ paths }: PathFit, noise: number): boolean {
  const [strongest] = strongestFirst(paths);
  if (!strongest) return false;
  const { power, freedom } = floorOf(strongest);
  return isDistorted(strongest, noise) && (power - noise) * freedom > energyOf(strongest);
}
