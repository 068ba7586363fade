import { checkLimit } from '../limits.ts';
import { damaged, printable } from '../messages.ts';
import type { InputFile } from '../options.ts';
import type { Variable, VariableFile } from '../source.ts';
import { planar } from '../tensor.ts';
import { checkShape, decodeNumbers, type NumberType, once, sizeOf, viewOf } from './binary.ts';

const TYPES: readonly NumberType[] = ['f8', 'f4', 'i4', 'i2', 'u2', 'u1'];

interface Header {
  readonly little: boolean;
  readonly type: NumberType;
  /** 0 for numbers, 1 for text, 2 for a sparse matrix. */
  readonly content: number;
  readonly shape: readonly number[];
  readonly complex: boolean;
  readonly nameLength: number;
}

/** Five integers. The first one's decimal digits are the byte order, 0, the number type and the content. */
function headerAt(bytes: Uint8Array, at: number): Header | undefined {
  if (at + 20 > bytes.length) return undefined;
  for (const little of [true, false]) {
    const [code, rows, columns, imaginary, nameLength] = [0, 4, 8, 12, 16].map((field) =>
      viewOf(bytes).getUint32(at + field, little),
    );
    const digits = code - (little ? 0 : 1000);
    const [type, content] = [TYPES[Math.floor(digits / 10)], digits % 10];
    if (type && content <= 2 && imaginary <= 1 && nameLength >= 1 && nameLength <= 4096) {
      return { little, type, content, shape: [rows, columns], complex: imaginary === 1, nameLength };
    }
  }
  return undefined;
}

export function isMat4(bytes: Uint8Array): boolean {
  return headerAt(bytes, 0) !== undefined;
}

export function readMat4({ name: fileName, bytes }: InputFile): VariableFile {
  const variables: Variable[] = [];
  for (let at = 0; at < bytes.length; ) {
    const header = headerAt(bytes, at);
    if (!header) throw damaged(fileName, `no variable begins at byte ${at}`);
    const { little, type, content, shape, complex } = header;
    const start = at + 20 + header.nameLength;
    const name = new TextDecoder().decode(bytes.subarray(at + 20, start)).split('\0')[0];
    const size = shape[0] * shape[1] * sizeOf(type);
    at = start + (complex ? 2 : 1) * size;
    if (at > bytes.length) throw damaged(fileName, `${printable(name)} runs past the end of the file`);
    const part = (from: number) => decodeNumbers(bytes.subarray(from, from + size), type, little);
    const read = once(() => {
      checkShape(shape, `${fileName}: ${printable(name)}`);
      return planar(shape, 'first', part(start), complex ? part(start + size) : undefined);
    });
    if (content === 0) variables.push({ name, shape, type: complex ? 'complex' : 'real', read });
    else variables.push({ name, shape, type: content === 1 ? 'text' : 'sparse matrix' });
    checkLimit('variables', variables.length, fileName);
  }
  return { kind: 'variables', name: fileName, format: 'MAT 4', variables };
}
