// The default method. Where the paper's finds one path at a time and never moves it again, this one lowers one cost
// (moves/cost.ts) over the paths, the sounder's faults and the noise together, by moves that each propose a change.

import { strongestFirst } from '../model/path/steering-vector.ts';
import { SelfCalibration } from './calibration/self-calibration.ts';
import type { Extraction } from './extraction.ts';
import { fine } from './fit/effort.ts';
import type { PathFit } from './fit/path-fit.ts';
import { refine } from './fit/refine.ts';
import { converge } from './fit/refit.ts';
import { Descent } from './moves/descent.ts';
import { judgeUnpaid } from './moves/drop.ts';
import { isSmall } from './moves/merge.ts';
import { settleReference } from './moves/offset-reference.ts';
import { Search } from './moves/schedule.ts';
import { inferDepartures } from './moves/single-bounce.ts';
import { synchronise } from './moves/synchronise.ts';
import { detectorFor } from './search/scan/detector.ts';
import type { FullSettings } from './settings.ts';
import { MOST_REVISIONS } from './tuning.ts';

/** `isMisdescribed` tries whether another description of the sounding, such as the other phase sign, fits far better. */
export async function refined(
  fit: PathFit,
  settings: FullSettings,
  isMisdescribed: () => Promise<boolean>,
): Promise<Extraction> {
  const descent = await Descent.start(fit, settings);
  // Plane waves are for comparison, and faults would only take up the curvature that they lack.
  const calibrates = settings.selfCalibration !== 'off' && settings.model !== 'plane';
  const calibration = calibrates ? new SelfCalibration(fit) : undefined;
  const search = new Search(descent, isMisdescribed, calibration);

  // 1. Find the strongest paths. If the sounding is wrongly described, every further one would be an artefact.
  await synchronise(descent);
  await search.round(fit.run.start);
  const isGivenUp = search.stopReason === 'misfit';

  // 2. Find the rest, and try the changes that no small step can make. Each may uncover more paths.
  for (let revisions = 0; !isGivenUp; revisions++) {
    await search.findAll();
    fit.report('refining', 0.9);
    // A path on trial may yet give way to true ones. Where looking for those is costly, the noise is also well known.
    if (!isSmall(fit)) await search.endTrials();
    await search.converge();
    if (revisions === MOST_REVISIONS || !(await search.revise())) break;
  }

  // 3. What does not pay is noise. Whiten that where its sidelobes may hide paths, and look for those.
  while (!isGivenUp) {
    await search.endTrials();
    if (!(await search.whiten())) break;
    await search.findAll();
    await search.converge();
  }

  // 4. Trim to the limit, which the search exceeds on purpose: a round may miss a strong path beside a stronger one.
  const { stopReason } = search;
  if (fit.paths.length > settings.maxPaths) {
    fit.remove(strongestFirst(fit.paths).slice(settings.maxPaths));
    await converge(fit, fine(fit));
  }

  // 5. A transmitter at one place has a pattern too. Take it out of those paths whose departure follows from geometry.
  if (await inferDepartures(fit, descent.noise.white)) await refine(fit, [], fit.paths, fine(fit));
  await settleReference(fit, descent.noise.white);
  const { blends } = settings.order === 'none' ? { blends: [] } : await judgeUnpaid(descent);
  return { stopReason, blends, filter: detectorFor(fit.setup), faults: calibration?.faults };
}
