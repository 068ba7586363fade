import { describe, expect, test } from 'vitest';
import { clusterPaths } from '../../src/analysis/statistics/clusters.ts';
import { wrapDegrees } from '../../src/math/angles.ts';
import { decibels } from '../../src/math/numbers.ts';
import { seededRandom } from '../../src/math/random.ts';
import { builtInScene } from '../../src/simulate/scenes.ts';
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

  test('keep their number when paths waver, and a stray path adds at most one', () => {
    const room = builtInScene('olos').paths;
    const random = seededRandom(1);
    const waver = (each) => ({
      ...each,
      azimuthDeg: each.azimuthDeg + random() - 0.5,
      delayNs: each.delayNs + 0.1 * random(),
    });
    const { length } = clusterPaths(room);
    for (let trial = 0; trial < 50; trial++) {
      const wavered = room.map(waver);
      const own = clusterPaths(wavered).length;
      expect(Math.abs(own - length)).toBeLessThanOrEqual(1);
      const stray = path(360 * random(), 500 + 100 * random(), -130);
      expect(clusterPaths([...wavered, stray])).toHaveLength(own + 1);
    }
  });

  test('are as large as they are asked to be', () => {
    const paths = [path(0, 10), path(20, 10), path(0, 30)];
    const count = (options) => clusterPaths(paths, options).length;
    expect([{}, { angleDeg: 19 }, { angleDeg: 21 }, { delayNs: 25 }, { delayWeight: 0 }].map(count)).toEqual([
      2, 3, 2, 1, 1,
    ]);
    expect([1, 3, 5].map((wanted) => count({ count: wanted }))).toEqual([1, 3, 3]);
  });

  test('of sound are found at its own delays', () => {
    const slow = groups(centres.slice(0, 3), 1).map((each) => ({
      ...each,
      delayNs: 1e6 * (each.delayNs - (each.delayNs % 5) * 0.9),
    }));
    expect(clusterPaths(slow)).toHaveLength(3);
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
