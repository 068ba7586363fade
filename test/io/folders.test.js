import { describe, test } from 'vitest';
import { readSounding } from '../../src/io/read.ts';
import { ARRAY, expectScene, f, file, M, read, refusal, s2p, series, without } from './support.js';

describe('a folder', () => {
  test.each([
    ['signs and decimals', (m) => `az${(m - 8) * 0.25}.S2P`],
    ['hyphens and time stamps', (m) => `pos-${m}_12-${(m * 37) % 60}.s2p`],
    ['a time stamp that is out of turn', (m) => `${120000 + ((m + 5) % M)}_pos${m}.s2p`],
    ['two counters', (m) => `y${m >> 2}_x${m % 4}.s2p`],
    ['a folder for each element', (m) => `${m * 10}deg/sweep.s2p`],
    ['letters', (m) => `ant_${String.fromCharCode(97 + m)}.s2p`],
  ])('is ordered by names with %s', async (_, nameOf) => {
    expectScene(
      await read([...series(nameOf).toReversed(), file('sweeps/README.txt', 'a'), file('sweeps/._x.s2p', 'b')], ARRAY),
    );
  });

  test('names a missing file, and goes on without it when told to', async () => {
    const files = series((m) => `pos${String(m + 1).padStart(3, '0')}.s2p`).toSpliced(4, 1);
    await refusal(read(files, ARRAY), /lacks pos005.s2p.*--drop 5/);
    await refusal(read(files, { array: 'uca:15,0.012' }), /lacks pos005.s2p/);
    expectScene(await read(files, { drop: '5,9', ...ARRAY }), { elements: without(M, 4, 8) });
    await refusal(read(series((m) => `y${m >> 2}_x${m % 4}.s2p`).toSpliced(6, 1), ARRAY), /lacks y1_x2.s2p/);
  });

  test('names an odd file', async () => {
    const one = () => [1, 0];
    const extra = [...series(), file('sweeps/thru.s2p', s2p(one))];
    await refusal(read(extra, ARRAY), /but also thru.s2p/);
    expectScene(await read(extra, { files: 'pos*', ...ARRAY }));
    expectScene(await read(extra, { calibration: 'thru.s2p', ...ARRAY }));
    await refusal(
      read(series().with(6, file('sweeps/pos7.s2p', s2p(one, f.slice(1)))), ARRAY),
      /pos7.s2p differs.*20 points/,
    );
    await refusal(
      read(series().with(6, file('sweeps/pos7.s2p', s2p(one, f.with(3, 28.31e9)))), ARRAY),
      /pos7.s2p differs.*point 4/,
    );
  });
});

test.each([
  (m) => `az${String(m / 4).replace('.', 'p')}`,
  (m) => `${Math.floor(m / 4)}p${['0', '25', '5', '75'][m % 4]}deg`,
  (m) => `r1p${m + 1}`,
])('a p is a decimal point only in an angle (%#)', async (name) => {
  expectScene(await readSounding(series((m) => `${name(m)}.s2p`).reverse(), ARRAY));
});
