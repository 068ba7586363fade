// When a path's Jacobian is used again after a step.
import { expect, test } from 'vitest';
import { linearise } from '../../../src/estimate/fit/fisher.ts';
import { completeSettings } from '../../../src/estimate/settings.ts';
import { makeSetup } from '../../../src/estimate/space/setup-for.ts';
import { linspace } from '../../../src/math/numbers.ts';
import { linearArray } from '../../../src/model/array/presets.ts';
import { steeringVector } from '../../../src/model/path/steering-vector.ts';
import { range, towards } from '../../support/oracle.js';

/** A line with a vertical and a horizontal port at each place. */
function dual(places) {
  const r = linearArray(places, 0.005, 'y');
  const positionsM = Float64Array.from(range(2 * places).flatMap((port) => [...r.slice(3 * (port >> 1)).slice(0, 3)]));
  return [positionsM, Float64Array.from(range(2 * places), (port) => 90 * (port & 1))];
}
const [[positionsM, slantDeg], [txPositionsM, txSlantDeg]] = [dual(8), dual(4)];
const sampling = { positionsM, slantDeg, txPositionsM, txSlantDeg, frequenciesHz: linspace(28e9, 30e9, 32) };
const setup = makeSetup(sampling, completeSettings({}));

function pathWith({ azimuthDeg = 20, crossPolar = 0.01 }, earlier) {
  const vector = steeringVector(setup.sounder, {
    e: towards(azimuthDeg, 0),
    curvature: 1,
    delayS: 3e-9,
    departure: { e: towards(-10, 0), curvature: 1, delayS: 0 },
    polarisation: Float64Array.of(1, 0, crossPolar, 0, 0.3, 0, 0.8, 0),
  });
  return linearise(setup, { vector, gain: { re: 1, im: 0 }, jacobian: earlier?.jacobian });
}

test('a Jacobian is computed only when it is used, and serves a link for a small step', () => {
  const path = pathWith({});
  expect(path.jacobian.isComputed).toBe(false);
  expect(path.jacobian.norms.filter(Boolean).length).toBeGreaterThan(6);
  const next = pathWith({ azimuthDeg: 20.01 }, path);
  expect(next.jacobian).toBe(path.jacobian);
  expect(next.local.matrixChanges).toBe(path.local.matrixChanges);
});

test.each([
  ['a turn', { azimuthDeg: 21 }],
  ['a slight change that doubles the cross-polar rows', { crossPolar: 0.02 }],
])('%s needs a new one', (_, change) => {
  const path = pathWith({});
  expect(path.jacobian.columns.length).toBeGreaterThan(1);
  expect(pathWith(change, path).jacobian).not.toBe(path.jacobian);
});
