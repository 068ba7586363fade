import { describe, test } from 'vitest';
import { readSounding } from '../../src/io/read.ts';
import {
  ARRAY,
  complex,
  f,
  file,
  fixture,
  H,
  K,
  M,
  mat,
  native,
  npz,
  read,
  real,
  refusal,
  SAMPLING,
  sample,
  series,
} from './support.js';

describe('what is broken is named', () => {
  const spoilt = complex([M, K], (m, k) => (m === 4 && k === 2 ? [Number.NaN, 0] : sample(m, k)));
  test.each([
    [
      mat({ H }),
      { ...SAMPLING, array: 'uca:17,0.012' },
      /H is 16 x 21, but --array uca:17,0.012 has 17 elements. Is one position missing/,
    ],
    [mat({ H, f: real(f.slice(1)) }), ARRAY, /f has 20 points/],
    [mat({ H: spoilt }), { drop: '1', ...SAMPLING }, /NaN at element 5, 28.2 GHz/],
    [fixture('grid.mat'), { data: 'S(:,:,:,0)', ...SAMPLING }, /count from 1 to 2/],
    [fixture('grid.mat'), { data: 'S(:,:,:,2)', ...SAMPLING, array: 'ura:2x8,0.005,xy' }, /Write ura:8x2/],
    [fixture('struct.mat'), { data: 'data' }, /struct.*data\.fp/],
    [fixture('struct.mat'), { data: 'data.note' }, /no plain numbers \(text\)/],
    [fixture('fortran-big-endian.npz'), { data: 'meta' }, /pickled/],
    [fixture('refused.h5'), { data: 'lzf' }, /lzf.*gzip/],
    [series(), { freq: '28GHz:29GHz', ...ARRAY }, /own frequencies.*--band/],
    [native, { array: 'ula:16,0.005' }, /ula:64,0.005,y/],
    [native, { array: 'ula:16,0.005,y', clockwise: true }, /do not lie on a circle/],
    [mat({ H }), { freq: '20:5kHz', ...ARRAY }, /each of its numbers a unit/],
    [native, { drop: '0' }, /from 1 to 16/],
    [native, { band: '1GHz:2GHz' }, /holds no point/],
    [native, { calibration: 'cal/native.npz' }, /is not a file/],
  ])('case %#', (input, options, message) => refusal(read(input, options), message));

  test.each(['native.npz', 'record.npy', 'version4.mat', 'parts.mat', 'struct.mat', 'version7.3.mat'])(
    '%s, cut off',
    (name) => {
      const { bytes } = fixture(name);
      return refusal(read(file(name, bytes.subarray(0, bytes.length - 100)), SAMPLING), /cut off/);
    },
  );

  test.each(['native.npz', 'struct.mat'])('%s, with one bit changed', (name) => {
    const { bytes } = fixture(name);
    bytes[2000] ^= 1;
    return refusal(read(file(name, bytes)), /damaged/);
  });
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
