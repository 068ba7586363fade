import { describe, expect, test } from 'vitest';
import { characterise } from '../../src/analysis/analyse.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { path, perfectEstimate } from './support.js';

describe('the characteristics of an estimate', () => {
  const characteristics = (paths, dynamicRangeDb) => {
    const scene = { paths, positionsM: circularArray(8, 0.01), frequenciesHz: linspace(28e9, 30e9, 201) };
    return characterise(perfectEstimate(scene, simulate(scene)), undefined, dynamicRangeDb);
  };

  test('leave out suspect paths, and keep the indices of the others', () => {
    const result = characteristics([path(0, 10), path(0, 11, -3, { suspect: 'ripple' }), path(90, 30, -10)]);
    expect(result.spreads.kFactorDb).toBeCloseTo(10, 10);
    expect(result.clusters.map(({ members }) => members)).toEqual([[0], [2]]);
    expect(result.notes.join()).toMatch(/suspect paths: 1 of 3/);
  });

  test('leave out what lies beyond the dynamic range', () => {
    const paths = [path(0, 10), path(90, 30, -10), path(-90, 80, -26)];
    const result = characteristics(paths, 25);
    expect(result.counted).toEqual([0, 1]);
    expect(result.spreads.kFactorDb).toBeCloseTo(10, 10);
    expect(result.spreads.delaySpreadNs).toBeCloseTo((20 * Math.sqrt(0.1)) / 1.1, 10);
    expect(result.clusters.flatMap(({ members }) => members)).toEqual([0, 1]);
    expect(characteristics(paths, 27).counted).toEqual([0, 1, 2]);
    expect(() => characteristics(paths, -25)).toThrow(/positive number of dB/);
  });

  test('warn of delays that may have wrapped round', () => {
    expect(characteristics([path(0, 0.2), path(40, 99.8, -5)]).notes.join()).toMatch(/--delay/);
    expect(characteristics([path(0, 0.2), path(40, 50, -5)]).notes).toEqual([]);
  });
});
