// The deviations of both ends agree with Monte Carlo.
import { mean } from 'd3-array';
import { expect, test } from 'vitest';
import { estimate, linspace, openCpu } from '../../../src/index.ts';
import { channelOf, mirrored, scattered } from '../../support/two-ends.js';
import { rms } from '../support.js';
import { block, MATRICES, noisy, RX, slants, twice } from './rig.js';

const TX = [0.28, 0.33, 1.02];
const frequenciesHz = linspace(28e9, 30e9, 8);
const plain = { positionsM: block([2, 3, 3], RX), txPositionsM: block([2, 2, 2], TX), frequenciesHz };
const positionsM = twice(block([2, 2, 2], RX));
const polarised = {
  positionsM,
  slantDeg: slants(positionsM, [45, -45]),
  txPositionsM: block([2, 3, 2], TX),
  frequenciesHz,
};

test.each([
  ['a scattered path', plain, scattered([0.27, 0.38, 1.05], [0.24, 0.24, 1.04], RX, TX)],
  ['a polarised direct path, from the larger end', polarised, { ...mirrored([], RX, TX), polarisation: MATRICES[1] }],
])('the spread of %s is its reported deviation', async (_, sampling, ray) => {
  const clean = channelOf([{ ...ray, gain: { re: 1, im: 0 } }], sampling);
  const [backend, paths] = [openCpu(), []];
  for (let seed = 0; seed < 100; seed++) {
    paths.push((await estimate(noisy(sampling, clean, 1e-3, seed), { backend, selfCalibration: 'off' })).paths[0]);
  }
  for (const [found, truth] of [
    [paths, { ...ray, powerDb: mean(paths, ({ powerDb }) => powerDb) }], // other tests check the power itself
    [paths.map(({ departure }) => departure), ray.departure],
  ]) {
    for (const name of Object.keys(found[0].std)) {
      const ratio = rms(found.map((end) => end[name] - truth[name])) / rms(found.map((end) => end.std[name]));
      expect(Math.abs(ratio - 1), name).toBeLessThan(0.25); // 3.5 deviations of an rms over 100 runs, for 16 of them
    }
  }
});
