import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { BOLD, boundedStep, cautionAfter } from '../../src/math/bounded-step.ts';
import { seededRandom } from '../../src/math/random.ts';
import { range, relativeError } from '../support/oracle.js';
import { flat, positiveMatrix, signed } from './support.js';

/** A random model of 1 to 6 unknowns, each of which may move up to `room` either way. */
function modelOf(seed, room, width) {
  const [random, n] = [seededRandom(seed), 1 + (seed % 6)];
  const bounds = (sign) => Float64Array.from(range(n), () => sign * room * (0.05 + random()));
  const matrix = positiveMatrix(random, n, width);
  return { matrix, hessian: flat(matrix), gradient: signed(random, n), low: bounds(-1), high: bounds(1) };
}

const rowTimes = ({ matrix }, i, x) => matrix.getRow(i).reduce((total, h, j) => total + h * x[j], 0);
const gainOf = (model, x) =>
  x.reduce((total, xi, i) => total + xi * (2 * model.gradient[i] - rowTimes(model, i, x)), 0);

/** The best step within the bounds. The model is concave, so improving one unknown at a time converges to it. */
function bestStep(model) {
  const { gradient, low, high } = model;
  const x = new Float64Array(gradient.length);
  for (let pass = 0; pass < 300; pass++) {
    for (const i of x.keys()) x[i] = Math.min(high[i], Math.max(low[i], x[i] + gradient[i] - rowTimes(model, i, x)));
  }
  return x;
}

test.each([0, 0.3])('without bounds, the step solves the normal equations with a damping of %d', (damping) => {
  for (const seed of range(60)) {
    const model = modelOf(seed, Number.POSITIVE_INFINITY);
    const n = model.gradient.length;
    const expected = solve(Matrix.add(model.matrix, Matrix.eye(n, n, damping)), Matrix.columnVector(model.gradient));
    expect(relativeError(boundedStep(model, damping).x, flat(expected)), `seed ${seed}`).toBeLessThan(1e-11); // rounding
  }
});

test('unknowns that are not coupled each go as far as their bounds allow', () => {
  for (const seed of range(60)) {
    const model = modelOf(seed, 0.5, 0);
    expect(relativeError(boundedStep(model, 0).x, bestStep(model)), `seed ${seed}`).toBeLessThan(1e-14); // rounding
  }
});

test('a step keeps within its bounds, gains what it says, and is mostly the best there is', () => {
  const shares = range(300).map((seed) => {
    const model = modelOf(seed, 1);
    const { x, gain } = boundedStep(model, BOLD.damping);
    expect(x.every((xi, i) => xi >= model.low[i] && xi <= model.high[i])).toBe(true);
    expect(gain).toBeCloseTo(gainOf(model, x), 12);
    return gain / gainOf(model, bestStep(model));
  });
  // An unknown that was pinned is not freed again, so a step may fall short. The next one goes on from there.
  expect(Math.min(...shares)).toBeGreaterThan(0);
  expect(shares.toSorted((a, b) => a - b)[150]).toBeCloseTo(1, 6);
  expect(Math.max(...shares)).toBeLessThan(1 + 1e-6);
});

test('repeated steps reach the best point within the bounds', () => {
  for (const seed of range(300)) {
    const model = modelOf(seed, 1);
    let x = new Float64Array(model.gradient.length);
    for (const _ of range(10)) {
      const [low, high] = [model.low, model.high].map((bounds) => bounds.map((bound, i) => bound - x[i]));
      const gradient = model.gradient.map((g, i) => g - rowTimes(model, i, x));
      const step = boundedStep({ ...model, gradient, low, high }, BOLD.damping).x;
      x = x.map((xi, i) => xi + step[i]);
    }
    expect(gainOf(model, x) / gainOf(model, bestStep(model)), `seed ${seed}`).toBeCloseTo(1, 6);
  }
});

test('a fixed unknown stays at 0, though its row is empty', () => {
  const [hessian, gradient] = [Float64Array.of(0, 0, 0, 1), Float64Array.of(1, 0.5)];
  const step = boundedStep({ hessian, gradient, low: Float64Array.of(0, -1), high: Float64Array.of(0, 1) }, 0);
  expect(step).toEqual({ x: Float64Array.of(0, 0.5), gain: 0.25, damping: 0 });
});

test('an indefinite model is damped until it can be solved', () => {
  const [hessian, gradient] = [Float64Array.of(1, 1.05, 1.05, 1), Float64Array.of(1, 1)];
  const step = boundedStep({ hessian, gradient, low: Float64Array.of(-9, -9), high: Float64Array.of(9, 9) }, 0);
  expect(step.damping).toBeGreaterThan(0.05); // the least eigenvalue is -0.05
  expect(relativeError(step.x, [1 / (2.05 + step.damping), 1 / (2.05 + step.damping)])).toBeLessThan(1e-12);
});

test('failed steps grow shorter until they are given up, and one good step restores the reach', () => {
  const after = (caution, gained) => cautionAfter(caution, { gain: 1, damping: caution.damping }, gained);
  const cautions = [BOLD];
  while (cautions.at(-1) && cautions.length < 10) cautions.push(after(cautions.at(-1), -1));
  expect(cautions.pop()).toBeUndefined();
  cautions.slice(1).forEach(({ reach, damping }, i) => {
    expect(reach).toBeLessThan(cautions[i].reach);
    expect(damping).toBeGreaterThan(cautions[i].damping);
  });
  expect(after(cautions.at(-1), 1).reach).toBe(1);
});
