// Paths whose gain changes with frequency.
import { describe, expect, test } from 'vitest';
import { circularArray, estimate, linearArray, linspace, synthesize } from '../../../src/index.ts';
import { cpu, gpus, useBackend } from '../../support/backends.js';
import { abs2, cis, LIGHT, mul, range, scale, sum } from '../../support/oracle.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { run, warned } from '../rigs.js';
import { rms } from '../support.js';
import { byDelay } from './support.js';

const frequenciesHz = linspace(6e9, 14e9, 161);
const ring = { positionsM: circularArray(40, 0.06), frequenciesHz };

/** The path with a spectrum of that shape, whose gain is then its rms. */
function shaped(path, shapeAt) {
  const values = [...frequenciesHz].map(shapeAt);
  const size = Math.sqrt(values.reduce((total, value) => total + abs2(value), 0) / values.length);
  return { ...path, spectrum: values.map(([re, im]) => ({ re: re / size, im: im / size })) };
}
const powerLaw = (exponent) => (f) => [f ** exponent, 0];
/** The echoes between the faces of a slab, each of which reflects 0.6. */
const slab = (f) =>
  sum([[0.6, 0], ...range(20).map((n) => scale(cis((-2 * (n + 1) * 0.04 * f) / LIGHT), -0.64 * 0.6 ** (2 * n + 1)))]);
const sizes = ({ spectrum }) => spectrum.map(({ re, im }) => Math.hypot(re, im));
const SHARED = /spectra have in common|spectra are relative/;

const room = [
  pathAt(10, 10, 2, 4, 25),
  shaped(pathAt(100, 20, 1, 8, 22), slab),
  shaped(pathAt(-120, 5, 1.5, 13, 20), powerLaw(-0.5)),
];

describe.each([cpu, ...gpus().slice(0, 1)])('on $name', (kind) => {
  const using = useBackend(kind);

  test('a flat path, a ringing wall and an edge are three paths, each with its power and its spectrum', async () => {
    const result = await estimate(soundingOf(ring, room), { backend: using.backend });
    const [flat, wall, edge, ...others] = byDelay(result);
    expect([others, result.selfCalibration, flat.spectrum, warned(result, SHARED)]).toEqual([[], null, null, []]);
    expect([flat, wall, edge].map(({ powerDb }) => powerDb)).toEqual([25, 22, 20].map((x) => expect.closeTo(x, 1)));
    expect(rms(sizes(wall).map((size, k) => size - sizes(room[1])[k]))).toBeLessThan(0.02);
    expect([wall.spectrumExponent, wall.delayNs]).toEqual([null, expect.closeTo(8, 1)]);
    expect(Math.abs(edge.spectrumExponent + 0.5)).toBeLessThan(4 * edge.std.spectrumExponent);
    expect(result.noisePower).toBeCloseTo(1, 1);
  });
});

test("the spreads of an exponent, and of its path's power and delay, are their deviations", async () => {
  const sampling = { positionsM: linearArray(8, 0.01), frequenciesHz };
  const paths = [];
  for (const seed of range(60)) {
    paths.push(
      (await run(soundingOf(sampling, [shaped(pathAt(20, 0, null, 5, 10), powerLaw(-1))], { seed }))).paths[0],
    );
  }
  for (const [name, wanted] of Object.entries({ spectrumExponent: -1, powerDb: 10, delayNs: 5 })) {
    const ratio = rms(paths.map((path) => path[name] - wanted)) / rms(paths.map((path) => path.std[name]));
    expect(Math.abs(ratio - 1), name).toBeLessThan(0.28); // three deviations of an rms over 60 runs
  }
});

test.each([0.5, 1, 3])('two paths from one place, %s cells apart, stay two', async (cells) => {
  const result = await run(soundingOf(ring, [pathAt(10, 10, 2, 4, 25), pathAt(10, 10, 2, 4 + cells / 8, 23, 2)]));
  expect(result.paths.map(({ spectrum }) => spectrum)).toEqual([null, null]);
});

test("a lone path's spectrum may be the sounder's, and the result says so", async () => {
  const result = await run(soundingOf(ring, [room[2]]));
  expect(result.paths).toMatchObject([{ spectrumExponent: expect.closeTo(-0.5, 1) }]);
  expect(warned(result, SHARED)).toHaveLength(1);
});

test("ripple that all paths share is the sounder's, and the one wall's spectrum is still its own", async () => {
  const ripple = [...frequenciesHz].map((f) => sum([[1, 0], mul([0.1, 0.05], cis(-f * 0.7e-9))]));
  const response = { frequenciesHz: [...frequenciesHz], re: ripple.map(([re]) => re), im: ripple.map(([, im]) => im) };
  const paths = [room[0], room[1], pathAt(-120, 5, 1.5, 13, 20), pathAt(-50, 15, 3, 16, 18)];
  const result = await run(soundingOf(ring, paths, { faults: { response } }));
  expect(byDelay(result).map(({ spectrum }) => spectrum !== null)).toEqual([false, true, false, false]);
  expect(result.settings.fittedFaults.response).toBeDefined();
});

test('a path of a link has its spectrum too, and rebuilds the channel', async () => {
  const link = { positionsM: linearArray(12, 0.01), txPositionsM: linearArray(4, 0.01), frequenciesHz };
  const leaving = (azimuthDeg) => ({ azimuthDeg, elevationDeg: 0, distanceM: 1 });
  const paths = [
    { ...pathAt(-20, 0, 1, 4, 20), departure: leaving(10) },
    { ...shaped(pathAt(30, 0, 1, 9, 20), slab), departure: leaving(-30) },
  ];
  const result = await run(soundingOf(link, paths));
  expect(result.paths).toHaveLength(2);
  const truth = synthesize(paths, link);
  expect(rms(synthesize(result.paths, link).map((x, i) => x - truth[i]))).toBeLessThan(0.1);
});
