// Bad samples, crosstalk and scattering: none may make a path, or hide one.
import { describe, expect, test } from 'vitest';
import { outliersOf } from '../../src/estimate/noise/outliers.ts';
import {
  encodeResult,
  encodeSounding,
  estimate,
  inspectFiles,
  linearArray,
  linspace,
  readResult,
  simulate,
} from '../../src/index.ts';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { cpu, gpus, useBackend } from '../support/backends.js';
import { pathAt, score, soundingOf } from '../support/scenes.js';
import { ring, run, warned } from './rigs.js';

const [M, K] = [16, 64];
const line = { positionsM: linearArray(M, 0.005), frequenciesHz: linspace(28e9, 30e9, K) };
const truth = [pathAt(10, 0, null, 8, 25), pathAt(-35, 0, null, 15, 10), pathAt(40, 0, null, 22, 0)];
const f = line.frequenciesHz;

/** The sounding with `change(value, element, frequency, part)` in place of each real number. */
function disturbed(change) {
  const sounding = soundingOf(line, truth);
  return {
    ...sounding,
    samples: sounding.samples.map((x, i) => change(x, Math.floor(i / 2 / K), (i >> 1) % K, i % 2)),
  };
}

function gaussians(count, power, seed) {
  const values = new Float64Array(2 * count);
  addNoise(values, power, seededRandom(seed));
  return values;
}

const hiss = gaussians(K, 1e4, 7);
const CASES = [
  ['a spur', (x, _, k) => x + (k === 20 ? 300 : 0), { frequenciesHz: [f[20]] }],
  [
    'junk guard carriers',
    (x, m, k) => (k < 3 || k > 61 ? 1e6 * Math.cos(m * k) : x),
    { frequenciesHz: [0, 1, 2, 62, 63].map((k) => f[k]) },
  ],
  ['a wild sample', (x, m, k) => (m === 4 && k === 9 ? 1e7 : x), { singles: [{ element: 5, frequencyHz: f[9] }] }],
  ['a noisy element', (x, m, k, part) => x + (m === 2 ? hiss[2 * k + part] : 0), { rows: [{ element: 3 }] }],
  ['a dead element', (x, m) => (m === 11 ? 0 : x), { rows: [{ element: 12 }] }],
];

function expectTruth({ paths }) {
  const { missed, extra, excess } = score(
    line,
    truth,
    paths.filter(({ suspect }) => !suspect),
  );
  expect({ missed, extra }).toEqual({ missed: 0, extra: 0 });
  expect(excess).toBeLessThan(3); // 1 at the bound, which the lost samples raise; the deviation is 0.35
}

describe.each([cpu, gpus()[0]])('on $name', (kind) => {
  const using = useBackend(kind);

  test.each(CASES)('%s is named and given no weight', async (_, change, bad) => {
    const result = await estimate(disturbed(change), { backend: using.backend });
    expect(result.badSamples).toEqual({ frequenciesHz: [], rows: [], singles: [], ...bad });
    expectTruth(result);
    expect(result.selfCalibration).toBeNull();
    expect(Math.abs(result.noisePower - 1)).toBeLessThan(0.12); // four deviations of 1000 samples
    expect(result.powerExtraction).toBeCloseTo(1 - 1 / 328, 3); // the paths have 327 noise powers
  });

  test('crosstalk whose sidelobes cover a path is whitened', async () => {
    const leak = gaussians(M, 1e5, 3);
    const turned = (m, k, part) => {
      const angle = -2 * Math.PI * f[k] * 0.7e-9 - (part * Math.PI) / 2;
      return leak[2 * m] * Math.cos(angle) - leak[2 * m + 1] * Math.sin(angle);
    };
    const result = await estimate(
      disturbed((x, m, k, part) => x + turned(m, k, part)),
      // Spherical waves take many times as long here, and ask nothing more of a device's whitening.
      { backend: using.backend, model: kind === cpu ? 'spherical' : 'plane' },
    );
    const weakest = result.paths.find(({ delayNs }) => Math.abs(delayNs - 22) < 0.1);
    expect(Math.abs(weakest.azimuthDeg - 40)).toBeLessThan(4 * weakest.std.azimuthDeg);
    expect(result.paths.filter(({ suspect }) => !suspect)).toHaveLength(3);
    expect(warned(result, /crosstalk/)).toHaveLength(1);
  });
});

test.each(CASES)('inspect names %s', async (_, change) => {
  const { notes } = await inspectFiles([{ name: 'a.npz', bytes: await encodeSounding('npz', disturbed(change)) }]);
  expect(notes.filter((note) => /no weight/.test(note))).toHaveLength(1);
});

test('a clean sounding has no bad samples, and a result keeps those that it has', async () => {
  expect((await run(soundingOf(line, truth))).badSamples).toBeNull();
  const result = await run(disturbed(CASES[2][1]));
  const reopened = await readResult({ name: 'a.json', bytes: await encodeResult('json', result) });
  expect(reopened.badSamples).toEqual(result.badSamples);
});

test('scattering from one direction makes no path, and hides no weak late one', async () => {
  const paths = [pathAt(30, 10, 3, 10, 20), pathAt(-100, 5, 2, 14, 12), pathAt(35, 10, 4, 80, -18)];
  const random = seededRandom(4);
  const rays = Array.from({ length: 1200 }, (_, i) =>
    pathAt(30 + 25 * (random() - 0.5), 25 * random(), 3, 10 + i / 40, -8 - i / 40, 7 * random()),
  );
  const result = await run(simulate({ ...ring, paths: [...paths, ...rays], noisePower: 1 }));
  expect(score(ring, paths, result.paths)).toMatchObject({ missed: 0, extra: 0 });
  const inWhiteNoise = ({ snrDb }) => 20 / Math.LN10 / Math.sqrt(2 * 10 ** (snrDb / 10));
  const [first, , late] = result.paths.map((path) => path.std.powerDb / inWhiteNoise(path));
  expect(first).toBeGreaterThan(10);
  expect(late).toBeLessThan(2); // only the scattering's sidelobes reach it
});

test('a loud frequency is found though it has itself raised the estimate of the noise far above the others', () => {
  const powers = new Float64Array(101).map((_, k) => 1 + 0.1 * Math.sin(k * k));
  powers[62] = 900;
  expect(outliersOf(powers, 64, 15)).toEqual([{ at: 62, usual: 15 }]);
});
