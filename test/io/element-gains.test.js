import { expect, test } from 'vitest';
import { readSounding } from '../../src/io/read.ts';
import {
  ARRAY,
  cell,
  complex,
  expectScene,
  f,
  file,
  K,
  lines,
  M,
  mat,
  native,
  npz,
  phasor,
  polar,
  range,
  read,
  real,
  refusal,
  sample,
  through,
  times,
  unplaced,
  warnings,
} from './support.js';

const gain = (m) => phasor(m / 7, 1 + m / 10);

test.each([
  file(
    'g.csv',
    `element,gain_dB,phase_deg\n${lines(
      range(M)
        .toReversed()
        .map((m) => [m + 1, ...polar(gain(m))]),
    )}`,
  ),
  file('g.txt', lines(range(M).map((m) => cell(gain(m))))),
  npz({ g: complex([M], gain) }, 'g.npz'),
])('the complex gains of $name, numbered before any is dropped', async (gains) => {
  const loaded = await readSounding([through(gain), gains], { elementGains: gains.name, drop: '1', ...ARRAY });
  expectScene(loaded, { elements: range(M).slice(1) });
});

test('bare numbers that are no gains are refused', async () => {
  await refusal(readSounding([native, file('g.csv', '1+1i\n2+2i')], { elementGains: 'g.csv' }), /2 gains.*16 elements/);
  await refusal(readSounding([native, file('g.csv', '0.5,3\n'.repeat(M))], { elementGains: 'g.csv' }), /--pairs/);
});

const table = (heading, row) => file('g.csv', lines([heading, ...range(M).map((m) => [m + 1, ...row(m)])]));
const OPTIONS = { elementGains: 'g.csv', ...ARRAY };
const [decibels, degrees] = [0, 1].map((part) => (m) => polar(gain(m))[part]);
const delay = (m) => 0.11 * m;
const late = (m, k, fromHz = 0) => phasor(-(f[k] - fromHz) * delay(m) * 1e-9);

test.each([
  ['channel,phase_deg', (m) => [degrees(m)], (m) => phasor(m / 7)],
  ['channel,Phase offset (rad)', (m) => [(2 * Math.PI * m) / 7], (m) => phasor(m / 7)],
  ['channel,loss_dB,phase_deg', (m) => [6 - decibels(m), degrees(m)], (m) => times(gain(m), [10 ** -0.3, 0])],
  ['channel,Attenuation [dB]', (m) => [m], (m) => [10 ** (-m / 20), 0]],
  ['channel,power_linear,phase_error_deg', (m) => [(1 + m / 10) ** 2, degrees(m)], gain],
  ['channel,gain', (m) => [m % 2 ? 1 : -1], (m) => [m % 2 ? 1 : -1, 0]],
  ['channel,cable_delay_ps', (m) => [1000 * delay(m)], late],
  [
    'channel,gain_dB,phase_deg,delay_ns,freq_GHz',
    (m) => [decibels(m), degrees(m), delay(m), 29],
    (m, k) => times(gain(m), late(m, k, 29e9)),
  ],
])('a table headed %s', async (heading, row, response) => {
  expectScene(await read([through(response), table(heading, row)], OPTIONS));
});

test('a delay is a delay under the opposite phase sign too', async () => {
  const mirrored = complex([M, K], (m, k) => times(sample(m, k), late(m, k)).map((part, i) => (i ? -part : part)));
  const files = [mat({ H: mirrored, f: real(f) }), table('element,delay_ns', (m) => [delay(m)])];
  expectScene(await read(files, { conjugate: true, ...OPTIONS }));
});

test('the names of variables count as headings', async () => {
  const [gain_dB, phase_deg] = [decibels, degrees].map((value) => real(range(M).map(value)));
  expectScene(await read([through(gain), mat({ gain_dB, phase_deg }, 'g.mat')], { ...ARRAY, elementGains: 'g.mat' }));
  expectScene(
    await read(
      through((m) => [1 + m / 10, 0], { gain_dB }),
      { ...ARRAY, elementGains: 'gain_dB' },
    ),
  );
});

test('a column that may belong to the gains, but is not used, is warned of', async () => {
  const lengths = table('element,gain_dB,cable_length_m', () => [0, 1]);
  expect(await warnings([unplaced, lengths], OPTIONS)).toEqual(['warning: g.csv: did not use cable_length_m.']);
});

test.each([
  ['element,loss_dB', () => [-6], /called a loss, but is negative/],
  ['element,loss', () => [6], /loss with no dB/],
  ['element,correction_dB', () => [6], /response or its inverse/],
  ['element,gain_dB,delay_ns', () => [1, 'n/a'], /delay_ns does not hold numbers/],
  ['element,delay', () => [1], /no unit of time/],
  ['element,phase_deg,delay_ns', (m) => [degrees(m), delay(m)], /frequency at which the phases hold/],
])('a table headed %s is refused', (heading, row, message) =>
  refusal(read([unplaced, table(heading, row)], OPTIONS), message),
);
