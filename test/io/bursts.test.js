import { readFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import * as h5 from 'h5wasm';
import { expect, test } from 'vitest';
import { openBursts } from '../../src/io/read.ts';
import { complex, expectClose, file, mat, npz, range, read, refusal } from './support.js';

const [S, M, K] = [23, 4, 6];
const value = (s, m, k) => [1 + 100 * s + 10 * m + k, -1 - s];
const time = (s, m) => 1.7e9 + 2e-3 * s + 1e-4 * m;
const reals = (shape, at) => ({ shape, values: complex(shape, (...index) => [at(...index)]).values });
const SAMPLING = { freq: '28GHz:200MHz:29GHz', array: 'ula:4,5mm,y' };
const [Y, timesS] = [complex([S, M, K], value), reals([S, M], time)];

/** A file that can be read only in parts, and that counts their bytes. */
function onDisk({ name, bytes }) {
  const disk = {
    name,
    taken: 0,
    parts: {
      size: bytes.length,
      read(offset, count) {
        disk.taken += count;
        return bytes.slice(offset, offset + count);
      },
    },
  };
  return disk;
}

function npy({ shape, values, complex: isComplex }, isFortran) {
  const order = isFortran ? 'True' : 'False';
  const header = `{'descr': '${isComplex ? '<c16' : '<f8'}', 'fortran_order': ${order}, 'shape': (${shape},), }`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0\x76\0${header.padEnd(117)}\n`, 'latin1'),
    Buffer.from(values.buffer),
  ]);
}

async function hdf5(arrays) {
  const { FS } = await h5.ready;
  const root = new h5.File('/bursts.h5', 'w');
  for (const [name, { shape, values }] of Object.entries(arrays))
    root.create_dataset({ name, shape, data: values, chunks: shape.with(0, 4), compression: 'gzip' });
  root.close();
  return file('run.h5', FS.readFile('/bursts.h5'));
}

function expectBurst({ sounding }, snapshots) {
  const rows = snapshots.flatMap((s) => range(M).map((m) => [s, m]));
  expectClose(
    sounding.samples,
    rows.flatMap(([s, m]) => range(K).flatMap((k) => value(s, m, k))),
  );
  expect([...sounding.timesS]).toEqual(rows.map(([s, m]) => time(s, m)));
}

const from = (first, count) => range(count).map((i) => first + i);
const backwards = complex([K, M, S], (k, m, s) => value(s, m, k));
const part = (i) => reals([S, M, K], (...index) => value(...index)[i]);

test.each([
  ['an .npz', npz({ Y, timesS }), {}],
  [
    "an .npz in Fortran's order",
    file(
      'run.npz',
      zipSync({ 'Y.npy': npy({ ...backwards, shape: [S, M, K] }, true), 'timesS.npy': npy(timesS) }, { level: 0 }),
    ),
    {},
  ],
  [
    'a slice that runs backwards in steps',
    npz({
      H: complex([2, 2 * K, S, M], (i, k, s, m) => value(s, i * m, K - 1 - (k >> 1)).map((x) => x * (k % 2))),
      timesS,
    }),
    { data: 'H[1,::-2]' },
  ],
  ['HDF5 with its parts apart', await hdf5({ re: part(0), im: part(1), timesS }), { data: 're', imag: 'im' }],
])('%s is read a burst at a time', async (_, whole, options) => {
  const bursts = await openBursts([onDisk(whole)], { ...SAMPLING, ...options }, '5');
  expect(bursts.count).toBe(5);
  expectBurst(await bursts.read(2), from(5, 5));
  expectBurst(await bursts.read(5), from(20, 3));
});

test('MAT 7.3 is read in parts too', async () => {
  const name = 'version7.3.mat';
  const bytes = readFileSync(new URL(`../fixtures/io/${name}`, import.meta.url));
  const options = { data: 'data.H(3:7,2,2:9)', freq: '28GHz:100MHz:28.7GHz', array: 'ula:5,5mm,y' };
  const [whole, inParts] = [await read(file(name, bytes), options), await read(onDisk({ name, bytes }), options)];
  expect(inParts.sounding).toEqual(whole.sounding);
});

test('a burst takes only its own bytes, and records the flags that repeat it', async () => {
  const disk = onDisk(npz({ Y, timesS }));
  const bursts = await openBursts([disk], { ...SAMPLING, snapshot: '3:end' }, '8ms');
  await bursts.read(1);
  disk.taken = 0;
  const last = await bursts.read(bursts.count);
  expectBurst(last, from(18, 5));
  expect(disk.taken).toBe(5 * M * (16 * K + 8));
  expect(last.input.flags.join(' ')).toContain('--snapshot 19:23');
});

test('a format that is held whole says so', async () => {
  const burst = await (await openBursts([mat({ Y, timesS })], SAMPLING, '5')).read(1);
  expectBurst(burst, from(0, 5));
  expect(burst.notes.join()).toMatch(/held whole/);
});

test('damage outside the burst is still found', async () => {
  const { name, bytes } = npz({ Y, timesS });
  const bursts = await openBursts([onDisk({ name, bytes: bytes.with(8000, ~bytes[8000]) })], SAMPLING, '5');
  await refusal(bursts.read(1), /checksum is wrong/);
});

test.each([
  [{ Y }, {}, '5', /times are not known/],
  [{ Y }, { unsynced: 'snapshot' }, '5ms', /give --burst as a number/],
  [{ Y, timesS }, {}, '0.5', /number of snapshots, or a time/],
  [{ Y, timesS }, {}, '5us', /shorter than the 2 ms/],
  [{ Y, timesS }, { average: true }, '5', /does not go with --average/],
])('refuses bursts %#', (arrays, options, length, message) =>
  refusal(openBursts([npz(arrays)], { ...SAMPLING, ...options }, length), message),
);
