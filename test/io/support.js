import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { expect } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { encodeArrays } from '../../src/io/formats/save.ts';
import { readSounding } from '../../src/io/read.ts';

export const file = (name, content) => ({
  name,
  bytes: typeof content === 'string' ? new TextEncoder().encode(content) : content,
});
export const fixture = (name) => file(name, readFileSync(new URL(`../fixtures/io/${name}`, import.meta.url)));
export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const lines = (rows, delimiter = ',') => rows.map((row) => `${[row].flat().join(delimiter)}\n`).join('');

/** The scene of fixtures/io/make.py: paths from 40 degrees at 3 ns and from -110 degrees at 7 ns. */
export const scene = (await readSounding([fixture('native.npz')])).sounding;
export const [M, K] = [16, 21];
export const ARRAY = { array: 'uca:16,0.012' };
export const SAMPLING = { freq: '28GHz:30GHz', ...ARRAY };
export const f = [...scene.frequenciesHz];
export const position = (m) => [...scene.positionsM.subarray(3 * m, 3 * m + 3)];
export const sample = (m, k) => [...scene.samples.subarray(2 * (m * K + k), 2 * (m * K + k + 1))];

export const polar = ([re, im]) => [20 * Math.log10(Math.hypot(re, im)), (Math.atan2(im, re) * 180) / Math.PI];
export const cell = ([re, im]) => `${re}${im < 0 ? '' : '+'}${im}i`;
export const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
export const phasor = (turns, size = 1) => [size * Math.cos(2 * Math.PI * turns), size * Math.sin(2 * Math.PI * turns)];

/** A complex array whose entries are at(...indices). */
export function complex(shape, at) {
  const all = shape.reduce((heads, length) => heads.flatMap((head) => range(length).map((i) => [...head, i])), [[]]);
  return { shape, complex: true, values: Float64Array.from(all.flatMap((indices) => at(...indices))) };
}
export const real = (values, shape = [values.length]) => ({ shape, values: Float64Array.from(values) });
export const mat = (arrays, name = 'run.mat') => file(name, encodeArrays('mat', arrays));
export const npz = (arrays, name = 'run.npz') => file(name, encodeArrays('npz', arrays));

export const native = fixture('native.npz');
export const H = complex([M, K], sample);
/** The scene with its frequencies, but without its positions. */
export const unplaced = mat({ H, f: real(f) });
/** The scene as a sounder with this response of its own would measure it. */
export const through = (response, more = {}) =>
  mat({ H: complex([M, K], (m, k) => times(sample(m, k), response(m, k))), f: real(f), ...more });

export const without = (count, ...left) => range(count).filter((i) => !left.includes(i));
export const read = (files, options) => readSounding([files].flat(), options);
export const warnings = async (files, options) =>
  (await read(files, options)).notes.filter((note) => note.startsWith('warning:'));

/** One curve as CST exports it. */
export const cst = (headings, row, parameters = 'd=1') =>
  `#Parameters = {${parameters}}\n#"Frequency / GHz"\t"${headings.join('"\t"')}"\n#${'-'.repeat(40)}\n${lines(
    f.map((hertz, k) => [hertz / 1e9, ...row(k)]),
    '\t',
  )}`;

/** A CITIfile package. `lists` are the values of its variables, and each of `blocks` the rows of one array. */
export const citi = (declarations, lists, ...blocks) =>
  `CITIFILE A.01.01\n#NA VERSION 1\n${declarations}\n${lists}\n${blocks.map((rows) => `BEGIN\n${lines(rows)}END\n`).join('')}`;

export const s2p = (trace, frequencies = f) =>
  `# GHz S RI R 50\n${lines(
    frequencies.map((hertz, k) => [hertz / 1e9, 0.1, 0.2, ...trace(k), 0.3, 0.4, 0.5, 0.6]),
    ' ',
  )}`;
export const series = (nameOf = (m) => `pos${m + 1}.s2p`) =>
  range(M).map((m) =>
    file(
      `sweeps/${nameOf(m)}`,
      s2p((k) => sample(m, k)),
    ),
  );

export function expectClose(actual, expected, tolerance = 1e-9) {
  expect(actual.length).toBe(expected.length);
  const worst = Math.max(0, ...Array.from(actual, (value, i) => Math.abs(value - expected[i])));
  expect(worst).toBeLessThanOrEqual(tolerance);
}

/** The scene, or those of its elements and points. Single precision keeps about 1e-7 of samples near 1. */
export function expectScene({ sounding }, { elements = range(M), points = range(K) } = {}) {
  expectClose(
    sounding.samples,
    elements.flatMap((m) => points.flatMap((k) => sample(m, k))),
    2e-7,
  );
  expectClose(
    sounding.frequenciesHz,
    points.map((k) => f[k]),
    1e-3,
  );
  expectClose(sounding.positionsM, elements.flatMap(position), 1e-12);
}

/** Expects an InputError whose message matches, and gives it. */
export async function refusal(promise, pattern) {
  const error = await promise.then(
    () => 'accepted',
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(pattern);
  return error;
}

/** MAT 5 from the specification, in either byte order, sharing no code with the product's writer. */
export function mat5(little) {
  const numbers = (kind, size, values) => {
    const view = new DataView(new ArrayBuffer(size * values.length));
    for (const [i, value] of values.entries()) view[`set${kind}`](size * i, value, little);
    return Buffer.from(view.buffer);
  };
  const words = (...values) => numbers('Uint32', 4, values);
  const element = (type, data) =>
    data.length > 0 && data.length <= 4
      ? Buffer.concat([words(data.length * 65536 + type), data], 8)
      : Buffer.concat([words(type, data.length), data, Buffer.alloc(-data.length & 7)]);
  const array = (name, flags, shape, ...content) =>
    element(
      14,
      Buffer.concat([
        element(6, words(flags, 0)),
        element(5, words(...shape)),
        element(1, Buffer.from(name)),
        ...content,
      ]),
    );
  return {
    words,
    array,
    doubles: (values) => element(9, numbers('Float64', 8, values)),
    shorts: (values) => element(3, numbers('Int16', 2, values)),
    compressed: (variable) => Buffer.concat([words(15, deflateSync(variable).length), deflateSync(variable)]),
    file: (...variables) =>
      file(
        'run.mat',
        Buffer.concat([
          Buffer.from('MATLAB 5.0 MAT-file'.padEnd(124) + (little ? '\0\x01IM' : '\x01\0MI')),
          ...variables,
        ]),
      ),
  };
}
