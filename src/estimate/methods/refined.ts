// The default method: rounds of wideband search, each followed by a joint refinement of all paths.
import { squared } from '../../model/algebra.ts';
import { type Component, energyOf, strongestFirst } from '../../model/atom.ts';
import { overlap } from '../../model/overlap.ts';
import { prune } from '../fit/prune.ts';
import { type Effort, exchange, type Fit, refine } from '../fit/refine.ts';
import { floorOf, requiredEnergy } from '../fit/significance.ts';
import { type Job, noiseOf, report } from '../job.ts';
import { noiseFloor, powerProfile } from '../noise.ts';
import { loudSpans, wholeSpan } from '../search/candidates.ts';
import { type Detector, detect, makeDetector, type Round } from '../search/detect.ts';
import type { Extraction } from './extraction.ts';

/** Paths at one delay raise each other's floor on a small array. So many may be held on trial to see past that. */
const MOST_ON_TRIAL = 8;
/** The search gives up after so many rounds in a row that added paths only to lose as many. */
const PATIENCE = 3;

export async function refined(job: Job): Promise<Extraction> {
  const { maxPaths, order } = job.settings;
  const detector = makeDetector(job);
  const rejected: Component[] = [];
  let fit: Fit = { paths: [], energy: job.samples };
  let [noise, stalled] = [1, 0];
  let profile: Extraction['profile'];
  for (let rounds = 0; stalled < PATIENCE && rounds < 2 * maxPaths + 20; rounds++) {
    report(job, 'searching', 0.9 * (1 - 0.7 ** rounds), fit.paths);
    const power = await job.residual.transform(detector.transform);
    profile = powerProfile(job, detector.band, detector.transform, power);
    noise = noiseOf(job, noiseFloor(profile));
    const found = await search(job, detector, { fit, rejected, noise, power });
    if (found.length === 0) break;
    profile = undefined;
    exchange(job, [], found);
    const before = fit.paths.length;
    fit = await refine(job, [...fit.paths, ...found], rough(job));
    const least = order === 'none' ? job.leastEnergy : Math.max(job.leastEnergy, job.threshold * noise);
    fit = await prune(job, fit, () => least, rough(job), rejected);
    stalled = fit.paths.length > before ? 0 : stalled + 1;
    if (fit.paths.length >= 1.25 * maxPaths + 4) break;
  }
  report(job, 'refining', 0.9, fit.paths);
  const full = fit.paths.length >= maxPaths;
  if (order !== 'none')
    fit = await prune(
      job,
      fit,
      (path) => requiredEnergy(job, floorOf(path.moments, path.atom.weights), noise),
      rough(job),
    );
  const kept = strongestFirst(fit.paths);
  exchange(job, kept.splice(maxPaths), []);
  const searched = fit.energy;
  fit = await polish(job, kept);
  return {
    paths: fit.paths,
    profile: Math.abs(fit.energy / searched - 1) < 1e-4 && kept.length < maxPaths ? profile : undefined,
    stopReason: full && kept.length === maxPaths ? 'limit' : 'exhausted',
  };
}

/** Good enough to search on: what is left of each path is far below the strongest that is yet to be found. */
function rough({ samples, leastEnergy }: Job): Effort {
  return {
    tolerance: (energy) => Math.max(energy / samples, 1e-5 * energy, leastEnergy / 100),
    steps: 12,
    whole: true,
  };
}

/** Refines until no step gains a twentieth of one sample's power. */
async function polish(job: Job, paths: readonly Component[]): Promise<Fit> {
  const tolerance = (energy: number): number => Math.max(energy / job.samples / 20, job.leastEnergy / 1e4);
  let fit = await refine(job, paths, { tolerance, steps: 30, whole: true });
  // Paths that settled early have not seen the later steps of the others.
  for (let pass = 0; pass < 2 && fit.steps > 1; pass++)
    fit = await refine(job, fit.paths, { tolerance, steps: 20, whole: true });
  return fit;
}

interface State {
  readonly fit: Fit;
  /** Paths as they were found, which the joint fit then had no use for. */
  readonly rejected: readonly Component[];
  readonly noise: number;
  readonly power: Float64Array;
}

/** Searches where the residual is loud, and everywhere if that finds nothing. */
async function search(job: Job, detector: Detector, state: State): Promise<Component[]> {
  const { maxPaths, order } = job.settings;
  const whole = wholeSpan(job, detector);
  const loud = loudSpans(job, detector, state.power, state.noise);
  const mostlyLoud = loud.reduce((sum, { count }) => sum + count, 0) > whole.count / 2;
  const most = Math.max(4, maxPaths - state.fit.paths.length + 2);
  for (const spans of loud.length === 0 || mostlyLoud ? [[whole]] : [loud, [whole]]) {
    const everyPeak = order === 'none' && spans[0] === whole;
    const found = await detect(job, detector, {
      spans,
      profile: state.power,
      everyPeak,
      most,
      accept: judge(job, detector, state, everyPeak),
    });
    if (found.length > 0) return found;
  }
  return [];
}

function judge(job: Job, detector: Detector, { fit, rejected, noise }: State, anything: boolean): Round['accept'] {
  const { sounder, settings } = job;
  // A part of the band holds only this share of a path's energy.
  const share = (detector.band.norm / sounder.band.norm) ** 2;
  const toBeat = share * energyOf(strongestFirst(fit.paths)[settings.maxPaths - 1] ?? { gain: { re: 0, im: 0 } });
  let onTrial = fit.paths.filter(
    (path) => energyOf(path) < requiredEnergy(job, floorOf(path.moments, path.atom.weights), noise),
  ).length;
  return ({ power, floor }, { atom }) => {
    if (power <= Math.max(toBeat, job.leastEnergy)) return false;
    const again = (old: Component): boolean =>
      power < 2 * share * energyOf(old) && squared(overlap(job.tables[0], old.atom, atom)) > 0.7;
    if (rejected.some(again)) return false;
    if (anything || power >= requiredEnergy(job, floor, noise)) return true;
    return power > job.threshold * noise && power > (floor.power * floor.freedom) / 6 && onTrial++ < MOST_ON_TRIAL;
  };
}
