import { expect, test } from 'vitest';
import { readMatrix } from '../../src/io/read.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { complex, file, H, K, M, mat, native, read, real, sample } from './support.js';

test('a matrix is copied as it stands where nothing says more', async () => {
  const shapeOf = async (arrays, options) => {
    const { elements, points, frequenciesHz } = await readMatrix([mat(arrays)], options);
    return [elements, points, frequenciesHz?.length];
  };
  expect(await shapeOf({ H: complex([K, M], (k, m) => sample(m, k)) })).toEqual([K, M, undefined]);
  expect(await shapeOf({ H: complex([K], (k) => sample(0, k)) })).toEqual([1, K, undefined]);
  expect(await shapeOf({ H, f: real([1e9, 2e9]) }, { data: 'H' })).toEqual([M, K, undefined]);
});

test('a correction that a converted file already has is warned of', async () => {
  const converted = file('a.npz', await encodeSounding('npz', await readMatrix([native], { cableDelay: 1 })));
  expect((await read(converted, { cableDelay: 1 })).notes).toEqual([
    expect.stringMatching(/^warning.*--cable-delay.*second time/),
  ]);
  expect((await read(converted, { conjugate: true })).notes).toEqual([]);
});
