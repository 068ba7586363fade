// Each move on a fit that was put into the state that it is for.
import { expect, test } from 'vitest';
import { SelfCalibration } from '../../../src/estimate/calibration/self-calibration.ts';
import { suspicionsOf } from '../../../src/estimate/diagnostics/suspects.ts';
import { fine } from '../../../src/estimate/fit/effort.ts';
import { PathFit } from '../../../src/estimate/fit/path-fit.ts';
import { refit, replace } from '../../../src/estimate/fit/refit.ts';
import { Descent } from '../../../src/estimate/moves/descent.ts';
import { dropUnpaid, unpaidPaths } from '../../../src/estimate/moves/drop.ts';
import { FactorMoves } from '../../../src/estimate/moves/factors.ts';
import { dropFaults } from '../../../src/estimate/moves/faults.ts';
import { Merger } from '../../../src/estimate/moves/merge.ts';
import { relocateAmbiguous } from '../../../src/estimate/moves/relocate.ts';
import { matchAt } from '../../../src/estimate/reference/successive.ts';
import { makeRun } from '../../../src/estimate/run.ts';
import { completeSettings } from '../../../src/estimate/settings.ts';
import { makeSetup } from '../../../src/estimate/space/setup-for.ts';
import { estimate, linearArray, linspace, openCpu } from '../../../src/index.ts';
import { anglesOf } from '../../../src/math/angles.ts';
import { addNoise, seededRandom } from '../../../src/math/random.ts';
import { pointOf } from '../../../src/model/path/point.ts';
import { steeringVector, strongestFirst, withPoint } from '../../../src/model/path/steering-vector.ts';
import { pathAt, soundingOf } from '../../support/scenes.js';

const frequenciesHz = linspace(28e9, 29e9, 48);
const line = { positionsM: linearArray(16, 0.005), frequenciesHz };
const arm = (axis) => Array.from({ length: 12 }, (_, i) => [0, 1, 2].map((a) => (a === axis ? 0.005 * (i + 1) : 0)));
const ell = { positionsM: Float64Array.from([...arm(0), ...arm(1)].flat()), frequenciesHz };

/** A descent whose fit holds these paths, refined, with the steps that it traces. */
async function descentFrom(sounding, paths) {
  const [settings, steps] = [completeSettings({}), []];
  const run = makeRun({ onTrace: (step) => steps.push(step) });
  const fit = new PathFit(makeSetup(sounding, settings), sounding, openCpu(), run);
  const drafts = [];
  for (const path of paths) drafts.push(await matchAt(fit, pointOf(path)));
  await refit(fit, [], drafts, fine(fit));
  return { descent: await Descent.start(fit, settings), fit, steps, effort: fine(fit) };
}

const azimuthsOf = ({ paths }) => paths.map(({ vector }) => Math.round(anglesOf(vector.point.e).azimuthDeg));
const truth = pathAt(20, 0, null, 10, 20);

test('a move that raises the cost is taken back, and traced with the rise that theory gives', async () => {
  const { descent, fit, steps, effort } = await descentFrom(soundingOf(line, [truth]), [truth]);
  const { state } = fit;
  const propose = () => replace(fit, fit.paths, async () => [], effort);
  expect(await descent.try({ name: 'test', power: fit.scale ** 2, propose })).toBe(false);
  expect(fit.state).toBe(state);
  expect(steps).toMatchObject([
    { move: 'test', isKept: false, added: [], removed: [{ delayNs: expect.closeTo(10, 1) }] },
  ]);
  expect((steps[0].costAfter - steps[0].costBefore) / (100 * 16 * 48)).toBeCloseTo(1, 1);
});

test('a path that adds only noise is dropped, and a true one stays', async () => {
  const { descent, fit, steps, effort } = await descentFrom(soundingOf(line, [truth]), [
    truth,
    pathAt(-40, 0, null, 30),
  ]);
  await dropUnpaid(descent, effort);
  expect(azimuthsOf(fit)).toEqual([20]);
  expect(steps.map(({ move, costAfter, costBefore }) => [move, costAfter < costBefore])).toEqual([['drop', true]]);
});

test('paths that fit random values at one delay give way to diffuse power, though they leave no residual', async () => {
  const small = { positionsM: linearArray(8, 0.005), frequenciesHz };
  const gains = new Float64Array(16);
  addNoise(gains, 1, seededRandom(1));
  const fan = [-61, -39, -22, -7, 7, 22, 39, 61].map((azimuth, i) => ({
    ...pathAt(azimuth, 0, null, 10),
    gain: { re: 3 * gains[2 * i], im: 3 * gains[2 * i + 1] },
  }));
  const { descent } = await descentFrom(soundingOf(small, fan), fan);
  expect((await unpaidPaths(descent)).length).toBeGreaterThan(4);
  const few = fan.filter((_, i) => i % 4 === 1);
  expect(await unpaidPaths((await descentFrom(soundingOf(small, few), few)).descent)).toEqual([]);
});

test('on an L, three ghosts that sum to one path are merged into it', async () => {
  const at = (u, v) =>
    pathAt((Math.atan2(v, u) * 180) / Math.PI, (Math.acos(Math.hypot(u, v)) * 180) / Math.PI, null, 10, 20);
  const { descent, fit, steps, effort } = await descentFrom(soundingOf(ell, [at(0.4, 0.4)]), [
    at(0.4, -0.4),
    at(-0.4, 0.4),
    at(-0.4, -0.4),
  ]);
  expect(azimuthsOf(fit)).not.toContain(45);
  await new Merger(descent).run(effort);
  expect(azimuthsOf(fit)).toEqual([45]);
  expect(steps.at(-1)).toMatchObject({ move: 'merge', isKept: true });
});

