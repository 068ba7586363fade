// The default method: rounds of wideband search, each followed by a joint refinement of all paths.
import { squared } from '../../model/algebra.ts';
import { type Atom, type Component, energyOf, makeAtom, strongestFirst } from '../../model/atom.ts';
import { overlap } from '../../model/overlap.ts';
import { prune } from '../fit/prune.ts';
import { type Effort, exchange, type Fit, type Fitted, refine } from '../fit/refine.ts';
import { refit } from '../fit/refit.ts';
import { rippleMeter } from '../fit/ripple.ts';
import { cancelsAnother, floorOf, isDistorted, requiredEnergy, requiredOf } from '../fit/significance.ts';
import { type Job, noiseOf, report } from '../job.ts';
import { noiseFloor, type PowerProfile, powerProfile } from '../noise.ts';
import { loudSpans, wholeSpan } from '../search/candidates.ts';
import { type Detector, detect, makeDetector, type Round } from '../search/detect.ts';
import { rivalsOf } from '../search/lobes.ts';
import type { Extraction } from './extraction.ts';
import { mayBeAstray, relocate, simplify } from './revise.ts';

/** Paths at one delay raise each other's floor on a small array. So many may be held on trial to see past that. */
const MOST_ON_TRIAL = 8;
/** The search gives up after so many rounds in a row that added paths only to lose as many. */
const PATIENCE = 3;
/** A revision may uncover more paths, so the search then starts again, up to so many times. */
const MOST_REVISIONS = 2;
/** So many paths are dense scattering or a wrong model, where second thoughts cost much and mend little. */
const MOST_REVISED = 100;

/** A fit, and what its residual's delay profiles show. */
interface State {
  readonly fit: Fit;
  readonly power: Float64Array;
  readonly profile: PowerProfile;
  readonly noise: number;
  /** Whether a search of all of this residual has found nothing. */
  readonly exhausted?: boolean;
}

/** `misdescribed` tries whether another description of the sounding fits much better. */
export async function refined(job: Job, misdescribed: () => Promise<boolean>): Promise<Extraction> {
  const { maxPaths } = job.settings;
  const detector = makeDetector(job);
  const rejected: Component[] = [];
  let state = await survey(job, detector, { paths: [], energy: job.samples });
  state = await extend(job, detector, state, rejected, 1);
  if (job.settings.order !== 'none' && explainsLittle(state) && (await misdescribed())) {
    const paths = strongestFirst(state.fit.paths);
    exchange(job, paths.splice(maxPaths), []);
    return { paths, stopReason: 'misfit' };
  }
  let fit: Fit;
  for (let revisions = 0; ; revisions++) {
    if (!state.exhausted) state = await extend(job, detector, state, rejected, 2 * maxPaths + 20);
    const { noise } = state;
    report(job, 'refining', 0.9, state.fit.paths);
    fit = await settle(job, state.fit.paths, noise);
    if (revisions === MOST_REVISIONS || fit.paths.length > MOST_REVISED) break;
    const revised = await revise(job, detector, fit, noise);
    if (revised === fit) break;
    state = await survey(job, detector, revised);
  }
  const full = fit.paths.length >= maxPaths;
  if (fit.paths.length > maxPaths) {
    const kept = strongestFirst(fit.paths);
    exchange(job, kept.splice(maxPaths), []);
    fit = await settle(job, kept, state.noise);
  }
  const unchanged = Math.abs(fit.energy / state.fit.energy - 1) < 1e-3;
  return {
    paths: fit.paths,
    fit,
    profile: unchanged ? state.profile : undefined,
    stopReason: full ? 'limit' : state.exhausted ? 'exhausted' : 'stalled',
  };
}

/** Whether the strongest path leaves more along its own track than it explains. */
function explainsLittle({ fit, noise }: State): boolean {
  const [strongest] = strongestFirst(fit.paths);
  if (!strongest) return false;
  const { power, freedom } = floorOf(strongest.moments, strongest.atom.weights);
  return isDistorted(strongest, noise) && (power - noise) * freedom > energyOf(strongest);
}

