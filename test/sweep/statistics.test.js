// From trials to a sweep's figures and their confidence intervals.
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/math/random.ts';
import { rateInterval, rmsInterval } from '../../src/node/sweep/intervals.ts';
import { exponentOf, rowOf } from '../../src/node/sweep/statistics.ts';
import { a, b, point } from './support.js';

test('an exponent is that of a power law, and needs two sizes', () => {
  expect(exponentOf([0, 2, 5, 30].map((x) => [x, 3 * x ** 1.5]))).toBeCloseTo(1.5, 12);
  expect(exponentOf([[4, 1]])).toBeNull();
});

test('a row counts hits, misses and false paths, and their errors', () => {
  const std = { azimuthDeg: 0.2, elevationDeg: null, distanceM: 0.1, delayNs: 0.01 };
  const off = (path, degrees) => ({ ...path, azimuthDeg: path.azimuthDeg + degrees, std });
  const trial = (seconds, paths) => ({
    seed: 1,
    paths,
    seconds,
    peakBytes: 1e8,
    addedBytes: 1e6,
    backend: { adapter: 'x' },
  });
  const row = rowOf({ point, settings: { method: 'refined' }, backend: { kind: 'cpu' } }, [
    trial(1, [off(a, 0.1), off(b, 360.1)]),
    trial(3, [off(a, -0.5), off(a, 90), off(b, 90)]),
  ]);
  expect(row).toMatchObject({ seconds: 2, detectionRate: 0.75, falseAlarmRate: 0.5, falsePaths: 1 });
  expect(row.error.azimuthDeg).toBeCloseTo(0.3, 9);
  expect(row.std.azimuthDeg).toBeCloseTo(0.2, 9);
  expect(row.intervals.detectionRate).toEqual(rateInterval(3, 4));
  expect(row.intervals.falseAlarmRate).toEqual(rateInterval(1, 2));
  expect(row.intervals.error.azimuthDeg[0]).toBeCloseTo(rmsInterval([0.1, 0.1, 0.5])[0], 9);
  expect(row.std.elevationDeg).toBeNull();
});

test("a rate's interval ends where the score test rejects", () => {
  for (const end of rateInterval(15, 148)) {
    expect(Math.abs(15 / 148 - end) / Math.sqrt((end * (1 - end)) / 148)).toBeCloseTo(1.96, 3);
  }
  expect(rateInterval(0, 20)).toEqual([0, expect.closeTo(1.96 ** 2 / (20 + 1.96 ** 2), 4)]);
  expect(rateInterval(20, 20)[1]).toBe(1);
  expect([rateInterval(0, 0), rmsInterval([]), rmsInterval([1])]).toEqual([null, null, null]);
});

test.each([
  [5, [1]],
  [30, [1]],
  [30, [1, 2, 3]],
  [200, [1, 1, 1, 1, 5]],
])('the interval of the rms of %i errors with deviations %j holds the truth 19 times in 20', (count, deviations) => {
  const random = seededRandom(1);
  const gaussian = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const truth = Math.hypot(...deviations) / Math.sqrt(deviations.length);
  const covers = Array.from({ length: 2000 }, () => {
    const [low, high] = rmsInterval(
      Array.from({ length: count }, (_, i) => deviations[i % deviations.length] * gaussian()),
    );
    return low <= truth && truth <= high;
  });
  const coverage = covers.filter(Boolean).length / covers.length;
  expect(coverage).toBeGreaterThan(0.93);
  expect(coverage).toBeLessThan(0.985);
});
