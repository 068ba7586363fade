import { damaged, printable } from '../messages.ts';
import type { Variable } from '../source.ts';
import { interleaved, planar, product, type Tensor } from '../tensor.ts';
import {
  checkShape,
  complexFields,
  decodeField,
  decodeNumbers,
  hasMark,
  isNumberType,
  type NumberType,
  once,
  sizeOf,
  viewOf,
} from './binary.ts';
import type { Member } from './zip.ts';

/** NumPy itself refuses a longer header. */
const MOST_HEADER_BYTES = 10_016;

export function isNpy(bytes: Uint8Array): boolean {
  return hasMark(bytes, '\x93NUMPY');
}

/** What one .npy holds: an array, or the fields of a record array. Nothing is ever unpickled. */
export function npyVariables(name: string, file: Omit<Member, 'name'>, fileName: string): Variable[] {
  const label = `${fileName}: ${printable(name)}`;
  const { descr, shape, storage, start } = readHeader(file.head(MOST_HEADER_BYTES), label);
  const data = (itemSize: number): Uint8Array => {
    checkShape(shape, label);
    const size = product(shape) * itemSize;
    if (start + size > file.size) throw damaged(label, `it needs ${size} bytes of data but has ${file.size - start}`);
    return file.bytes.subarray(start, start + size);
  };
  const numeric = (type: string, read: () => Tensor, field = ''): Variable => ({
    name: name + field,
    shape,
    type,
    read: once(() => ({ ...read(), order: 'last' })),
  });

  const [, endian, kind, width] = /^['"]([<>|=]?)(\w)(\d*)/.exec(descr) ?? [];
  const part = kind === 'c' ? `f${Number(width) / 2}` : `${kind}${width}`;
  if (isNumberType(part)) {
    const values = () => decodeNumbers(data(Number(width)), part, endian !== '>');
    if (kind === 'c') return [numeric('complex', () => interleaved(shape, storage, values()))];
    return [numeric('real', () => planar(shape, storage, values()))];
  }
  if (kind === 'U' || kind === 'S') {
    const text = (): string => {
      if (kind === 'S') return new TextDecoder().decode(data(Number(width))).replaceAll('\0', '');
      const points = [...decodeNumbers(data(4 * Number(width)), 'u4', endian !== '>')];
      return points.map((point) => (point > 0 && point < 0x110000 ? String.fromCodePoint(point) : '')).join('');
    };
    return [{ name, shape, type: 'text', text }];
  }
  const fields = recordFields(descr);
  if (!fields) {
    const type = { O: 'pickled Python objects', b: 'logical' }[kind] ?? `NumPy type ${printable(descr, 30)}`;
    return [{ name, shape, type }];
  }
  const size = fields.reduce((sum, { type }) => sum + sizeOf(type), 0);
  const column = (field: (typeof fields)[number]) => decodeField(data(size), size, field);
  const parts = complexFields(fields);
  if (parts) return [numeric('complex', () => planar(shape, storage, column(parts[0]), column(parts[1])))];
  return fields.map((field) => numeric('real', () => planar(shape, storage, column(field)), `.${field.name}`));
}

interface Header {
  readonly descr: string;
  readonly shape: number[];
  readonly storage: 'first' | 'last';
  readonly start: number;
}

function readHeader(head: Uint8Array, label: string): Header {
  if (head.length < 12 || !isNpy(head)) throw damaged(label, 'it does not begin as a .npy does');
  const start = head[6] === 1 ? 10 + viewOf(head).getUint16(8, true) : 12 + viewOf(head).getUint32(8, true);
  if (start > head.length) throw damaged(label, 'its header is incomplete or too long');
  const text = new TextDecoder().decode(head.subarray(head[6] === 1 ? 10 : 12, start));
  const descr = /['"]descr['"]\s*:\s*(\[.*\]|'[^']*'|"[^"]*")/.exec(text)?.[1];
  const fortran = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text)?.[1];
  const lengths = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(text)?.[1];
  if (!descr || !fortran || lengths === undefined) throw damaged(label, 'its header cannot be understood');
  return {
    descr,
    shape: (lengths.match(/\d+/g) ?? []).map(Number),
    storage: fortran === 'True' ? 'first' : 'last',
    start,
  };
}

interface Field {
  readonly name: string;
  readonly offset: number;
  readonly type: NumberType;
  readonly littleEndian: boolean;
}

/** The fields of a record type whose every field is one real number. */
function recordFields(descr: string): Field[] | undefined {
  const matches = [...descr.matchAll(/\('([^']*)', *'([<>|=])(\w+)'\)/g)];
  if (matches.length === 0 || matches.length !== descr.split('(').length - 1) return undefined;
  const fields: Field[] = [];
  let offset = 0;
  for (const [, name, endian, type] of matches) {
    if (!isNumberType(type)) return undefined;
    fields.push({ name, offset, type, littleEndian: endian !== '>' });
    offset += sizeOf(type);
  }
  return fields;
}
