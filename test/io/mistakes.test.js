import { describe, expect, test } from 'vitest';
import { readSounding } from '../../src/io/read.ts';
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
  npz,
  range,
  real,
  refusal,
  SAMPLING,
  sample,
  series,
} from './support.js';

const H = complex([M, K], sample);
const STEP = 360 / M;
const warnings = async (files, options) =>
  (await readSounding([files].flat(), options)).notes.filter((note) => note.startsWith('warning:'));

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

test.each([
  (m) => `az${String(m / 4).replace('.', 'p')}`,
  (m) => `${Math.floor(m / 4)}p${['0', '25', '5', '75'][m % 4]}deg`,
  (m) => `r1p${m + 1}`,
])('a p is a decimal point only in an angle (%#)', async (name) => {
  expectScene(await readSounding(series((m) => `${name(m)}.s2p`).reverse(), ARRAY));
});

test('impulse responses that are read as a sweep get a warning', async () => {
  const taps = mat({ h: complex([M, K], (m, k) => (k === 3 ? sample(m, 0) : [0, 1e-3 * sample(m, k)[0]])) });
  expect(await warnings(taps, SAMPLING)).toEqual([expect.stringMatching(/give --impulse/)]);
  expect(await warnings(taps, { ...SAMPLING, impulse: true })).toEqual([]);
});

test('one frequency is refused as such', async () => {
  const single = npz({ Y: complex([M, 1], sample), f: real([f[0]]) });
  await refusal(readSounding([single], ARRAY), /one value for each element/);
});

test.each(['cable_delay', 'cable-delay', '--cable-delay', 'CableDelay'])(
  'the option %s is not passed over',
  async (key) => {
    await refusal(readSounding([mat({ H })], { ...SAMPLING, [key]: '5' }), /Write cableDelay/);
  },
);

test('a cable delay in seconds needs its unit', async () => {
  const read = (cableDelay) => readSounding([mat({ H })], { ...SAMPLING, cableDelay });
  await refusal(read('6.7e-9'), /For seconds, write 6.7e-9s/);
  expectClose((await read('6.7e-9s')).sounding.samples, (await read('6.7')).sounding.samples);
  expectScene(await read('0'));
});
