// Directional scans and measured arrays. The oracle makes the soundings.
import { describe, expect, test } from 'vitest';
import { openCpu } from '../../src/compute/cpu/backend.ts';
import { estimate } from '../../src/estimate/estimate.ts';
import { badPlacesIn } from '../../src/estimate/noise/outliers.ts';
import { wrapDegrees } from '../../src/math/angles.ts';
import { linspace } from '../../src/math/numbers.ts';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { circularArray, linearArray, rectangularArray } from '../../src/model/array/presets.ts';
import { cpu, gpus, useBackend } from '../support/backends.js';
import { embedded, tableOf } from '../support/manifolds.js';
import { LIGHT, mul, range, response, scale, towards } from '../support/oracle.js';
import { pathAt } from '../support/scenes.js';
import { warned } from './rigs.js';

const frequenciesHz = linspace(28e9, 30e9, 41);
const WAVELENGTH = LIGHT / 29e9;

/** `fieldOf(l)` is the antenna for path l. */
function soundingOf(positionsM, paths, fieldOf = () => undefined, seed = 1) {
  const samples = new Float64Array((2 * frequenciesHz.length * positionsM.length) / 3);
  paths.forEach((path, l) => {
    const values = response({ positionsM, frequenciesHz }, path, { field: fieldOf(l) }).flat();
    for (const [i, x] of values.flatMap((value) => mul(value, [path.gain.re, path.gain.im])).entries()) samples[i] += x;
  });
  addNoise(samples, 1, seededRandom(seed));
  return { positionsM, frequenciesHz, samples };
}

/** A horn of 15 degrees that points each of these ways, `radiusM` from the axis. */
function scanOf(facings, tilts, radiusM) {
  const aims = tilts.flatMap((tilt) => facings.map((facing) => [facing, tilt]));
  const field = (m, _, seen) => {
    const cosine = towards(...aims[m]).reduce((total, x, i) => total + x * seen[i], 0);
    return [Math.max(2 ** (-2 * ((Math.acos(Math.min(1, cosine)) * 12) / Math.PI) ** 2), 10 ** -1.5), 0];
  };
  const [facingDeg, tiltDeg] = [0, 1].map((i) => aims.map((aim) => aim[i]));
  return {
    positionsM: Float64Array.from(aims.flatMap((aim) => towards(...aim).map((x) => radiusM * x))),
    antenna: { pattern: { kind: 'horn', beamwidthDeg: 15 }, facingDeg, tiltDeg },
    fieldOf: () => field,
  };
}

const ROUND = range(30).map((i) => 12 * i);

/** Each path is found within four deviations, and nothing else is, on a sounder without faults. */
function expectPaths({ paths: found, selfCalibration, badSamples }, paths, names) {
  expect([found.length, selfCalibration, badSamples]).toEqual([paths.length, null, null]);
  paths.forEach((path, l) => {
    for (const name of [...names, 'delayNs']) {
      expect(Math.abs(wrapDegrees(found[l][name] - path[name])), name).toBeLessThan(4 * found[l].std[name]);
    }
  });
}

/** The errors of 40 trials, over their deviations, have an rms of 1 in each parameter. Such an rms scatters by 11 %. */
async function expectDeviations(positionsM, path, fieldOf, options, names) {
  const results = [];
  for (const seed of range(40)) results.push(await estimate(soundingOf(positionsM, [path], fieldOf, seed), options));
  expect(results.filter(({ paths }) => paths.length !== 1)).toEqual([]);
  for (const name of [...names, 'delayNs']) {
    const errors = results.map(({ paths: [found] }) => (found[name] - path[name]) / found.std[name]);
    expect(Math.abs(Math.hypot(...errors) / Math.sqrt(40) - 1), name).toBeLessThan(0.33);
  }
  return results;
}

describe.each([cpu, ...gpus().slice(0, 1)])('on $name', (kind) => {
  const using = useBackend(kind);

  test('a horn on its axis finds paths in azimuth and elevation, also one that a single direction hears', async () => {
    const { positionsM, antenna, fieldOf } = scanOf(ROUND, [-12, 0, 12], 0);
    const paths = [pathAt(31, 7, null, 5, 20), pathAt(-100, -9, null, 5, 14), pathAt(144, 0, null, 12, 2)];
    const result = await estimate(soundingOf(positionsM, paths, fieldOf), { antenna, backend: using.backend });
    expectPaths(result, paths, ['azimuthDeg', 'elevationDeg']);
    expect(warned(result, /mirror|cone|grating|cut/)).toEqual([]);
  });
});

test('one cut keeps paths at its own elevation and says so, and its deviations are those of many trials', async () => {
  const { positionsM, antenna, fieldOf } = scanOf(ROUND, [0], 0.03);
  const options = { antenna, backend: openCpu({ threads: 1 }) };
  for (const result of await expectDeviations(positionsM, pathAt(40, 0, 4, 7, 10), fieldOf, options, ['azimuthDeg'])) {
    expect([Math.abs(result.paths[0].elevationDeg) < 1e-4, warned(result, /own elevation/).length]).toEqual([true, 1]);
  }
});

test('a horn on its axis has the deviations of many trials', async () => {
  const { positionsM, antenna, fieldOf } = scanOf(ROUND.slice(0, 6), [-12, 0, 12], 0);
  const options = { antenna, backend: openCpu({ threads: 1 }) };
  await expectDeviations(positionsM, pathAt(31, 7, null, 5, 15), fieldOf, options, ['azimuthDeg', 'elevationDeg']);
});

