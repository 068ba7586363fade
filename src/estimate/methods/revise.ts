// Second thoughts. Gauss-Newton cannot leave a local maximum: a path on the wrong lobe, or one path split in several.
import { polar, squared, times } from '../../math/complex.ts';
import { dot } from '../../math/vector.ts';
import { overlap } from '../../model/path/overlap.ts';
import { type Component, energyOf, makeAtom, type Point, strongestFirst } from '../../model/path/steering-vector.ts';
import { coupling } from '../fit/fisher.ts';
import type { Effort, Fit, Fitted } from '../fit/refine.ts';
import { attempt } from '../fit/refit.ts';
import { fine } from '../fit/settle.ts';
import { disturbance, floorOf, requiredOf, uniqueEnergy } from '../fit/significance.ts';
import type { Job } from '../job.ts';
import { spanAround } from '../search/candidates.ts';
import { descend, descendEqualised } from '../search/descent.ts';
import { type Detector, detect } from '../search/detect.ts';
import { rivalsOf } from '../search/lobes.ts';
import { readTrack } from '../search/reading.ts';
import { cancel, type Track, trackFirsts } from '../search/track.ts';
import { widen } from '../search/widen.ts';

export interface Revision {
  readonly job: Job;
  readonly detector: Detector;
  readonly noise: number;
  readonly effort: Effort;
}

/** So many paths are dense scattering or a wrong model, where second thoughts cost much and mend little. */
export const MOST_REVISED = 100;

/** Gives the same fit if no change to it is better. */
export async function revise(job: Job, detector: Detector, start: Fit, noise: number): Promise<Fit> {
  const revision = { job, detector, noise, effort: fine(job) };
  const fit = job.settings.order === 'none' ? start : await simplify(revision, start);
  const ambiguous = fit.paths.filter(({ atom }) => rivalsOf(job, atom.point).length > 0);
  if (ambiguous.length === 0) return fit;
  await job.residual.transform(detector.transform);
  return relocate(revision, fit, ambiguous, true);
}

/** Tracks give a peak's power to about this share. */
const TRACK_ERROR = 0.003;

/** Whether a path has rivals, or leaves enough along its track to be a sidelobe. */
export function mayBeAstray(job: Job, path: Fitted): boolean {
  const { power, freedom } = floorOf(path.moments, path.atom.weights);
  return power * freedom > energyOf(path) / 10 || rivalsOf(job, path.atom.point).length > 0;
}

/**
 * Locates paths again, now that the others are subtracted, and moves those that fit better elsewhere. With `ties`,
 * rivals that only the exact residual can judge are tried too. The residual must be transformed.
 */
export async function relocate(revision: Revision, start: Fit, paths: readonly Fitted[], ties: boolean): Promise<Fit> {
  const { job, detector, noise, effort } = revision;
  const { band, transform } = detector;
  const firsts = paths.map(({ atom }) => trackFirsts(job.sounder, atom.point, transform.stepS));
  const values = await job.residual.tracks(firsts);
  let fit = start;
  for (const [i, path] of paths.entries()) {
    if (!fit.paths.includes(path)) continue; // a neighbour's move has refitted it
    const track = {
      band,
      stepS: transform.stepS,
      delayS: path.atom.point.delayS,
      firsts: firsts[i],
      values: values[i],
    };
    const level = disturbance(floorOf(path.moments, path.atom.weights), noise);
    const rival = bestRival(revision, track, path, level, ties);
    await job.run.pause();
    if (!rival) continue;
    const allowance = -(ties ? 1 : 3) * Math.max(level / 4, effort.tolerance(fit.energy));
    fit =
      (await attempt(
        job,
        fit,
        { removed: [path], replacements: () => widen(job, band, [rival]), allowance },
        effort,
      )) ?? fit;
  }
  return fit;
}

