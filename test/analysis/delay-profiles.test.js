import { describe, expect, test } from 'vitest';
import { delayProfiles } from '../../src/analysis/profiles/profiles.ts';
import { linearArray } from '../../src/model/array/presets.ts';
import { LIGHT_SPEED } from '../../src/model/options.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { path, peakOf, ring } from './support.js';

const { frequenciesHz } = ring;
const uneven = frequenciesHz.filter((_, k) => k % 7 !== 3).map((f, k) => f + 3e6 * Math.sin(k));

describe("each element's delay profile", () => {
  test.each([
    ['even', frequenciesHz],
    ['uneven', uneven],
  ])('peaks at the delay and the power of a path, over %s frequencies', (_, f) => {
    const paths = [path(0, 20, -60)];
    const sounding = simulate({ positionsM: linearArray(2, 0.6, 'x'), frequenciesHz: f, paths });
    const { measured } = delayProfiles(sounding, paths, { delayNs: [15, 25] }).elements;
    for (const [m, sign] of [1, -1].entries()) {
      const row = measured.power.subarray(m * measured.delaysNs.count, (m + 1) * measured.delaysNs.count);
      const peak = peakOf({ ...measured, power: row });
      expect(Math.abs(peak.delayNs - (20 + (sign * 0.3e9) / LIGHT_SPEED))).toBeLessThan(measured.delaysNs.step / 2);
      expect(Math.abs(peak.powerDb + 60)).toBeLessThan(0.2); // the loss half a step off the peak
    }
  });

  test('leaves a missed path in the residual, and only that', () => {
    const paths = [path(30, 10), path(-100, 35, -20)];
    const { mean } = delayProfiles(simulate({ ...ring, paths }), paths.slice(0, 1));
    expect(peakOf(mean.rebuilt).delayNs).toBeCloseTo(10, 0);
    expect(peakOf(mean.residual).delayNs).toBeCloseTo(35, 0);
    expect(peakOf(mean.residual).powerDb - peakOf(mean.measured).powerDb).toBeCloseTo(-20, 1);
  });
});
