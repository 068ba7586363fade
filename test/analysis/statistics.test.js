import { describe, expect, test } from 'vitest';
import { characterise } from '../../src/analysis/analyse.ts';
import { clusterPaths } from '../../src/analysis/statistics/clusters.ts';
import { indoorOffice } from '../../src/analysis/statistics/indoor-office.ts';
import { directPath, spreads } from '../../src/analysis/statistics/spreads.ts';
import { wrapDegrees } from '../../src/math/angles.ts';
import { decibels, linspace } from '../../src/math/numbers.ts';
import { seededRandom } from '../../src/math/random.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { path, perfectEstimate } from './support.js';

describe('the 3GPP indoor office', () => {
  test.each([
    ['los', [19.64, 31.65, 11.37]],
    ['nlos', [25.9, 50.18, 14.64]],
  ])("gives the %s column of the paper's Table II at 29 GHz", (condition, expected) => {
    const { delaySpreadNs, azimuthSpreadDeg, elevationSpreadDeg } = indoorOffice(29e9, condition);
    for (const [i, { median }] of [delaySpreadNs, azimuthSpreadDeg, elevationSpreadDeg].entries()) {
      expect(Math.abs(median - expected[i])).toBeLessThan(0.01); // its last digit: it prints 25.906 as 25.90
    }
  });

  test('holds its 6 GHz values below that, and has none outside 0.5 to 100 GHz', () => {
    expect(indoorOffice(2e9, 'los')).toEqual(indoorOffice(6e9, 'los'));
    expect([indoorOffice(3e3, 'los'), indoorOffice(300e9, 'nlos')]).toEqual([null, null]);
  });
});

describe('spreads', () => {
  const pair = [path(0, 10, decibels(0.8)), path(120, 30, decibels(0.2), { elevationDeg: 1 })];

  test('of two paths are those of the formulas', () => {
    const result = spreads(pair);
    expect(result.meanDelayNs).toBeCloseTo(14, 10);
    expect(result.delaySpreadNs).toBeCloseTo(8, 10); // sqrt(0.8 * 0.2) * 20
    expect(result.azimuthSpreadDeg).toBeCloseTo(46.33, 2); // Annex A; a wrapped rms would give 48
    expect(result.elevationSpreadDeg).toBeCloseTo(0.4, 4); // the plain standard deviation, for small angles
    expect(result.kFactorDb).toBeCloseTo(decibels(4), 10);
  });

  test('do not depend on where azimuth wraps', () => {
    const turned = pair.map((each) => ({ ...each, azimuthDeg: wrapDegrees(each.azimuthDeg + 130) }));
    expect(spreads(turned).azimuthSpreadDeg).toBeCloseTo(46.33, 2);
  });

  test('are null where they have no meaning', () => {
    expect(Object.values(spreads([]))).toEqual(Array(6).fill(null));
    expect(spreads([path(5, 10)])).toMatchObject({ delaySpreadNs: 0, kFactorDb: null });
    expect(spreads([path(0, 10), path(180, 20)]).azimuthSpreadDeg).toBeNull();
  });

  test('take the first arrival as the direct path, but not a faint precursor or a fragment of it', () => {
    const blocked = path(0, 10, -15);
    expect(directPath([path(90, 20), blocked])).toBe(blocked);
    const direct = path(0, 10);
    expect(directPath([direct, path(70, 3, -45), path(2, 9.9, -8)])).toBe(direct);
  });
});

describe('the characteristics of an estimate', () => {
  const characteristics = (paths) => {
    const scene = { paths, positionsM: circularArray(8, 0.01), frequenciesHz: linspace(28e9, 30e9, 201) };
    return characterise(perfectEstimate(scene, simulate(scene)));
  };

  test('leave out suspect paths, and keep the indices of the others', () => {
    const result = characteristics([path(0, 10), path(0, 11, -3, { suspect: 'ripple' }), path(90, 30, -10)]);
    expect(result.spreads.kFactorDb).toBeCloseTo(10, 10);
    expect(result.clusters.map(({ members }) => members)).toEqual([[0], [2]]);
    expect(result.notes.join()).toMatch(/suspect paths: 1 of 3/);
  });

  test('warn of delays that may have wrapped round', () => {
    expect(characteristics([path(0, 0.2), path(40, 99.8, -5)]).notes.join()).toMatch(/--delay/);
    expect(characteristics([path(0, 0.2), path(40, 50, -5)]).notes).toEqual([]);
  });
});

describe('clusters', () => {
  const groups = (centres, seed) => {
    const random = seededRandom(seed);
    return centres.flatMap(([azimuth, delay, power]) =>
      Array.from({ length: 8 }, () =>
        path(wrapDegrees(azimuth + 8 * (random() - 0.5)), delay + 3 * random(), power - 10 * random(), {
          elevationDeg: 6 * (random() - 0.5),
        }),
      ),
    );
  };
  // One straddles 180 degrees, two differ in delay alone, and the last is 50 dB down.
  const centres = [
    [180, 20, 0],
    [30, 25, -10],
    [30, 70, -20],
    [-80, 45, -30],
    [110, 80, -50],
  ];

  test.each([1, 2, 3, 4, 5])('are found without being told that there are %i', (count) => {
    for (const seed of [1, 2, 3]) {
      const clusters = clusterPaths(groups(centres.slice(0, count), seed));
      const truth = Array.from({ length: count }, (_, c) => Array.from({ length: 8 }, (_, i) => 8 * c + i));
      expect(clusters.map(({ members }) => members)).toEqual(truth);
      expect(Math.abs(clusters[0].azimuthDeg)).toBeGreaterThan(176);
    }
  });

  test('have power-weighted centres', () => {
    const [cluster] = clusterPaths([path(0, 10, decibels(3)), path(0, 14, 0)], { count: 1 });
    expect(cluster.meanDelayNs).toBeCloseTo(11, 10);
    expect(cluster.powerDb).toBeCloseTo(decibels(4), 10);
  });

  test('come from no paths, one path and equal paths too', () => {
    expect(clusterPaths([])).toEqual([]);
    expect(clusterPaths([path(0, 1)]).map(({ members }) => members)).toEqual([[0]]);
    expect(clusterPaths([path(0, 1), path(0, 1)]).map(({ members }) => members)).toEqual([[0, 1]]);
    expect(() => clusterPaths([path(0, 1)], { count: 0 })).toThrow(/whole number/);
  });
});
