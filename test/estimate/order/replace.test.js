import { expect, test } from 'vitest';
import { tryAlone } from '../../../src/estimate/order/replace.ts';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { componentOf, fitOf, inner, matchedPeakNear, rigOf, samplesOf, unitResponse } from '../support.js';

const rig = rigOf('ring');
const [direct, ...echoes] = [pathAt(20, 30, 0.5, 4, 30), pathAt(-100, 40, 1, 4.1, 22), pathAt(140, 50, 1, 4.2, 22)];
const sounding = soundingOf(rig.sampling, [direct, ...echoes]);

/** Tries the direct path alone in place of these, each of which has its matched gain. */
async function fitAfterTrial(paths) {
  const fit = fitOf(rig, sounding);
  const matched = (path) => {
    const { vector } = componentOf(rig, path);
    const [re, im] = inner(unitResponse(rig, vector.point), samplesOf(fit, sounding));
    return { vector, gain: { re, im } };
  };
  await fit.update([], paths.map(matched));
  const before = fit.state;
  await tryAlone(fit, matched(direct), fit.scale ** 2);
  return { fit, before };
}

test('paths that explain less than the first did alone give way to it', async () => {
  const { fit } = await fitAfterTrial(echoes);
  expect(fit.paths).toHaveLength(1);
  expect((fit.samples - fit.energy) / matchedPeakNear(rig, samplesOf(fit, sounding), direct)).toBeCloseTo(1, 2);
});

test.each([
  ['that explains more', [direct, echoes[0]]],
  ['without paths', []],
])('a fit %s stays as it is', async (_, paths) => {
  const { fit, before } = await fitAfterTrial(paths);
  expect(fit.state).toBe(before);
});
