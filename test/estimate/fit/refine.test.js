import { describe, expect, test } from 'vitest';
import { fine } from '../../../src/estimate/fit/effort.ts';
import { refine } from '../../../src/estimate/fit/refine.ts';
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
