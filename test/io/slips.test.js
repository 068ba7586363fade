// Likely slips in describing an input. Each is put right by a flag or a unit, and is named where it is not.
import { describe, expect, test } from 'vitest';
import { parseSettings } from '../../src/flags.ts';
import { sceneFrom } from '../../src/io/inputs/scene-flags.ts';
import {
  complex,
  expectClose,
  expectScene,
  f,
  fixture,
  H,
  K,
  M,
  mat,
  native,
  phasor,
  range,
  read,
  real,
  refusal,
  SAMPLING,
  sample,
  times,
  unplaced,
  warnings,
} from './support.js';

describe('carriers in FFT order', () => {
  const unshifted = (at, rows = M) => complex([rows, K], (m, k) => at(m, (k + 10) % K));

  test('are put in order by --fft-order, and so is a calibration that was saved alike', async () => {
    expectScene(await read(mat({ H: unshifted(sample) }), { ...SAMPLING, fftOrder: true }));
    const cable = (_, k) => phasor(0.1 * k, 1 + k / K);
    const measured = mat({ H: unshifted((m, k) => times(sample(m, k), cable(m, k))), f: real(f) });
    const thru = mat({ H: unshifted(cable, 1), f: real(f) }, 'thru.mat');
    expectScene(await read([measured, thru], { ...SAMPLING, fftOrder: true, calibration: 'thru.mat' }));
  });

  test.each([
    ['with guard bands', (k) => k !== 32 && k >= 6 && k < 59],
    ['with an empty carrier in the middle', (k) => k !== 32],
    ['that are all in use', () => true],
  ])('%s get a warning, and none in their true order', async (_, isUsed) => {
    const at = (m, k) => phasor(0.2 * m - 0.04 * k, isUsed(k) ? 1 : 1e-3);
    const warningsAt = (shift) =>
      warnings(mat({ H: complex([4, 64], (m, k) => at(m, (k + shift) % 64)) }), {
        freq: '2.4:2.42GHz',
        array: 'ula:4,0.06,y',
      });
    expect(await warningsAt(32)).toEqual([expect.stringContaining('--fft-order')]);
    expect(await warningsAt(0)).toEqual([]);
  });
});

test("real samples may be an FMCW radar's", () =>
  refusal(read(mat({ adc: real(range(M * K), [M, K]) }), SAMPLING), /FMCW.*conj\(hilbert/));

test('channels that are no elements are left out by the slice that the refusal gives', async () => {
  const [wav, options] = [fixture('pulses-16.wav'), { array: 'ula:2,3cm,y', waveSpeed: 343 }];
  const { message } = await refusal(read(wav, { ...options, drop: 3 }), /no elements/);
  const [{ sounding }, whole] = await Promise.all([
    read(wav, { ...options, data: /--data '(.*?)'/.exec(message)[1] }),
    read(wav, { ...options, array: 'ula:3,3cm,y', drop: 3 }),
  ]);
  expect(sounding.samples).toEqual(whole.sounding.samples);
});

describe('a size in wavelengths', () => {
  const stepOf = ({ positionsM }) => positionsM[4] - positionsM[1];
  const half = 299792458 / 29e9 / 2;

  test.each([
    [unplaced, { array: 'ula:16,0.5lambda,y', band: '28GHz:28.5GHz' }],
    [mat({ H }), { array: 'ura:4x4,0.5λ,yz', freq: '30GHz:28GHz' }],
    [mat({ H }), { array: 'ula:16 0.5 wl y', sampleRate: '2GHz', carrier: '29GHz' }],
  ])('is that of the middle of the whole band %#', async (input, options) => {
    const { sounding, notes } = await read(input, options);
    expectClose([stepOf(sounding)], [half]);
    expect(notes).toContainEqual(expect.stringContaining('10.3377 mm, at 29 GHz'));
  });

  test('serves a simulation, and needs frequencies', async () => {
    expectClose([stepOf((await sceneFrom('los', { array: 'ula:4,0.5wl,y' })).scene)], [half]);
    await refusal(read(mat({ H }), { array: 'ula:16,0.5wl,y' }), /need --freq or --carrier/);
  });
});

test.each([
  [{ array: 'ula:16,5,y' }, /5 m or 500 wavelengths apart.*5mm/],
  [{ array: 'uca:16,12' }, /wavelengths apart.*5mm/],
  [{ array: 'ula:16,0.5,y', freq: '2.4GHz:2.5GHz' }, /0.5lambda/],
  [{ array: 'ula:16,5m,y' }, /Check the units/],
  [{ array: 'ula:16,0.005mm,y' }, /0.0005 wavelengths apart/],
  [{ array: 'ula:16,0.03,y', freq: '300Hz:4kHz' }, /--wave-speed/],
  [{ array: 'ula:16,0.5m,y' }],
  [{ array: 'uca:16,0.5', freq: '2.4GHz:2.5GHz' }],
  [{ array: 'ula:16,0.03,y', freq: '300Hz:4kHz', waveSpeed: 343 }],
])('the size of %j', async (options, doubt) => {
  expect(await warnings(mat({ H }), { ...SAMPLING, ...options })).toEqual(doubt ? [expect.stringMatching(doubt)] : []);
});

test('positions in metres that are said to be in millimetres get a warning', async () => {
  expect(await warnings(native, { positionUnit: 'mm' })).toEqual([expect.stringContaining('Check the units')]);
});

test('a search range may have units', () => {
  const settings = (flags) => parseSettings((name) => flags[name]);
  expect(settings({ delay: '2:20ms', distance: '50 cm:inf' })).toEqual({
    delayNs: [2e6, 2e7],
    distanceM: [0.5, Infinity],
  });
  expect(settings({ delay: '-500ps:1.1us' })).toEqual({ delayNs: [-0.5, 1100] });
  for (const delay of ['0:20GHz', '20ms', '0:inf', '1:2:3']) expect(() => settings({ delay })).toThrow(/FROM:TO/);
});
