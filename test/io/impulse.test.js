import { describe, expect, test } from 'vitest';
import {
  complex,
  expectClose,
  file,
  fixture,
  K,
  lines,
  M,
  mat,
  phasor,
  range,
  read,
  real,
  refusal,
  SAMPLING,
  sample,
  warnings,
} from './support.js';

test('impulse responses that are read as a sweep get a warning', async () => {
  const taps = mat({ h: complex([M, K], (m, k) => (k === 3 ? sample(m, 0) : [0, 1e-3 * sample(m, k)[0]])) });
  expect(await warnings(taps, SAMPLING)).toEqual([expect.stringMatching(/give --impulse/)]);
  expect(await warnings(taps, { ...SAMPLING, impulse: true })).toEqual([]);
});

test.each([16, 15])('%i real taps give the spectrum of their delay', async (taps) => {
  const pulses = real(
    range(2 * taps).map((i) => (i === 3 || i === taps + 5 ? 1 : 0)),
    [2, taps],
  );
  const { sounding } = await read(mat({ pulses, fs: 16000 }), {
    sampleRate: 'fs',
    array: 'ula:2,3cm,y',
    waveSpeed: 343,
  });
  const bins = range(7).map((k) => k + 1);
  expectClose(
    sounding.frequenciesHz,
    bins.map((k) => (16000 * k) / taps),
  );
  expectClose(
    sounding.samples,
    [3, 5].flatMap((tap) => bins.flatMap((k) => phasor((-k * tap) / taps))),
  );
});

describe('the pulses of fixtures/io/make-sampled.py', () => {
  const SOUND = { array: 'ula:3,3cm,y', waveSpeed: 343 };
  const PULSES = [
    [2, 0.5],
    [3, -0.25],
    [5, 0.125],
  ];
  const expectPulses = ({ sounding }, bins = range(7).map((k) => k + 1), hertzOf = (bin) => 1000 * bin, turn = 0) => {
    expectClose(sounding.frequenciesHz, bins.map(hertzOf), 1e-3);
    expectClose(
      sounding.samples,
      PULSES.flatMap(([tap, size]) => bins.flatMap((k) => phasor(turn - (k * tap) / 16, size))),
    );
  };

  test.each(['8', '16', '24-extensible', '32-big-endian', 'float-rf64', 'double'])('as WAV: %s', async (form) => {
    expectPulses(await read(fixture(`pulses-${form}.wav`), SOUND));
  });

  test('a WAV file that is compressed, cut off or unlike its neighbours is refused', async () => {
    const { bytes } = fixture('pulses-16.wav');
    await refusal(read(fixture('pulses-mu-law.wav'), SOUND), /compressed WAV/);
    await refusal(read(file('a.wav', bytes.subarray(0, -6)), SOUND), /cut off/);
    const faster = Buffer.from(bytes);
    faster.writeUInt32LE(48000, 24);
    await refusal(
      read([file('1.wav', bytes), file('2.wav', faster)], SOUND),
      /2.wav differs.*48000 Hz, not .*16000 Hz/,
    );
  });

  test('a rate that is overruled, and sound at the speed of light, get warnings', async () => {
    const wav = fixture('pulses-16.wav');
    expect(await warnings(wav, { ...SOUND, sampleRate: '8kHz' })).toEqual([expect.stringMatching(/overrules.*16 kHz/)]);
    expect(await warnings(wav, { array: SOUND.array })).toEqual([expect.stringMatching(/--wave-speed 343/)]);
  });

  test.each([{ data: 'sound' }, { data: 'sound', sampleRate: 'sample_rate' }, { data: 'stepped' }])(
    'with the rate in an attribute: %j',
    async (options) => {
      expectPulses(await read(fixture('pulses.h5'), { ...options, ...SOUND }));
    },
  );

  test('with the rate in a title', async () => {
    const rows = range(16).map((n) => PULSES.map(([tap, size]) => (n === tap ? size : 0)));
    expectPulses(await read(file('a.csv', `# Sample rate: 16 kHz\n${lines(rows)}`), SOUND));
  });

  test("complex taps take their group's rate and carrier, but only once they are known to be taps", async () => {
    const radio = (options) => read(fixture('pulses.h5'), { array: 'ula:3,5mm,y', ...options });
    const expectRadio = (loaded) =>
      expectPulses(
        loaded,
        range(16).map((k) => k - 8),
        (bin) => 29e9 + 125e6 * bin,
        0.25,
      );
    expectRadio(await radio({ data: 'radio/cir' }));
    await refusal(
      radio({ data: 'radio/estimate' }),
      /Give --freq.*impulse responses at the rate in pulses.h5: radio\/fs, give --impulse/,
    );
    expectRadio(await radio({ data: 'radio/estimate', impulse: true }));
    expectRadio(await radio({ data: 'radio/estimate', sampleRate: 'fs', carrier: 'center_frequency' }));
  });
});
