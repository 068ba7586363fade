import { describe, expect, test } from 'vitest';
import { spreads } from '../../src/analysis/statistics/spreads.ts';
import { directPath } from '../../src/estimate/totals/direct-path.ts';
import { wrapDegrees } from '../../src/math/angles.ts';
import { decibels } from '../../src/math/numbers.ts';
import { path } from './support.js';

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
