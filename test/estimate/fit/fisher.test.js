import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  gradientOf,
  informationOf,
  linearise,
  neighboursOf,
  ownInformation,
  unknownsOf,
} from '../../../src/estimate/fit/fisher.ts';
import { mul, range, scale } from '../../support/oracle.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { ARRAYS, columnsAt, componentOf, fitOf, inner, pairOf, residualAfter, rigOf, samplesOf } from '../support.js';

/** The lag tables are interpolated to 1e-3, and a product of two columns adds up three of them. */
const TOLERANCE = 3e-3;

const close = [pathAt(30, 20, 0.1, 3, 10, 1), pathAt(38, 30, 0.2, 3.35, 4, -2), pathAt(18, 25, 0.5, 2.6, 0, 3)];

/** The change of the path's samples for a unit of each unknown; undefined for one that is fixed. */
function changesOf(rig, { vector, gain }) {
  const phase = scale(pairOf(gain), 1 / Math.hypot(gain.re, gain.im));
  const [s, ...derivatives] = columnsAt(rig, vector.point).map((column) => column?.map((x) => mul(phase, x)));
  return [s, s.map((x) => mul([0, 1], x)), ...derivatives];
}

const realProduct = (a, b) => (a && b ? inner(a, b)[0] : 0);
const productsOf = (changes) => changes.map((a) => changes.map((b) => realProduct(a, b)));

describe.each(Object.keys(ARRAYS))('on a %s', (name) => {
  const rig = rigOf(name);
  const { setup } = rig;
  const paths = close.map((path) => linearise(setup, componentOf(rig, path)));

  // The second order finds each pair's Gram matrix already made, the other way round.
  test.each([[[0, 1, 2]], [[2, 1, 0]]])('the information of the paths %j is Re(J^H J)', (order) => {
    const listed = order.map((p) => paths[p]);
    const expected = productsOf(listed.flatMap((path) => changesOf(rig, path))).flat();
    const information = informationOf(setup, listed);
    expect(information).toHaveLength(expected.length);
    expect(Math.max(...expected.map((x, i) => Math.abs(information[i] - x)))).toBeLessThan(TOLERANCE);
  });

  test('the gradient is Re(J^H r)', async () => {
    const sounding = soundingOf(rig.sampling, close);
    const fit = fitOf(rig, sounding);
    const fitted = await fit.update([], paths);
    const residual = residualAfter(rig, samplesOf(fit, sounding), paths);
    for (const path of fitted) {
      const gradient = gradientOf(path, path.moments);
      changesOf(rig, path).forEach((change, i) => {
        // The moments are exact. The finite differences are good to 1e-6 of a residual whose norm is about 25.
        expect(gradient[i], `unknown ${i}`).toBeCloseTo(realProduct(change, residual), 4);
      });
    }
  });

  test("a path's own information is the inverse of its block of the joint covariance", () => {
    const changes = paths.flatMap((path) => changesOf(rig, path));
    const own = range(unknownsOf(paths[0])).filter((i) => changes[i]);
    const first = range(own.length);
    const covariance = inverse(new Matrix(productsOf(changes.filter(Boolean)))).selection(first, first);
    const factor = Matrix.from1DArray(
      unknownsOf(paths[0]),
      unknownsOf(paths[0]),
      ownInformation(setup, paths[0], paths),
    );
    const information = factor.mmul(factor.transpose()).selection(own, own);
    // The neighbours' inverse magnifies the tables' error a few times, and they take far more than that away.
    expect(Matrix.sub(information, inverse(covariance)).abs().max()).toBeLessThan(3 * TOLERANCE);
    expect(information.get(0, 0)).toBeLessThan(0.9);
  });

  test('neighbours come most tightly coupled first, and a distant path is none', () => {
    const [twin, distant] = [pathAt(31, 20, 0.1, 3.02), pathAt(-60, 60, 1, 8.5)].map((path) =>
      linearise(setup, componentOf(rig, path)),
    );
    const neighbours = neighboursOf(setup, [distant, paths[1], twin], [paths[0]]);
    expect(neighbours.map((path) => [twin, paths[1]].indexOf(path))).toEqual([0, 1]);
  });

  test('a Jacobian is kept for a path that has hardly moved, and for no other', () => {
    const { jacobian } = paths[0];
    const after = (change) => linearise(setup, { ...componentOf(rig, { ...close[0], ...change }), jacobian }).jacobian;
    expect(after({ delayNs: 3.001 })).toBe(jacobian);
    expect(after({ delayNs: 3.1 })).not.toBe(jacobian);
    expect(after({ azimuthDeg: 33 })).not.toBe(jacobian);
  });
});
