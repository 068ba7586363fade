// The settings of an estimate.
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/index.ts';
import { pathAt, score, soundingOf } from '../support/scenes.js';

import { ring, run, warned } from './rigs.js';

describe('settings', () => {
  const paths = [pathAt(-60, 10, 1, 10, 10), pathAt(50, 20, 2, 30, 5), pathAt(170, 0, 0.5, 60, 0)];
  const sounding = soundingOf(ring, paths);

  test('a limit keeps the strongest, and no test keeps as many as were asked for', async () => {
    expect(score(ring, paths.slice(0, 2), (await run(sounding, { maxPaths: 2 })).paths)).toMatchObject({
      missed: 0,
      extra: 0,
    });
    expect(score(ring, paths, (await run(sounding, { maxPaths: 7, order: 'none' })).paths)).toMatchObject({
      missed: 0,
      extra: 4,
    });
  });

  test('delays are given in the span asked for, with the gain that belongs to them', async () => {
    const result = await run(sounding, { delayNs: [20, 119.5] });
    expect(result.paths.map(({ delayNs }) => Math.round(10 * delayNs) / 10)).toEqual([109.5, 30, 60]);
    expect(score(ring, paths, result.paths).excess).toBeLessThan(2);
  });

  test('ranges confine the paths, and one held at an edge is named', async () => {
    const result = await run(sounding, {
      azimuthDeg: [50.2, 100],
      distanceM: [1.5, 4],
      delayNs: [25, 35],
      maxPaths: 1,
    });
    expect(result.paths[0].azimuthDeg).toBeCloseTo(50.2, 6);
    expect(warned(result, /^Path 1 is on an edge/)).toHaveLength(1);
  });

  test('the settings of a result repeat it, and the scale of the samples does not matter', async () => {
    const result = await run(sounding, { distanceM: [0.3, Number.POSITIVE_INFINITY] });
    expect(await run(sounding, JSON.parse(JSON.stringify(result.settings)))).toEqual(result);
    const faint = await run({ ...sounding, samples: sounding.samples.map((x) => x * 2 ** -100) }, result.settings);
    expect(faint.paths.map(({ snrDb }) => snrDb)).toEqual(result.paths.map(({ snrDb }) => snrDb));
  });

  test('progress rises to 1 with the paths, and an abort stops the run', async () => {
    const seen = [];
    await run(sounding, { onProgress: (progress) => seen.push(progress) });
    expect(seen.map(({ fraction }) => fraction)).toEqual(seen.map(({ fraction }) => fraction).sort());
    expect(seen.at(-1)).toMatchObject({ fraction: 1, paths: { length: 3 } });
    const controller = new AbortController();
    await expect(
      run(sounding, { signal: controller.signal, onProgress: () => controller.abort(new Error('enough')) }),
    ).rejects.toThrow('enough');
  });

  test.each([
    [{ maxPaths: 0 }, /number of paths/],
    [{ paths: 1 }, /Did you mean maxPaths/],
    [{ azimuth: [0, 9] }, /Did you mean azimuthDeg/],
    [{ noisePower: -100 }, /not in dB/],
    [{ elevationDeg: [0, 120] }, /not the zenith/],
    [{ azimuthDeg: [170, -170] }, /170:190/],
    [{ delayNs: [0, 500] }, /more than the 99.500 ns/],
    [{ method: 'sage', model: 'spherical' }, /only plane waves/],
    [{ waveSpeed: 343 }, /units of the positions and the wave speed/],
  ])('%j is refused', async (options, message) => {
    const failure = await run(sounding, options).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toMatch(message);
  });
});
