// What a page says above its figures.
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { renderComparison } from '../../src/figures/comparison.ts';
import { selfCalibrationOf } from '../../src/figures/page.ts';
import { faults, result } from '../support/imperfect.js';
import { blank, textsOf } from './support.js';

test('faults that were given are not called found', () => {
  const headingWith = (settings) => selfCalibrationOf({ ...result, settings }, blank()).firstChild.textContent;
  expect([{}, { faults }, { faults, selfCalibration: 'off' }].map(headingWith)).toEqual([
    'Self-calibration found',
    'Known faults, with any more that self-calibration found',
    'Known faults, as given',
  ]);
});

test("a comparison begins with every run's warnings, and says whose they are", () => {
  const run = (...warnings) => ({ ...result, warnings: ['Of all.', ...warnings] });
  const comparison = { spherical: run(), plane: run('Of two.'), sage: run('Of two.', 'Of one.') };
  const { document } = parseHTML(renderComparison({ comparison }, blank()));
  expect(textsOf(document, 'main > .warnings:first-child li')).toEqual([
    'Of all.',
    'Plane wave and SAGE: Of two.',
    'SAGE: Of one.',
  ]);
});
