import { describe, expect, test } from 'vitest';
import { compareHorn, pathProfile } from '../../src/analysis/profiles/horn.ts';
import { decibels } from '../../src/math/numbers.ts';
import { simulateHorn } from '../../src/simulate/simulate.ts';
import { path, peakOf, ring } from './support.js';

const { frequenciesHz } = ring;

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
