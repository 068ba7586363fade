import { zipSync } from 'fflate';
import { beforeAll, describe, expect, test } from 'vitest';
import { estimate } from '../../src/estimate/estimate.ts';
import { readSounding } from '../../src/io/read.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import {
  ARRAY,
  cell,
  complex,
  expectScene,
  f,
  file,
  fixture,
  K,
  lines,
  M,
  mat,
  mat5,
  npz,
  phasor,
  polar,
  position,
  range,
  real,
  SAMPLING,
  sample,
  scene,
  series,
  times,
} from './support.js';

const columnMajor = (part) => range(K).flatMap((k) => range(M).map((m) => sample(m, k)[part]));
const bigEndian = mat5(false);
const bigEndianMatrix = bigEndian.array(
  'H',
  0x806,
  [M, K],
  bigEndian.doubles(columnMajor(0)),
  bigEndian.doubles(columnMajor(1)),
);
const folder = (extension, text) => range(M).map((m) => file(`run/p${m}.${extension}`, text(m)));
const sweep = (row, delimiter) => lines(range(K).map(row), delimiter);
const inverse = (m, n, shift) =>
  range(K)
    .map((k) => times(sample(m, k), phasor(((k - shift) * n) / K, 1 / K)))
    .reduce(([a, b], [c, d]) => [a + c, b + d]);
const portRows = (k) =>
  range(M + 1).map((to) => range(M + 1).flatMap((from) => (from === 0 && to > 0 ? sample(to - 1, k) : [9, 9])));

const SAVED = {
  'NumPy, compressed, big-endian, Fortran order': [fixture('fortran-big-endian.npz'), {}],
  '.npy, transposed, single': [fixture('transposed-single.npy'), SAMPLING],
  '.npy of records': [fixture('record.npy'), SAMPLING],
  'pairs along the last axis': [npz({ iq: real(scene.samples, [M, K, 2]) }), { pairs: 'ri', ...SAMPLING }],
  'MAT 4': [fixture('version4.mat'), {}],
  'MAT 5, real and imaginary parts': [fixture('parts.mat'), ARRAY],
  'MAT 5, big-endian': [bigEndian.file(bigEndianMatrix), SAMPLING],
  'MAT 7, big-endian': [bigEndian.file(bigEndian.compressed(bigEndianMatrix)), SAMPLING],
  'MAT 7, a struct': [fixture('struct.mat'), {}],
  'MAT 7, a MATLAB slice': [fixture('grid.mat'), { data: 'S(:,:,:,end)', ...SAMPLING }],
  'MAT 7, a NumPy slice': [fixture('grid.mat'), { data: 'S[...,1]', ...SAMPLING }],
  'MAT 7, a struct array': [fixture('octave.mat'), { data: 'runs(:).S21', ...SAMPLING }],
  'MAT 7, a cell array': [fixture('octave.mat'), { data: 'sweeps{:}', ...SAMPLING }],
  'MAT 7.3': [fixture('version7.3.mat'), ARRAY],
  'HDF5 from h5py': [fixture('groups.h5'), { data: '/run/H' }],
  'HDF5 from Octave': [fixture('octave.h5'), {}],
  'our .npz': [file('a.npz', await encodeSounding('npz', scene)), {}],
  'our .mat': [file('a.mat', await encodeSounding('mat', scene)), {}],
  'a folder of Touchstone 1': [series().toReversed(), ARRAY],
  'a zip of Touchstone 1': [
    file('a.zip', zipSync(Object.fromEntries(series().map(({ name, bytes }) => [name, bytes])))),
    ARRAY,
  ],
  'a folder of Touchstone 2': [
    folder(
      'ts',
      (m) =>
        `[Version] 2.0\n# MHz S DB\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Network Data]\n${sweep((k) => [f[k] / 1e6, 0, 0, 0, 0, ...polar(sample(m, k)), 0, 0], ' ')}[End]`,
    ),
    ARRAY,
  ],
  'one multi-port file': [
    file('a.s17p', `# Hz S RI\n${sweep((k) => [f[k], lines(portRows(k), ' ')], ' ')}`),
    { param: 'S(2:end,1)', ...ARRAY },
  ],
  'a folder of .mat': [
    range(M).map((m) => mat({ S21: complex([K], (k) => sample(m, k)), freq: real(f) }, `run/${m}.mat`)),
    ARRAY,
  ],
  'a folder of Keysight CSV': [
    folder(
      'csv',
      (m) =>
        `!CSV A.01.01\n\nBEGIN CH1_DATA\nFreq(Hz),S11(DB),S11(DEG),S21(DB),S21(DEG)\n${sweep((k) => [f[k], 1, 2, ...polar(sample(m, k))])}END\n`,
    ),
    ARRAY,
  ],
  'a+bi cells from Octave': [fixture('octave.csv'), SAMPLING],
  'a+bi cells beside the frequencies': [
    file(
      'a.txt',
      sweep((k) => [f[k], ...range(M).map((m) => cell(sample(m, k)))], '\t'),
    ),
    ARRAY,
  ],
  'unlabelled pairs': [
    file(
      'a.csv',
      sweep((k) => [k + 1, f[k], ...range(M).flatMap((m) => polar(sample(m, k)))]),
    ),
    { pairs: 'db-deg', ...ARRAY },
  ],
  'two files for the parts': [
    ['re.csv', 'im.csv'].map((name, part) =>
      file(
        name,
        sweep((k) => range(M).map((m) => sample(m, k)[part])),
      ),
    ),
    { imag: 'im.csv', ...SAMPLING },
  ],
  'a row for each element and frequency': [
    file(
      'a.csv',
      `element,x_m,y_m,z_m,freq_GHz,re,im\n${lines(
        range(K).flatMap((k) =>
          range(M)
            .toReversed()
            .map((m) => [m, ...position(m), f[k] / 1e9, ...sample(m, k)]),
        ),
      )}`,
    ),
    {},
  ],
  'a descending sweep': [
    mat({ H: complex([M, K], (m, k) => sample(m, K - 1 - k)) }),
    { freq: '30GHz:28GHz', ...ARRAY },
  ],
  'offsets from a carrier': [
    mat({ H: complex([M, K], sample), f: real(f.map((hertz) => hertz - 29e9)) }),
    { carrier: '29GHz', ...ARRAY },
  ],
  'the opposite phase sign': [
    mat({ H: complex([M, K], (m, k) => [sample(m, k)[0], -sample(m, k)[1]]) }),
    { conjugate: true, ...SAMPLING },
  ],
  'the inverse FFT of the sweep': [
    mat({ h: complex([M, K], (m, n) => inverse(m, n, 0)) }),
    { impulse: true, ...SAMPLING },
  ],
  'baseband impulse responses': [
    mat({
      cir: complex([K, M], (n, m) => inverse(m, n + 2, 10)),
      t_ns: real(range(K).map((n) => (n + 2) / 2.1)),
      fc: 29e9,
    }),
    { sampleRate: 't_ns', carrier: 'fc', ...ARRAY },
  ],
};

