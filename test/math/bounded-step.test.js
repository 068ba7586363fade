import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { BOLD, boundedStep, dampingAfter } from '../../src/math/bounded-step.ts';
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
    const { x, gain } = boundedStep(model, BOLD);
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
      const step = boundedStep({ ...model, gradient, low, high }, BOLD).x;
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

describe('the damping after a step', () => {
  /** One unknown, whose model has a curvature of 1. */
  const stepAt = (gradient, damping) =>
    boundedStep({ hessian: [1], gradient: [gradient], low: [-Infinity], high: [Infinity] }, damping);

  test.each([1, 2, 5, 10])('leads to the least of a cost that curves %d times as much as its model', (curvature) => {
    let [x, damping] = [0, BOLD];
    const gainAt = (place) => 2 * place - curvature * place ** 2;
    for (let steps = 0; steps < 20 && Math.abs(1 - curvature * x) > 1e-3; steps++) {
      const step = stepAt(1 - curvature * x, damping);
      const gained = gainAt(x + step.x[0]) - gainAt(x);
      if (gained > 0) x += step.x[0];
      damping = dampingAfter(step, gained);
    }
    expect(gainAt(x) * curvature).toBeGreaterThan(0.999);
  });

  test('grows while steps fail, until they are given up, and is gone after one that does as promised', () => {
    const dampings = [BOLD];
    while (dampings.at(-1) && dampings.length < 20) dampings.push(dampingAfter(stepAt(1, dampings.at(-1)), 0));
    expect(dampings.pop()).toBeUndefined();
    expect(dampings).toEqual(dampings.toSorted((a, b) => a - b));
    const step = stepAt(1, dampings.at(-1));
    expect(dampingAfter(step, step.gain)).toBe(BOLD);
  });
});
