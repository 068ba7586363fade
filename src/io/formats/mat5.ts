import ADLER32 from 'adler-32';
import { checkLimit } from '../limits.ts';
import { damaged, printable } from '../messages.ts';
import type { InputFile } from '../options.ts';
import type { Variable, VariableFile } from '../source.ts';
import { type Numbers, planar, product, type Tensor } from '../tensor.ts';
import { checkShape, decodeNumbers, hasMark, type NumberType, once, sizeOf, viewOf } from './binary.ts';
import { inflate, inflateHead } from './inflate.ts';

// Data types and array classes, as "MAT-File Format" (MathWorks) numbers them.
const [MATRIX, COMPRESSED, UTF8] = [14, 15, 16];
// biome-ignore format: a table
const STORAGE: Record<number, NumberType | undefined> = {
  1: 'i1', 2: 'u1', 3: 'i2', 4: 'u2', 5: 'i4', 6: 'u4', 7: 'f4', 9: 'f8', 12: 'i8', 13: 'u8', 16: 'u1', 17: 'u2', 18: 'u4',
};
const [CELL, STRUCT, OBJECT, CHAR, SPARSE, DOUBLE, UINT64, OPAQUE] = [1, 2, 3, 4, 5, 6, 15, 17];
const [COMPLEX_FLAG, LOGICAL_FLAG] = [0x800, 0x200];

/** Enough of a compressed variable to hold its class, shape and name. */
const HEAD_BYTES = 4608;

interface Reader {
  readonly name: string;
  readonly little: boolean;
  readonly variables: Variable[];
}

interface Element {
  readonly type: number;
  readonly data: Uint8Array;
  /** Where the next element begins. */
  readonly end: number;
}

interface ArrayHeader {
  readonly arrayClass: number;
  readonly flags: number;
  readonly shape: number[];
  readonly name: string;
  readonly end: number;
}

export function readMat5({ name, bytes, inflate: platform }: InputFile): VariableFile {
  const reader: Reader = { name, little: hasMark(bytes, 'IM', 126), variables: [] };
  let [unpacked, compressed] = [0, false];
  for (let at = 128, count = 1; at < bytes.length; count++) {
    checkLimit('variables', count, name);
    const { type, data, end } = elementAt(reader, bytes, at);
    at = end;
    if (type === MATRIX) addArray(reader, data, () => data);
    else if (type === COMPRESSED) {
      const stream = data.subarray(2);
      const head = inflateHead(stream, HEAD_BYTES, name);
      if (head.length < 8) throw damaged(name, 'a compressed variable is empty');
      const size = 8 + viewOf(head).getUint32(4, reader.little);
      const whole = (): Uint8Array => {
        checkLimit('fileBytes', size, `A variable of ${name}`);
        unpacked += size;
        checkLimit('totalBytes', unpacked, `${name}, once unpacked,`);
        const out = inflate(stream, size, name, platform);
        if (data.length < 6 || ADLER32.buf(out) !== viewOf(data).getInt32(data.length - 4)) {
          throw damaged(name, 'the checksum of a compressed variable is wrong');
        }
        return out.subarray(8);
      };
      addArray(reader, head.subarray(8), once(whole));
      compressed = true;
    } else if (type !== 0) throw damaged(name, `it holds an element of type ${type} where a variable should be`);
  }
  return { kind: 'variables', name, format: compressed ? 'MAT 7' : 'MAT 5', variables: reader.variables };
}

function elementAt({ name, little }: Reader, bytes: Uint8Array, at: number): Element {
  if (at + 8 > bytes.length) throw damaged(name, 'it ends in the middle of a variable');
  const view = viewOf(bytes);
  const tag = view.getUint32(at, little);
  // Up to four bytes share the tag's eight.
  if (tag >>> 16)
    return { type: tag & 0xffff, data: bytes.subarray(at + 4, at + 4 + Math.min(4, tag >>> 16)), end: at + 8 };
  const size = view.getUint32(at + 4, little);
  if (at + 8 + size > bytes.length) throw damaged(name, 'it ends in the middle of a variable');
  const padded = tag === COMPRESSED ? size : 8 * Math.ceil(size / 8);
  return { type: tag, data: bytes.subarray(at + 8, at + 8 + size), end: at + 8 + padded };
}

