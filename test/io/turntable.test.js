import { describe, expect, test } from 'vitest';
import { ARRAY, f, file, H, lines, M, mat, range, real, sample, series, warnings } from './support.js';

const STEP = 360 / M;

describe.each([
  ['file names', (angle) => series((m) => `run3_az${angle(m)}.s2p`), true],
  ['a variable', (angle) => mat({ H, f: real(f), angles: real(range(M).map(angle)) })],
  [
    'a variable in radians',
    (angle) => mat({ H, f: real(f), phi: real(range(M).map((m) => (angle(m) * Math.PI) / 180)) }),
  ],
  [
    'a column',
    (angle) =>
      file(
        'run.csv',
        `azimuth,freq_Hz,re,im\n${lines(range(M).flatMap((m) => f.map((hertz, k) => [angle(m), hertz, ...sample(m, k)])))}`,
      ),
  ],
])('a preset ring is checked against the angles in %s', (_, stating, sorted) => {
  const check = (angle, options) => warnings(stating(angle), { ...ARRAY, ...options });

  test('angles that agree', async () => {
    expect(await check((m) => m * STEP)).toEqual([]);
    expect(await check((m) => m * STEP, { clockwise: true })).toEqual([]);
  });

  test('another start', async () => {
    const angle = (m) => m * STEP - 90;
    expect(await check(angle)).toEqual([expect.stringMatching(/add --start-angle -90\.$/)]);
    expect(await check(angle, { clockwise: true })).toEqual([expect.stringMatching(/add --start-angle 90\.$/)]);
    expect(await check(angle, { startAngle: '0' })).toEqual([]);
  });

  test('half a turn, and a turn that ends where it began', async () => {
    expect(await check((m) => (m * STEP) / 2)).toEqual([expect.stringMatching(/once round in steps of 22.5/)]);
    expect(await check((m) => (m * 360) / (M - 1))).toEqual([expect.stringMatching(/last repeats the first/)]);
  });

  if (sorted) return;
  test('the other direction', async () => {
    expect(await check((m) => -m * STEP)).toEqual([expect.stringMatching(/add --clockwise\.$/)]);
    expect(await check((m) => -m * STEP, { clockwise: true })).toEqual([]);
  });
});

test('a counter is not taken for an angle', async () => {
  for (const name of [(m) => `az${m}`, (m) => `az${m + 1}`, (m) => `pos${10 * m + 10}`])
    expect(
      await warnings(
        series((m) => `${name(m)}.s2p`),
        ARRAY,
      ),
    ).toEqual([]);
});
