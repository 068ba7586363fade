// A small imperfect sounding, and the result that a perfect self-calibration would give for it.
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { drawFaults } from '../../src/simulate/faults.ts';
import { simulate } from '../../src/simulate/simulate.ts';
import { path, perfectEstimate } from '../analysis/support.js';
import { range } from './oracle.js';

export const [M, K] = [32, 40];
const sampling = { positionsM: circularArray(M, M * 7e-4), frequenciesHz: linspace(28e9, 30e9, K) };
const SIZES = {
  rippleDb: 1.5,
  driftDeg: 10,
  driftDb: 0.3,
  radiusErrorM: 1e-4,
  strayM: 1e-4,
  patternDb: 1,
  patternDeg: 6,
};

/** One of every kind. */
export const faults = {
  ...drawFaults(sampling, SIZES),
  phaseDeg: range(M).map((m) => (m % 3) - 1),
  warp: { normal: [0, 0, 1], offsetsM: range(M).map((m) => 1e-4 * Math.sin(m)) },
  spreading: 0.5,
};

/** A quarter of the elements see the second path. */
export const visibility = range(M).map((m) => (m < M / 4 ? 1 : 0.1));
const paths = [
  path(40, 4, 0, { elevationDeg: 20, distanceM: 1, visibility: null, normalCosine: -0.34 }),
  path(-110, 9, -6, { visibility }),
];

export const scene = { ...sampling, paths, faults, noisePower: 1e-3 };
export const sounding = simulate(scene);
export const findings = ['The response ripples by 1.5 dB.', 'The cable drifts by 10°.'];
export const result = { ...perfectEstimate(scene, sounding), selfCalibration: { findings } };
