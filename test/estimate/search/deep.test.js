// The deep search, which finds paths down to the false-alarm threshold.
import { expect, test } from 'vitest';
import { circularArray, linspace, rectangularArray } from '../../../src/index.ts';
import { pathAt, randomPaths, score, soundingOf } from '../../support/scenes.js';
import { run } from '../rigs.js';

const frequenciesHz = linspace(28e9, 30e9, 48);

test('it finds nearly all paths 2.5 dB above the threshold, of which the usual search misses more', async () => {
  const ring = { positionsM: circularArray(384, 0.27), frequenciesHz };
  const powerDb = 10 * Math.log10(53 / (384 * 48));
  const paths = randomPaths(1, 12, { distanceM: [1.5, 20], delayNs: [2, 22], powerDb: [powerDb, powerDb] });
  const sounding = soundingOf(ring, paths);
  const [usual, deep] = [await run(sounding), await run(sounding, { search: 'deep' })];
  const verdict = score(ring, paths, deep.paths);
  expect(verdict.missed).toBeLessThanOrEqual(1);
  expect(verdict.extra).toBe(0);
  expect(deep.paths.length).toBeGreaterThan(usual.paths.length);
  expect([usual.settings.search, deep.settings.search]).toEqual([undefined, 'deep']);
});

test('it adds nothing to a clear path of a link', async () => {
  const panel = (side) => rectangularArray([side, side], 0.005);
  const link = { positionsM: panel(6), txPositionsM: panel(2), frequenciesHz };
  const path = { ...pathAt(20, 5, 2, 9), departure: { azimuthDeg: -15, elevationDeg: 5, distanceM: 1 } };
  const { paths } = await run(soundingOf(link, [path]), { search: 'deep' });
  expect(paths).toMatchObject([{ azimuthDeg: expect.closeTo(20, 0), delayNs: expect.closeTo(9, 1) }]);
});

test('the other methods refuse it by name', async () => {
  const sounding = soundingOf({ positionsM: circularArray(16, 0.01), frequenciesHz }, []);
  await expect(run(sounding, { search: 'deep', method: 'paper' })).rejects.toThrow(/paper has a search of its own/);
  await expect(run(sounding, { search: 'deeper' })).rejects.toThrow(/one of usual, deep/);
});
