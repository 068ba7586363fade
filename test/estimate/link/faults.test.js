// Self-calibration and visibility at both ends.
import { expect, test } from 'vitest';
import { synthesize } from '../../../src/index.ts';
import { seededRandom } from '../../../src/math/random.ts';
import { block, expectRays, fitted, fittedRays, frequenciesHz, RX, raysOf, TX } from './rig.js';

const scatteredRays = () => raysOf().map((ray) => ({ ...ray, specular: null }));

test.each([
  ['smaller', [3, 4, 3], [2, 3, 2]],
  ['larger', [2, 3, 2], [3, 3, 3]],
])('the port gains of a %s transmitter are found there, and can be given again', async (_, rx, tx) => {
  const sampling = { positionsM: block(rx, RX), txPositionsM: block(tx, TX), frequenciesHz };
  const random = seededRandom(2);
  const gainDb = Array.from({ length: sampling.txPositionsM.length / 3 }, () => 2 * random() - 1);
  const clean = synthesize(scatteredRays(), sampling, { faults: { transmitter: { gainDb } } });
  const { paths, selfCalibration, settings } = await fitted(sampling, clean);
  expectRays(paths, raysOf());
  expect(selfCalibration.findings).toEqual([expect.stringMatching(/^At the transmitter: The gain/)]);
  const errors = settings.fittedFaults.transmitter.gainDb.map((x, n) => x - gainDb[n]);
  expect(Math.max(...errors) - Math.min(...errors)).toBeLessThan(0.05);

  const again = await fitted(sampling, clean, { faults: settings.fittedFaults, selfCalibration: 'off' });
  expect(again.paths).toHaveLength(4);
  expect(again.settings.fittedFaults).toEqual(settings.fittedFaults);
});

test('a path that a part of either end cannot see is one path', async () => {
  const sampling = { positionsM: block([1, 24, 1], RX), txPositionsM: block([1, 20, 1], TX), frequenciesHz };
  const edge = (length, at) => Array.from({ length }, (_, i) => 1 / (1 + Math.exp(i - at)));
  const [direct, , once, twice] = raysOf();
  const rays = [
    direct,
    { ...once, visibility: edge(24, 15) },
    { ...twice, departure: { ...twice.departure, visibility: edge(20, 12) } },
  ];
  const { paths } = await fittedRays(sampling, rays, { noisePower: 1e-2 });
  expect(paths.map((path) => [path, path.departure].map(({ visibility }) => visibility !== null))).toEqual([
    [false, false],
    [true, false],
    [false, true],
  ]);
  for (const [found, truth] of [
    [paths[1], rays[1]],
    [paths[2].departure, rays[2].departure],
  ]) {
    expect(Math.max(...found.visibility.map((x, i) => Math.abs(x - truth.visibility[i])))).toBeLessThan(0.05);
  }
});
