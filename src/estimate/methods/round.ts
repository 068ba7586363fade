// One round of the default method: search the residual, test what is found, and fit it with the other paths.
import { squared } from '../../math/complex.ts';
import { overlap } from '../../model/path/overlap.ts';
import { type Atom, type Component, energyOf, makeAtom, strongestFirst } from '../../model/path/steering-vector.ts';
import { prune } from '../fit/prune.ts';
import type { Fit, Fitted } from '../fit/refine.ts';
import { refit } from '../fit/refit.ts';
import { rippleMeter } from '../fit/ripple.ts';
import { fine, rough } from '../fit/settle.ts';
import { requiredEnergy, requiredOf } from '../fit/significance.ts';
import { type Job, noiseOf } from '../job.ts';
import { noiseFloor, type PowerProfile, powerProfile } from '../noise.ts';
import { loudSpans, wholeSpan } from '../search/candidates.ts';
import { type Detector, detect, type Round } from '../search/detect.ts';
import { MOST_REVISED, mayBeAstray, relocate } from './revise.ts';

/** Paths at one delay raise each other's floor on a small array. So many may be held on trial to see past that. */
const MOST_ON_TRIAL = 8;

/** A fit, and what its residual's delay profiles show. */
export interface State {
  readonly fit: Fit;
  readonly power: Float64Array;
  readonly profile: PowerProfile;
  readonly noise: number;
  /** Whether a search of all of this residual has found nothing. */
  readonly exhausted?: boolean;
}

export async function survey(job: Job, { band, transform }: Detector, fit: Fit): Promise<State> {
  const power = await job.residual.transform(transform);
  const profile = powerProfile(job, band, transform, power);
  return { fit, power: power.plain, profile, noise: noiseOf(job, noiseFloor(profile)) };
}

/** `rejected` gathers paths as they were found, which the joint fit then had no use for. */
export async function nextRound(job: Job, detector: Detector, state: State, rejected: Component[]): Promise<State> {
  const found = await search(job, detector, state, rejected);
  if (found.length === 0) return { ...state, exhausted: true };
  const isNew = (path: Fitted): boolean => found.includes(path.origin);
  const least = Math.max(job.leastEnergy, job.settings.order === 'none' ? 0 : job.threshold * state.noise);
  // A path that has kept its strength since an earlier round needs no new test yet.
  const required = (path: Fitted): number => (isNew(path) || energyOf(path) < energyOf(path.origin) / 2 ? least : 0);
  // If these paths, once refined, leave only noise, a rough fit would just have to be repeated.
  const left = found.reduce((energy, path) => energy - 1.005 * energyOf(path), state.fit.energy);
  const effort = left < 1.05 * state.noise * job.samples ? fine(job) : rough(job, state.noise);
  const fit = await prune(job, await refit(job, state.fit, [], found, effort), required, effort, rejected);
  const next = await survey(job, detector, fit);
  if (fit.paths.length > MOST_REVISED) return next;
  const doubtful = fit.paths.filter((path) => isNew(path) && mayBeAstray(job, path));
  const moved = await relocate({ job, detector, noise: next.noise, effort }, fit, doubtful, false);
  return moved === fit ? next : survey(job, detector, await refit(job, moved, [], [], effort));
}

/** Searches where the residual is loud, and everywhere if that finds nothing. */
async function search(
  job: Job,
  detector: Detector,
  state: State,
  rejected: readonly Component[],
): Promise<Component[]> {
  const { maxPaths, order } = job.settings;
  const whole = wholeSpan(job, detector);
  const loud = loudSpans(job, detector, state.power, state.noise);
  const mostlyLoud = loud.reduce((sum, { count }) => sum + count, 0) > whole.count / 2;
  const most = Math.max(4, maxPaths - state.fit.paths.length + 2);
  for (const spans of loud.length === 0 || mostlyLoud ? [[whole]] : [loud, [whole]]) {
    const everyPeak = order === 'none' && spans[0] === whole;
    const accept = judge(job, detector, state, rejected, everyPeak);
    const found = await detect(job, detector, { spans, profile: state.power, everyPeak, most, accept });
    if (found.length > 0) return found;
  }
  return [];
}

/** The false-alarm test, for a path that is located but not yet fitted. `anything` waives it. */
function judge(
  job: Job,
  detector: Detector,
  { fit, noise }: State,
  rejected: readonly Component[],
  anything: boolean,
): Round['accept'] {
  const { sounder, settings, threshold } = job;
  // A part of the band holds only this share of a path's energy.
  const share = (detector.band.norm / sounder.band.norm) ** 2;
  const last = strongestFirst(fit.paths)[settings.maxPaths - 1];
  const toBeat = Math.max(job.leastEnergy, last ? share * energyOf(last) : 0);
  const rippleAt = rippleMeter(job, fit.paths);
  let onTrial = fit.paths.filter((path) => energyOf(path) < requiredOf(job, path, noise)).length;
  return async ({ power, floor }, { atom }) => {
    const again = (old: Component): boolean => power < 2 * share * energyOf(old) && isAt(job, old, atom);
    if (power <= toBeat || rejected.some(again)) return false;
    if (anything) return true;
    const sure = power >= requiredEnergy(job, floor, noise);
    const possible = power > threshold * noise && power > (floor.power * floor.freedom) / 6 && onTrial < MOST_ON_TRIAL;
    if (!sure && !possible) return false;
    const ripple = await rippleAt(atom, power / share);
    if (ripple > 2.5 * noise && power / share < threshold * ripple) return false;
    if (!sure) onTrial++;
    return true;
  };
}

function isAt(job: Job, old: Component, { point }: Atom): boolean {
  return squared(overlap(job.tables[0], old.atom, makeAtom(job.sounder, point))) > 0.7;
}