function bestRival(
  { job, detector }: Revision,
  track: Track,
  { atom, gain }: Component,
  level: number,
  ties: boolean,
): Point | undefined {
  const { point } = atom;
  const inBand = makeAtom(job.sounder, point, track.band);
  const turns = (job.sounder.band.carrierHz - track.band.carrierHz) * point.delayS;
  cancel(track, detector.pulses, { atom: inBand, gain: times(gain, polar(-inBand.norm / atom.norm, turns)) });
  const own = readTrack(job, track, point, 1).power;
  const peaks = [point, ...rivalsOf(job, point)].flatMap((start) => {
    const peak = descend(job, track, start, detector.groups);
    const others = job.sounder.antenna ? [descendEqualised(job, track, peak, detector.groups)] : [];
    return [peak, ...others].map(({ power, point: end }) => ({
      power,
      end,
      apart: dot(end.e, start.e) > dot(end.e, point.e),
    }));
  });
  return peaks
    .filter(({ power, end, apart }) => {
      const distinct = (): boolean =>
        apart || squared(overlap(detector.overlaps, inBand, makeAtom(job.sounder, end, track.band))) < 1 - TRACK_ERROR;
      return power > (ties ? own * (1 - TRACK_ERROR) : own * (1 + TRACK_ERROR) + 3 * level) && distinct();
    })
    .sort((a, b) => b.power - a.power)[0]?.end;
}

/** Below this share of its energy, what a path adds is too small to be read from the Fisher information. */
const DOUBTFUL_SHARE = 0.02;
const [TIGHT_COUPLING, MOST_CLUSTERS, LARGEST_CLUSTER] = [0.25, 6, 12];

/** Replaces tangles of paths by fewer, where the data do not need them all. */
async function simplify(revision: Revision, start: Fit): Promise<Fit> {
  const { job, noise, effort } = revision;
  const worth = (path: Fitted): number => requiredOf(job, path, noise);
  let fit = start;
  for (const cluster of clustersOf(job, fit.paths)
    .filter(({ length }) => length > 2 && length <= LARGEST_CLUSTER)
    .slice(0, MOST_CLUSTERS)) {
    if (!cluster.every((path) => fit.paths.includes(path))) continue;
    const allowance = cluster.slice(1).reduce((sum, path) => sum + worth(path), 0);
    fit =
      (await attempt(
        job,
        fit,
        { removed: cluster, replacements: () => strongestNear(revision, cluster[0]), allowance },
        effort,
      )) ?? fit;
  }
  const needed = new Set<Component>();
  for (let tries = 0; tries < 2 * MOST_CLUSTERS; tries++) {
    const { paths } = fit;
    const doubtful = strongestFirst(paths).findLast(
      (path) => !needed.has(path.origin) && uniqueEnergy(job, path, paths) < DOUBTFUL_SHARE * energyOf(path),
    );
    if (!doubtful) break;
    needed.add(doubtful.origin);
    fit =
      (await attempt(
        job,
        fit,
        { removed: [doubtful], replacements: async () => [], allowance: worth(doubtful) },
        effort,
      )) ?? fit;
  }
  return fit;
}

/** Paths joined by tight couplings, each cluster and the list of them strongest first. */
function clustersOf(job: Job, paths: readonly Fitted[]): Fitted[][] {
  const left = new Set(strongestFirst(paths));
  const clusters: Fitted[][] = [];
  for (const seed of left) {
    const cluster = [seed];
    left.delete(seed);
    for (const member of cluster) {
      for (const other of left)
        if (coupling(job, member, other) > TIGHT_COUPLING && left.delete(other)) cluster.push(other);
    }
    clusters.push(cluster);
  }
  return clusters;
}

async function strongestNear({ job, detector }: Revision, { atom }: Component): Promise<Component[]> {
  const profile = (await job.residual.transform(detector.transform)).plain;
  const spans = [spanAround(detector, atom.point.delayS)];
  const found = await detect(job, detector, { spans, profile, everyPeak: true, most: 1, accept: () => true });
  return found.slice(0, 1);
}
