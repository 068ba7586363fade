import { describe, expect, test } from 'vitest';
import { clusterPaths } from '../../src/analysis/statistics/clusters.ts';
import { wrapDegrees } from '../../src/math/angles.ts';
import { decibels } from '../../src/math/numbers.ts';
import { seededRandom } from '../../src/math/random.ts';
import { path } from './support.js';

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
