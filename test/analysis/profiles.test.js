import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/analysis/analyse.ts';
import { bartlettProfile } from '../../src/analysis/profiles/bartlett.ts';
import { compareHorn, pathProfile } from '../../src/analysis/profiles/horn.ts';
import { delayProfiles } from '../../src/analysis/profiles/profiles.ts';
import { direction } from '../../src/math/angles.ts';
import { decibels, linspace } from '../../src/math/numbers.ts';
import { circularArray, linearArray, rectangularArray } from '../../src/model/array/presets.ts';
import { LIGHT_SPEED } from '../../src/model/options.ts';
import { simulate, simulateHorn } from '../../src/simulate/simulate.ts';
import { path, peakOf, perfectEstimate } from './support.js';

const frequenciesHz = linspace(28e9, 30e9, 101);
const uneven = frequenciesHz.filter((_, k) => k % 7 !== 3).map((f, k) => f + 3e6 * Math.sin(k));
const ring = { positionsM: circularArray(128, 0.1), frequenciesHz };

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

describe('a rotating horn', () => {
  const scene = { ...ring, paths: [path(40, 10, -70), path(-120, 30, -73)] };
  const sweep = simulateHorn(scene, { steps: 72 });

  test('sees a path at half power half a beamwidth off', () => {
    const { power, rows, delaysNs } = pathProfile(scene.paths, frequenciesHz, { beamwidthDeg: 20 });
    const at = (azimuth) => decibels(power[(azimuth - rows.first) * delaysNs.count + Math.round(10 / delaysNs.step)]);
    expect(at(40)).toBeCloseTo(-70, 2);
    expect(at(50)).toBeCloseTo(-73.01, 2);
  });

  test('agrees with the true paths whatever its gain, and not with wrong ones', () => {
    const louder = { ...sweep, samples: sweep.samples.map((x) => 10 * x) };
    const right = compareHorn(louder, scene.paths);
    expect(right.similarity).toBeGreaterThan(0.99);
    expect(right.rmsErrorDb).toBeLessThan(0.2);
    expect(right.offsetDb).toBeCloseTo(20, 1);
    expect(compareHorn(sweep, scene.paths.slice(0, 1)).similarity).toBeCloseTo(2 / 3, 1); // that path's share
    expect(compareHorn(sweep, [path(-40, 10)]).similarity).toBeLessThan(0.05);
    expect(compareHorn(sweep, [])).toMatchObject({ similarity: 0, rmsErrorDb: null });
  });

  test('is compared only where it pointed', () => {
    const sector = { ...sweep, azimuthDeg: sweep.azimuthDeg.slice(0, 19), samples: sweep.samples.slice(0, 19 * 202) };
    const { horn, similarity } = compareHorn(sector, scene.paths.slice(0, 1));
    expect(similarity).toBeGreaterThan(0.99);
    expect(horn.power[0]).toBeNaN();
    expect(Math.abs(peakOf(horn).row - 40)).toBeLessThan(2.5);
  });
});

describe('an analysis', () => {
  const scene = { ...ring, paths: [path(40, 10, 0, { distanceM: 3 })], noisePower: 0.01 };
  const sounding = simulate(scene);
  const estimate = perfectEstimate(scene, sounding);

  test('is plain data', () => {
    const analysis = analyse({ estimate, sounding, horn: simulateHorn(scene, { steps: 36 }) });
    expect(structuredClone(analysis).spreads).toEqual(analysis.spreads);
    expect(analysis.notes).toEqual([]);
  });

  test('shows no delay twice', () => {
    const wide = { ...scene, paths: [path(0, 3), path(90, 46, -10)] }; // delays repeat in 50 ns
    const [from, to] = analyse({ estimate: perfectEstimate(wide, simulate(wide)) }).view.delayNs;
    expect([from < 3, to > 46, to - from <= 50 + 1e-9]).toEqual([true, true, true]);
  });

  test("notices a sounding that is not the result's", () => {
    const other = simulate({ ...scene, paths: [path(0, 20)] });
    expect(analyse({ estimate, sounding: other }).notes[0]).toMatch(/not the sounding that was estimated/);
    const smaller = simulate({ ...scene, positionsM: circularArray(16, 0.1) });
    expect(() => analyse({ estimate, sounding: smaller })).toThrow(/128 elements.*16 elements/);
  });
});
