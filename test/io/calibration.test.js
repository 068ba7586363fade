import { describe, test } from 'vitest';
import { readSounding } from '../../src/io/read.ts';
import {
  ARRAY,
  complex,
  expectClose,
  expectScene,
  f,
  file,
  H,
  K,
  M,
  mat,
  phasor,
  range,
  real,
  refusal,
  SAMPLING,
  s2p,
  sample,
  through,
  times,
} from './support.js';

describe('calibration', () => {
  const cable = (hertz) => phasor(-hertz * 1.7e-9, 0.5 + (hertz - 28e9) / 1e10);
  const gain = (m) => phasor(m / 7, 1 + m / 10);
  const measured = through((_, k) => cable(f[k]));
  const thru = (frequencies, loss = 1) =>
    file(
      'thru.s2p',
      s2p((k) => cable(frequencies[k]).map((part) => part * loss), frequencies),
    );
  const options = { calibration: 'thru.s2p', ...ARRAY };

  test('by a back-to-back sweep, with an attenuator', async () => {
    expectScene(await readSounding([measured, thru(f, 0.1)], { attenuator: 20, ...options }));
  });

  test('by a sweep on other points, if they are close enough and cover the band', async () => {
    const grid = (count) => range(count).map((k) => 27.9e9 + (2.2e9 * k) / (count - 1));
    expectScene(await readSounding([measured, thru(grid(40))], options));
    await refusal(readSounding([measured, thru(grid(12))], options), /turns too fast/);
    await refusal(readSounding([measured, thru(f.slice(0, 11))], options), /covers 28 GHz to 29 GHz/);
    expectScene(await readSounding([measured, thru(f.slice(0, 11))], { band: '28:29GHz', ...options }), {
      points: range(11),
    });
  });

  test('by a variable with a sweep for each element', async () => {
    const response = (m, k) => times(gain(m), cable(f[k]));
    const input = through(response, { b2b: complex([K, M], (k, m) => response(m, k)) });
    expectScene(await readSounding([input], { calibration: 'b2b', drop: 1, ...ARRAY }), {
      elements: range(M).slice(1),
    });
  });

  test('by a cable delay, after the phase sign is put right', async () => {
    const H = complex([M, K], (m, k) =>
      times(sample(m, k), phasor(-f[k] * 2.25e-9)).map((part, i) => (i ? -part : part)),
    );
    expectScene(await readSounding([mat({ H, f: real(f) })], { conjugate: true, cableDelay: '2.25', ...ARRAY }));
  });

  test('refuses what cannot be divided by', async () => {
    await refusal(readSounding([measured, thru(f, 0)], options), /zero.*28 GHz/);
  });
});

test('a cable delay in seconds needs its unit', async () => {
  const read = (cableDelay) => readSounding([mat({ H })], { ...SAMPLING, cableDelay });
  await refusal(read('6.7e-9'), /For seconds, write 6.7e-9s/);
  expectClose((await read('6.7e-9s')).sounding.samples, (await read('6.7')).sounding.samples);
  expectScene(await read('0'));
});
