// Arrays at both ends.
import { describe, expect, test } from 'vitest';
import { estimate, likelihood } from '../../../src/index.ts';
import { gpus, useBackend } from '../../support/backends.js';
import { channelOf, mirrored, scattered } from '../../support/two-ends.js';
import { block, expectRays, fittedRays, frequenciesHz, noisy, placed, RX, raysOf, TX } from './rig.js';

const blocks = { positionsM: block([3, 4, 3], RX), txPositionsM: block([2, 3, 2], TX), frequenciesHz };
const rays = raysOf();

test.each([
  ['receiver', blocks],
  ['transmitter', { positionsM: block([2, 3, 2], RX), txPositionsM: block([3, 4, 3], TX), frequenciesHz }],
])('both ends of each path, and its kind, where the %s is the larger', async (_, sampling) => {
  const { paths, excess, selfCalibration, sounding } = await fittedRays(sampling, rays, { noisePower: 1e-6 });
  expectRays(paths, rays);
  expect(excess).toBeLessThan(2);
  expect(paths.map(({ kind }) => kind)).toEqual(['specular', 'specular', 'scattered', 'scattered']);
  expect(paths.slice(0, 2).map(({ specular }) => specular.parity)).toEqual([1, -1]);
  const { sourceM, departure } = paths[3];
  for (const [i, x] of [...sourceM, ...departure.sourceM].entries())
    expect(x).toBeCloseTo([0.7, 0.8, 0.6, 0.5, 0.2, 1.5][i], 1);
  expect([selfCalibration, sounding.transmitter.ports]).toEqual([null, sampling.txPositionsM.length / 3]);
});

test('a kind that the data cannot tell is null, and lends no distance to the departure', async () => {
  const { paths } = await fittedRays(blocks, rays.slice(0, 1), { noisePower: 1 });
  expect(paths).toMatchObject([{ kind: null, specular: null }]);
});

test('long parallel lines that face each other are fitted exactly', async () => {
  const tx = [0.35, 0.32, 1];
  const sampling = { positionsM: block([1, 40, 1], RX), txPositionsM: block([1, 32, 1], tx), frequenciesHz };
  const direct = { ...mirrored([], RX, tx), gain: { re: 1, im: 0 } };
  const { paths, excess } = await fittedRays(sampling, [direct], { txAzimuthDeg: [90, 270], txElevationDeg: [0, 0] });
  expectRays(paths, [direct]);
  expect(paths[0].distanceM).toBeCloseTo(direct.distanceM, 4);
  expect(excess).toBeLessThan(3);
});

test("a flat transmitter's side is named in a warning, and chosen by its own ranges", async () => {
  const sampling = { ...blocks, txPositionsM: block([1, 3, 3], TX) };
  const usual = await fittedRays(sampling, rays.slice(0, 1));
  expect(usual.warnings.join()).toMatch(/At the transmitter: The array is flat.*`txAzimuthDeg`/);
  expect(Math.abs(usual.paths[0].departure.azimuthDeg)).toBeLessThan(90);
  expectRays((await fittedRays(sampling, rays.slice(0, 1), { txAzimuthDeg: [90, 270] })).paths, rays.slice(0, 1));
});

test('noise alone gives no path', async () => {
  const silence = channelOf([], blocks);
  for (const seed of [1, 2, 3])
    expect((await estimate(noisy(blocks, silence, 1, seed), { backend: 'cpu' })).paths).toEqual([]);
});

test('the other methods and the likelihood refuse a transmitting array, and say how to take one port', async () => {
  const sounding = noisy(blocks, channelOf([], blocks), 1);
  for (const method of ['paper', 'exhaustive', 'sage']) {
    await expect(estimate(sounding, { method, backend: 'cpu' })).rejects.toThrow(
      new RegExp(`${method}.*12 transmitting ports with .txPort`),
    );
  }
  await expect(likelihood(sounding, { backend: 'cpu' })).rejects.toThrow(/txPort/);
});

describe.each(gpus().slice(0, 1))('on $name', (backend) => {
  const using = useBackend(backend);

  test('the paths are the same', async () => {
    const { paths, excess } = await fittedRays(blocks, rays, { backend: using.backend });
    expectRays(paths, rays);
    expect(excess).toBeLessThan(2);
  });
});

test('several paths in one beam of the receiver are all found, also in a short sweep', async () => {
  const sampling = {
    positionsM: block([4, 4, 4], RX),
    txPositionsM: block([1, 2, 1], TX),
    frequenciesHz: frequenciesHz.slice(0, 12),
  };
  const last = [0.6, 0.9, 1.4];
  const firsts = [last, [1.4, 0.1, 1.2], [1.5, 1.6, 2.2], [2.6, -0.5, 1]];
  const truth = firsts.map((first) => ({ ...scattered(first, last, RX, TX), gain: { re: 1, im: 0 } }));
  const { paths, excess } = await fittedRays(sampling, truth);
  expect(paths).toHaveLength(4);
  expect(excess).toBeLessThan(2);
});

test.each([
  [
    'two',
    [
      [0, 0, 0],
      [0, 0.15, 0],
    ],
  ],
  [
    'three',
    [
      [0, 0, 0],
      [0, 0.2, 0],
      [0, 0.07, 0.1],
    ],
  ],
  ['four', [0, 1, 2, 3].map((n) => [0, 0.04 * n, 0])],
])('%s transmitting ports many wavelengths apart give no false path', async (_, points) => {
  const { paths, excess } = await fittedRays({ ...blocks, txPositionsM: placed(points, TX) }, rays);
  expect(paths).toHaveLength(4);
  expect(excess).toBeLessThan(2);
});