describe('one scene saved in every format', () => {
  const pathsOf = async (sounding) =>
    (await estimate(sounding, { backend: 'cpu', model: 'plane', elevationDeg: [0, 0] })).paths;
  let reference;
  beforeAll(async () => {
    reference = await pathsOf(scene);
  });

  test('the native file gives the paths that NumPy put in', () => {
    expect(reference.map(({ azimuthDeg }) => Math.round(azimuthDeg))).toEqual([40, -110]);
    expect(reference.map(({ delayNs }) => delayNs.toFixed(2))).toEqual(['3.00', '7.00']);
  });

  test.each(Object.keys(SAVED))('%s gives the same sounding and paths', async (name) => {
    const [files, options] = SAVED[name];
    const before = [files].flat().map(({ bytes }) => Buffer.from(bytes));
    const loaded = await readSounding([files].flat(), options);
    expectScene(loaded);
    const paths = await pathsOf(loaded.sounding);
    expect(paths).toHaveLength(reference.length);
    paths.forEach((path, l) => {
      // A tenth of a standard deviation: rounding may end the refinement one step apart.
      expect(Math.abs(path.azimuthDeg - reference[l].azimuthDeg)).toBeLessThan(0.1 * reference[l].std.azimuthDeg);
      expect(Math.abs(path.delayNs - reference[l].delayNs)).toBeLessThan(0.1 * reference[l].std.delayNs);
    });
    expect([files].flat().every(({ bytes }, i) => before[i].equals(bytes))).toBe(true);
  });
});
