import { describe, expect, test } from 'vitest';
import { analyseCampaign } from '../../src/analysis/campaign/campaign.ts';
import { characterise } from '../../src/analysis/characterise.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { factsOf } from '../../src/node/batch/facts.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { path, perfectEstimate } from './support.js';

describe('the characteristics of an estimate', () => {
  const estimateOf = (paths) => {
    const scene = { paths, positionsM: circularArray(8, 0.01), frequenciesHz: linspace(28e9, 30e9, 201) };
    return perfectEstimate(scene, simulate(scene));
  };
  const characteristics = (paths, dynamicRangeDb) => characterise({ estimate: estimateOf(paths), dynamicRangeDb });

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

  test('weigh a partly visible path by its mean power over the array, in a summary and a campaign too', () => {
    // The second path is the strongest at one element, but its mean power is (1 + 4 / 4) / 8 = 1 / 4 of that.
    const visibility = [1, 0.5, 0.5, 0.5, 0.5, 0, 0, 0];
    const direct = path(0, 10, -3);
    const [partly, evenly] = [
      [path(90, 30, 0, { visibility }), direct],
      [direct, path(90, 30, 10 * Math.log10(1 / 4))],
    ].map((paths) => {
      const estimate = estimateOf(paths);
      const { spreads, clusters, notes } = characterise({ estimate });
      const { azimuthDeg, powerDb, totalPowerDb } = factsOf({ estimate });
      const [{ pathLossDb }] = analyseCampaign([{ name: 'p', estimate }]).soundings;
      expect(notes).toEqual([]);
      const ofClusters = clusters.map((cluster) => cluster.powerDb);
      return [...Object.values(spreads), ...ofClusters, azimuthDeg, powerDb, totalPowerDb, pathLossDb];
    });
    expect(partly).toEqual(evenly.map((value) => expect.closeTo(value, 5)));
    expect(characteristics([direct, path(90, 30, -10, { visibility })], 10).counted).toEqual([0]);
  });

  test('warn of delays that may have wrapped round', () => {
    expect(characteristics([path(0, 0.2), path(40, 99.8, -5)]).notes.join()).toMatch(/--delay/);
    expect(characteristics([path(0, 0.2), path(40, 50, -5)]).notes).toEqual([]);
  });
});
