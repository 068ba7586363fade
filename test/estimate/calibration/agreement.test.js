import { expect, test } from 'vitest';
import { agreementOf } from '../../../src/estimate/calibration/agreement.ts';
import { CALIBRATION } from '../../../src/estimate/tuning.ts';
import { addNoise, seededRandom } from '../../../src/math/random.ts';
import { range } from '../../support/oracle.js';
import { rms } from '../support.js';

/** Six paths' estimates of 16 values: a common part, and clutter that is 30 dB stronger for the first than the last. */
function witnessesOf(seed, commonVariance) {
  const random = seededRandom(seed);
  const normal = (variance) => {
    const values = new Float64Array(16);
    addNoise(values, 2 * variance, random);
    return values;
  };
  const common = normal(commonVariance);
  const witnesses = range(6).map((l) => ({
    estimates: normal(100 / 4 ** l).map((x, n) => x + common[n]),
    controls: 0,
    controlSquares: 0,
    noise: 1e-6,
  }));
  return { witnesses, common };
}

test('clutter alone is never taken for a fault', () => {
  const evidence = range(300).map((seed) => agreementOf(witnessesOf(seed, 0).witnesses).evidence);
  expect(Math.max(...evidence)).toBeLessThan(CALIBRATION.evidence / 2);
});

test("a common part is found under the strongest path's clutter, with its variance", () => {
  for (const seed of range(20)) {
    const { witnesses, common } = witnessesOf(seed, 10);
    const { evidence, variance } = agreementOf(witnesses);
    expect(evidence).toBeGreaterThan(CALIBRATION.evidence);
    expect(Math.abs(Math.sqrt(variance) / rms(common) - 1)).toBeLessThan(0.15); // the cleanest paths are 15 dB above their clutter
  }
});

test('one path cannot agree with itself', () => {
  const { witnesses } = witnessesOf(1, 10);
  expect(agreementOf(witnesses.slice(-1)).evidence).toBeLessThan(1);
});
