import { expect, test } from 'vitest';
import { sortWarnings, warningKind } from '../../src/analysis/warnings.ts';
import { circularArray, estimate, linearArray, linspace, simulate } from '../../src/index.ts';
import { smallLink } from '../support/small-link.js';
import { path } from './support.js';

async function warningsOn(positionsM, paths) {
  const sounding = simulate({ positionsM, frequenciesHz: linspace(28e9, 30e9, 41), paths, noisePower: 0.01 });
  return sortWarnings((await estimate(sounding, { backend: 'cpu' })).warnings);
}

test.each([
  ['a small ring', circularArray(24, 0.016), [/is flat/, /reach in distance/]],
  ['a sparse line', linearArray(12, 0.012, 'y'), [/is a line/, /grating lobes/]],
])('a good sounding on %s has only limits of the array', async (_, positionsM, limits) => {
  const { warnings, arrayLimits } = await warningsOn(positionsM, [path(20, 5)]);
  expect(warnings).toEqual([]);
  for (const limit of limits) expect(arrayLimits.join()).toMatch(limit);
});

test("a transmitting array's limits are limits too", async () => {
  const { warnings, arrayLimits } = sortWarnings((await estimate(smallLink(), { backend: 'cpu' })).warnings);
  expect(warnings).toEqual([]);
  expect(arrayLimits.join()).toMatch(/At the transmitter: The array is flat/);
});

test('a doubt about the sounding stays a warning', async () => {
  const { warnings } = await warningsOn(circularArray(24, 0.016), [path(20, 18.5)]);
  expect(warnings).toEqual([expect.stringMatching(/end of the delay range/)]);
});

test('warnings are of one kind whichever paths they name', () => {
  const kinds = ['Path 3 is suspect: 12.5 dB', 'Paths 1, 4 and 9 more are suspect: -3 dB', 'Path 3 is on an edge'];
  expect(new Set(kinds.map(warningKind)).size).toBe(2);
});
