import { checkLimit } from '../limits.ts';
import type { InputFile, Parts } from '../options.ts';
import { type Numbers, product, type Tensor } from '../tensor.ts';

const ARRAYS = {
  f8: Float64Array,
  f4: Float32Array,
  f2: Uint16Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  i4: Int32Array,
  u4: Uint32Array,
  i2: Int16Array,
  u2: Uint16Array,
  i1: Int8Array,
  u1: Uint8Array,
} as const;

/** A kind of number and its size in bytes, as NumPy writes them. */
export type NumberType = keyof typeof ARRAYS;

/** From the bytes of an array of that shape to its values. */
export type Decode = (bytes: Uint8Array, shape: readonly number[]) => Tensor;

export function isNumberType(code: string): code is NumberType {
  return Object.hasOwn(ARRAYS, code);
}

export function sizeOf(type: NumberType): number {
  return ARRAYS[type].BYTES_PER_ELEMENT;
}

/** Views the bytes where they are aligned and little-endian, as every WebGPU host is, and copies them otherwise. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, littleEndian: boolean): Numbers {
  const size = sizeOf(type);
  const data = littleEndian && bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
  if (!littleEndian) {
    for (let at = 0; at + size <= data.length; at += size) {
      for (let i = at, j = at + size - 1; i < j; i++, j--) {
        const byte = data[i];
        data[i] = data[j];
        data[j] = byte;
      }
    }
  }
  const values = new ARRAYS[type](data.buffer as ArrayBuffer, data.byteOffset, Math.floor(data.length / size));
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    return new Float64Array(values.length).map((_, i) => Number(values[i]));
  }
  return type === 'f2' ? new Float32Array(values).map(halfFloat) : values;
}

function halfFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

/** One field of each fixed-size record. */
export function decodeField(
  records: Uint8Array,
  recordSize: number,
  { offset, type, littleEndian }: { offset: number; type: NumberType; littleEndian: boolean },
): Numbers {
  const [size, count] = [sizeOf(type), Math.floor(records.length / recordSize)];
  const packed = new Uint8Array(count * size);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < size; j++) packed[i * size + j] = records[i * recordSize + offset + j];
  }
  return decodeNumbers(packed, type, littleEndian);
}

/** Which two fields of a record are a complex number's parts, if that is all that it holds. */
export function complexFields<Field extends { readonly name: string }>(fields: readonly Field[]): Field[] | undefined {
  for (const names of ['r i', 're im', 'real imag', 'real imaginary', 'i q']) {
    const found = names.split(' ').flatMap((name) => fields.filter((field) => field.name.toLowerCase() === name));
    if (fields.length === 2 && found.length === 2) return found;
  }
  return undefined;
}

export function checkShape(shape: readonly number[], label: string): void {
  checkLimit('axes', shape.length, label);
  checkLimit('values', product(shape), label);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Whether the bytes hold that Latin-1 text at that place. */
export function hasMark(bytes: Uint8Array, mark: string, at = 0): boolean {
  return [...mark].every((character, i) => bytes[at + i] === character.charCodeAt(0));
}

/** A file's parts, whether it is on disk or in memory. */
export function partsOf(file: InputFile): Parts {
  if (file.parts) return file.parts;
  const { bytes } = file;
  return { size: bytes.length, read: (offset, count) => bytes.subarray(offset, offset + count) };
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function bytesOf(values: ArrayBufferView): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** Computes a value the first time that it is asked for. */
export function once<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}
