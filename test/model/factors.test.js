// Each factor as the estimator has it and as the synthesis has it, against geometry and Fresnel's integral.
import { expect, test } from 'vitest';
import { problemOf, sampleOf } from '../../src/compute/problem.ts';
import { linearArray, linspace, rectangularArray, synthesize } from '../../src/index.ts';
import { knifeEdgeField } from '../../src/math/fresnel.ts';
import { makeLinkSounder } from '../../src/model/link.ts';
import { pathOf } from '../../src/model/path/path-of.ts';
import { pointOf } from '../../src/model/path/point.ts';
import { steeringVector } from '../../src/model/path/steering-vector.ts';
import { makeSounder } from '../../src/model/sounder.ts';
import { acrossPath, edgeChannel, fresnelField } from '../support/diffraction.js';
import { cis, range, relativeError } from '../support/oracle.js';
import { pathAt } from '../support/scenes.js';

const panel = { positionsM: rectangularArray([5, 4], 0.04), frequenciesHz: linspace(27e9, 29e9, 9) };
const path = pathAt(25, -15, 0.8, 1.5, 3);
const axis = acrossPath(path, 35);

test.each([-9, -2.01, -1.99, -0.3, 0, 0.7, 1.99, 2.01, 6.5])('the field at a clearance of %s is the integral', (v) => {
  const { re, im } = knifeEdgeField(v);
  expect(relativeError([re, im], fresnelField(v))).toBeLessThan(1e-4);
});

test("a wave with two radii takes the shortest way over its edge, with Keller's spreading", () => {
  const rebuilt = synthesize([{ ...path, radiiM: [0.8, 2.8], edgeAxis: axis }], panel);
  // The two differ by the root of the sine at which a ray meets the edge.
  expect(relativeError(rebuilt, edgeChannel(panel, path, 2, axis))).toBeLessThan(1e-3);
});

const spectrum = { values: Float64Array.from(range(9).flatMap((k) => cis((k * k) / 30))), unknowns: 4 };
const knifeEdge = (count) => ({ clearance: linspace(-4, 5, count), shapes: [] });
const leaving = { ...pointOf(pathAt(170, 0, 1.2, 0)), knifeEdge: knifeEdge(6) };
const link = { ...panel, txPositionsM: linearArray(6, 0.02) };

// A knife edge's wave is followed over the band to first order only.
test.each([
  ['two radii', panel, {}, { edge: { axis, roundness: 0.3 } }, 1e-9],
  ['a cylinder', panel, {}, { edge: { axis, roundness: 0 } }, 1e-9],
  ['a monostatic edge', panel, { monostatic: true }, { edge: { axis, roundness: 0.5 } }, 1e-9],
  ['a spectrum', panel, {}, { spectrum }, 1e-9],
  ['a knife edge', panel, {}, { knifeEdge: knifeEdge(20) }, 1e-4],
  ['a shade', panel, {}, { shade: { light: linspace(-3, 1, 20), floor: 0.1, shapes: [] } }, 1e-9],
  ['a taper', panel, {}, { taper: { axes: [[0, 1, 0]], sharpness: 20 } }, 1e-6],
  ['all of them in a link', link, {}, { spectrum, edge: { axis, roundness: 0.3 }, departure: leaving }, 1e-4],
])('the path that users are given for %s rebuilds what was fitted', (_, sampling, model, factors, tolerance) => {
  const sounder = (sampling.txPositionsM ? makeLinkSounder : makeSounder)(sampling, model);
  const vector = steeringVector(sounder, { ...pointOf(path), ...factors });
  const problem = problemOf({ samples: [] }, sounder, 1);
  const fitted = range(sounder.rows).flatMap((row) =>
    range(9).map((k) => sampleOf(problem, [{ term: vector, gain: path.gain }], row, k)),
  );
  const rebuilt = synthesize([pathOf({ vector, gain: path.gain }, sounder, 1)], sampling, model);
  expect(relativeError(rebuilt, fitted)).toBeLessThan(tolerance);
});
