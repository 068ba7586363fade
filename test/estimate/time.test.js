// Soundings with times. Their channels are the still oracles' times exp(+j 2 pi doppler t f / fc).
import { describe, expect, test } from 'vitest';
import { estimate, linearArray, linspace, rectangularArray, synthesize } from '../../src/index.ts';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { cpu, gpus, useBackend } from '../support/backends.js';
import { cis, mul, range, relativeError, response } from '../support/oracle.js';
import { pathAt } from '../support/scenes.js';
import { channelOf } from '../support/two-ends.js';
import { block, expectRays, RX, raysOf, TX } from './link/rig.js';
import { rms } from './support.js';

const frequenciesHz = linspace(28e9, 30e9, 32);
const line = { positionsM: linearArray(12, 0.005), frequenciesHz };
const INTERVAL_S = 1e-3;
const on = useBackend(cpu);

const inOrder = range;
function shuffled(count) {
  const random = seededRandom(3);
  const keys = range(count).map(() => random());
  return range(count).sort((a, b) => keys[a] - keys[b]);
}

/** The ports take turns, and the snapshots follow each other without a pause. */
function switched(sampling, snapshots, orderOf) {
  const order = orderOf((sampling.positionsM.length / 3) * ((sampling.txPositionsM?.length ?? 3) / 3));
  const timesS = range(snapshots).flatMap((s) => order.map((turn) => 100 + INTERVAL_S * (s + turn / order.length)));
  return { ...sampling, snapshots, timesS: Float64Array.from(timesS) };
}

/** `stillOf` gives a path's samples in one snapshot, and `lengthen` bends its length in time, in cycles. */
function moving(sampling, paths, stillOf = (path) => ofOneArray(sampling, path), lengthen = () => 0) {
  const { timesS } = sampling;
  const meanS = timesS.reduce((total, t) => total + t) / timesS.length;
  const samples = new Float64Array(2 * timesS.length * frequenciesHz.length);
  for (const path of paths) {
    const still = stillOf(path);
    for (let at = 0; at < samples.length; at += 2) {
      const [t, f] = [timesS[Math.floor(at / 64)] - meanS, frequenciesHz[(at / 2) % 32]];
      const turn = cis(((path.dopplerHz * t - lengthen(t)) * f) / 29e9);
      const [re, im] = mul([still[at % still.length], still[(at % still.length) + 1]], turn);
      samples[at] += re;
      samples[at + 1] += im;
    }
  }
  return samples;
}

const ofOneArray = (sampling, { gain, ...path }) =>
  response(sampling, path).flatMap((row) => row.flatMap((value) => mul(value, [gain.re, gain.im])));

function estimated(sampling, clean, { seed = 1, noisePower = 1, ...options } = {}) {
  const samples = clean.slice();
  addNoise(samples, noisePower, seededRandom(seed));
  return estimate({ ...sampling, samples }, { backend: on.backend, ...options });
}

const mover = (dopplerHz, azimuthDeg, delayNs, powerDb) => ({
  ...pathAt(azimuthDeg, 0, 0.5, delayNs, powerDb),
  dopplerHz,
});

/** The paths are given strongest first. */
function expectPaths({ paths }, truth) {
  expect(paths).toHaveLength(truth.length);
  for (const [l, path] of paths.entries()) {
    for (const name of ['azimuthDeg', 'delayNs', 'dopplerHz'])
      expect(Math.abs(path[name] - truth[l][name]), `${name} of path ${l}`).toBeLessThan(4 * path.std[name]);
  }
}

const warningsOf = async (...given) => (await estimated(...given)).warnings.join('\n');

// The second path differs from the first only in Doppler. The last has 8 noise powers in one snapshot, and is near the span's end.
const MOVERS = [mover(-120, 20, 4, 8), mover(180, 20, 4, 2), mover(470, -35, 9, -17)];

test('synthesize gives the Doppler factor', () => {
  const sampling = switched(line, 3, shuffled);
  expect(relativeError(synthesize(MOVERS, sampling), moving(sampling, MOVERS))).toBeLessThan(1e-9);
});

describe.each([cpu, ...gpus().slice(0, 1)])('on $name', (device) => {
  const using = useBackend(device);
  test.each([
    ['their own', inOrder],
    ['a shuffled', shuffled],
  ])(
    'with the ports in %s order, paths part by Doppler, and a weak one gains from every snapshot',
    async (_, orderOf) => {
      const sampling = switched(line, 8, orderOf);
      const result = await estimated(sampling, moving(sampling, MOVERS), using);
      expectPaths(result, MOVERS);
      expect(result.sounding).toMatchObject({ snapshots: 8, time: { intervalS: expect.closeTo(INTERVAL_S, 9) } });
      expect(result.warnings.some((text) => text.includes('alias'))).toBe(orderOf === inOrder);
    },
  );
});

test('the spread of the Doppler shift and the angle is their reported deviation', async () => {
  const [sampling, truth] = [switched(line, 2, inOrder), mover(150, 20, 4, 5)];
  const [clean, paths] = [moving(sampling, [truth]), []];
  for (const seed of range(80)) paths.push((await estimated(sampling, clean, { seed })).paths[0]);
  for (const name of ['dopplerHz', 'azimuthDeg', 'delayNs']) {
    const ratio = rms(paths.map((path) => path[name] - truth[name])) / rms(paths.map((path) => path.std[name]));
    expect(Math.abs(ratio - 1), name).toBeLessThan(0.24); // three deviations of an rms over 80 runs
  }
});

