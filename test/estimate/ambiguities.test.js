// What an array cannot tell: the result must say so, and give the side that the manual promises.
import { describe, expect, test } from 'vitest';
import { linearArray, rectangularArray } from '../../src/index.ts';
import { pathAt, soundingOf } from '../support/scenes.js';

import { frequenciesHz, line, ring, run, warned } from './rigs.js';

describe('what the array cannot tell', () => {
  const plane = (name) => ({ positionsM: rectangularArray([10, 10], 0.005, name), frequenciesHz });

  test.each([
    ['a ring gives +z', ring, [40, -20], {}, [40, 20], /mirror image.*\+z/],
    ['or the side asked for', ring, [40, 20], { elevationDeg: [-90, 0] }, [40, -20], /mirror image/],
    ['a y-z array gives +x', plane('yz'), [150, 10], {}, [30, 10], /mirror image.*\+x/],
    ['an x-z array gives +y', plane('xz'), [-60, 10], {}, [60, 10], /mirror image.*\+y/],
    ['or the side asked for, across 180', plane('yz'), [10, 10], { azimuthDeg: [90, 270] }, [170, 10], /mirror image/],
    ['a line gives zero elevation', line, [45, 45], {}, [30, 0], /cone.*\+x/],
    ['or the elevation asked for', line, [30, 0], { elevationDeg: [45, 45] }, [45, 45], /cone/],
    ['or the side asked for', line, [30, 0], { azimuthDeg: [90, 180] }, [150, 0], /cone/],
  ])('%s', async (_, sampling, [azimuth, elevation], options, expected, warning) => {
    const result = await run(soundingOf(sampling, [pathAt(azimuth, elevation, 0.4, 10, 25)]), options);
    expect(result.paths).toHaveLength(1);
    expect(result.paths[0].azimuthDeg).toBeCloseTo(expected[0], 1);
    expect(result.paths[0].elevationDeg).toBeCloseTo(expected[1], 1);
    expect(result.warnings).toEqual([expect.stringMatching(warning)]);
  });

  test('a distance beyond its reach', async () => {
    const result = await run(soundingOf(line, [pathAt(0, 0, 1, 10, 10), pathAt(20, 0, 3000, 20, 0)]));
    expect(warned(result, /^Path 2 is from beyond the array's reach/)).toHaveLength(1);
  });

  test('grating lobes', async () => {
    const sparse = { positionsM: linearArray(12, 2 * (299_792_458 / 29e9)), frequenciesHz };
    const result = await run(soundingOf(sparse, [pathAt(0, 0, 1, 10, 10)]));
    expect(result.paths[0].azimuthDeg).toBeCloseTo(0, 1);
    expect(warned(result, /grating lobes: a source at azimuth -?30\.0/)).toHaveLength(1);
  });
});
