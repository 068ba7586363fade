import { checkLimit } from '../limits.ts';
import { damaged, printable } from '../messages.ts';
import type { Parts } from '../options.ts';
import type { Variable } from '../source.ts';
import {
  axesOf,
  type Box,
  interleaved,
  offsetsOf,
  planar,
  product,
  storedTensor,
  type Tensor,
  within,
} from '../tensor.ts';
import {
  checkShape,
  complexFields,
  concatenate,
  type Decode,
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
  const header = readHeader(file.head(MOST_HEADER_BYTES), label);
  const { descr, shape, storage, start } = header;
  const sizeOfAll = (itemSize: number): number => {
    const size = product(shape) * itemSize;
    if (start + size > file.size) throw damaged(label, `it needs ${size} bytes of data but has ${file.size - start}`);
    return size;
  };
  const data = (itemSize: number): Uint8Array => {
    checkShape(shape, label);
    const end = start + sizeOfAll(itemSize);
    return file.bytes.subarray(start, end);
  };
  const { parts } = file;
  const numeric = (type: string, itemSize: number, decode: Decode, field = ''): Variable => {
    const open = (from: Parts): Tensor => {
      checkLimit('axes', shape.length, label);
      sizeOfAll(itemSize);
      const read = (box: Box): Tensor => {
        const lengths = box.map(([, count]) => count);
        checkShape(lengths, label);
        return decode(bytesIn(from, header, itemSize, box), lengths);
      };
      return storedTensor({ shape, read }, 'last', type === 'complex');
    };
    const read = once((): Tensor => ({ ...decode(data(itemSize), shape), order: 'last' }));
    return { name: name + field, shape, type, read, ...(parts && { open: () => open(parts) }) };
  };

  const [, endian, kind, width] = /^['"]([<>|=]?)(\w)(\d*)/.exec(descr) ?? [];
  const part = kind === 'c' ? `f${Number(width) / 2}` : `${kind}${width}`;
  if (isNumberType(part)) {
    const decode: Decode = (bytes, lengths) =>
      (kind === 'c' ? interleaved : planar)(lengths, storage, decodeNumbers(bytes, part, endian !== '>'));
    return [numeric(kind === 'c' ? 'complex' : 'real', Number(width), decode)];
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
  const columns =
    (re: Field, im?: Field): Decode =>
    (bytes, lengths) =>
      planar(lengths, storage, decodeField(bytes, size, re), im && decodeField(bytes, size, im));
  const [re, im] = complexFields(fields) ?? [];
  if (re) return [numeric('complex', size, columns(re, im))];
  return fields.map((field) => numeric('real', size, columns(field), `.${field.name}`));
}

/** The items of a box, in the file's order. Each run of them that lies together is one read. */
function bytesIn(file: Parts, { shape, storage, start }: Header, itemSize: number, box: Box): Uint8Array {
  const view = within(planar(shape, storage, new Uint8Array(0)), box);
  const axes = axesOf(view);
  const inner = Math.max(
    0,
    axes.findLastIndex((axis) => view.shape[axis] < shape[axis]),
  );
  const size = itemSize * product(axes.slice(inner).map((axis) => view.shape[axis]));
  const runs = Array.from(offsetsOf(view, axes.slice(0, inner)), (at) => file.read(start + itemSize * at, size));
  return runs.length === 1 ? runs[0] : concatenate(runs);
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
