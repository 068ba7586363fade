// Gauss-Newton cannot leave a local maximum, such as a sidelobe or a grating lobe. These trials locate a path again,
// now that the others are subtracted, and move it if it fits better elsewhere.

import { greatest } from 'd3-array';
import { polar, squared, times } from '../../math/complex.ts';
import { dot } from '../../math/vector.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector, strongestFirst, withPoint } from '../../model/path/steering-vector.ts';
import type { FaultFit } from '../calibration/fault-fit.ts';
import { PROPOSERS } from '../factors/proposers.ts';
import type { Effort } from '../fit/effort.ts';
import { besidePower, disturbance, floorOf, isDistorted, leftover } from '../fit/floor.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { replace } from '../fit/refit.ts';
import { ambiguitiesOf } from '../search/ascent/ambiguities.ts';
import { ascend, ascendEqualised } from '../search/ascent/ascent.ts';
import { bestNearby } from '../search/ascent/sidelobes.ts';
import type { Track } from '../search/ascent/track.ts';
import { cancel, readTracks } from '../search/ascent/track.ts';
import { likelihoodAt } from '../search/ascent/track-likelihood.ts';
import { inWholeBand } from '../search/delay-search.ts';
import { detectNear } from '../search/detect.ts';
import { detectorFor } from '../search/scan/detector.ts';
import { goesNearer } from '../space/domain.ts';
import { NO_FAULTS } from '../space/faults/found.ts';
import { sharesDelays } from '../space/proximity.ts';
import type { Setup } from '../space/setup.ts';
import { ASTRAY_SHARE, MOST_TRIES, NEAR, TRACK_ERROR } from '../tuning.ts';
import type { Descent } from './descent.ts';

/** Whether the array has ambiguities for a path, or the path leaves enough along its delays to be a sidelobe. */
export function mayBeAstray({ setup }: PathFit, path: FittedPath): boolean {
  if (setup.ends) return setup.ends.some(({ search }) => search.lobes.length > 0) || isPartlyMatched(path);
  return leftover(floorOf(path)) > ASTRAY_SHARE * energyOf(path) || ambiguitiesOf(setup, path.vector.point).length > 0;
}

/** The same test for a sidelobe in a link, whose floor is summed over so many rows that its noise must be taken off. */
function isPartlyMatched(path: FittedPath): boolean {
  const { power, freedom } = floorOf(path);
  return (power - besidePower(path) * (1 + 4 / Math.sqrt(freedom))) * freedom > ASTRAY_SHARE * energyOf(path);
}

/** With `ties`, places that look equally good on a track are tried too, which only the exact residual can tell apart. */
export async function relocate(
  descent: Descent,
  paths: readonly FittedPath[],
  ties: boolean,
  effort: Effort,
): Promise<boolean> {
  const { fit, noise } = descent;
  const before = fit.state;
  const move = (path: FittedPath, power: number, find: () => Promise<Component[]>): Promise<boolean> =>
    descent.try({
      name: 'relocate',
      power,
      margin: ties ? 1 / 4 : undefined,
      propose: () => replace(fit, [path], find, effort),
    });
  const levelOf = (path: FittedPath): number => disturbance(floorOf(path), noise.white);
  if (paths.length === 0) return false;
  if (fit.setup.ends) {
    // A link's path has no one track to climb on. It goes back into the residual, and is searched for afresh.
    for (const { origin } of strongestFirst(ties ? [] : paths).slice(0, MOST_TRIES)) {
      const path = fit.pathFrom(origin);
      if (path && levelOf(path) > noise.white) await move(path, levelOf(path), () => detectNear(fit, path));
    }
    return fit.state !== before;
  }
  const detector = detectorFor(fit.setup);
  const points = paths.map(({ vector }) => vector.point);
  const tracks = await readTracks(fit.setup.sounder, detector.band, await fit.profiles(detector.transform), points);
  for (const [i, path] of paths.entries()) {
    if (!fit.paths.includes(path)) continue; // a neighbour's move has refitted it
    const place = betterPlace(fit.setup, ties, tracks[i], path, levelOf(path));
    await fit.run.pause();
    if (place) await move(path, levelOf(path), () => inWholeBand(fit, detector.band, [place]));
  }
  return fit.state !== before;
}

