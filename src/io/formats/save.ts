// Named arrays as an .npz or a MAT 5 file.
import CRC32 from 'crc-32';
import { interleaved, planar, product, realValues } from '../tensor.ts';
import { bytesOf, concatenate } from './binary.ts';

/** Numbers with the last index running fastest; complex ones are [re, im] pairs. A vector is a column in MATLAB. */
export interface NumberArray {
  readonly shape: readonly number[];
  readonly values: Float64Array | Float32Array;
  readonly complex?: boolean;
}

export type Arrays = Readonly<Record<string, NumberArray | number | string | readonly string[]>>;

export function vector(values: ArrayLike<number>): NumberArray {
  return { shape: [values.length], values: Float64Array.from(values) };
}

export function encodeArrays(format: 'npz' | 'mat', arrays: Arrays): Uint8Array {
  const entries = Object.entries(arrays).map(
    ([name, value]) =>
      [name, typeof value === 'number' ? { shape: [], values: Float64Array.of(value) } : value] as const,
  );
  if (format === 'npz') return zipOf(entries.map(([name, value]) => [`${name}.npy`, npyOf(value)]));
  const header = ascii(`${'MATLAB 5.0 MAT-file, written by nearpath'.padEnd(124)}\0\x01IM`);
  return concatenate([header, ...entries.flatMap(([name, value]) => matrixOf(name, value))]);
}

type Value = Exclude<Arrays[string], number>;

function ascii(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** Little-endian integers of the given sizes in bytes. */
function fields(...pairs: readonly (readonly [size: 2 | 4, value: number])[]): Uint8Array {
  return concatenate(pairs.map(([size, value]) => bytesOf(size === 2 ? Uint16Array.of(value) : Uint32Array.of(value))));
}

function npyOf(value: Value): Uint8Array {
  let descr: string;
  let data: Uint8Array;
  let shape: readonly number[];
  if (typeof value === 'string' || !('shape' in value)) {
    const texts = [value].flat().map((text) => Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0));
    const width = texts.reduce((most, { length }) => Math.max(most, length), 1);
    const points = new Uint32Array(width * texts.length);
    for (const [i, text] of texts.entries()) points.set(text, i * width);
    [descr, data, shape] = [`<U${width}`, bytesOf(points), typeof value === 'string' ? [] : [texts.length]];
  } else {
    const size = value.values.BYTES_PER_ELEMENT;
    [descr, data, shape] = [value.complex ? `<c${2 * size}` : `<f${size}`, bytesOf(value.values), value.shape];
  }
  const dictionary = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.map((length) => `${length},`).join(' ')}), }`;
  const header = `${dictionary.padEnd(64 * Math.ceil((dictionary.length + 11) / 64) - 11)}\n`;
  return concatenate([Uint8Array.of(0x93), ascii('NUMPY\x01\0'), fields([2, header.length]), ascii(header), data]);
}

/** Members are stored, as measured samples do not compress. The limit on samples keeps a file below zip's 4 GiB. */
function zipOf(members: readonly (readonly [name: string, bytes: Uint8Array])[]): Uint8Array {
  const [body, directory]: Uint8Array[][] = [[], []];
  const JANUARY_1980 = 0x21;
  let offset = 0;
  for (const [text, bytes] of members) {
    const name = ascii(text);
    // Version needed, flags, method, time, date, checksum, both sizes, and the lengths of the name and the extras.
    const common = fields(
      [2, 20],
      [2, 0],
      [2, 0],
      [2, 0],
      [2, JANUARY_1980],
      [4, CRC32.buf(bytes) >>> 0],
      [4, bytes.length],
      [4, bytes.length],
      [2, name.length],
      [2, 0],
    );
    body.push(ascii('PK\x03\x04'), common, name, bytes);
    directory.push(ascii('PK\x01\x02'), fields([2, 20]), common, new Uint8Array(10), fields([4, offset]), name);
    offset += 30 + name.length + bytes.length;
  }
  const listing = concatenate(directory);
  const end = fields([4, 0], [2, members.length], [2, members.length], [4, listing.length], [4, offset], [2, 0]);
  return concatenate([...body, listing, ascii('PK\x05\x06'), end]);
}

const [INT8, INT32, UINT32, DOUBLE, MATRIX, UTF16] = [1, 5, 6, 9, 14, 17];
const [CELL_CLASS, CHAR_CLASS, DOUBLE_CLASS, COMPLEX_FLAG] = [1, 4, 6, 0x800];

function elementOf(type: number, ...parts: Uint8Array[]): Uint8Array[] {
  const size = parts.reduce((sum, { length }) => sum + length, 0);
  return [fields([4, type], [4, size]), ...parts, new Uint8Array(-size & 7)];
}

function matrixOf(name: string, value: Value): Uint8Array[] {
  const array = (flags: number, shape: readonly number[], content: Uint8Array[]): Uint8Array[] =>
    elementOf(
      MATRIX,
      ...elementOf(UINT32, fields([4, flags], [4, 0])),
      ...elementOf(INT32, bytesOf(Int32Array.from([...shape, 1, 1].slice(0, Math.max(2, shape.length))))),
      ...elementOf(INT8, ascii(name)),
      ...content,
    );
  if (typeof value === 'string') {
    const units = new Uint16Array(value.length).map((_, i) => value.charCodeAt(i));
    return array(CHAR_CLASS, [Math.min(1, units.length), units.length], elementOf(UTF16, bytesOf(units)));
  }
  if (!('shape' in value))
    return array(CELL_CLASS, [value.length], [concatenate(value.flatMap((text) => matrixOf('', text)))]);
  const { shape, values, complex } = value;
  const tensor =
    complex && product(shape) > 0
      ? interleaved(shape, 'last', values)
      : planar(shape, 'last', values, complex ? values : undefined);
  const parts = [tensor.re, ...(tensor.im ? [tensor.im] : [])].map((re) =>
    realValues({ ...tensor, re, order: 'first' }),
  );
  return array(
    DOUBLE_CLASS | (complex ? COMPLEX_FLAG : 0),
    shape,
    parts.flatMap((part) => elementOf(DOUBLE, bytesOf(part))),
  );
}
