// Imperfect sounders, wrong descriptions and chosen ranges: the result must say what can be believed.
import { describe, expect, test } from 'vitest';
import {
  circularArray,
  estimate,
  InputError,
  linearArray,
  linspace,
  rectangularArray,
  simulate,
} from '../../src/index.ts';
import { conjugate } from '../../src/math/complex.ts';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { pathAt, randomPaths, score, soundingOf } from '../support/scenes.js';

const frequenciesHz = linspace(28e9, 30e9, 200);
const ring = { positionsM: circularArray(144, 0.11), frequenciesHz };
const line = { positionsM: linearArray(48, 0.005), frequenciesHz };
const run = (sounding, options) => estimate(sounding, { backend: 'cpu', ...options });
const warned = (result, pattern) => result.warnings.filter((warning) => pattern.test(warning));

describe('an imperfect sounder or room', () => {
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

  test("an antenna's ripple is suspect, and other paths at its delay are not", async () => {
    const result = await run(soundingOf(ring, [paths[0], pathAt(80, 0, 2, 10.1, 11), pathAt(10, 0, 2, 10.9, 8)]));
    expect(result.paths.map(({ suspect }) => suspect)).toEqual([
      null,
      null,
      expect.stringMatching(/22 dB below path 1.*0.9 ns later.*ripple/),
    ]);
    expect(warned(result, /Path 3 is suspect/)).toHaveLength(1);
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

describe('a poor fit names its likely cause', () => {
  const near = [pathAt(30, 0, 0.3, 10, 20)];

  test('the phase sign', async () => {
    const sounding = soundingOf(ring, near);
    conjugate(sounding.samples);
    const { warnings, stopReason } = await run(sounding);
    expect(warnings[0]).toMatch(/fit is poor.*`conjugate`/);
    expect(stopReason).toMatch(/does not fit its description/);
  });

  test('the phase sign of a far source, which fits well but arrives last', async () => {
    const sounding = soundingOf(ring, [pathAt(30, 0, null, 10, 20)]);
    conjugate(sounding.samples);
    expect(warned(await run(sounding), /end of the delay range.*`conjugate`/)).toHaveLength(1);
  });

  test('the direction of rotation, where the array shows it', async () => {
    const helix = (clockwise) =>
      circularArray(144, 0.11, { clockwise }).map((x, i) => (i % 3 === 2 ? 0.03 * ((i - 2) / 432) ** 3 : x));
    const sounding = soundingOf({ frequenciesHz, positionsM: helix(true) }, [pathAt(30, 40, 1, 10, 20)]);
    const reversed = Float64Array.from(sounding.positionsM, (_, i) => sounding.positionsM[429 - i + 2 * (i % 3)]);
    expect((await run({ ...sounding, positionsM: reversed }, { maxPaths: 5 })).warnings[0]).toMatch(
      /fit is poor.*`clockwise`/,
    );
  });

  test('a radius that is too small', async () => {
    const sounding = { ...soundingOf(ring, near), positionsM: circularArray(144, 0.055) };
    expect((await run(sounding, { maxPaths: 5 })).warnings[0]).toMatch(/fit is poor.*twice as large/);
  });

  test('a diameter given as the radius, which fits well but lifts every path', async () => {
    const sounding = soundingOf(ring, [pathAt(30, 0, 2, 10), pathAt(-100, 10, 2, 20)]);
    expect(
      warned(await run({ ...sounding, positionsM: circularArray(144, 0.22) }), /diameter given as the radius/),
    ).toHaveLength(1);
  });

  test('a direct path just before zero delay, which wraps round', async () => {
    const sounding = soundingOf(ring, [
      pathAt(30, 0, 2, -0.1),
      pathAt(-100, 10, 2, 20, -1),
      pathAt(100, 10, 2, 30, -1),
    ]);
    expect(warned(await run(sounding), /^Path 1 is at the end of the delay range/)).toHaveLength(1);
  });

  test('a range that leaves the strong paths out', async () => {
    const result = await run(soundingOf(ring, near), { delayNs: [40, 60] });
    expect(warned(result, /fit is poor.*outside the search ranges/)).toHaveLength(1);
  });

  test('but a limit on the paths is no poor fit', async () => {
    const crowd = [0, 70, 140, 210].map((azimuth) => pathAt(azimuth, 0, 1, 10, 10, azimuth));
    expect(warned(await run(soundingOf(ring, crowd), { maxPaths: 1 }), /poor/)).toEqual([]);
  });
});

describe('what the array cannot tell', () => {
  const plane = (name) => ({ positionsM: rectangularArray([10, 10], 0.005, name), frequenciesHz });

  test.each([
    ['a ring gives +z', ring, [40, -20], {}, [40, 20], /mirror image.*\+z/],
    ['or the side asked for', ring, [40, 20], { elevationDeg: [-90, 0] }, [40, -20], /mirror image/],
    ['a y-z array gives +x', plane('yz'), [150, 10], {}, [30, 10], /mirror image.*\+x/],
    ['an x-z array gives +y', plane('xz'), [-60, 10], {}, [60, 10], /mirror image.*\+y/],
    ['or the side asked for, across 180', plane('yz'), [10, 10], { azimuthDeg: [90, 270] }, [170, 10], /mirror image/],
    ['a line gives zero elevation', line, [45, 45], {}, [30, 0], /cone.*\+x/],
    ['or the elevation asked for', line, [30, 0], { elevationDeg: [45, 45] }, [45, 45], /cone/],
    ['or the side asked for', line, [30, 0], { azimuthDeg: [90, 180] }, [150, 0], /cone/],
  ])('%s', async (_, sampling, [azimuth, elevation], options, expected, warning) => {
    const result = await run(soundingOf(sampling, [pathAt(azimuth, elevation, 0.4, 10, 25)]), options);
    expect(result.paths).toHaveLength(1);
    expect(result.paths[0].azimuthDeg).toBeCloseTo(expected[0], 1);
    expect(result.paths[0].elevationDeg).toBeCloseTo(expected[1], 1);
    expect(result.warnings).toEqual([expect.stringMatching(warning)]);
  });

  test('a distance beyond its reach', async () => {
    const result = await run(soundingOf(line, [pathAt(0, 0, 1, 10, 10), pathAt(20, 0, 3000, 20, 0)]));
    expect(warned(result, /^Path 2 is from beyond the array's reach/)).toHaveLength(1);
  });

  test('grating lobes', async () => {
    const sparse = { positionsM: linearArray(12, 2 * (299_792_458 / 29e9)), frequenciesHz };
    const result = await run(soundingOf(sparse, [pathAt(0, 0, 1, 10, 10)]));
    expect(result.paths[0].azimuthDeg).toBeCloseTo(0, 1);
    expect(warned(result, /grating lobes: a source at azimuth -?30\.0/)).toHaveLength(1);
  });
});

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
