// The default method on arrays, bands and antennas of every kind.
import { describe, expect, test } from 'vitest';
import { circularArray, estimate, linearArray, linspace, rectangularArray } from '../../src/index.ts';
import { seededRandom } from '../../src/math/random.ts';
import { aperture } from '../../src/model/array/geometry.ts';
import { cpu, gpus, useBackend } from '../support/backends.js';
import { pathAt, randomPaths, score, soundingOf } from '../support/scenes.js';

const join = (...parts) => Float64Array.from(parts.flatMap((part) => [...part]));
const shifted = (positions, by) => positions.map((x, i) => x + by[i % 3]);
function jittered(positions, size) {
  const random = seededRandom(5);
  return positions.map((x) => x + size * (random() - 0.5));
}
function tilted(positions) {
  const [cos, sin] = [Math.cos(0.5), Math.sin(0.5)];
  return positions.map((x, i) => [cos * x - sin * positions[i + 2], x, cos * x + sin * positions[i - 2]][i % 3]);
}

/** A beam whose width, gain and phase centre all change over the band. */
function dispersiveTable() {
  const axes = {
    azimuthDeg: [...linspace(-180, 175, 72)],
    elevationDeg: [...linspace(-90, 90, 19)],
    frequenciesHz: [...linspace(27.5e9, 30.5e9, 4)],
  };
  const field = (x, elevation, azimuth) => {
    const size = 0.05 + (1 + 0.2 * x) * Math.exp(-((azimuth / (50 + 8 * x)) ** 2) - (elevation / 60) ** 2);
    const phase = 0.8 * x + 0.01 * azimuth + 0.003 * azimuth * x;
    return [size * Math.cos(phase), size * Math.sin(phase)];
  };
  const values = axes.frequenciesHz.flatMap((f) =>
    axes.elevationDeg.flatMap((e) => axes.azimuthDeg.flatMap((a) => field(f / 1e9 - 29, e, a))),
  );
  return { kind: 'table', ...axes, values };
}

const RING = circularArray(128, 0.09);
const BAND = linspace(28e9, 30e9, 128);
const ANY = { elevationDeg: [-60, 60] };
const outward = (pattern) => ({ antenna: { pattern, facingDeg: 'outward' } });

const SET_UPS = {
  'a ring': [RING, BAND],
  'a ring of eight': [circularArray(8, 0.05), linspace(2e9, 3e9, 200)],
  'a ring at 300 GHz': [circularArray(128, 0.009), linspace(290e9, 310e9, 128)],
  'a ring from 3 to 10 GHz': [circularArray(64, 0.12), linspace(3e9, 10e9, 200)],
  'an arc': [circularArray(360, 0.25).slice(0, 360), BAND],
  'a line': [linearArray(64, 0.005, 'x'), BAND],
  'an upright line': [linearArray(64, 0.005, 'z'), BAND, ANY],
  'a tilted line': [tilted(linearArray(64, 0.005, 'x')), BAND, ANY],
  'a line with grating lobes': [linearArray(32, 0.015), linspace(26e9, 30e9, 128)],
  'two lines far apart': [
    join(linearArray(32, 0.005), shifted(linearArray(32, 0.005), [0, 0.6, 0])),
    linspace(26e9, 30e9, 200),
  ],
  'a rectangle': [rectangularArray([12, 10], 0.005, 'xz'), BAND, ANY],
  'a tilted rectangle': [tilted(rectangularArray([12, 10], 0.005)), BAND, ANY],
  'a nearly flat rectangle': [jittered(rectangularArray([12, 12], 0.005), 3e-4), BAND, ANY],
  'a cylinder': [join(...[0, 1, 2].map((i) => shifted(circularArray(48, 0.035), [0, 0, 0.005 * i]))), BAND, ANY],
  'scattered elements': [jittered(new Float64Array(180), 0.04), BAND, ANY],
  'dropped subcarriers': [RING, BAND.filter((_, k) => k % 17 !== 3 && Math.abs(k - 64) > 3)],
  'a segmented sweep': [RING, join(linspace(28e9, 28.9e9, 70), linspace(29.0013e9, 30e9, 51))],
  'two bands far apart': [RING, join(linspace(26e9, 26.5e9, 51), linspace(29.5e9, 30e9, 51))],
  'a logarithmic sweep': [RING, linspace(0, 1, 128).map((x) => 26e9 * 1.15 ** x)],
  sound: [linearArray(32, 0.03), linspace(500, 5000, 145), {}, { waveSpeed: 343, amplitudeLaw: 'flat' }],
  'outward horns': [RING, BAND, { elevationDeg: [0, 15] }, outward({ kind: 'horn', beamwidthDeg: 40 })],
  'outward antennas from a dispersive table': [RING, BAND, {}, outward(dispersiveTable())],
  'antennas that face -x': [
    rectangularArray([10, 10], 0.005),
    BAND,
    { azimuthDeg: [130, 230], elevationDeg: [-40, 40] },
    { antenna: { pattern: { kind: 'cosine', exponent: 2 }, facingDeg: 180 } },
  ],
};

