// The analysis of monostatic scans, and of ports whose patterns differ.
import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/analysis/analyse.ts';
import { analyseCampaign } from '../../src/analysis/campaign/campaign.ts';
import { bartlettProfile } from '../../src/analysis/profiles/bartlett.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray, linearArray } from '../../src/model/array/presets.ts';
import { matchPaths } from '../../src/model/path/match.ts';
import { reportOf } from '../figures/support.js';
import { arraysIn, fileOf } from '../support/result-files.js';
import { path, peakOf, perfectEstimate } from './support.js';

const C = 299792458;
const frequenciesHz = linspace(28e9, 30e9, 64);
const radians = (degrees) => (degrees * Math.PI) / 180;

/** Samples from each element's [size, delay in seconds]. */
const samplesOf = (echoes) =>
  Float64Array.from(
    echoes.flatMap((own) =>
      [...frequenciesHz].flatMap((f) =>
        [Math.cos, Math.sin].map((of) =>
          own.reduce((sum, [size, delayS]) => sum + size * of(-2 * Math.PI * f * delayS), 0),
        ),
      ),
    ),
  );

describe('a monostatic scan', () => {
  const positionsM = linearArray(24, 0.0025, 'y');
  const target = [2 * Math.cos(radians(30)), 2 * Math.sin(radians(30))];
  const rangesM = Array.from({ length: 24 }, (_, m) => Math.hypot(target[0], target[1] - positionsM[3 * m + 1]));
  const echoes = rangesM.map((d) => [
    [(2 / d) ** 2, (2 * d) / C],
    [0.5, 6 / C],
  ]);
  const sounding = { positionsM, frequenciesHz, samples: samplesOf(echoes) };
  const paths = [path(30, 4e9 / C, 0, { distanceM: 2 }), path(0, 6e9 / C, 20 * Math.log10(0.5))];
  const model = { monostatic: true, amplitudeLaw: 'flat' };
  const plain = perfectEstimate({ positionsM, frequenciesHz, paths, ...model }, sounding, {
    blindAxes: [
      [1, 0, 0],
      [0, 0, 1],
    ],
  });
  const estimate = { ...plain, settings: { ...plain.settings, ...model } };
  const room = {
    walls: [
      {
        name: 'wall',
        pointsM: [
          [3, -4],
          [3, 4],
        ],
      },
    ],
    arrayM: [0, 0, 1],
    transmitterM: [1, -3, 1],
  };

  test('is steered there and back, and its rays return to the array', () => {
    const { bartlett, delayProfiles, tracks } = analyse({ estimate, sounding, room });
    expect(Math.abs(peakOf(bartlett).row - 30)).toBeLessThan(0.5);
    expect(delayProfiles.powerExtraction).toBeCloseTo(1, 9);
    expect(tracks.map(({ mechanism }) => mechanism)).toEqual(['scattering', 'reflection']);
    for (const point of [tracks[0].pointsM[1], tracks[0].sourceM])
      expect(Math.hypot(point[0] - target[0], point[1] - target[1])).toBeLessThan(1e-6);
  });

  test('has no K-factor, path loss or 3GPP value, and says why', () => {
    const analysis = analyse({ estimate });
    expect([analysis.spreads.kFactorDb, analysis.total.kFactorDb, analysis.indoorOffice]).toEqual([null, null, null]);
    expect(reportOf(analysis).querySelector('#spreads figcaption').textContent).toMatch(/monostatic.*no K-factor/);
    const campaign = analyseCampaign([{ name: 'a', estimate, distanceM: 2, condition: 'los' }]);
    expect(campaign.soundings[0].pathLossDb).toBeNull();
    expect(campaign.warnings.join()).toMatch(/monostatic in a\b.*no path loss/);
  });

  test("gives Sionna each element's delay there and back", async () => {
    const tau = (await arraysIn(await fileOf('sionna.npz', estimate, { sounding })))('tau');
    for (const [m, d] of rangesM.entries()) expect(tau[2 * m] * C).toBeCloseTo(2 * d, 5);
  });
});

describe.each([
  ['on the axis', 0],
  ['off the axis', 0.03],
])('a horn that turns %s', (_, radiusM) => {
  const facingDeg = Array.from({ length: 72 }, (_, m) => 5 * m);
  const positionsM = circularArray(72, 1).map((x) => radiusM * x);
  const antenna = { pattern: { kind: 'horn', beamwidthDeg: 12, floorDb: -80 }, facingDeg };
  const echoes = facingDeg.map((facing) => [
    [0.1 * 2 ** (-2 * ((facing - 102) / 12) ** 2), 1e-8 - (radiusM * Math.cos(radians(facing - 102))) / C],
  ]);
  const sounding = { positionsM, frequenciesHz, samples: samplesOf(echoes) };

  test("has a beamformer that peaks at the path's direction and power", () => {
    const { row, delayNs, powerDb } = peakOf(bartlettProfile(sounding, { antenna, delayNs: [5, 15] }));
    expect(Math.abs(row - 102)).toBeLessThan(0.6);
    expect(delayNs).toBeCloseTo(10, 0);
    expect(powerDb).toBeCloseTo(-20, 0);
  });

  test('has no spread in the elevation, which it does not measure', () => {
    const std = { azimuthDeg: 0.1, elevationDeg: null, distanceM: null, delayNs: 0.01 };
    const scene = { positionsM, frequenciesHz, paths: [path(102, 10), path(130, 12)] };
    const { spreads, total } = analyse({ estimate: perfectEstimate(scene, sounding, { blindAxes: [[0, 0, 1]], std }) });
    expect([spreads.elevationSpreadDeg, total.elevationSpreadDeg, Math.round(total.azimuthSpreadDeg)]).toEqual([
      null,
      null,
      14,
    ]);
  });

  test('tells paths apart by their directions', () => {
    expect(matchPaths([path(102, 10)], [path(130, 10), path(102.3, 10)], sounding, { antenna })).toEqual([1]);
  });
});
