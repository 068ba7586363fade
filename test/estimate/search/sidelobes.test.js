import { expect, test } from 'vitest';
import { bestNearby } from '../../../src/estimate/search/ascent/sidelobes.ts';
import { readTracks } from '../../../src/estimate/search/ascent/track.ts';
import { detectorFor } from '../../../src/estimate/search/scan/detector.ts';
import { completeSettings } from '../../../src/estimate/settings.ts';
import { makeSetup } from '../../../src/estimate/space/setup-for.ts';
import { circularArray, linspace } from '../../../src/index.ts';
import { pointOf } from '../../../src/model/path/point.ts';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { fitOf, powerAt, samplesOf } from '../support.js';

const sampling = { positionsM: circularArray(128, 0.1), frequenciesHz: linspace(28e9, 30e9, 16) };

// A ring's pattern is J0(k r sin(offset)), whose first two sidelobes lie at 3.83 and 7.02.
test.each([3.83, -7.02])('the main lobe is found from the sidelobe at %f', async (argument) => {
  const rig = { sampling, setup: makeSetup(sampling, completeSettings({})) };
  const truth = pathAt(30, 20, 2, 3, 10);
  const sounding = soundingOf(sampling, [truth]);
  const [fit, detector] = [fitOf(rig, sounding), detectorFor(rig.setup)];
  const offsetDeg = (argument / (607.8 * 0.1 * Math.cos(Math.PI / 9))) * (180 / Math.PI);
  const start = pointOf({ ...truth, azimuthDeg: truth.azimuthDeg + offsetDeg });
  const [track] = await readTracks(rig.setup.sounder, detector.band, await fit.profiles(detector.transform), [start]);
  const share = (point) =>
    powerAt(rig, samplesOf(fit, sounding), point) / powerAt(rig, samplesOf(fit, sounding), pointOf(truth));
  expect(share(start)).toBeLessThan(0.2);
  expect(share(bestNearby(rig.setup, track, start))).toBeGreaterThan(0.5);
});
