// Successive cancellation, the loop of Algorithm 1.
import { type DelayTransform, matchedTransform } from '../../model/band/delay-transform.ts';
import { type Component, energyOf, makeAtom, type Point } from '../../model/path/steering-vector.ts';
import { matchedGain } from '../fit/basis.ts';
import { exchange, type Fitted, refine } from '../fit/refine.ts';
import { requiredOf } from '../fit/significance.ts';
import { type Job, noiseOf, report } from '../job.ts';
import { noiseFloor, powerProfile } from '../noise.ts';
import { GRID_OVERSAMPLING } from '../search/axes.ts';
import type { Extraction } from './extraction.ts';

export interface Stage {
  readonly transform: DelayTransform;
  /** The profiles' mean power by delay. */
  readonly power: Float64Array;
  readonly paths: readonly Component[];
}

export interface Cancellation {
  /** Finds the residual's strongest path and subtracts it. */
  extract(stage: Stage): Promise<Fitted>;
  /** Under the false-alarm test, so many failures in a row end the loop. */
  readonly patience: number;
  /** The share of the method's time that the loop takes. */
  readonly share?: number;
}

export async function cancelSuccessively(
  job: Job,
  { extract, patience, share = 1 }: Cancellation,
): Promise<Extraction> {
  const { maxPaths, order } = job.settings;
  const { band } = job.sounder;
  const transform = matchedTransform(band, job.domain.window, GRID_OVERSAMPLING);
  const [paths, failed]: Component[][] = [[], []];
  for (let misses = 0; paths.length < maxPaths && misses < patience; ) {
    const expected = order === 'cfar' ? 1 - 0.95 ** paths.length : paths.length / maxPaths;
    report(job, `path ${paths.length + 1}`, 0.95 * share * expected, paths);
    const power = await job.residual.transform(transform);
    const path = await extract({ transform, power: power.plain, paths });
    const noise = noiseOf(job, noiseFloor(powerProfile(job, band, transform, power)));
    const least = order === 'cfar' ? requiredOf(job, path, noise) : job.leastEnergy;
    misses = energyOf(path) < least ? misses + 1 : 0;
    (misses ? failed : paths).push(path);
  }
  exchange(job, failed, []);
  return { paths, stopReason: paths.length === maxPaths ? 'limit' : 'exhausted' };
}

/** The residual's part along a point: its gain by eq. (11). */
export async function matchAt(job: Job, point: Point): Promise<Component> {
  const atom = makeAtom(job.sounder, point);
  const [moments] = (await job.residual.correlate([atom])).moments;
  return { atom, gain: matchedGain(moments) };
}

/** Takes a grid point on to the exact peak of eq. (10), with no other path moving, and subtracts it by eq. (13). */
export async function subtractPeak(job: Job, point: Point): Promise<Fitted> {
  const path = await matchAt(job, point);
  exchange(job, [], [path]);
  const tolerance = (energy: number): number =>
    Math.max(energy / job.samples / 4, 1e-6 * energy, job.leastEnergy / 1e4);
  return (await refine(job, [path], { tolerance, floorShare: 0.25, steps: 8, whole: false })).paths[0];
}
