import { describe, expect, test } from 'vitest';
import { detect } from '../../../src/estimate/search/detect.ts';
import { spanAround, wholeSpan } from '../../../src/estimate/search/scan/candidates.ts';
import { detectorFor } from '../../../src/estimate/search/scan/detector.ts';
import { TRACK_ERROR } from '../../../src/estimate/tuning.ts';
import { energyOf } from '../../../src/model/path/steering-vector.ts';
import { matchedPower, range, response } from '../../support/oracle.js';
import { pathAt, randomPaths, soundingOf } from '../../support/scenes.js';
import { ARRAYS, fitOf, matchedPeakNear, powerAt, rigOf, samplesOf, seenBy } from '../support.js';

function sceneOf(rig, paths, seed = 1) {
  const truth = paths.map((path) => seenBy(rig, path));
  const sounding = soundingOf(rig.sampling, truth, { seed });
  const [fit, detector] = [fitOf(rig, sounding), detectorFor(rig.setup)];
  const usual = {
    spans: [wholeSpan(rig.setup, detector)],
    everyPeak: false,
    most: 10,
    accept: ({ power }) => power > rig.setup.threshold * fit.scale ** 2, // the noise power was 1
  };
  return { fit, samples: samplesOf(fit, sounding), find: (wanted) => detect(fit, detector, { ...usual, ...wanted }) };
}

const three = [pathAt(30, 25, 0.2, 2, 6), pathAt(-40, 40, 0.5, 6, 3), pathAt(5, 15, 1, 9, 0)];
const delaysOf = (found) => found.map(({ vector }) => Math.round(vector.point.delayS * 1e9));

describe.each(Object.keys(ARRAYS))('on a %s', (name) => {
  const rig = rigOf(name);

  test('a lone path is found once, at the peak of eq. (12)', async () => {
    // Towards a line's ends only the amplitudes show the distance. The ascent leaves those to the fit.
    const azimuthDeg = name === 'line' ? [-60, 60] : [-180, 180];
    const ranges = { azimuthDeg, elevationDeg: [0, 80], distanceM: [0.1, 5], delayNs: [0, 11.5], powerDb: [-5, 5] };
    for (const [seed, path] of randomPaths(1, 6, ranges).entries()) {
      const { samples, find } = sceneOf(rig, [path], seed);
      const found = await find();
      const peak = matchedPeakNear(rig, samples, path);
      expect(found, `seed ${seed}`).toHaveLength(1);
      expect(powerAt(rig, samples, found[0].vector.point) / peak).toBeGreaterThan(1 - TRACK_ERROR);
      expect(Math.abs(energyOf(found[0]) / peak - 1)).toBeLessThan(2 * TRACK_ERROR); // that, and the reading's error
    }
  });

  test('separate paths are found in one round, strongest first, and the fit is left as it was', async () => {
    const { fit, samples, find } = sceneOf(rig, three);
    const found = await find();
    expect(delaysOf(found)).toEqual([2, 6, 9]);
    found.forEach(({ vector }, i) => {
      // The stronger paths are cancelled first, which moves a peak a little from that of the whole sounding.
      expect(powerAt(rig, samples, vector.point) / matchedPeakNear(rig, samples, three[i])).toBeGreaterThan(0.99);
    });
    expect(fit.paths).toEqual([]);
  });

  test('only what is wanted is found', async () => {
    const { fit, find } = sceneOf(rig, three);
    expect(delaysOf(await find({ most: 2 }))).toEqual([2, 6]);
    expect(delaysOf(await find({ spans: [spanAround(detectorFor(rig.setup), 6e-9)], most: 1 }))).toEqual([6]);
    expect(await find({ accept: () => false })).toEqual([]);
    await fit.update([], await find({ most: 1 }));
    expect(delaysOf(await find())).toEqual([6, 9]);
  });
});

test('in a crowd of paths, the strongest found is the highest point of a full grid', async () => {
  const rig = rigOf('line', { model: 'plane', delayNs: [0, 5] });
  // Three points to a main lobe, in the sine of the azimuth and in delay.
  const grid = range(45 * 30)
    .map((n) => pathAt((Math.asin(((n % 45) - 22) / 22.5) * 180) / Math.PI, 0, null, Math.floor(n / 45) / 6))
    .map((path) => ({ path, s: response(rig.sampling, path).flat() }));
  for (const seed of range(4)) {
    const ranges = { azimuthDeg: [-60, 60], distanceM: [1e3, 1e4], delayNs: [0.5, 4.5], powerDb: [-6, 6] };
    const { samples, find } = sceneOf(rig, randomPaths(seed, 6, ranges), seed);
    const starts = grid
      .map(({ path, s }) => ({ path, power: matchedPower(s, samples) }))
      .sort((a, b) => b.power - a.power);
    const highest = Math.max(...starts.slice(0, 4).map(({ path }) => matchedPeakNear(rig, samples, path)));
    const powers = (await find()).map(({ vector }) => powerAt(rig, samples, vector.point));
    expect(Math.abs(Math.max(...powers) / highest - 1), `seed ${seed}`).toBeLessThan(TRACK_ERROR);
  }
});
