// Successive cancellation, the loop of Algorithm 1.

import { matchedTransform } from '../../model/band/delay-transform.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import type { Extraction } from '../extraction.ts';
import type { Floor } from '../fit/floor.ts';
import { detectionFactor, disturbance, floorOf } from '../fit/floor.ts';
import { matchedGain } from '../fit/jacobian.ts';
import type { FittedPath, PathFit, Profiles } from '../fit/path-fit.ts';
import { refine } from '../fit/refine.ts';
import { noiseFloor, noiseOf, powerProfile } from '../noise/profile.ts';
import type { FullSettings } from '../settings.ts';
import { ENERGY_ROUNDING, GRID_OVERSAMPLING } from '../tuning.ts';

export interface Cancellation {
  /** Finds the residual's strongest path, and adds it to the fit as its last path. */
  extract(profiles: Profiles): Promise<unknown>;
  /** Under the false-alarm test, so many failures in a row end the loop. */
  readonly patience: number;
  /** The share of the method's time that the loop takes. */
  readonly share?: number;
}

export async function cancelSuccessively(
  fit: PathFit,
  settings: FullSettings,
  { extract, patience, share = 1 }: Cancellation,
): Promise<Extraction> {
  const { sounder, domain } = fit.setup;
  const transform = matchedTransform(sounder.band, domain.window, GRID_OVERSAMPLING);
  // Paths that fail the test stay subtracted until the end, so that the next try does not find them again.
  const failed: FittedPath[] = [];
  const passed = (): number => fit.paths.length - failed.length;
  for (let misses = 0; passed() < settings.maxPaths && misses < patience; ) {
    fit.report(`path ${passed() + 1}`, share * progressAfter(passed(), settings));
    const profiles = await fit.profiles(transform);
    const noise = noiseOf(fit, settings, noiseFloor(powerProfile(fit.setup, sounder.band, profiles)));
    await extract(profiles);
    const path = fit.paths[fit.paths.length - 1];
    const least = settings.order === 'cfar' ? requiredEnergy(fit, floorOf(path), noise) : fit.leastEnergy;
    misses = energyOf(path) < least ? misses + 1 : 0;
    if (misses) failed.push(path);
  }
  await fit.update([], fit.without(failed));
  return { stopReason: fit.paths.length === settings.maxPaths ? 'limit' : 'exhausted' };
}

/** The least energy of a path that is believed: above the noise, or above the floor where that is higher. */
function requiredEnergy({ setup: { threshold }, leastEnergy }: PathFit, floor: Floor, noise: number): number {
  const level = disturbance(floor, noise);
  const factor = level > noise ? detectionFactor(threshold, floor) : threshold;
  return Math.max(leastEnergy, factor * level);
}

/** The share of the work that is done after so many paths. Under the false-alarm test it can only be guessed. */
export function progressAfter(paths: number, { order, maxPaths }: FullSettings): number {
  return 0.95 * (order === 'cfar' ? 1 - 0.95 ** paths : paths / maxPaths);
}

/** The residual's part along a point: its gain by eq. (11). */
export async function matchAt(fit: PathFit, point: Point): Promise<Component> {
  const vector = steeringVector(fit.setup.sounder, point);
  const [moments] = (await fit.residual.correlate([vector])).moments;
  return { vector, gain: matchedGain(moments) };
}

/** Takes a grid point on to the exact peak of eq. (10), with no other path moving, and subtracts it by eq. (13). */
export async function subtractPeak(fit: PathFit, point: Point): Promise<void> {
  const tolerance = (energy: number): number =>
    Math.max(energy / fit.samples / 4, 10 * ENERGY_ROUNDING * energy, fit.leastEnergy / 1e4);
  await refine(fit, fit.paths, [await matchAt(fit, point)], { tolerance, floorShare: 1 / 4, steps: 8 });
}
