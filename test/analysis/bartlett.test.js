import { describe, expect, test } from 'vitest';
import { bartlettProfile } from '../../src/analysis/profiles/bartlett.ts';
import { direction } from '../../src/math/angles.ts';
import { linspace } from '../../src/math/numbers.ts';
import { linearArray, rectangularArray } from '../../src/model/array/presets.ts';
import { LIGHT_SPEED } from '../../src/model/options.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { path, peakOf, ring } from './support.js';

const { frequenciesHz } = ring;
const uneven = frequenciesHz.filter((_, k) => k % 7 !== 3).map((f, k) => f + 3e6 * Math.sin(k));

describe('the Bartlett profile', () => {
  test('equals the beamformer summed term by term', () => {
    const sampling = { positionsM: rectangularArray([4, 3], 0.04, 'yz'), frequenciesHz: uneven };
    const paths = [path(25, 12, 0, { elevationDeg: 10, distanceM: 2 })];
    const { samples, positionsM: r } = simulate({ ...sampling, paths, noisePower: 0.1 });
    const profile = bartlettProfile(
      { ...sampling, samples },
      { azimuthDeg: [0, 45], delayNs: [10, 14], elevationsDeg: [10] },
    );
    const taper = uneven.map(
      (f) => 0.54 - 0.46 * Math.cos((2 * Math.PI * (f - uneven[0])) / (uneven.at(-1) - uneven[0])),
    );
    for (let i = 0; i < profile.power.length; i += 97) {
      const e = direction({
        azimuthDeg: profile.rows.first + profile.rows.step * Math.floor(i / profile.delaysNs.count),
        elevationDeg: 10,
      });
      const delayS = (profile.delaysNs.first + profile.delaysNs.step * (i % profile.delaysNs.count)) * 1e-9;
      let [re, im, total] = [0, 0, 0];
      for (let m = 0; m < 12; m++) {
        uneven.forEach((f, k) => {
          const phase = 2 * Math.PI * f * (delayS - (e[1] * r[3 * m + 1] + e[2] * r[3 * m + 2]) / LIGHT_SPEED);
          const [a, b] = samples.subarray(2 * (m * uneven.length + k));
          re += taper[k] * (a * Math.cos(phase) - b * Math.sin(phase));
          im += taper[k] * (a * Math.sin(phase) + b * Math.cos(phase));
          total += taper[k];
        });
      }
      // Looking up the nearest fine delay errs by up to 2 % of the peak, which is 1.
      expect(Math.abs(Math.sqrt(profile.power[i]) - Math.hypot(re, im) / total)).toBeLessThan(0.02);
    }
  });

  test('peaks at a far source of sound, with its power', () => {
    const air = { waveSpeed: 343, positionsM: linearArray(16, 0.03), frequenciesHz: linspace(500, 5000, 90) };
    const sounding = simulate({ ...air, amplitudeLaw: 'flat', paths: [path(-35, 6e6, -20)] });
    const peak = peakOf(bartlettProfile(sounding, { waveSpeed: 343, azimuthDeg: [-90, 90] }));
    expect(Math.abs(peak.row + 35)).toBeLessThan(1);
    expect(Math.abs(peak.delayNs - 6e6)).toBeLessThan(0.06e6); // a quarter of a resolution cell
    expect(Math.abs(peak.powerDb + 20)).toBeLessThan(0.5);
  });
});
