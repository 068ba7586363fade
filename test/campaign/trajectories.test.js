import { expect, test } from 'vitest';
import { followPaths } from '../../src/analysis/campaign/trajectories.ts';
import { wrapDegrees } from '../../src/math/angles.ts';
import { seededRandom } from '../../src/math/random.ts';

const std = { azimuthDeg: 0.1, elevationDeg: 0.1, delayNs: 0.01 };

/** For each true path, the numbers that it was given. A path is a function of time to [azimuth, delay, power]. */
function numbersOf(truth, times = Array.from({ length: 30 }, (_, t) => t)) {
  const random = seededRandom(1);
  const jitter = (size) => size * (random() - 0.5);
  const snapshots = times.map((t) => ({
    snapshot: t + 1,
    paths: truth
      .flatMap((at, id) => {
        const [azimuth, delay, powerDb, suspect] = at(t) ?? [];
        const seen = {
          azimuthDeg: wrapDegrees(azimuth + jitter(0.4)),
          elevationDeg: jitter(0.4),
          delayNs: delay + jitter(0.04),
        };
        return at(t) ? [{ ...seen, powerDb, suspect, std, id }] : [];
      })
      .sort((a, b) => b.powerDb - a.powerDb),
  }));
  const numbers = followPaths(snapshots, 0.5);
  return truth.map((_, id) => [
    ...new Set(snapshots.flatMap(({ paths }, s) => numbers[s].filter((_, l) => paths[l].id === id))),
  ]);
}

test('paths keep their numbers as they swap rank and pass 180 degrees', () => {
  expect(numbersOf([(t) => [150 + 2 * t, 10, -t], (t) => [0, 20 + 0.2 * t, t - 20]])).toEqual([[1], [2]]);
});

test('paths that cross in angle and delay at once go on straight', () => {
  expect(numbersOf([(t) => [3 * t, 10 + 0.3 * t, 0], (t) => [87 - 3 * t, 18.7 - 0.3 * t, -0.1]])).toEqual([[1], [2]]);
});

test('a short gap is bridged, and a number is never given again', () => {
  const steady = () => [0, 10, 0];
  const blinking = (t) => (t < 10 || t > 12 ? [60 + 4 * t, 20, -5] : undefined);
  const returning = (t) => (t < 5 || t > 20 ? [-60, 30, -10] : undefined);
  const late = (t) => (t > 8 ? [-120, 30, -3] : undefined);
  expect(numbersOf([steady, blinking, returning, late])).toEqual([[1], [2], [3, 5], [4]]);
});

test('a channel that moves several delay cells in a snapshot is followed, past a missing snapshot too', () => {
  expect(numbersOf([(t) => [0, 10 + 3 * t, 0], (t) => [90, 80 - 3 * t, -9]], [0, 1, 2, 4, 5, 6])).toEqual([[1], [2]]);
});

test('a suspect path has no number', () => {
  expect(numbersOf([() => [0, 10, 0], () => [0, 10.6, -20, 'ripple']])).toEqual([[1], [null]]);
});
