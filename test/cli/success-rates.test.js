import { expect, test } from 'vitest';
import { FAMILIES, trialOf } from '../../src/bench/random/families.ts';
import { wentWrong } from '../../src/bench/random/judge.ts';
import { energy } from '../../src/math/complex.ts';
import { residualOf } from '../../src/model/path/synthesize.ts';

/** The verdict on an estimate that has these paths. */
function verdict(trial, paths, rest = {}) {
  const powerExtraction = 1 - energy(residualOf(trial.sounding, paths)) / energy(trial.sounding.samples);
  return wentWrong(trial, { paths, powerExtraction, selfCalibration: null, ...rest });
}

const ghostOf = (path, laterNs) => ({ ...path, delayNs: path.delayNs + laterNs, gain: { re: 0.01, im: 0 } });

test('the judge tells a right result from a missed path, a false one and invented faults', () => {
  const trial = trialOf('crossed', 1);
  const { paths } = trial.scene;
  const ghost = ghostOf(paths[0], 40);
  expect(verdict(trial, paths.toReversed())).toBe(false);
  expect(verdict(trial, paths.slice(1))).toBe(true);
  expect(verdict(trial, [...paths, ghost])).toBe(true);
  expect(verdict(trial, [...paths, { ...ghost, suspect: 'an echo' }])).toBe(false);
  expect(verdict(trial, paths.slice(1), { powerExtraction: 1 })).toBe(false); // it fits better than the truth
  expect(verdict(trial, paths, { selfCalibration: { findings: ['a drift'] } })).toBe(true);
});

test('off the model, one false path is let pass, but not two, nor a missed one of five', () => {
  const trial = trialOf('disturbed', 1);
  const { paths } = trial.scene;
  const ghosts = [1, 2].map((laterNs) => ghostOf(paths[0], laterNs));
  const lists = [[...paths, ghosts[0]], [...paths, ...ghosts], paths.slice(1)];
  expect(lists.map((list) => verdict(trial, list))).toEqual([false, true, true]);
});

test.each(Object.keys(FAMILIES))('a seed decides a scene of the family %s', (name) => {
  const [first, again, other] = [1, 1, 2].map((seed) => energy(trialOf(name, seed).sounding.samples));
  expect([again === first, other === first]).toEqual([true, false]);
});
