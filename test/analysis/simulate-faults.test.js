import { describe, expect, test } from 'vitest';
import { energy } from '../../src/math/complex.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray, linearArray } from '../../src/model/array/presets.ts';
import { synthesize } from '../../src/model/path/synthesize.ts';
import { drawFaults } from '../../src/simulate/faults.ts';
import { shadowed } from '../../src/simulate/shadows.ts';
import { simulate, simulateHorn } from '../../src/simulate/simulate.ts';
import { cis, mul, range, relativeError, response, rowsOf, scale, towards } from '../support/oracle.js';
import { path } from './support.js';

const [M, K] = [48, 41];
const sampling = { positionsM: circularArray(M, 0.1), frequenciesHz: linspace(28e9, 30e9, K) };
const SIZES = {
  rippleDb: 1.5,
  driftDeg: 30,
  driftDb: 0.3,
  radiusErrorM: 1e-3,
  strayM: 2e-4,
  patternDb: 1.3,
  patternDeg: 6,
};
const faults = drawFaults(sampling, SIZES, 3);
const rms = (values) => Math.sqrt(energy(values) / values.length);

/** The response, and element m's gain, phase and delay, at frequency k. */
function receiver({ response: { re, im }, gainDb, delayNs, phaseDeg }, m, k) {
  const turns = (phaseDeg?.[m] ?? 0) / 360 - sampling.frequenciesHz[k] * delayNs[m] * 1e-9;
  return scale(mul([re[k], im[k]], cis(turns)), 10 ** (gainDb[m] / 20));
}

describe('synthesize with faults', () => {
  const source = path(40, 10, 0, { distanceM: 0.8, elevationDeg: 25 });

  test("gives the field at the elements' true places, times the pattern, the visibility and the receiver", () => {
    const all = { ...faults, phaseDeg: range(M).map((m) => 7 * m) };
    const visibility = range(M).map((m) => m / (M - 1));
    const positionsM = sampling.positionsM.map((x, i) => 1.01 * x + faults.offsetsM[i]);
    const series = (harmonics, m) =>
      harmonics.reduce((total, { cos, sin }, i) => {
        const [c, s] = cis((i + 1) * (40 / 360 - m / M));
        return total + cos * c + sin * s;
      }, 0);
    const field = (m) =>
      scale(cis(series(all.pattern.phaseDeg, m) / 360), visibility[m] * 10 ** (series(all.pattern.gainDb, m) / 20));
    const expected = response({ ...sampling, positionsM }, source, { field }).map((row, m) =>
      row.map((value, k) => mul(value, receiver(all, m, k))),
    );
    expect(relativeError(synthesize([{ ...source, visibility }], sampling, { faults: all }), expected)).toBeLessThan(
      1e-9,
    );
  });

  test('takes a warp as offsets along its normal, on the side that the path tells', () => {
    const offsetsM = range(M).map((m) => 1e-4 * Math.cos((4 * Math.PI * m) / M));
    const positionsM = sampling.positionsM.map((x, i) => x + (i % 3 === 2 ? offsetsM[(i - 2) / 3] : 0));
    const model = { faults: { warp: { normal: [0, 0, 1], offsetsM } } };
    const below = { ...source, elevationDeg: -25 };
    const mirrored = { ...source, normalCosine: towards(40, -25)[2] };
    // A warp changes only the phase. The amplitude that it leaves out is offset / distance: about 1e-4.
    for (const [given, real] of [
      [source, source],
      [mirrored, below],
    ]) {
      expect(
        relativeError(synthesize([given], sampling, model), response({ ...sampling, positionsM }, real)),
      ).toBeLessThan(1e-4);
    }
  });

  test('leaves out the spherical amplitude at a spreading of 0', () => {
    const expected = response(sampling, source, { flat: true }).map((row) =>
      row.map((z) => scale(z, 1 / Math.hypot(...z))),
    );
    const model = { amplitudeLaw: 'flat', faults: { spreading: 0 } };
    expect(relativeError(synthesize([source], sampling, model), expected)).toBeLessThan(1e-9);
  });
});

