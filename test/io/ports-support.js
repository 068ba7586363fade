// Soundings whose every sample spells out its own indices, so that any wrong order shows.
import { expect } from 'vitest';
import { complex, expectClose, range, real } from './support.js';

export const POINTS = 7;
export const f = range(POINTS).map((k) => 28e9 + 1e8 * k);

/** Receiving element m with polarisation p, transmitting element n with polarisation q, and frequency k. */
export const value = ({ m = 0, p = 0, n = 0, q = 0, k }) => [1000 * (m + 1) + 100 * p + 10 * n + q, k + 1];

/** An array with the axes that `sizes` lists, in their order: { m: 3, n: 2, k: POINTS }. */
export const tensor = (sizes, at = value) =>
  complex(Object.values(sizes), (...indices) =>
    at(Object.fromEntries(Object.keys(sizes).map((name, i) => [name, indices[i]]))),
  );

/** Every combination of those indices, with the last running fastest. */
export const combinations = (sizes) =>
  Object.entries(sizes).reduce(
    (heads, [name, size]) => heads.flatMap((head) => range(size).map((i) => ({ ...head, [name]: i }))),
    [{}],
  );

/** `ula:COUNT,5mm,y`, and its places, each `times` over. */
export const ula = (count) => `ula:${count},5mm,y`;
export const line = (count, times = 1) =>
  range(count * times).flatMap((i) => [0, 0.005 * (Math.floor(i / times) - (count - 1) / 2), 0]);
export const places = (count, times = 1) => real(line(count, times), [count * times, 3]);

/** Expects the samples of the combinations of `sizes`, in that order, that `keeps` takes. */
export function expectSamples({ sounding }, sizes, keeps = () => true) {
  expectClose(
    sounding.samples,
    combinations({ ...sizes, k: POINTS })
      .filter(keeps)
      .flatMap(value),
    1e-8,
  );
}

export function expectPorts({ sounding }, expected) {
  for (const key of ['positionsM', 'txPositionsM', 'slantDeg', 'txSlantDeg']) {
    if (expected[key]) expectClose(sounding[key] ?? [], expected[key], 1e-12);
    else if (key in expected) expect(sounding[key]).toBeUndefined();
  }
}

export const warningsOf = ({ notes }) => notes.filter((note) => note.startsWith('warning:'));