test('on an L, waves at one delay are found even where ghosts with their cosines exchanged match better', async () => {
  const positionsM = Float64Array.from([[0, 0, 0], ...arm(0).slice(0, 8), ...arm(1).slice(0, 8)].flat());
  const waves = [
    pathAt(47, 59, 0.6, 20.03, 30, -0.26),
    pathAt(63.4, 15.8, 1.6, 20.25, 23, 1.3),
    pathAt(127.4, 43.4, 0.27, 20.046, 29, -0.29),
  ];
  const counts = [];
  for (const seed of [1, 2, 3]) {
    const sounding = soundingOf({ positionsM, frequenciesHz: linspace(27e9, 29e9, 101) }, waves, { seed });
    counts.push((await estimate(sounding, { backend: 'cpu' })).paths.length);
  }
  expect(counts).toEqual([3, 3, 3]);
});

test('two true paths in one beam are not merged', async () => {
  const pair = [truth, pathAt(24, 0, null, 10.3, 18, 2)];
  const { descent, fit, effort } = await descentFrom(soundingOf(line, pair), pair);
  expect(await new Merger(descent).run(effort)).toBe(false);
  expect(azimuthsOf(fit)).toEqual([20, 24]);
});

test('a path on a grating lobe moves to the true one, though that fits only a little better', async () => {
  const sparse = { positionsM: linearArray(16, 0.0107), frequenciesHz: linspace(28e9, 28.05e9, 48) };
  const sounding = soundingOf(sparse, [pathAt(20, 0, null, 200, 30)]);
  const { descent, fit, effort } = await descentFrom(sounding, [pathAt(-41, 0, null, 200)]);
  expect(azimuthsOf(fit)).toEqual([-41]);
  await relocateAmbiguous(descent, effort);
  expect(azimuthsOf(fit)).toEqual([20]);
});

test('a shadow that no path has is withdrawn, and a true one stays', async () => {
  const amplitudes = new Float64Array(16).map((_, m) => (m < 10 ? 1 : 0.7));
  for (const visibility of [undefined, Array.from(amplitudes)]) {
    const { descent, fit, effort } = await descentFrom(soundingOf(line, [{ ...truth, visibility }]), [truth]);
    const [path] = fit.paths;
    await refit(fit, [path], [withPoint(fit.setup.sounder, path, { ...path.vector.point, amplitudes })], effort);
    await new FactorMoves(descent).withdraw(effort);
    expect(fit.paths.map(({ vector }) => vector.point.amplitudes)).toEqual([visibility && amplitudes]);
  }
});

test('two paths within one beam are two, and no shadow or taper', async () => {
  const [long, random] = [{ positionsM: linearArray(48, 0.005), frequenciesHz }, seededRandom(1)];
  let plain = 0;
  for (let seed = 0; seed < 12; seed++) {
    const [azimuthDeg, powerDb] = [80 * random() - 40, 10 + 15 * random()];
    const pair = [0, 0.8 + random()].map((apartDeg) => pathAt(azimuthDeg + apartDeg, 0, 3, 10, powerDb, 7 * random()));
    const { paths } = await estimate(soundingOf(long, pair, { seed }), { backend: 'cpu' });
    if (paths.length === 2 && paths.every(({ visibility, taperDb }) => !visibility && !taperDb)) plain++;
  }
  expect(plain).toBeGreaterThanOrEqual(11); // a few scenes in a hundred stop at a local minimum
});

test('faults that only fit noise are dropped', async () => {
  const { descent, fit, effort } = await descentFrom(soundingOf(line, [truth]), [truth]);
  const calibration = new SelfCalibration(fit);
  await calibration.reopen(descent.noise.white, effort, Number.POSITIVE_INFINITY);
  expect(fit.setup.sounder.faults).toBeDefined();
  expect(await dropFaults(descent, calibration, effort)).toBe(true);
  expect(fit.setup.sounder.faults).toBeUndefined();
});

test.each([
  ['cancel each other are', -1, true],
  ['add up are not', 1, false],
])('two close paths that %s marked', async (_, sign, isMarked) => {
  const { descent, fit } = await descentFrom(soundingOf(line, [truth]), [truth]);
  const at = (azimuth, re) => ({
    vector: steeringVector(fit.setup.sounder, pointOf(pathAt(azimuth, 0, null, 30))),
    gain: { re, im: 0 },
  });
  await fit.update(fit.paths, [at(-10, 10), at(-11, 10 * sign)]);
  const reasons = suspicionsOf(fit, fit.paths, descent.noise.white, { isImitating: false });
  expect(reasons.map((reason) => /cancel each other/.test(reason))).toEqual([false, isMarked, isMarked]);
});

test('a path in nearly the place of a stronger one is marked only if that has a taper', async () => {
  const pair = [pathAt(20, 0, 0.3, 10, 30), pathAt(22, 0, 0.3, 10.1, 26)];
  const { descent, fit } = await descentFrom(soundingOf(line, pair), pair);
  const reasons = () => suspicionsOf(fit, strongestFirst(fit.paths), descent.noise.white, { isImitating: false });
  expect(reasons()).toEqual([null, null]);
  const [strong, weak] = strongestFirst(fit.paths);
  const taper = { axes: [[0, 1, 0]], sharpness: 0.01 };
  await fit.update([weak], [withPoint(fit.setup.sounder, strong, { ...strong.vector.point, taper })]);
  expect(reasons()).toEqual([null, expect.stringContaining('the two may be one wave')]);
});
