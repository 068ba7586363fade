// Monte Carlo: the threshold gives the false-alarm rate that was asked for, and the sensitivity that theory allows.
import { expect, test } from 'vitest';
import { pathAt } from '../support/scenes.js';
import { ARRAYS, repeated, rigOf, rms, seenBy } from './support.js';

const samplesIn = ({ positionsM, frequenciesHz }) => (positionsM.length / 3) * frequenciesHz.length;

/** Three deviations of the share of so many runs in which something of that probability happens. */
const slackOf = (probability, runs) => 3 * Math.sqrt((probability * (1 - probability)) / runs);

test.each(Object.keys(ARRAYS))('on a %s, pure noise yields paths at the false-alarm rate or less', async (name) => {
  const [runs, falseAlarmRate] = [150, 0.2];
  const results = await repeated(runs, ARRAYS[name], [], { falseAlarmRate });
  const share = results.filter(({ paths }) => paths.length > 0).length / runs;
  expect(share).toBeLessThan(falseAlarmRate + slackOf(falseAlarmRate, runs));
  expect(share).toBeGreaterThan(falseAlarmRate / 4); // a rate that low would waste a third of a decibel
  // The mean power of n samples errs by 1 / sqrt(n), and its rms over these runs by 6 % of that.
  expect(rms(results.map(({ noisePower }) => noisePower - 1)) * Math.sqrt(samplesIn(ARRAYS[name]))).toBeLessThan(1.3);
  expect(results.filter(({ diffuse }) => diffuse).length).toBeLessThanOrEqual(2);
});

// At its peak, twice a path's energy in noise powers is noncentral chi-square, with two degrees of freedom for the gain
// and one for each parameter. Its root is about Gaussian, with unit variance and the mean sqrt(2 snr + 1 + parameters).
test.each([
  ['line', -1, 0.159],
  ['line', 1, 0.841],
  ['ring', -1, 0.159],
  ['ring', 1, 0.841],
])('on a %s, a path %i deviation from the threshold is found with probability %d', async (name, margin, expected) => {
  const [rig, runs] = [rigOf(name), 60];
  const snr = ((Math.sqrt(2 * rig.setup.threshold) + margin) ** 2 - 1 - rig.seen) / 2;
  const path = seenBy(rig, pathAt(25, 30, 0.2, 4.2, 10 * Math.log10(snr / samplesIn(rig.sampling))));
  const results = await repeated(runs, rig.sampling, [path]);
  const isTruth = ({ delayNs }) => Math.abs(delayNs - path.delayNs) < 0.25; // half a resolution cell
  const share = results.filter(({ paths }) => paths.some(isTruth)).length / runs;
  expect(Math.abs(share - expected)).toBeLessThan(slackOf(expected, runs));
});
