import { expect, test } from 'vitest';
import { measuredProfile, profileSpread } from '../../src/analysis/profiles/measured.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { path, perfectEstimate } from './support.js';

const sampling = {
  positionsM: circularArray(64, 0.02),
  frequenciesHz: linspace(28e9, 30e9, 401),
  amplitudeLaw: 'flat',
};

function spreadOf(changes, dynamicRangeDb) {
  const scene = { ...sampling, noisePower: 0.01, ...changes };
  const sounding = simulate(scene);
  const profile = measuredProfile(sounding, perfectEstimate(scene, sounding));
  return profile && profileSpread(profile, dynamicRangeDb);
}

/** Two paths 20 ns apart with powers 1 and 0.1 have a spread of 20 sqrt(0.1) / 1.1. */
const pair = (firstNs) => [path(0, firstNs), path(90, firstNs + 20, -10)];
const PAIR_NS = 5.75;

test.each([0, 50, 178])('gives the spread of two paths from %i ns, wherever the profile wraps round', (firstNs) => {
  expect(spreadOf({ paths: pair(firstNs) }).delaySpreadNs).toBeCloseTo(PAIR_NS, 1);
});

test('includes the diffuse part', () => {
  // Half the power at 20 ns, and half in a tail of mean 10 ns after it: a variance of 0.5 * 2 * 10^2 - 5^2.
  const diffuse = { fraction: 0.5, onsetNs: 20, decayNs: 10 };
  const { delaySpreadNs } = spreadOf({ paths: [path(0, 20)], diffuse, noisePower: 1e-4 });
  expect(Math.abs(delaySpreadNs / Math.sqrt(75) - 1)).toBeLessThan(0.04);
});

test('leaves out noise as strong as the channel, and says how far down it could see', () => {
  const { delaySpreadNs, rangeDb } = spreadOf({ paths: pair(20), noisePower: 1 }, 40);
  expect(Math.abs(delaySpreadNs - PAIR_NS)).toBeLessThan(0.2);
  expect(Math.abs(rangeDb - 10 * Math.log10(400 / 1.5))).toBeLessThan(0.5); // the gain of a Hann window
});

test('keeps to the dynamic range', () => {
  const paths = [...pair(20), path(180, 150, -30)];
  expect(spreadOf({ paths }).delaySpreadNs).toBeGreaterThan(6.5);
  expect(spreadOf({ paths }, 28)).toEqual({ delaySpreadNs: expect.closeTo(PAIR_NS, 1), rangeDb: 28 });
});

test('does not take the sidelobes of a band with a gap for the channel', () => {
  const frequenciesHz = sampling.frequenciesHz.filter((_, k) => Math.abs(k - 200) > 2);
  expect(Math.abs(spreadOf({ paths: pair(20), frequenciesHz }).delaySpreadNs - PAIR_NS)).toBeLessThan(0.3);
});

test('is null for noise alone', () => {
  expect(spreadOf({ paths: [path(0, 20, -60)], noisePower: 1 })).toBeNull();
});
