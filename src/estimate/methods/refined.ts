// The default method: rounds of wideband search, each followed by a joint refinement of all paths.
import { type Component, energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { exchange, type Fit, type Fitted } from '../fit/refine.ts';
import { settle } from '../fit/settle.ts';
import { floorOf, isDistorted } from '../fit/significance.ts';
import { type Job, report } from '../job.ts';
import { makeDetector } from '../search/detect.ts';
import type { Extraction } from './extraction.ts';
import { MOST_REVISED, revise } from './revise.ts';
import { nextRound, type State, survey } from './round.ts';

/** The search gives up after so many rounds in a row that added paths only to lose as many. */
const PATIENCE = 3;
/** A revision may uncover more paths, so the search then starts again, up to so many times. */
const MOST_REVISIONS = 2;

/** `misdescribed` tries whether another description of the sounding fits much better. */
export async function refined(job: Job, misdescribed: () => Promise<boolean>): Promise<Extraction> {
  const { maxPaths, order } = job.settings;
  const detector = makeDetector(job);
  const rejected: Component[] = [];
  let state = await survey(job, detector, { paths: [], energy: job.samples });
  let [rounds, stalled] = [0, 0];

  async function searchOnce(): Promise<void> {
    const { paths } = state.fit;
    report(job, 'searching', 0.9 * (1 - 0.7 ** (0.5 + rounds++)), paths);
    state = await nextRound(job, detector, state, rejected);
    stalled = state.fit.paths.length > paths.length ? 0 : stalled + 1;
  }

  // A few paths more than the limit are found, since a round may pass over a strong one that is beside a stronger.
  const worthSearching = (): boolean =>
    !state.exhausted &&
    stalled < PATIENCE &&
    state.fit.paths.length < 1.25 * maxPaths + 4 &&
    rounds < 2 * maxPaths + 30;

  await searchOnce();
  if (order !== 'none' && explainsLittle(state) && (await misdescribed())) {
    return { paths: keepStrongest(job, state.fit), stopReason: 'misfit' };
  }
  let fit: Fit;
  for (let revisions = 0; ; revisions++) {
    while (worthSearching()) await searchOnce();
    report(job, 'refining', 0.9, state.fit.paths);
    fit = await settle(job, state.fit, state.noise);
    if (revisions === MOST_REVISIONS || fit.paths.length > MOST_REVISED) break;
    const revised = await revise(job, detector, fit, state.noise);
    if (revised === fit) break;
    [state, stalled] = [await survey(job, detector, revised), 0];
  }
  const stopReason = fit.paths.length >= maxPaths ? 'limit' : state.exhausted ? 'exhausted' : 'stalled';
  if (fit.paths.length > maxPaths)
    fit = await settle(job, { paths: keepStrongest(job, fit), energy: fit.energy }, state.noise);
  const unchanged = Math.abs(fit.energy / state.fit.energy - 1) < 1e-3;
  return { paths: fit.paths, fit, profile: unchanged ? state.profile : undefined, stopReason };
}

/** The paths within the limit. The others go back into the residual. */
function keepStrongest(job: Job, { paths }: Fit): Fitted[] {
  const kept = strongestFirst(paths);
  exchange(job, kept.splice(job.settings.maxPaths), []);
  return kept;
}

/** Whether the strongest path leaves more along its own track than it explains. */
function explainsLittle({ fit, noise }: State): boolean {
  const [strongest] = strongestFirst(fit.paths);
  if (!strongest) return false;
  const { power, freedom } = floorOf(strongest.moments, strongest.atom.weights);
  return isDistorted(strongest, noise) && (power - noise) * freedom > energyOf(strongest);
}
