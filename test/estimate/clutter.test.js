// What no path and no fault describes must make no false path.
import { describe, expect, test } from 'vitest';
import { simulate } from '../../src/index.ts';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { pathAt, randomPaths, score, soundingOf } from '../support/scenes.js';

import { line, ring, run, warned } from './rigs.js';

describe('a room or a sounder that no model describes', () => {
  const paths = [
    pathAt(10, 0, 2, 10, 30),
    ...randomPaths(1, 7, { distanceM: [0.4, 5], delayNs: [12, 30], powerDb: [10, 20] }),
  ];

  test('element errors make no false path', async () => {
    const result = await run(simulate({ ...ring, paths, noisePower: 1, elementErrors: { gainDb: 0.5, phaseDeg: 5 } }));
    expect(score(ring, paths, result.paths)).toMatchObject({ missed: 0, extra: 0 });
  });

  test('diffuse scattering makes no false path, and its power and decay are reported', async () => {
    const result = await run(
      simulate({ ...ring, paths, noisePower: 1, diffuse: { fraction: 0.3, onsetNs: 10.2, decayNs: 6 } }),
    );
    expect(score(ring, paths, result.paths)).toMatchObject({ missed: 0, extra: 0 });
    expect(result.diffuse.fraction).toBeCloseTo(0.3, 1);
    expect(Math.abs(result.diffuse.decayNs - 6)).toBeLessThan(0.6);
    expect(Math.abs(result.diffuse.onsetNs - 10.2)).toBeLessThan(2); // the profile is read in blocks of 3 ns
    expect(Math.abs(result.noisePower - 1)).toBeLessThan(0.15); // the tail is 40 dB above it, and never quite ends
  });

  test('a tail that fills the delay range is named, as the noise cannot be read under it', async () => {
    const tail = (decayNs) =>
      run(simulate({ ...ring, paths, noisePower: 1, diffuse: { fraction: 0.3, onsetNs: 10, decayNs } }));
    expect(warned(await tail(20), /whole delay range/)).toHaveLength(1);
    expect(warned(await tail(6), /whole delay range/)).toEqual([]);
  });

  test('a sweep that wavers alike on all elements leaves one path', async () => {
    const sounding = soundingOf(line, [pathAt(10, 0, 2, 10, 40)]);
    const waver = new Float64Array(400);
    addNoise(waver, 1e-4, seededRandom(3));
    const samples = sounding.samples.map((x, i, all) => {
      const [re, im] = waver.subarray((i % 400) & ~1);
      return x * (1 + re) + (i % 2 ? all[i - 1] : -all[i + 1]) * im;
    });
    expect((await run({ ...sounding, samples })).paths.filter(({ suspect }) => !suspect)).toHaveLength(1);
  });

  test('a wrong model gives no gain above the true one', async () => {
    const { paths: found } = await run(soundingOf(line, [pathAt(10, 0, 0.8, 10, 10)]), { model: 'plane' });
    expect(found.length).toBeGreaterThan(1);
    expect(found[0].powerDb).toBeLessThan(10);
  });
});
