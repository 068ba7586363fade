import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { wrapDegrees } from '../../src/math/angles.ts';
import { fft } from '../../src/math/fft.ts';
import { linspace } from '../../src/math/numbers.ts';
import { checkAntenna, patternField } from '../../src/model/antenna/antenna.ts';
import { aperture } from '../../src/model/array/geometry.ts';
import { circularArray, linearArray, rectangularArray } from '../../src/model/array/presets.ts';
import { spacingOf } from '../../src/model/band/band.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';
import { checkSounding } from '../../src/model/sounding.ts';
import { cis, mul, range, relativeError, response, rowsOf, sum, towards } from '../support/oracle.js';

const within = (min, max) => fc.double({ min, max, noNaN: true });

describe('the response', () => {
  const path = fc.record({
    azimuthDeg: within(-180, 180),
    elevationDeg: within(-90, 90),
    distanceM: fc.option(within(1, 100)),
    delayNs: within(0, 400),
  });
  const positions = fc.array(within(-0.25, 0.25), { minLength: 12, maxLength: 12 });
  const sweeps = fc.constantFrom(
    linspace(28e9, 30e9, 40),
    linspace(0, 1, 40).map((x) => 2e9 * 5 ** x),
  );

  test('is eq. (2), for any array, sweep and path', () => {
    const property = fc.property(path, positions, sweeps, fc.boolean(), (p, xyz, frequenciesHz, flat) => {
      const sampling = { positionsM: Float64Array.from(xyz, (x) => x + 3), frequenciesHz };
      const made = synthesize([{ ...p, gain: { re: 0.6, im: -2 } }], sampling, {
        amplitudeLaw: flat ? 'flat' : 'free-space',
      });
      const expected = response(sampling, p, { flat }).map((row) => row.map((s) => mul([0.6, -2], s)));
      expect(relativeError(made, expected)).toBeLessThan(1e-9); // the oracle's d_m - d0 cancels to about this
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('turns an antenna with each element', () => {
    const sampling = { positionsM: circularArray(8, 0.1), frequenciesHz: linspace(28e9, 30e9, 3) };
    const p = { azimuthDeg: 100, elevationDeg: 20, distanceM: 2, delayNs: 5, gain: { re: 1, im: 0 } };
    const antenna = { pattern: { kind: 'cosine', exponent: 2 }, facingDeg: 'outward', tiltDeg: 10 };
    const field = (m, _, e) => [
      Math.max(
        0,
        towards(45 * m, 10).reduce((dot, x, i) => dot + x * e[i], 0),
      ) ** 2,
      0,
    ];
    expect(relativeError(synthesize([p], sampling, { antenna }), response(sampling, p, { field }))).toBeLessThan(1e-9);
  });
});

describe('patterns', () => {
  const power = (pattern, azimuth, elevation = 0) => patternField(pattern, towards(azimuth, elevation), 1e9).re ** 2;

  test('have their textbook half-power widths', () => {
    expect(power({ kind: 'horn', beamwidthDeg: 20 }, 10)).toBeCloseTo(0.5, 12);
    expect(power({ kind: 'horn', beamwidthDeg: 20 }, 180)).toBeCloseTo(1e-3, 12);
    expect(power({ kind: 'dipole' }, 77, 39)).toBeCloseTo(0.5, 2); // 78 degrees
    expect(power({ kind: 'dipole' }, 0, 90)).toBeCloseTo(0, 12);
    expect(power({ kind: 'cosine', exponent: 1 }, 45)).toBeCloseTo(0.5, 12);
  });

  const table = {
    kind: 'table',
    azimuthDeg: [0, 270],
    elevationDeg: [0],
    frequenciesHz: [1e9, 2e9],
    values: [1, 0, 3, 0, 1, 2, 3, 4],
  };

  test('a table is linear in frequency and across a gap in its angles, and wraps round', () => {
    const { re, im } = patternField(table, towards(-45, 30), 1.5e9);
    expect(re).toBeCloseTo(2, 12);
    expect(im).toBeCloseTo(1.5, 12);
  });

  test.each([
    [{ pattern: { ...table, elevationDeg: [120] } }, /zenith/],
    [{ pattern: { ...table, values: [1, 0] } }, /need 4 complex values/],
    [{ pattern: { kind: 'dipole' }, facingDeg: [0, 1] }, /2 facings.*4 elements/],
  ])('a wrong antenna is refused: %#', (antenna, message) => {
    expect(() => checkAntenna(antenna, { positionsM: circularArray(4, 1) })).toThrow(message);
  });
});

test('the presets follow the conventions', () => {
  expect(relativeError(circularArray(4, 2), [2, 0, 0, 0, 2, 0, -2, 0, 0, 0, -2, 0])).toBeLessThan(1e-15);
  expect([...linearArray(2, 1, 'z')]).toEqual([0, 0, -0.5, 0, 0, 0.5]);
  expect([...rectangularArray([2, 2], 2, 'xz')]).toEqual([-1, 0, -1, 1, 0, -1, -1, 0, 1, 1, 0, 1]);
  expect(aperture(rectangularArray([4, 5], 1))).toBe(5);
  // The point that is furthest from the centroid is no part of the widest pair.
  expect(aperture(Float64Array.of(0, 8, 0, -5, 0, 0, 0, 0, 0, 5, 0, 0))).toBe(10);
  expect([-180, 180, 181, -540].map(wrapDegrees)).toEqual([180, 180, -179, 180]);
});

test.each([1, 2, 8, 32, 64])('the FFT of %i points is the DFT', (n) => {
  const values = Float64Array.from({ length: 2 * n }, (_, i) => Math.cos(i * i + 1));
  const [x] = rowsOf(values, n);
  fft(values, -1);
  expect(
    relativeError(
      values,
      range(n).map((j) => sum(x.map((value, k) => mul(value, cis((-j * k) / n))))),
    ),
  ).toBeLessThan(1e-13);
});

test('a sweep with dropped points or rounded frequencies keeps its step', () => {
  const even = linspace(28e9, 30e9, 750);
  expect(spacingOf(even.filter((_, k) => k % 7 !== 3)).stepHz).toBeCloseTo(2e9 / 749, 3);
  expect(spacingOf(even.map((f) => 1e3 * Math.round(f / 1e3))).stepHz).toBeCloseTo(2e9 / 749, 3);
});

test.each([
  [{ samples: Float64Array.of(1, 0, 1, 0, 1, 0, Number.NaN, 0) }, /element 2, frequency 2.*NaN/],
  [{ frequenciesHz: [1e9, 2e9] }, /frequenciesHz must be a flat Float64Array/],
  [{ samples: new Float64Array(8) }, /Every sample is zero/],
  [{ samples: new Float64Array(6) }, /need 4 complex samples, not 3/],
  [{ frequenciesHz: Float64Array.of(2e9, 2e9) }, /must ascend/],
  [{ frequenciesHz: Float64Array.of(0, 2e9) }, /above 0 Hz/],
])('a broken sounding is refused with its cause: %#', (fault, message) => {
  const whole = {
    positionsM: linearArray(2, 1),
    frequenciesHz: Float64Array.of(1e9, 2e9),
    samples: new Float64Array(8).fill(1),
  };
  expect(() => checkSounding({ ...whole, ...fault })).toThrow(InputError);
  expect(() => checkSounding({ ...whole, ...fault })).toThrow(message);
});