test("a path from outside a sector's beams gets a warning, and the deaf directions are not called dead", async () => {
  const { positionsM, antenna, fieldOf } = scanOf(ROUND.slice(0, 10), [0], 0);
  const outside = soundingOf(positionsM, [pathAt(126, 0, null, 5, 35)], fieldOf);
  expect(warned(await estimate(outside, { antenna, backend: 'cpu' }), /outside every/)).toHaveLength(1);
  const oneDeaf = soundingOf(positionsM, [pathAt(0, 0, null, 5, 30)], () => (m) => [m === 4 ? 0 : 1, 0]);
  expect([(await badPlacesIn(oneDeaf)).rows, (await badPlacesIn(oneDeaf, { antenna })).rows]).toEqual([[4], []]);
});

describe('a measured array', () => {
  const positionsM = rectangularArray([6, 4], 0.005, 'yz').map((x) => x + 0.02);
  const pattern = tableOf({ positionsM }, 'array');
  const paths = [pathAt(20, 10, 0.15, 4, 15), pathAt(-35, -20, 2, 9, 5)];

  test('finds near and far sources through a pattern for each port', async () => {
    const sounding = soundingOf(positionsM, paths, () => embedded);
    const result = await estimate(sounding, { antenna: { pattern, origin: 'array' }, backend: 'cpu' });
    expectPaths(result, paths, ['azimuthDeg', 'elevationDeg']);
    expect(Math.abs(result.paths[0].distanceM - 0.15)).toBeLessThan(4 * result.paths[0].std.distanceM);
  });

  test('has the deviations of many trials', async () => {
    const options = { antenna: { pattern, origin: 'array' }, backend: openCpu({ threads: 1 }) };
    await expectDeviations(positionsM, paths[0], () => embedded, options, ['azimuthDeg', 'elevationDeg', 'distanceM']);
  });

  describe('whose ports alternate in polarisation', () => {
    const { values, ...axes } = pattern;
    const [theta, phi] = [0, 1].map((sort) =>
      values.map((x, i) => (Math.floor((24 * i) / values.length) % 2 === sort ? x : 0)),
    );
    const antenna = { pattern: { ...axes, kind: 'polarised', theta, phi }, origin: 'array' };
    // Far sources, across whose waves theta and phi do not turn.
    const far = paths.map((path) => ({ ...path, distanceM: null }));

    test('finds either polarisation', async () => {
      const sounding = soundingOf(positionsM, far, (l) => (m, f, e) => scale(embedded(m, f, e), m % 2 === l ? 1 : 0));
      expectPaths(await estimate(sounding, { antenna, backend: 'cpu' }), far, ['azimuthDeg', 'elevationDeg']);
    });

    test('has the deviations of many trials, for an elliptic wave', async () => {
      const elliptic = () => (m, f, e) => mul(embedded(m, f, e), m % 2 ? [0, 0.6] : [0.8, 0]);
      const options = { antenna, backend: openCpu({ threads: 1 }) };
      await expectDeviations(positionsM, far[0], elliptic, options, ['azimuthDeg', 'elevationDeg']);
    });
  });
});

describe('what an array cannot tell apart', () => {
  const path = pathAt(10, 0, null, 5, 10);
  const random = seededRandom(3);
  const jittered = (positionsM, wavelengths) =>
    positionsM.map((x) => x + wavelengths * WAVELENGTH * (4 * random() - 2));
  const warningsOf = async (positionsM, antenna, fieldOf) => {
    const result = await estimate(soundingOf(positionsM, [path], fieldOf), { antenna, backend: 'cpu' });
    return ['cone', 'mirror', 'grating'].filter((word) => warned(result, new RegExp(word)).length > 0);
  };
  const sparseLine = linearArray(8, 1.5 * WAVELENGTH, 'y');

  test.each([
    ['a line', sparseLine, 0.002, ['cone', 'grating']],
    ['a rougher line', sparseLine, 0.01, ['cone', 'grating']],
    ['a panel', rectangularArray([6, 6], 1.5 * WAVELENGTH, 'yz'), 0.002, ['mirror', 'grating']],
  ])('holds for %s whose positions are a little off', async (_, positionsM, wavelengths, expected) => {
    expect(await warningsOf(jittered(positionsM, wavelengths))).toEqual(expected);
  });

  test('has no grating lobes or back where the antennas hear nothing', async () => {
    const { antenna, fieldOf } = scanOf(new Array(16).fill(10), [0], 0);
    expect(await warningsOf(rectangularArray([4, 4], 1.5 * WAVELENGTH, 'yz'), antenna, fieldOf)).toEqual([]);
  });

  test("has no cone or mirror where the ports' patterns differ", async () => {
    for (const positionsM of [linearArray(8, WAVELENGTH / 2, 'y'), circularArray(12, 0.008)]) {
      const antenna = { pattern: tableOf({ positionsM }, 'port') };
      const strong = soundingOf(positionsM, [pathAt(10, -40, null, 5, 20)], () => embedded);
      const result = await estimate(strong, { antenna, backend: 'cpu' });
      expect([Math.round(result.paths[0].elevationDeg), warned(result, /cone|mirror/)]).toEqual([-40, []]);
    }
  });
});
