import { describe, expect, test } from 'vitest';
import { ascend } from '../../../src/estimate/search/ascent/ascent.ts';
import { readTracks } from '../../../src/estimate/search/ascent/track.ts';
import { detectorFor } from '../../../src/estimate/search/scan/detector.ts';
import { TRACK_ERROR } from '../../../src/estimate/tuning.ts';
import { pathAt, randomPaths, soundingOf } from '../../support/scenes.js';
import { ARRAYS, componentOf, fitOf, matchedPeakNear, powerAt, rigOf, samplesOf, seenBy } from '../support.js';

/** Ascends on a noisy sounding of one path, from a start that differs from the path by `change`. */
async function ascentOf(rig, path, change, groups) {
  const sounding = soundingOf(rig.sampling, [seenBy(rig, path)]);
  const fit = fitOf(rig, sounding);
  const { band, transform } = detectorFor(rig.setup);
  const start = componentOf(rig, { ...path, ...change }).vector.point;
  const [track] = await readTracks(rig.setup.sounder, band, await fit.profiles(transform), [start]);
  return { start, end: ascend(rig.setup, track, start, groups), samples: samplesOf(fit, sounding) };
}

const RANGES = {
  azimuthDeg: [-40, 40],
  elevationDeg: [15, 45],
  distanceM: [0.1, 1],
  delayNs: [1, 10],
  powerDb: [-5, 5],
};

describe.each(Object.keys(ARRAYS))('on a %s', (name) => {
  const rig = rigOf(name);

  test('an ascent within the main lobe ends at the peak of eq. (12)', async () => {
    for (const path of randomPaths(1, 4, RANGES)) {
      const change = { azimuthDeg: path.azimuthDeg + 3, distanceM: 0.3, delayNs: path.delayNs - 0.15 };
      const { end, samples } = await ascentOf(rig, path, change, 1);
      const peak = matchedPeakNear(rig, samples, path);
      expect(powerAt(rig, samples, end.point) / peak).toBeGreaterThan(1 - TRACK_ERROR);
      expect(Math.abs(end.power / peak - 1)).toBeLessThan(2 * TRACK_ERROR); // that shortfall, and the reading's error
    }
  });

  test('small groups lead to the peak from outside the main lobe', async () => {
    const path = pathAt(10, 30, 0.3, 4, 5);
    const azimuthDeg = 10 + { ring: 17, line: 10, cloud: 28 }[name]; // near the whole array's first null
    const { start, end, samples } = await ascentOf(rig, path, { azimuthDeg }, 8);
    const peak = matchedPeakNear(rig, samples, path);
    expect(powerAt(rig, samples, start) / peak).toBeLessThan(0.1);
    expect(powerAt(rig, samples, end.point) / peak).toBeGreaterThan(1 - TRACK_ERROR);
  });
});

test('an ascent stops at the edges of the ranges', async () => {
  const rig = rigOf('ring', { azimuthDeg: [0, 28], delayNs: [1, 2.9] });
  const { end } = await ascentOf(rig, pathAt(30, 25, 0.3, 3, 10), { azimuthDeg: 25, delayNs: 2.8 }, 1);
  const { e, delayS } = end.point;
  expect((Math.atan2(e[1], e[0]) * 180) / Math.PI).toBeCloseTo(28, 6);
  expect(delayS * 1e9).toBeCloseTo(2.9, 6);
});
