import { beforeEach, expect, test } from 'vitest';
import { matchedGain } from '../../../src/estimate/fit/jacobian.ts';
import { detectorFor } from '../../../src/estimate/search/scan/detector.ts';
import { seededRandom } from '../../../src/math/random.ts';
import { range, relativeError } from '../../support/oracle.js';
import { pathAt, randomPaths, soundingOf } from '../../support/scenes.js';
import {
  componentOf,
  energyIn,
  fitOf,
  inner,
  pairOf,
  residualAfter,
  rigOf,
  samplesOf,
  unitResponse,
} from '../support.js';

const rig = rigOf('ring');
const count = rig.sampling.frequenciesHz.length;
const sounding = soundingOf(rig.sampling, [pathAt(30, 20, 0.1, 3, 10)]);
const drafts = randomPaths(1, 8, { distanceM: [0.1, 2], delayNs: [0, 11] }).map((path) => componentOf(rig, path));
const { transform } = detectorFor(rig.setup);
const firsts = [new Int32Array(rig.setup.sounder.elements)];

/** Of the kernels' float32. */
const ROUNDING = 3e-7;

let fit;
beforeEach(() => {
  fit = fitOf(rig, sounding);
});

const residualOf = (paths) => residualAfter(rig, samplesOf(fit, sounding), paths);

async function expectResidualOf(paths) {
  const expected = residualOf(paths);
  for (const k of [0, 7, count - 1]) {
    const column = expected.filter((_, i) => i % count === k);
    expect(relativeError(await fit.residual.column(k), column)).toBeLessThan(ROUNDING);
  }
}

test('a new fit holds the whole sounding, at unit mean power', async () => {
  expect([fit.paths, fit.energy]).toEqual([[], 24 * count]);
  expect(energyIn(samplesOf(fit, sounding)) / fit.energy).toBeCloseTo(1, 12);
  await expectResidualOf([]);
});

test('an update measures the energy that is left, and the residual along each new path', async () => {
  const kept = await fit.update([], drafts.slice(0, 2));
  const [added] = await fit.update(kept, [drafts[2]]);
  const residual = residualOf(drafts.slice(0, 3));
  expect(Math.abs(fit.energy / energyIn(residual) - 1)).toBeLessThan(ROUNDING);
  const along = inner(unitResponse(rig, added.vector.point), residual);
  expect(relativeError(pairOf(matchedGain(added.moments)), along)).toBeLessThan(ROUNDING);
});

test('the residual follows the paths through any additions, removals and changes of gain', async () => {
  const random = seededRandom(2);
  const some = (list, share) => list.filter(() => random() < share);
  for (const step of range(40)) {
    const unused = drafts.filter(({ vector }) => fit.paths.every((path) => path.vector !== vector));
    const chosen = some(fit.paths, 0.3);
    const rescaled = chosen.map((path) => ({ ...path, gain: { re: random(), im: random() } }));
    const wanted = [...fit.without(chosen), ...(step % 3 ? [...rescaled, ...some(unused, 0.4)] : [])];
    if (step % 3) await fit.update(fit.without(chosen), wanted.slice(fit.without(chosen).length));
    else fit.remove(chosen);
    await expectResidualOf(wanted);
  }
});

test('a path keeps its origin as it moves', async () => {
  const [first] = await fit.update([], [drafts[0]]);
  const [second] = await fit.update([], [{ ...drafts[1], origin: first.origin }]);
  expect(second.origin).toBe(drafts[0]);
});

test.each([true, false])('an attempt that gives %s is kept or taken back accordingly', async (verdict) => {
  const [first] = await fit.update([], drafts.slice(0, 2));
  const accepted = await fit.attempt(async () => {
    await fit.update([first], [drafts[2]]);
    return verdict;
  });
  const wanted = [drafts[0], drafts[verdict ? 2 : 1]];
  expect(accepted).toBe(verdict);
  expect(fit.paths.map(({ origin }) => drafts.indexOf(origin))).toEqual([0, verdict ? 2 : 1]);
  expect(Math.abs(fit.energy / energyIn(residualOf(wanted)) - 1)).toBeLessThan(ROUNDING);
  await expectResidualOf(wanted);
});

test('profiles are computed once while the paths stay as they are', async () => {
  await fit.update([], [drafts[0]]);
  const profiles = await fit.profiles(transform);
  await fit.update([], fit.paths);
  expect(await fit.profiles(transform)).toBe(profiles);
  expect(await profiles.tracks(firsts)).toHaveLength(1);
});

test.each([
  ['a path is added', () => fit.update(fit.paths, [drafts[1]])],
  ['a path is removed', () => fit.remove(fit.paths)],
  ['a gain changes', () => fit.update([], [{ ...drafts[0], gain: { re: 1, im: 0 } }])],
  ['another transform is taken', () => fit.profiles({ ...transform })],
])('profiles refuse every search once %s', async (_, change) => {
  await fit.update([], [drafts[0]]);
  const stale = await fit.profiles(transform);
  await change();
  for (const search of ['scan', 'tracks', 'grid', 'gridPeaks']) {
    expect(() => stale[search](), search).toThrow(/earlier residual/);
  }
  expect(await (await fit.profiles(transform)).tracks(firsts)).toHaveLength(1);
});
