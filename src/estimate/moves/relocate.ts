// Gauss-Newton cannot leave a local maximum, such as a sidelobe or a grating lobe. These trials locate a path again,
// now that the others are subtracted, and move it if it fits better elsewhere.

import { greatest, group } from 'd3-array';
import { polar, squared, times } from '../../math/complex.ts';
import { dot } from '../../math/vector.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector, strongestFirst, withPoint } from '../../model/path/steering-vector.ts';
import type { FaultFit } from '../calibration/fault-fit.ts';
import { PROPOSERS } from '../factors/proposers.ts';
import type { Effort } from '../fit/effort.ts';
import { disturbance, floorOf, isDistorted, leftover } from '../fit/floor.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { replace } from '../fit/refit.ts';
import { withStill } from '../fit/still-fit.ts';
import { ambiguitiesOf } from '../search/ascent/ambiguities.ts';
import { ascend } from '../search/ascent/ascent.ts';
import type { Track } from '../search/ascent/track.ts';
import { cancel, readTracks } from '../search/ascent/track.ts';
import { likelihoodAt } from '../search/ascent/track-likelihood.ts';
import { inWholeBand } from '../search/delay-search.ts';
import { detectNear } from '../search/detect.ts';
import { detectorFor } from '../search/scan/detector.ts';
import { goesNearer } from '../space/domain.ts';
import { NO_FAULTS } from '../space/faults/found.ts';
import { sharesDelays } from '../space/proximity.ts';
import { type Setup, stillOf } from '../space/setup.ts';
import { aliasesOf } from '../space/time-setup.ts';
import { ASTRAY_SHARE, NEAR, TRACK_ERROR } from '../tuning.ts';
import type { Descent } from './descent.ts';

/** Tries each path at its grating lobes and mirror images. Only the exact residual tells apart those that look alike on a track. */
export async function relocateAmbiguous(descent: Descent, effort: Effort): Promise<void> {
  const { fit, noise } = descent;
  const paths = fit.setup.ends
    ? []
    : fit.paths.filter(({ vector }) => ambiguitiesOf(fit.setup, vector.point).length > 0);
  if (paths.length === 0) return;
  const detector = detectorFor(fit.setup);
  const tracks = new Map<FittedPath, Track>();
  for (const [dopplerHz, some] of group(paths, ({ vector }) => vector.point.dopplerHz ?? 0)) {
    const points = some.map(({ vector }) => vector.point);
    const read = await withStill(fit, dopplerHz, async (still) =>
      readTracks(still.setup.sounder, detector.band, await still.profiles(detector.transform), points),
    );
    for (const [i, path] of some.entries()) tracks.set(path, read[i]);
  }
  for (const [path, track] of tracks) {
    if (!fit.paths.includes(path)) continue; // a neighbour's move has refitted it
    const { vector, gain } = path;
    const rival = rivalPlace(stillOf(fit.setup), track, { vector: vector.still ?? vector, gain });
    await fit.run.pause();
    if (!rival) continue;
    const place = { ...rival, dopplerHz: vector.point.dopplerHz };
    const propose = (): Promise<void> => replace(fit, [path], () => inWholeBand(fit, detector.band, [place]), effort);
    await descent.try({ name: 'relocate', power: disturbance(floorOf(path), noise.white), margin: 1 / 4, propose });
  }
}

/** Tries each path at the aliases of its Doppler shift. With switched ports those lie in other directions, so it is sought afresh. */
export async function relocateAliased(descent: Descent, effort: Effort): Promise<void> {
  const { fit, noise } = descent;
  const { schedule } = fit.setup.sounder;
  if (!schedule) return;
  for (const { origin, vector } of fit.paths) {
    for (const aliasHz of aliasesOf(schedule, vector.point.dopplerHz ?? 0)) {
      const path = fit.pathFrom(origin);
      if (!path) break;
      const propose = (): Promise<void> =>
        replace(fit, [path], () => detectNear(fit, path, { aroundHz: aliasHz }), effort);
      await descent.try({ name: 'relocate', power: disturbance(floorOf(path), noise.white), margin: 1 / 4, propose });
    }
  }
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

/** The highest other peak that an ascent reaches from the path or from its ambiguities, if it may be as high as the path's. */
function rivalPlace(setup: Setup, track: Track, { vector, gain }: Component): Point | undefined {
  const { sounder } = setup;
  const { point } = vector;
  const detector = detectorFor(setup);
  // The track is of the residual. Cancelling the path's negative puts the path back on it.
  const inBand = steeringVector(sounder, point, track.band);
  const turns = (sounder.band.carrierHz - track.band.carrierHz) * point.delayS;
  cancel(track, detector.pulses, [{ vector: inBand, gain: times(gain, polar(-inBand.norm / vector.norm, turns)) }]);
  const toBeat = likelihoodAt(setup, track, point, 1).power * (1 - TRACK_ERROR);
  const isElsewhere = (start: Point, end: Point): boolean =>
    dot(end.e, start.e) > dot(end.e, point.e) ||
    squared(overlap(detector.overlaps, inBand, steeringVector(sounder, end, track.band))) < 1 - TRACK_ERROR;
  const peaks = [point, ...ambiguitiesOf(setup, point)].flatMap((start) => {
    const peak = ascend(setup, track, start, detector.groups);
    return peak.power > toBeat && isElsewhere(start, peak.point) ? [peak] : [];
  });
  return greatest(peaks, ({ power }) => power)?.point;
}