function expectEfficient({ missed, extra, excess }) {
  expect({ missed, extra }).toEqual({ missed: 0, extra: 0 });
  expect(excess).toBeLessThan(2); // 1 on average for an efficient estimator, with a deviation of 0.25 for six paths
}

describe.each([cpu, gpus()[0]])('on $name', (kind) => {
  const using = useBackend(kind);
  async function scored(sampling, truth, model = {}, options = {}) {
    const { paths } = await estimate(soundingOf(sampling, truth, model), {
      ...model,
      ...options,
      backend: using.backend,
    });
    return score(sampling, truth, paths, model);
  }

  test.each(Object.keys(SET_UPS))('every path is found at the Cramér-Rao floor, with %s', async (name) => {
    const [positionsM, frequenciesHz, ranges, model] = SET_UPS[name];
    const [size, cellNs] = [aperture(positionsM), 1e9 / (frequenciesHz.at(-1) - frequenciesHz[0])];
    const gainDb = 10 * Math.log10((positionsM.length / 3) * frequenciesHz.length);
    const powerDb = [38 - gainDb, 70 - gainDb];
    const truth = randomPaths(2, 6, {
      distanceM: [1.1 * size, 30 * size],
      delayNs: [3 * cellNs, 40 * cellNs],
      powerDb,
      ...ranges,
    });
    expectEfficient(await scored({ positionsM, frequenciesHz }, truth, model));
  });

  const ring = { positionsM: RING, frequenciesHz: BAND };
  const RANGES = { distanceM: [0.3, 5], delayNs: [2, 50] };

  test('paths 60 dB below the strongest, and far below the noise of a sample, are found', async () => {
    expectEfficient(
      await scored(ring, [pathAt(10, 5, 1, 20, 43), ...randomPaths(3, 5, { ...RANGES, powerDb: [-17, -17] })]),
    );
  });

  test('pairs half a resolution cell apart are told apart', async () => {
    const firsts = randomPaths(4, 3, { ...RANGES, powerDb: [20, 25] });
    const seconds = firsts.map((p) => pathAt(p.azimuthDeg + 1.2, p.elevationDeg, p.distanceM, p.delayNs + 0.25, 19));
    expectEfficient(await scored(ring, [...firsts, ...seconds]));
  });

  test('equal paths at one delay do not hide each other on a small array', async () => {
    const truth = [-40, 0, 35].map((azimuth) => pathAt(azimuth, 0, null, 20, 10, azimuth));
    expectEfficient(await scored({ positionsM: linearArray(16, 0.005), frequenciesHz: BAND }, truth));
  });

  test('paths at the ends of every range are found', async () => {
    const truth = [pathAt(180, 0, null, 0), pathAt(0, 90, 0.18, 63.49), pathAt(-90, 0, 0.18, 30)];
    expectEfficient(await scored(ring, truth));
  });

  test('a sounding without noise gives its paths and no others', async () => {
    const truth = randomPaths(5, 4, RANGES);
    const { paths, powerExtraction } = await estimate(soundingOf(ring, truth, { noisePower: 0 }), {
      backend: using.backend,
    });
    expect(score(ring, truth, paths)).toMatchObject({ missed: 0, extra: 0 });
    expect(1 - powerExtraction).toBeLessThan(1e-11); // the range of float32
  });
});
