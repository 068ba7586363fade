import { expect, test } from 'vitest';
import { principalAxes } from '../../src/math/principal-axes.ts';
import { seededRandom } from '../../src/math/random.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { range, relativeError, towards } from '../support/oracle.js';

/** Three orthogonal unit vectors, turned at random. */
function frameOf(seed) {
  const random = seededRandom(seed);
  const [azimuthDeg, elevationDeg, roll] = [360 * random(), 180 * random() - 90, 7 * random()];
  const [left, up] = [towards(azimuthDeg + 90, 0), towards(azimuthDeg, elevationDeg + 90)];
  const rolled = (angle) => left.map((x, i) => x * Math.cos(angle) + up[i] * Math.sin(angle));
  return [towards(azimuthDeg, elevationDeg), rolled(roll), rolled(roll + Math.PI / 2)];
}

/** The corners of a box, whose standard deviation along each axis is its half width. */
function boxOf(frame, halves) {
  const coordinate = (corner, i) =>
    frame.reduce((total, axis, a) => total + ((corner >> a) & 1 ? 1 : -1) * halves[a] * axis[i], 0);
  return Float64Array.from(range(24), (n) => coordinate(Math.floor(n / 3), n % 3));
}

const withLargestPositive = (axis) => axis.map((x) => (Math.max(...axis) > -Math.min(...axis) ? x : -x));

test('a turned box gives its axes, widest first, each with its largest component positive', () => {
  for (const seed of range(50)) {
    const frame = frameOf(seed);
    const { axes, spreads } = principalAxes(boxOf(frame, [0.2, 3, 1]));
    const expected = [1, 2, 0].map((a) => withLargestPositive(frame[a]));
    expect(relativeError(spreads, [3, 1, 0.2]), `seed ${seed}`).toBeLessThan(1e-12); // rounding
    expect(relativeError(axes.flat(), expected), `seed ${seed}`).toBeLessThan(1e-12);
  }
});

test.each([
  ['plane', [2, 1, 0]],
  ['line', [2, 0, 0]],
])('a turned %s has no thickness', (_, halves) => {
  for (const seed of range(50)) {
    // The root of an eigenvalue would be good only to 1e-8.
    expect(relativeError(principalAxes(boxOf(frameOf(seed), halves)).spreads, halves)).toBeLessThan(1e-12);
  }
});

test.each([5, 24, 720])('a ring of %i elements has the coordinate axes, wherever it starts', (count) => {
  for (const startDeg of [0, 13, 45]) {
    const { axes, spreads } = principalAxes(circularArray(count, 0.5, { startDeg }));
    const labels = axes.map((axis) => axis.join(' '));
    expect([...labels.slice(0, 2).sort(), labels[2]]).toEqual(['0 1 0', '1 0 0', '0 0 1']);
    expect(relativeError(spreads, [0.5 / Math.SQRT2, 0.5 / Math.SQRT2, 0])).toBeLessThan(1e-12);
  }
});