async function survey(job: Job, { band, transform }: Detector, fit: Fit): Promise<State> {
  const power = await job.residual.transform(transform);
  const profile = powerProfile(job, band, transform, power);
  return { fit, power: power.plain, profile, noise: noiseOf(job, noiseFloor(profile)) };
}

/** Adds paths, round by round, until a search of everything finds none. */
async function extend(
  job: Job,
  detector: Detector,
  start: State,
  rejected: Component[],
  mostRounds: number,
): Promise<State> {
  const { maxPaths, order } = job.settings;
  let state = start;
  for (
    let rounds = 0, stalled = 0;
    stalled < PATIENCE && state.fit.paths.length < 1.25 * maxPaths + 4 && rounds < mostRounds;
    rounds++
  ) {
    report(
      job,
      'searching',
      0.9 * (1 - 0.7 ** (rounds + Math.min(1.5, 0.5 + start.fit.paths.length))),
      state.fit.paths,
    );
    const found = await search(job, detector, state, rejected);
    if (found.length === 0) return { ...state, exhausted: true };
    const before = state.fit.paths;

    const least = order === 'none' ? job.leastEnergy : Math.max(job.leastEnergy, job.threshold * state.noise);
    // A path that has kept its strength since an earlier round needs no new test yet.
    const required = (path: Fitted): number =>
      found.includes(path.origin) || energyOf(path) < energyOf(path.origin) / 2 ? least : 0;
    const effort = rough(job, state.noise);
    const fit = await prune(job, await refit(job, state.fit, [], found, effort), required, effort, rejected);
    state = await survey(job, detector, fit);
    const fresh =
      fit.paths.length > MOST_REVISED
        ? []
        : fit.paths.filter((path) => found.includes(path.origin) && mayBeAstray(job, path));
    const moved = await relocate({ job, detector, noise: state.noise, effort }, fit, fresh, false);
    if (moved !== fit) state = await survey(job, detector, await refit(job, moved, [], [], effort));
    stalled = fit.paths.length > before.length ? 0 : stalled + 1;
  }
  return state;
}

async function revise(job: Job, detector: Detector, start: Fit, noise: number): Promise<Fit> {
  const revision = { job, detector, noise, effort: fine(job) };
  const fit = job.settings.order === 'none' ? start : await simplify(revision, start);
  const ambiguous = fit.paths.filter(({ atom }) => rivalsOf(job, atom.point).length > 0);
  if (ambiguous.length === 0) return fit;
  await job.residual.transform(detector.transform);
  return relocate(revision, fit, ambiguous, true);
}

/** Good enough to search on: what is left of each path is far below the strongest that is yet to be found. */
function rough({ samples, leastEnergy }: Job, noise: number): Effort {
  const tolerance = (energy: number): number =>
    Math.max(energy / samples, 1e-4 * (energy - noise * samples), leastEnergy / 100);
  return { tolerance, floorShare: 1, steps: 6, whole: true };
}

/** No step that is left gains a twentieth of one sample's power. */
function fine({ samples, leastEnergy }: Job): Effort {
  return {
    tolerance: (energy) => Math.max(energy / samples / 20, leastEnergy / 1e4),
    floorShare: 1 / 20,
    steps: 20,
    whole: true,
  };
}

/** Refines to the end, and keeps only the paths that pass the whole test. */
async function settle(job: Job, paths: readonly Component[], noise: number): Promise<Fit> {
  let fit = await refine(job, paths, fine(job));
  // Paths that settled early have not seen the later steps of the others.
  for (let pass = 0; pass < 1 + paths.length / 50 && fit.steps > 1; pass++)
    fit = await refine(job, fit.paths, fine(job));
  if (job.settings.order === 'none') return fit;
  const passed = await prune(job, fit, (path) => requiredOf(job, path, noise), fine(job));
  // Dropping a mimic raises the floor around it. That is not held against the paths that have already passed.
  const mimics = (path: Fitted, all: readonly Fitted[]): boolean =>
    (job.settings.model === 'plane' || isDistorted(path, noise)) && cancelsAnother(job, path, all);
  return prune(job, passed, (path, all) => (mimics(path, all) ? Number.POSITIVE_INFINITY : 0), fine(job));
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

/** `rejected` holds paths as they were found, which the joint fit then had no use for. */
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
