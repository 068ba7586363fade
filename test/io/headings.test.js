import { expect, test } from 'vitest';
import { readMatrix } from '../../src/io/read.ts';
import {
  expectClose,
  expectScene,
  file,
  K,
  lines,
  M,
  mat,
  polar,
  position,
  range,
  read,
  real,
  refusal,
  SAMPLING,
  sample,
  unplaced,
} from './support.js';

/** The scene's x and y as the y and z of a wall, in mm. */
const wall = (top, delimiter = ' ') =>
  file(
    'p.txt',
    top +
      lines(
        range(M).map((m) =>
          position(m)
            .slice(0, 2)
            .map((r) => 1000 * r),
        ),
        delimiter,
      ),
  );

test.each([
  ['y [mm]  z [mm]\n--------------\n'],
  ['y_mm z_mm\n==== ====\n'],
  ['# y_mm z_mm\n# ----\n'],
  ['# y_mm z_mm\n# surveyed on Monday by the lab\n'],
  ['# y_mm z_mm\n# second run\n'],
  ['y_mm z_mm\nsecond run\n'],
  ['Wall array\n# y_mm z_mm\n'],
  ['# y z\n# in mm\n'],
  ['# y z\n# a remark on it\n# mm mm\n'],
  ['# Columns: y, z in mm\n'],
  ['   y / mm      z / mm\n-----------\n'],
  ['y,z\n-----,-----\nmm,mm\n', ','],
  ['y;z\n[millimetres];[millimetres]\n', ';'],
  ['dy_mm,dz_mm\n', ','],
  ['y_mm | z_mm\n--- | ---\n', ' | '],
])('the headings of %j hold', async (top, delimiter) => {
  const { sounding } = await read([unplaced, wall(top, delimiter)], { array: 'p.txt' });
  expectClose(
    sounding.positionsM,
    range(M).flatMap((m) => [0, ...position(m).slice(0, 2)]),
  );
});

test.each([
  ['# the wall, as y and z, from its corner\n', /may not be x and y/],
  ['lat lon\n', /may not be x and y/],
  ['y_lambda z_lambda\n', /in lambda/],
  ['y_mm,z_mm\nm,m\n', /unknown unit "mm or m"/, ','],
  ['y,z\nmils,mils\n', /unknown unit "mils"/, ','],
])('the headings of %j are not passed over', (top, message, delimiter) =>
  refusal(read([unplaced, wall(top, delimiter)], { array: 'p.txt' }), message),
);

const sweep = (headings, row) => file('a.csv', `${headings}\n${lines([1, 2].map((n) => [`${n}e9`, ...row]))}`);

test.each([
  ['freq,loss_dB,phase_deg', [20, 90]],
  ['freq,S21 Attenuation (dB),S21 Phase (deg)', [20, 90]],
  ['freq,power_mW,phase_deg', [0.01, 90]],
  ['freq,|S21|^2,arg S21 (deg)', [0.01, 90]],
  ['freq,power_dBm,phase_offset_deg', [-20, 90]],
  ['freq,mag,phase_lag_deg', [0.1, -90]],
  ['freq,re,im,gain', [0, 0.1, 30]],
  ['freq,H_r,H_i', [0, 0.1], { pairs: 'ri' }],
  ['freq,gain,phase_deg', [-20, 90], { pairs: 'db-deg' }],
])('%s says what its numbers are', async (headings, row, options) => {
  expectClose((await readMatrix([sweep(headings, row)], options)).samples, [0, 0.1, 0, 0.1]);
});

test('a loss that is negative throughout is a gain, with a warning', async () => {
  const { samples, notes } = await readMatrix([sweep('freq,Insertion Loss (dB),Phase (deg)', [-20, 90])]);
  expectClose(samples, [0, 0.1, 0, 0.1]);
  expect(notes).toEqual([expect.stringMatching(/^warning.*called a loss/)]);
});

test('a column that is not used is named', async () => {
  const { notes } = await readMatrix([sweep('freq,re,im,temperature,time,operator', [0, 1, 20, 5, 'Ann'])]);
  expect(notes).toEqual(['a.csv: did not use temperature, time and operator.']);
});

test.each([
  ['freq,phase1_deg,phase2_deg', [1, 2], {}, /phases but no magnitudes/],
  ['freq,phase1_deg,phase2_deg', [1, 2], { pairs: 'ri' }, /phases but no magnitudes/],
  ['freq,S21_dB,other', [1, 2], { pairs: 'ri' }, /do not make pairs of the form ri/],
  ['freq,loss,phase_deg', [1, 2], {}, /loss with no dB/],
  ['freq,mag,phase (cycles)', [1, 2], {}, /in cycles/],
  ['Stimulus (ns),re,im', [1, 2], { freqUnit: 'GHz' }, /holds times/],
  ['freq_ns,re,im', [1, 2], {}, /holds times/],
  ['freq (rad/s),re,im', [1, 2], {}, /angular frequencies/],
  ['delay_ns,power_dB', [-70], {}, /named like a magnitude or a power/],
])('%s is refused, and no flag is advised (%#)', async (headings, row, options, message) => {
  const error = await refusal(readMatrix([sweep(headings, row)], options), message);
  expect(error.option).toBeUndefined();
});

test('only the forms of --pairs that fit the names are offered', async () => {
  const [level, angle] = [0, 1].map((part) =>
    real(
      range(M).flatMap((m) => range(K).map((k) => polar(sample(m, k))[part])),
      [M, K],
    ),
  );
  const input = mat({ S21_dB: level, phase_deg: angle });
  const options = { data: 'S21_dB', ...SAMPLING };
  expect((await refusal(read(input, options), /is a magnitude/)).message).not.toMatch(/--sample-rate/);
  expect((await refusal(read(input, { imag: 'phase_deg', ...options }), /--pairs/)).choices).toEqual(['db-deg']);
  await refusal(read(input, { imag: 'phase_deg', pairs: 'ri', ...options }), /not a pair of the form ri/);
  expectScene(await read(input, { imag: 'phase_deg', pairs: 'db-deg', ...options }));
});
