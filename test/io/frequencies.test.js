import { describe, expect, test } from 'vitest';
import { readMatrix } from '../../src/io/read.ts';
import { linspace } from '../../src/math/numbers.ts';
import {
  ARRAY,
  complex,
  expectClose,
  expectScene,
  f,
  file,
  K,
  lines,
  M,
  mat,
  native,
  read,
  real,
  SAMPLING,
  sample,
  without,
} from './support.js';

describe('frequencies', () => {
  const sweepOf = (points) =>
    mat({ H: complex([M, points.length], (m, k) => sample(m, points[k])), f: real(points.map((k) => f[k])) });

  test('a band and dropped elements', async () => {
    const loaded = await read(native, { band: '28.1:28.3GHz,29.9GHz:31GHz', drop: '2,14:16' });
    expectScene(loaded, { elements: without(M, 1, 13, 14, 15), points: [1, 2, 3, 19, 20] });
    expect(loaded.input.flags).toEqual(['--band', '28.1:28.3GHz,29.9GHz:31GHz', '--drop', '2,14:16']);
  });

  test('segments out of order, which share an end', async () => {
    const points = [12, 14, 16, 18, 20, 0, 1, 2, 3, 4, 8, 12];
    const expected = { points: [0, 1, 2, 3, 4, 8, 12, 14, 16, 18, 20] };
    expectScene(await read(sweepOf(points), ARRAY), expected);
  });

  test("two ends do not overrule the file's own uneven points", async () => {
    const points = without(K, 10);
    expectScene(await read(sweepOf(points), SAMPLING), { points });
  });

  test('null subcarriers are left out', async () => {
    expectScene(await read(mat({ H: complex([M, K], (m, k) => (k % 10 ? sample(m, k) : [0, 0])) }), SAMPLING), {
      points: without(K, 0, 10, 20),
    });
  });

  test('an even sweep printed with five digits is restored', async () => {
    const exact = linspace(28e9, 30e9, 750);
    const files = [
      mat({ H: complex([750], () => [1, 1]) }),
      file('f.csv', lines([...exact].map((hertz) => hertz.toPrecision(5)))),
    ];
    expectClose((await readMatrix(files, { freq: 'f.csv' })).frequenciesHz, exact, 1e-3);
  });
});
