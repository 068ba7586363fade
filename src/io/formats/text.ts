import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import type { InputFile } from '../options.ts';
import { hasMark } from './binary.ts';

export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly text: string;
}

const CHUNK_BYTES = 2 ** 20;

function encodingOf({ name, bytes }: InputFile): string {
  if (hasMark(bytes, '\xff\xfe\0\0') || hasMark(bytes, '\0\0\xfe\xff')) {
    throw new InputError(`${name} is in UTF-32. Save it as UTF-8.`);
  }
  if (hasMark(bytes, '\xff\xfe')) return 'utf-16le';
  if (hasMark(bytes, '\xfe\xff')) return 'utf-16be';
  const head = bytes.subarray(0, 4096);
  const zeros = [0, 1].map((parity) => head.filter((byte, i) => byte === 0 && i % 2 === parity).length);
  if (zeros[1] > head.length / 4 && zeros[0] < head.length / 16) return 'utf-16le';
  if (zeros[0] > head.length / 4 && zeros[1] < head.length / 16) return 'utf-16be';
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes.subarray(0, CHUNK_BYTES), { stream: true });
    return 'utf-8';
  } catch {
    // Numbers read the same in every legacy code page, so only a label can come out wrong.
    return 'windows-1252';
  }
}

/**
 * The lines that are not blank, in any common encoding and with any line ends. They are decoded a chunk at a time,
 * because a large table is longer than the longest string.
 */
export function* linesOf(file: InputFile): Generator<Line> {
  const { name, bytes } = file;
  const decoder = new TextDecoder(encodingOf(file));
  let [rest, number] = ['', 0];
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    const more = at + CHUNK_BYTES < bytes.length;
    let text = rest + decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: more });
    // Some instruments end a file with Ctrl-Z or pad it with zeros.
    let end = text.length;
    while (!more && (text[end - 1] === '\0' || text[end - 1] === '\x1a')) end--;
    text = text.slice(0, end);
    if (text.includes('\0')) {
      throw new InputError(
        `${name} is in no format that nearpath reads: MAT, NumPy, HDF5, WAV, Touchstone, CITIfile, CSV or text.`,
      );
    }
    const held = more && text.endsWith('\r') ? '\r' : '';
    const lines = text.slice(0, text.length - held.length).split(/\r\r\n|\r\n|\n|\r/);
    rest = more ? lines.pop() + held : '';
    checkLimit('line', rest.length, name);
    for (const line of lines) {
      number++;
      if (/\S/.test(line)) yield { number, text: plain(line) };
    }
  }
}

/** The whole file as one string. */
export function textOf(file: InputFile): string {
  checkLimit('documentBytes', file.bytes.length, file.name);
  return new TextDecoder(encodingOf(file)).decode(file.bytes);
}

/** Word processors and spreadsheets put in typographic minus signs, quotes, brackets and spaces. */
function plain(line: string): string {
  if (!/[^\t -~]/.test(line)) return line;
  return line
    .replace(/[\u2212\u2010-\u2013]/g, '-')
    .replace(/[\u200b\ufeff\u200e\u200f]/g, '')
    .replace(/[\u00a0\u2007\u2009\u202f]/g, ' ')
    .replace(/[\uff08\uff09\uff3b\uff3d]/g, (bracket) => bracket.normalize('NFKC'))
    .replace(/[\u201c\u201d]/g, '"')
    .replace(/[\u2018\u2019]/g, "'");
}

/** A list of numbers that grows as a file is read, up to the limit on values. */
export interface Growing {
  push(value: number): void;
  readonly length: () => number;
  readonly values: () => Float64Array;
}

export function growing(name: string): Growing {
  let [values, length] = [new Float64Array(16), 0];
  return {
    push(value) {
      if (length === values.length) {
        checkLimit('values', length + 1, name);
        const larger = new Float64Array(2 * length);
        larger.set(values);
        values = larger;
      }
      values[length++] = value;
    },
    length: () => length,
    values: () => values.subarray(0, length),
  };
}
