import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as h5 from 'h5wasm';
import { expect, test } from 'vitest';
import { openSnapshots } from '../../src/io/read.ts';
import { planTasks } from '../../src/node/batch/plan.ts';
import { scratchFolder } from '../support/cli.js';
import { complex, expectClose, file, phasor, range, read, refusal } from './support.js';

const { FS } = await h5.ready;
const [RATE, TAPS] = [16000, 32];
const SOUND = { waveSpeed: 343 };

/** A SOFA file of variables that are [shape, values, attributes]. */
function sofa(variables) {
  const made = new h5.File('/made.sofa', 'w');
  for (const [name, [shape, values, attributes = {}]] of Object.entries(variables)) {
    const dataset = made.create_dataset({ name, shape, data: Float64Array.from(values) });
    for (const [key, text] of Object.entries(attributes)) dataset.create_attribute(key, text);
  }
  made.close();
  const bytes = FS.readFile('/made.sofa');
  FS.unlink('/made.sofa');
  return file('room.sofa', bytes);
}

const array = (shape, at) => [shape, complex(shape, (...indices) => [at(...indices)]).values];
/** Each response is one pulse, at a tap that tells its measurement and its receiver. */
const tapOf = (m, r) => 20 + 4 * m + r;
const place = (r, m = 0) => [0.04 * r, 0.01 * r * r, 0.02 * m * r];
const responses = (measurements, receivers, more) =>
  sofa({
    'Data.IR': array([measurements, receivers, TAPS], (m, r, n) => Number(n === tapOf(m, r))),
    'Data.SamplingRate': [[measurements], Array(measurements).fill(RATE), { Units: 'hertz' }],
    ReceiverPosition: array([receivers, 3, 1], (r, c) => place(r)[c]),
    ...more,
  });

/** Expects rows that are pure delays, of these numbers of samples. */
function expectDelays({ sounding: { frequenciesHz, samples } }, delays) {
  expectClose(
    samples,
    delays.flatMap((delay) => [...frequenciesHz].flatMap((f) => phasor((-f * delay) / RATE))),
  );
}

test('each measurement is a sounding, even where there are as many as receivers', async () => {
  const input = responses(3, 3);
  await refusal(read(input, SOUND), /3 sweeps.*--snapshot N/);
  const snapshots = await openSnapshots([input], SOUND);
  const third = await snapshots.read(3);
  expect(snapshots.count).toBe(3);
  expectDelays(third, [28, 29, 30]);
  expectClose(
    third.sounding.positionsM,
    range(3).flatMap((r) => place(r)),
  );
  expect(third.notes.join()).not.toContain('warning');
});

test('a batch takes each measurement, with no flag for their axis', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'records'));
  const inputs = [1, 2].map((count) => join(folder, `room${count}.sofa`));
  for (const [i, input] of inputs.entries()) writeFileSync(input, responses(i + 1, 3).bytes);
  const tasks = await planTasks(inputs, { folder, formats: ['json'], options: { waveSpeed: '343' } });
  expect(tasks.map(({ name }) => name)).toEqual(['room1', 'room2/snapshot-0001', 'room2/snapshot-0002']);
});

test.each([
  [
    'whole samples for each receiver',
    [
      [1, 3],
      [0, 30, 7],
    ],
    [0, 30, 7],
  ],
  [
    'fractions for each measurement',
    [
      [2, 3],
      [1, 1, 1, 0.25, 17.5, -2],
    ],
    [0.25, 17.5, -2],
  ],
])('Data.Delay in %s is added, and no tap wraps round', async (_, delay, added) => {
  const input = responses(2, 3, { 'Data.Delay': delay });
  const delays = added.map((samples, r) => tapOf(1, r) + samples);
  for (const choice of [{ snapshot: 2 }, { data: 'Data.IR[1,:,:]' }]) {
    const loaded = await read(input, { ...SOUND, ...choice });
    expectDelays(loaded, delays);
    expect(RATE / loaded.sounding.frequenciesHz[0]).toBeGreaterThan(Math.max(...delays));
    expect(loaded.notes).toContainEqual(expect.stringMatching(/^warning: Data.Delay .* padding/));
  }
});