test('noise gives paths no more often than asked, though every shift is searched', async () => {
  const sampling = switched({ ...line, positionsM: linearArray(4, 0.005) }, 8, shuffled);
  let alarms = 0;
  for (const seed of range(12)) {
    const { paths } = await estimated(sampling, moving(sampling, []), { seed, falseAlarmRate: 0.1, noisePower: 1 });
    alarms += paths.length;
  }
  expect(alarms).toBeLessThan(5); // 1.2 are expected, and a threshold for one shift would give over ten
});

test.each([
  ['a larger array at the transmitter', block([2, 2, 1], RX), block([2, 2, 2], TX)],
  ['an array at the transmitter alone', Float64Array.from(RX), block([2, 2, 3], TX)],
])('with %s, each path has its departure and its shift', async (_, positionsM, txPositionsM) => {
  const sampling = switched({ positionsM, txPositionsM, frequenciesHz }, 3, shuffled);
  const rays = [0, 2].map((l) => ({ ...raysOf()[l], dopplerHz: 300 - 250 * l }));
  const clean = moving(sampling, rays, (ray) => channelOf([ray], sampling));
  const { paths } = await estimated(sampling, clean, { noisePower: 1e-2 });
  const leaving = (path) => ({ ...path, ...path.departure });
  expectRays(paths.map(leaving), rays.map(leaving));
  for (const [l, { dopplerHz, std }] of paths.entries())
    expect(Math.abs(dopplerHz - rays[l].dopplerHz)).toBeLessThan(4 * std.dopplerHz);
});

test("an element's faults are the same in every snapshot, and a dead one is named once", async () => {
  const sampling = switched({ positionsM: rectangularArray([6, 6], 0.005), frequenciesHz }, 3, shuffled);
  const truth = [mover(-200, 20, 3, 25), mover(0, -30, 6, 22), mover(350, 5, 10, 19)];
  const random = seededRandom(5);
  const gainsDb = range(36).map(() => 2 * random() - 1);
  const clean = moving(sampling, truth).map((x, i) => {
    const element = Math.floor(i / 64) % 36;
    return element === 7 ? 0 : x * 10 ** (gainsDb[element] / 20);
  });
  const result = await estimated(sampling, clean);
  expectPaths(result, truth);
  expect(result.badSamples.rows).toEqual([{ element: 8 }]);
  const errorsDb = result.settings.fittedFaults.gainDb.map((gainDb, m) => gainDb - gainsDb[m]).toSpliced(7, 1);
  expect(Math.max(...errorsDb) - Math.min(...errorsDb)).toBeLessThan(0.2);
});

test('one snapshot in the order of the positions cannot tell Doppler from angle, and its deviations allow for that', async () => {
  const [sampling, truth] = [switched(line, 1, inOrder), mover(300, 0, 4, 20)];
  const { paths, warnings } = await estimated(sampling, moving(sampling, [truth]));
  expect(paths).toMatchObject([{ dopplerHz: 0, std: { dopplerHz: null } }]);
  // A shift that is even over the span turns the phase across the array by 12 / 11 cycles over the root of 12.
  const spreadDeg = (180 / Math.PI) * (299792458 / 29e9 / (11 * 0.005) / Math.sqrt(12));
  expect(paths[0].std.azimuthDeg / spreadDeg).toBeCloseTo(1, 1);
  expect(warnings.join()).toMatch(/cannot tell a Doppler shift from a direction/);
});

test('one shuffled snapshot can', async () => {
  const [sampling, truth] = [switched(line, 1, shuffled), [mover(300, 0, 4, 20)]];
  expectPaths(await estimated(sampling, moving(sampling, truth)), truth);
});

test('a path outside the span is named, and found in a wider one', async () => {
  const [sampling, truth] = [switched(line, 4, shuffled), [mover(100, 20, 4, 10), mover(1200, -10, 9, 0)]];
  const clean = moving(sampling, truth);
  expect(await warningsOf(sampling, clean)).toMatch(/Doppler shift of about 1(19|20|21)0 Hz, outside the span/);
  expectPaths(await estimated(sampling, clean, { dopplerHz: [-1500, 1500] }), truth);
});

test('a path that moves too far, or unsteadily, is warned of', async () => {
  const sampling = switched(line, 8, shuffled);
  const fast = moving(sampling, [mover(4000, 20, 4, 0)]);
  expect(await warningsOf(sampling, fast, { dopplerHz: [3500, 4500] })).toMatch(/Path 1 is moving too far/);
  const bent = moving(sampling, [mover(0, 20, 4, 0)], undefined, (t) => 2e4 * t * t);
  expect(await warningsOf(sampling, bent)).toMatch(/one path that moves too far or too unsteadily/);
});

test('given paths are fitted without a search, a wrong one is dropped, and a new one is found', async () => {
  const sampling = switched(line, 8, shuffled);
  const start = [{ ...MOVERS[0], dopplerHz: -60, delayNs: 4.1 }, MOVERS[1], mover(0, 50, 12, 0)];
  const added = [];
  const result = await estimated(sampling, moving(sampling, MOVERS), {
    start,
    onTrace: (step) => added.push(...step.added.map(({ delayNs }) => Math.round(delayNs))),
  });
  expectPaths(result, MOVERS);
  expect(added).not.toContain(4);
});

test.each([
  ...['paper', 'exhaustive', 'sage'].map((method) => [
    { method },
    new RegExp(`Only the method refined .* For ${method}`),
  ]),
  [{ dopplerHz: [-1e9, 1e9] }, /far more cells than the samples/],
  [{ start: [{ azimuthDeg: 0 }] }, /Path 1 of start needs/],
])('%j is refused', async (options, message) => {
  const sampling = switched(line, 2, inOrder);
  await expect(estimated(sampling, moving(sampling, []), options)).rejects.toThrow(message);
});
