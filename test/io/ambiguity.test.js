import { describe, expect, test } from 'vitest';
import {
  ARRAY,
  complex,
  expectScene,
  f,
  fixture,
  H,
  K,
  M,
  mat,
  native,
  npz,
  range,
  read,
  real,
  refusal,
  SAMPLING,
  sample,
  scene,
} from './support.js';

describe('what is ambiguous is refused, with the flag that settles it', () => {
  const square = complex([M, M], sample);
  test.each([
    ['two candidates', mat({ A: H, B: H }), SAMPLING, 'data', ['A', 'B']],
    ['a square matrix', mat({ Y: square, f: real(f.slice(0, M)) }), ARRAY, 'freqAxis', ['1', '2']],
    ['frequencies in no unit', mat({ H, f: real(f.map((hertz) => hertz / 1e9)) }), ARRAY, 'freqUnit'],
    ['a native file in GHz', npz({ Y: H, f: real(f.map((hertz) => hertz / 1e9)) }), ARRAY, 'freqUnit'],
    ['a range in no unit', mat({ H }), { freq: '28:30', ...ARRAY }, 'freqUnit'],
    [
      'positions in millimetres',
      mat({
        H,
        f: real(f),
        pos: real(
          scene.positionsM.map((x) => 1000 * x),
          [M, 3],
        ),
      }),
      {},
      'positionUnit',
    ],
    ['half of a complex matrix', fixture('parts.mat'), { data: 'H_re', ...ARRAY }, 'imag', ['H_im']],
    ['repeated sweeps', mat({ H: complex([M, K, 2], sample), f: real(f) }), ARRAY, 'snapshot', ['1', '2']],
    ['impulse responses with no carrier', mat({ H }), { sampleRate: '2GHz', ...ARRAY }, 'carrier'],
    ['a horn that points nowhere', native, { pattern: 'horn:60' }, 'facing'],
  ])('%s', async (_, input, options, option, choices) => {
    const error = await refusal(
      read(input, options),
      `--${option.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`,
    );
    expect(error.option).toBe(option);
    if (choices) expect(error.choices).toEqual(choices);
  });

  test('a square matrix is settled by the flag, or by being native', async () => {
    const part = { points: range(M) };
    expectScene(
      await read(mat({ H: complex([M, M], (k, m) => sample(m, k)), f: real(f.slice(0, M)) }), {
        freqAxis: 1,
        ...ARRAY,
      }),
      part,
    );
    expectScene(await read(npz({ Y: square, f: real(f.slice(0, M)) }), ARRAY), part);
  });
});