/**
 * Where the model does not hold, what is left of a group was fitted for the group's sake, and so were the faults. So the
 * strongest path is sought afresh: by itself, and in place of all at its delays on the sounder as it was stated.
 */
export async function relocateStrongest(descent: Descent, faults: FaultFit | undefined, effort: Effort): Promise<void> {
  const { fit, noise } = descent;
  const [path] = strongestFirst(fit.paths);
  if (!path || !isDistorted(path, noise.white) || leftover(floorOf(path)) < ASTRAY_SHARE * energyOf(path)) return;
  const afresh = (removed: readonly FittedPath[]): Promise<void> =>
    replace(fit, removed, () => detectNear(fit, path), effort);
  await descent.try({ name: 'relocate', power: noise.white, propose: () => afresh([path]) });
  if (!faults?.isFitting) return;
  const propose = async (): Promise<void> => {
    await faults.assume(NO_FAULTS, fit.paths);
    await afresh(fit.paths.filter((other) => sharesDelays(fit.setup, path, other)));
  };
  await descent.try({ name: 'uncalibrate', power: noise.white, propose });
}

/** A path that rests on the near end of the usual grids is tried beyond it, without factors that may make up for that. */
export async function relocateNearer(descent: Descent, effort: Effort): Promise<void> {
  const { fit } = descent;
  const { domain, sounder } = fit.setup;
  for (const { origin } of goesNearer(domain) ? fit.paths : []) {
    const path = fit.pathFrom(origin);
    if (path?.vector.point.curvature !== domain.gridCurvature[1]) continue;
    const plain = PROPOSERS.reduce((point, proposer) => proposer.without(point), path.vector.point);
    const nearer = withPoint(sounder, path, { ...plain, curvature: NEAR.advantage * plain.curvature });
    const propose = (): Promise<void> => replace(fit, [path], async () => [nearer], effort);
    await descent.try({ name: 'relocate', power: await descent.powerAmong([path]), propose });
  }
}

/** The highest other peak that an ascent reaches from the path or from its ambiguities, if it is worth a trial. */
function betterPlace(
  setup: Setup,
  ties: boolean,
  track: Track,
  { vector, gain }: Component,
  level: number,
): Point | undefined {
  const { sounder } = setup;
  const { point } = vector;
  const detector = detectorFor(setup);
  // The track is of the residual. Cancelling the path's negative puts the path back on it.
  const inBand = steeringVector(sounder, point, track.band);
  const turns = (sounder.band.carrierHz - track.band.carrierHz) * point.delayS;
  cancel(track, detector.pulses, [{ vector: inBand, gain: times(gain, polar(-inBand.norm / vector.norm, turns)) }]);
  const own = likelihoodAt(setup, track, point, 1).power;
  const toBeat = ties ? own * (1 - TRACK_ERROR) : own * (1 + TRACK_ERROR) + 3 * level;
  const isElsewhere = (start: Point, end: Point): boolean =>
    dot(end.e, start.e) > dot(end.e, point.e) ||
    squared(overlap(detector.overlaps, inBand, steeringVector(sounder, end, track.band))) < 1 - TRACK_ERROR;
  const nearby = ties ? undefined : bestNearby(setup, track, point);
  const peaks = [point, ...ambiguitiesOf(setup, point), ...(nearby ? [nearby] : [])].flatMap((start) => {
    const peak = ascend(setup, track, start, start === nearby ? 1 : detector.groups);
    const reached = sounder.antenna ? [peak, ascendEqualised(setup, track, peak, detector.groups)] : [peak];
    return reached.filter((end) => end.power > toBeat && isElsewhere(start, end.point));
  });
  return greatest(peaks, ({ power }) => power)?.point;
}