test('receivers may have their own positions in each measurement', async () => {
  const input = responses(3, 3, { ReceiverPosition: array([3, 3, 3], (r, c, m) => place(r, m)[c]) });
  const snapshots = await openSnapshots([input], SOUND);
  for (const m of range(3)) {
    const typed = await read(input, { ...SOUND, snapshot: m + 1, array: 'ReceiverPosition' });
    for (const { sounding } of [await snapshots.read(m + 1), typed])
      expectClose(
        sounding.positionsM,
        range(3).flatMap((r) => place(r, m)),
      );
  }
  await refusal(read(input, { ...SOUND, average: true }), /move from one measurement to the next/);
});

test('one receiver on a listener that turns is an array, unless the source moves too', async () => {
  const turntable = {
    ReceiverPosition: [
      [1, 3],
      [0.1, 0.05, 0],
    ],
    ListenerPosition: [
      [1, 3],
      [1, 2, 3],
    ],
    ListenerView: [[3, 3], [0, 0, 1, 90, 0, 1, 180, 0, 1], { Type: 'spherical', Units: 'metre' }],
  };
  const loaded = await read(responses(3, 1, turntable), SOUND);
  expectDelays(loaded, [20, 24, 28]);
  expectClose(loaded.sounding.positionsM, [1.1, 2.05, 3, 0.95, 2.1, 3, 0.9, 1.95, 3]);
  const moved = responses(3, 1, { ...turntable, SourcePosition: array([3, 3], (m) => m) });
  await refusal(read(moved, SOUND), /3 sweeps/);
});

test("a lab's own data.ir is not taken for SOFA's", async () => {
  const input = sofa({
    'data.ir': array([TAPS, 3], (n, r) => Number(n === tapOf(0, r))),
    'data.samplingRate': [[1], [RATE]],
  });
  expectDelays(await read(input, { ...SOUND, array: 'ula:3,4cm,y' }), [20, 21, 22]);
});

test('transfer functions are on the frequencies N', async () => {
  const hertz = range(9).map((k) => 250 * k);
  const part = (which) => array([2, 3, 9], (m, r, k) => phasor((-hertz[k] * tapOf(m, r)) / RATE)[which]);
  const input = sofa({
    'Data.Real': part(0),
    'Data.Imag': part(1),
    N: [[9], hertz, { Units: 'hertz' }],
    ReceiverPosition: array([3, 3], (r, c) => place(r)[c]),
  });
  const loaded = await read(input, { ...SOUND, snapshot: 2 });
  expect([...loaded.sounding.frequenciesHz]).toEqual(hertz.slice(1));
  expectDelays(loaded, [24, 25, 26]);
});

test.each([
  ['FIR-E', array([1, 3, TAPS, 2], (_, r, n, e) => Number(n === tapOf(e, r)))],
  ['FIRE', array([1, 3, 2, TAPS], (_, r, e, n) => Number(n === tapOf(e, r)))],
])('the emitters of %s are transmitting ports', async (_, data) => {
  const more = { 'Data.IR': data, N: [[TAPS], range(TAPS)], 'Data.Delay': array([1, 3, 2], (_, r, e) => e * r) };
  expectDelays(await read(responses(1, 3, more), { ...SOUND, txPort: 2 }), [24, 26, 28]);
});

test.each([
  [
    {
      'Data.Delay': [
        [1, 2],
        [1, 2],
      ],
    },
    /Data.Delay is 1 x 2.*each receiver/,
  ],
  [{ 'Data.SamplingRate': [[2], [RATE, 2 * RATE]] }, /differs between the measurements/],
  [{ ReceiverPosition: [[3, 3], range(9), { Type: 'spherical harmonics' }] }, /spherical harmonics/],
  [{ 'Data.SOS': [[1], [0]] }, /filter sections/],
])('refuses %j', (more, message) => refusal(read(responses(2, 3, more), { ...SOUND, snapshot: 1 }), message));
