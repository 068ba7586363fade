import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { sceneFrom } from '../../src/io/inputs/scene-flags.ts';
import { readSounding } from '../../src/io/read.ts';
import { file, fixture, mat5, range, refusal, SAMPLING } from './support.js';

const npyHeader = (shape) =>
  Buffer.from(
    `\x93NUMPY\x01\0\x76\0${`{'descr': '<c8', 'fortran_order': False, 'shape': (${shape}), }`.padEnd(117)}\n`,
    'latin1',
  );

describe('limits', () => {
  const writer = mat5(true);

  test('4096 x 8192 samples load', async () => {
    const bytes = new Uint8Array(128 + 8 * 4096 * 8192);
    bytes.set(npyHeader('4096, 8192'));
    new Float32Array(bytes.buffer, 128).fill(1, 0, 2 * 8192).fill(-2, -1);
    const { sounding } = await readSounding([file('large.npy', bytes)], { freq: '28GHz:30GHz', array: 'uca:4096,0.5' });
    expect([sounding.samples.length, sounding.samples.at(-1)]).toEqual([2 * 4096 * 8192, -2]);
  });

  test.each([
    ['a .npy', file('a.npy', npyHeader('1000000, 1000000')), {}, /values, which is over the limit/],
    [
      'a .mat',
      writer.file(writer.array('H', 0x806, [2 ** 20, 2 ** 20], writer.doubles([1]))),
      {},
      /values, which is over the limit/,
    ],
    ['a table', file('a.csv', `${'A title\n'.repeat(500)}1,2\n3,4`), {}, /first 400 lines, which is the limit/],
    ['HDF5', fixture('refused.h5'), { data: 'huge' }, /values, which is over the limit/],
    ['a cell array', writer.file(writer.array('c', 1, [2 ** 30, 2 ** 30])), {}, /cut off/],
    [
      'nesting',
      writer.file(range(40).reduce((inner) => writer.array('c', 1, [1, 1], inner), writer.array('', 6, [0, 0]))),
      {},
      /nesting/,
    ],
    [
      'Touchstone',
      file('a.s99999999p', '# GHz S RI\n1 1 1'),
      {},
      /99,999,999 ports, which is over the limit of 8,192 for a Touchstone file/,
    ],
  ])('%s that declares too much is refused', (_, input, options, message) =>
    refusal(readSounding([input], { ...SAMPLING, ...options }), message),
  );

  test('a simulation is refused before its samples are made, if they could not be read', async () => {
    const limit = /over the limit of 67,108,864 for a sounding/;
    await refusal(sceneFrom('los', { array: 'uca:4096,3', points: '16385' }), limit);
    await refusal(sceneFrom('los', { txArray: 'ula:125,5mm,y' }), limit);
  });

  test('a zip is unpacked no further than it declares, and not at all if that is too much', async () => {
    const bytes = Buffer.from(zipSync({ 'a.s2p': new Uint8Array(2 ** 24) }));
    const declared = bytes.lastIndexOf('PK\x01\x02') + 24;
    bytes.writeUInt32LE(100, declared);
    await refusal(readSounding([file('a.zip', bytes)]), /checksum/);
    bytes.writeUInt32LE(4e9, declared);
    await refusal(readSounding([file('a.zip', bytes)]), /over the limit/);
  });
});
