import { describe, expect, test } from 'vitest';
import { fine } from '../../../src/estimate/fit/effort.ts';
import { refine } from '../../../src/estimate/fit/refine.ts';
import { seededRandom } from '../../../src/math/random.ts';
import { range } from '../../support/oracle.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import {
  ARRAYS,
  componentOf,
  energyIn,
  fitOf,
  inner,
  matchedPeakNear,
  residualAfter,
  rigOf,
  samplesOf,
  seenBy,
  unitResponse,
} from '../support.js';

/** A start beside a path, within its main lobe, with the gain of eq. (11) there. */
function startBeside(rig, samples, path) {
  const beside = { ...path, azimuthDeg: path.azimuthDeg + 2, distanceM: 0.3, delayNs: path.delayNs - 0.06 };
  const { vector } = componentOf(rig, beside);
  const [re, im] = inner(unitResponse(rig, vector.point), samples);
  return { vector, gain: { re, im } };
}

async function refinedOn(rig, truth, noisePower) {
  const sounding = soundingOf(rig.sampling, truth, { noisePower });
  const fit = fitOf(rig, sounding);
  const samples = samplesOf(fit, sounding);
  const starts = truth.map((path) => startBeside(rig, samples, path));
  await refine(fit, [], starts, fine(fit));
  return { fit, samples, left: energyIn(residualAfter(rig, samples, fit.paths)) };
}

describe.each(Object.keys(ARRAYS))('on a %s', (name) => {
  const rig = rigOf(name);
  const pair = [pathAt(30, 20, 0.15, 3, 10), pathAt(37, 28, 0.2, 3.35, 7, 3)].map((path) => seenBy(rig, path));

  test('a lone path in noise is refined to the peak of eq. (12)', async () => {
    const { samples, left } = await refinedOn(rig, [pair[0]], 1);
    const least = energyIn(samples) - matchedPeakNear(rig, samples, pair[0]);
    expect(left - least).toBeLessThan(least / samples.length / 10); // it stops at a twentieth of one sample's noise
  });

  test('two paths in one main lobe, without noise, are refined until nothing is left', async () => {
    const { fit, left } = await refinedOn(rig, pair, 0);
    expect(left).toBeLessThan(fit.leastEnergy);
  });
});

test('a path beyond a range is refined to its edge, and no further', async () => {
  const rig = rigOf('ring', { delayNs: [1, 2.96] });
  const { fit } = await refinedOn(rig, [pathAt(30, 20, 0.15, 3, 10)], 0);
  expect(fit.paths[0].vector.point.delayS * 1e9).toBeCloseTo(2.96, 9);
});

test('paths among stronger waves that are not yet found converge without swinging to and fro', async () => {
  const [rig, random] = [rigOf('ring'), seededRandom(1)];
  let work = 0;
  for (let scene = 0; scene < 40; scene++) {
    const waves = range(12).map(() => pathAt(30 + 60 * random(), 40 * random(), 0.15, 3 + random(), 0, 7 * random()));
    const sounding = soundingOf(rig.sampling, waves, { noisePower: 0 });
    const fit = fitOf(rig, sounding);
    const starts = waves.slice(0, 3).map((path) => startBeside(rig, samplesOf(fit, sounding), path));
    await refine(fit, [], starts, fine(fit));
    work += fit.work;
  }
  expect(work).toBeLessThan(1500); // plain Gauss-Newton measures a path 1,900 times, and ends with more left
});