/** MATLAB stores whole-valued doubles in the smallest integer type that holds them. */
function numbersOf(reader: Reader, { type, data }: Element, count?: number): Numbers {
  const storage = STORAGE[type];
  if (!storage || (count !== undefined && data.length !== count * sizeOf(storage))) {
    throw damaged(reader.name, "a variable's data do not match its size");
  }
  return decodeNumbers(data, storage, reader.little);
}

function nameOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes).split('\0')[0];
}

function arrayHeader(reader: Reader, bytes: Uint8Array): ArrayHeader {
  const first = elementAt(reader, bytes, 0);
  const flags = numbersOf(reader, first, 2)[0];
  const arrayClass = flags & 0xff;
  const second = elementAt(reader, bytes, first.end);
  if (arrayClass === OPAQUE) return { arrayClass, flags, shape: [], name: nameOf(second.data), end: second.end };
  checkLimit('axes', second.data.length >> 2, `A variable of ${reader.name}`);
  const shape = [...numbersOf(reader, second)];
  if (!shape.every((length) => Number.isInteger(length) && length >= 0)) {
    throw damaged(reader.name, "a variable's size is not a count");
  }
  const third = elementAt(reader, bytes, second.end);
  return { arrayClass, flags, shape, name: nameOf(third.data), end: third.end };
}

/** Adds an array, or all that a struct or a cell holds. `head` need hold only the array's header. */
function addArray(reader: Reader, head: Uint8Array, whole: () => Uint8Array, path?: string, depth = 0): void {
  const add = (variable: Variable): void => {
    checkLimit('variables', reader.variables.push(variable), reader.name);
  };
  checkLimit('depth', depth, reader.name);
  if (head.length === 0) {
    add({ name: path ?? '', shape: [0, 0], type: 'empty' });
    return;
  }
  const header = arrayHeader(reader, head);
  const { arrayClass, flags, shape, end } = header;
  const name = path ?? header.name;
  // The one nameless variable holds the insides of MATLAB's objects.
  if (name === '') return;
  if (arrayClass >= DOUBLE && arrayClass <= UINT64) {
    const read = (): Tensor => {
      checkShape(shape, `${reader.name}: ${printable(name)}`);
      const re = elementAt(reader, whole(), end);
      const im = flags & COMPLEX_FLAG ? elementAt(reader, whole(), re.end) : undefined;
      return planar(shape, 'first', numbersOf(reader, re, product(shape)), im && numbersOf(reader, im, product(shape)));
    };
    if (flags & LOGICAL_FLAG) add({ name, shape, type: 'logical' });
    else add({ name, shape, type: flags & COMPLEX_FLAG ? 'complex' : 'real', read: once(read) });
  } else if (arrayClass === CHAR) {
    add({ name, shape, type: 'text', text: () => textOf(reader, elementAt(reader, whole(), end)) });
  } else if (arrayClass === CELL || arrayClass === STRUCT || arrayClass === OBJECT) {
    const before = reader.variables.length;
    addChildren(reader, whole(), { ...header, name }, depth);
    if (reader.variables.length === before) add({ name, shape, type: 'empty' });
  } else add({ name, shape, type: arrayClass === SPARSE ? 'sparse matrix' : 'MATLAB object' });
}

function addChildren(reader: Reader, bytes: Uint8Array, header: ArrayHeader, depth: number): void {
  const { arrayClass, shape, name } = header;
  let at = header.end;
  const next = (): Element => {
    const element = elementAt(reader, bytes, at);
    at = element.end;
    return element;
  };
  const addChild = (path: string): void => {
    const { data } = next();
    addArray(reader, data, () => data, path, depth + 1);
  };
  const count = product(shape);
  if (arrayClass === CELL) {
    for (let i = 1; i <= count; i++) addChild(`${name}{${i}}`);
    return;
  }
  if (arrayClass === OBJECT) next();
  const width = numbersOf(reader, next(), 1)[0];
  const names = next().data;
  const fields = width >= 1 ? Math.floor(names.length / width) : 0;
  for (let i = 0; i < count * fields; i++) {
    const field = nameOf(names.subarray((i % fields) * width, ((i % fields) + 1) * width));
    addChild(count === 1 ? `${name}.${field}` : `${name}(${Math.floor(i / fields) + 1}).${field}`);
  }
}

function textOf(reader: Reader, element: Element): string {
  if (element.type === UTF8) return new TextDecoder().decode(element.data);
  return new TextDecoder('utf-16le').decode(new Uint16Array(numbersOf(reader, element)));
}