describe('drawFaults', () => {
  test('gives each fault its size', () => {
    expect(rms(faults.delayNs) * 29 * 360).toBeCloseTo(30, 9);
    expect(rms(faults.gainDb)).toBeCloseTo(0.3, 9);
    expect(faults.scale).toBeCloseTo(1.01, 12);
    for (const axis of range(3)) expect(rms(faults.offsetsM.filter((_, i) => i % 3 === axis))).toBeCloseTo(2e-4, 12);
    const peakDb = Math.max(
      ...faults.response.re.map((re, k) => 20 * Math.log10(Math.hypot(re, faults.response.im[k]))),
    );
    expect(peakDb).toBeGreaterThan(0.75);
    expect(peakDb).toBeLessThanOrEqual(1.5);
    const peak = (harmonics) => harmonics.reduce((total, { cos, sin }) => total + Math.hypot(cos, sin), 0);
    expect(peak(faults.pattern.gainDb)).toBeCloseTo(1.3, 9);
    expect(peak(faults.pattern.phaseDeg)).toBeCloseTo(6, 9);
  });

  test('draws a fault from the seed alone, whatever the others', () => {
    expect(drawFaults(sampling, { driftDb: 0.3, strayM: 2e-4 }, 3)).toEqual({
      gainDb: faults.gainDb,
      offsetsM: faults.offsetsM,
    });
    expect(drawFaults(sampling, SIZES, 4).gainDb).not.toEqual(faults.gainDb);
    expect(drawFaults(sampling, { rippleDb: 0 })).toEqual({});
  });

  test.each([
    [{ ripple: 1 }, /no fault ripple\. .*rippleDb/],
    [{ rippleDb: 7 }, /at most 6/],
    [{ strayM: -1 }, /0 or more/],
    [{ driftDeg: Number.NaN }, /must be a number/],
    [{ radiusErrorM: 1 }, /radius is 0.1 m/],
  ])('refuses %o', (sizes, message) => expect(() => drawFaults(sampling, sizes)).toThrow(message));
});

describe('shadowed', () => {
  const paths = [0, 70, 140, 210].map((azimuthDeg) => path(azimuthDeg, 10, 0));

  test('hides its share of the paths from one side of the array', () => {
    const hidden = shadowed(paths, sampling, 0.5, 2);
    expect(hidden.map(({ visibility }) => visibility?.length)).toEqual([M, undefined, M, undefined]);
    // From +x, the ring's sides are a quarter and three quarters of the way round.
    const { visibility } = hidden[0];
    const [dark, lit] = [visibility[M / 4], visibility[(3 * M) / 4]].sort((a, b) => a - b);
    expect([dark < 1e-3, lit]).toEqual([true, 1]);
    expect(visibility[0]).toBeCloseTo(visibility[M / 2], 9);
  });

  test('parts an upright line by a level edge, and leaves a line that points at the source', () => {
    const on = (axis) => shadowed(paths, { ...sampling, positionsM: linearArray(16, 0.005, axis) }, 1)[0].visibility;
    expect(Math.min(...on('z'))).toBeLessThan(1e-3);
    expect(on('x')).toBeUndefined();
  });
});

describe('simulate with faults', () => {
  const scene = { ...sampling, paths: [path(30, 5, 0)] };

  test('passes the diffuse tail through the receiver, and keeps its share', () => {
    const diffuse = { fraction: 0.3, onsetNs: 5, decayNs: 3 };
    const tailOf = (own) => {
      const bare = simulate(own).samples;
      const tail = simulate({ ...own, diffuse }).samples.map((x, i) => x - bare[i]);
      expect(energy(tail) / energy(bare)).toBeCloseTo(3 / 7, 9);
      return tail;
    };
    const unit = (values) => values.map((x) => x / rms(values));
    const expected = rowsOf(tailOf(scene), K).map((row, m) => row.map((z, k) => mul(z, receiver(faults, m, k))));
    expect(relativeError(unit(tailOf({ ...scene, faults })), unit(expected.flat(2)))).toBeLessThan(1e-9);
  });

  test('gives the horn neither faults nor shadows', () => {
    const imperfect = { ...scene, faults, paths: shadowed(scene.paths, sampling, 1) };
    expect(simulateHorn(imperfect, { steps: 12 })).toEqual(simulateHorn(scene, { steps: 12 }));
  });

  test.each([
    [{ faults: { gainDb: [1, 2] } }, /gainDb must be 48/],
    [{ paths: [path(0, 5, 0, { visibility: [1, 0] })] }, /Path 1 .* for 2 elements, but the array has 48/],
    [{ paths: [path(0, 5, 0, { visibility: Array(M).fill(2) })] }, /from 0 to 1/],
  ])('refuses faults or a visibility that do not suit it: %#', (more, message) => {
    expect(() => simulate({ ...scene, ...more })).toThrow(message);
  });
});
