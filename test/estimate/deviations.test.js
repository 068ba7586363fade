// The reported deviations mean what they say.
import { expect, test } from 'vitest';
import { circularArray, estimate, linearArray, linspace, rectangularArray } from '../../src/index.ts';
import { LIGHT } from '../support/oracle.js';
import { pathAt, soundingOf } from '../support/scenes.js';
import { repeated, rms } from './support.js';

const frequenciesHz = linspace(28e9, 30e9, 32);

test.each([
  ['a lone path on a ring', circularArray(32, 0.025), [pathAt(40, 35, 0.1, 6, 15)]],
  [
    'the stronger of a close pair on a rectangle',
    rectangularArray([6, 6], 0.005),
    [pathAt(20, -15, 0.08, 6, 26), pathAt(30, -15, 0.08, 6.2, 23, 2)],
  ],
])('the spread of %s is its reported deviation', async (_, positionsM, truth) => {
  const paths = (await repeated(100, { positionsM, frequenciesHz }, truth)).map((result) => result.paths[0]);
  for (const name of ['azimuthDeg', 'elevationDeg', 'distanceM', 'delayNs', 'powerDb']) {
    const wanted = truth[0][name] ?? 20 * Math.log10(Math.hypot(truth[0].gain.re, truth[0].gain.im));
    const ratio = rms(paths.map((path) => path[name] - wanted)) / rms(paths.map((path) => path.std[name]));
    expect(Math.abs(ratio - 1), name).toBeLessThan(0.22); // three deviations of an rms over 100 runs
  }
});

test('a plane wave on a line has the textbook bounds', async () => {
  const sampling = { positionsM: linearArray(32, 0.005), frequenciesHz };
  const options = { model: 'plane', amplitudeLaw: 'flat', noisePower: 1, backend: 'cpu' };
  const [{ std, snrDb, distanceM }] = (
    await estimate(soundingOf(sampling, [pathAt(0, 0, null, 6, 20)], options), options)
  ).paths;
  const bound = (spread) => 1 / (2 * Math.PI * spread * Math.sqrt(2 * 100 * 32 * 32));
  const evenSpread = (step) => step * Math.sqrt((32 ** 2 - 1) / 12);
  expect(std.delayNs / (1e9 * bound(evenSpread(2e9 / 31)))).toBeCloseTo(1, 1);
  expect(std.azimuthDeg / ((180 / Math.PI) * bound((evenSpread(0.005) * 29e9) / LIGHT))).toBeCloseTo(1, 1);
  expect(snrDb).toBeCloseTo(10 * Math.log10(100 * 32 * 32), 1);
  expect([std.elevationDeg, std.distanceM, distanceM]).toEqual([null, null, null]);
});
