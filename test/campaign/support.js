import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { perfectEstimate } from '../analysis/support.js';

/** Friis's loss at 1 m and 29 GHz. */
export const AT_ONE_METRE_DB = 61.6957;

/** The estimate that a perfect estimator would give of these paths. */
export function estimateOf(paths, { middleHz = 29e9, ...changes } = {}) {
  const scene = {
    paths,
    positionsM: circularArray(3, 0.01),
    frequenciesHz: linspace(middleHz - 1e9, middleHz + 1e9, 3),
  };
  const estimate = perfectEstimate(scene, simulate(scene));
  return { ...estimate, sounding: { ...estimate.sounding, frequencies: 1001 }, ...changes };
}
