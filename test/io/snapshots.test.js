import { expect, test } from 'vitest';
import { openSnapshots } from '../../src/io/read.ts';
import { ARRAY, complex, expectScene, f, K, M, mat, read, real, sample } from './support.js';

test('repeated sweeps are averaged, picked or taken in turn', async () => {
  const repeats = mat({ H: complex([3, K, M], (s, k, m) => sample(m, k).map((part) => part + s - 1)), f: real(f) });
  expectScene(await read(repeats, { average: true, ...ARRAY }));
  expectScene(await read(repeats, { snapshot: 2, ...ARRAY }));
  const snapshots = await openSnapshots([repeats], ARRAY);
  expect(snapshots.count).toBe(3);
  expectScene(await snapshots.read(2));
  expect((await snapshots.read(3)).input.flags).toContain('--snapshot');
});
