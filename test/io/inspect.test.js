import { expect, test } from 'vitest';
import { inspectFiles } from '../../src/io/inspect.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { resolutionOf } from '../../src/model/resolution.ts';
import { ARRAY, H, K, M, mat, series } from './support.js';

test('inspection tells what is held, and what is still needed', async () => {
  const lacking = await inspectFiles([mat({ A: H, B: H })]);
  expect(lacking.entries).toEqual(['A', 'B'].map((name) => ({ name, shape: [M, K], type: 'complex' })));
  expect(lacking.choices).toEqual({ key: 'data', values: ['A', 'B'] });
  expect(await inspectFiles(series(), ARRAY)).toMatchObject({
    name: 'sweeps',
    problem: null,
    resolution: { delayNs: 0.5 },
  });
});

test("the paper's set-up has the figures that the paper states", () => {
  const resolution = resolutionOf({ positionsM: circularArray(720, 0.5), frequenciesHz: linspace(28e9, 30e9, 750) });
  expect(resolution.fraunhoferM).toBeCloseTo(200, 0);
  expect(resolution.delayRangeNs).toBeCloseTo(374.5, 3);
  expect(resolution.spacingM).toBeCloseTo(0.0044, 4);
  expect(resolution.narrowbandRatio).toBeCloseTo(1 / 0.15, 1);
  expect(resolution.narrowband).toBe(false);
});
