import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/analysis/analyse.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { simulate, simulateHorn } from '../../src/simulate/simulate.ts';
import { path, perfectEstimate, ring } from './support.js';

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
