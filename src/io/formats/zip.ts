import CRC32 from 'crc-32';
import { greatest } from 'd3-array';
import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { damaged, printable } from '../messages.ts';
import type { InputFile } from '../options.ts';
import { hasMark, once, viewOf } from './binary.ts';

/** A file in a zip. `bytes` unpacks and verifies it on first use. */
export interface Member extends InputFile {
  readonly size: number;
  /** Its first bytes, unverified. */
  head(size: number): Uint8Array;
}

interface Entry {
  readonly name: string;
  readonly encrypted: boolean;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly data: Uint8Array;
}

const [STORED, DEFLATED] = [0, 8];
const IN_ZIP64 = 0xffffffff;

export function isZip(bytes: Uint8Array): boolean {
  return hasMark(bytes, 'PK\x03\x04') || hasMark(bytes, 'PK\x05\x06');
}

/** Where the first member's bytes begin, going by the first 30 bytes of a zip; 0 for any other file. */
export function firstMemberAt(head: Uint8Array): number {
  return head.length >= 30 && isZip(head)
    ? 30 + viewOf(head).getUint16(26, true) + viewOf(head).getUint16(28, true)
    : 0;
}

/** Where the largest member of a zip begins; nothing for any other file, or for a zip that is damaged. */
export function largestMemberAt(bytes: Uint8Array): number | undefined {
  try {
    const largest = isZip(bytes) ? greatest(readDirectory({ name: '', bytes }), ({ size }) => size) : undefined;
    return largest && largest.data.byteOffset - bytes.byteOffset;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Lists a zip's files. A stored one is a view of the zip's own bytes, and needs no decompressor to be loaded. */
export async function openZip(file: InputFile): Promise<Member[]> {
  const entries = readDirectory(file).filter(({ name }) => !name.endsWith('/'));
  const total = entries.reduce((sum, { size }) => sum + size, 0);
  checkLimit('totalBytes', total, `${file.name}, once unpacked,`);
  const flate = entries.some(({ method }) => method === DEFLATED) ? await import('./inflate.ts') : undefined;
  return entries.map(({ name, encrypted, method, crc, size, data }) => {
    const label = `${printable(name)} in ${file.name}`;
    const isStored = (): boolean => {
      if (encrypted) throw new InputError(`${label} is encrypted. Unpack the zip first.`);
      if (method === STORED || method === DEFLATED) return method === STORED;
      throw new InputError(`${label} is compressed by method ${method}, not by deflate. Unpack the zip first.`);
    };
    const unpack = once(() => {
      checkLimit('fileBytes', size, label);
      const bytes = isStored() || !flate ? data : flate.inflate(data, size, label, file.inflate);
      if (bytes.length !== size || (file.crc32 ?? CRC32.buf)(bytes) >>> 0 !== crc)
        throw damaged(label, 'its checksum is wrong');
      return bytes;
    });
    return {
      name,
      size,
      head: (count) => (isStored() || !flate ? data.subarray(0, count) : flate.inflateHead(data, count, label)),
      get bytes() {
        return unpack();
      },
    };
  });
}

function readDirectory({ name, bytes }: InputFile): Entry[] {
  const view = viewOf(bytes);
  const number = (at: number, size: 2 | 4 | 8): number => {
    if (!(at >= 0 && at + size <= bytes.length)) throw damaged(name, 'its directory points outside the file');
    if (size === 8) return Number(view.getBigUint64(at, true));
    return size === 4 ? view.getUint32(at, true) : view.getUint16(at, true);
  };
  let end = bytes.length - 22;
  const earliest = Math.max(0, end - 0xffff);
  while (end >= earliest && view.getUint32(end, true) !== 0x06054b50) end--;
  if (end < earliest) throw damaged(name, 'the directory at the end of the zip is missing');
  const end64 = hasMark(bytes, 'PK\x06\x07', end - 20) ? number(end - 12, 8) : undefined;
  const count = end64 === undefined ? number(end + 10, 2) : number(end64 + 32, 8);
  checkLimit('files', count, name);
  let at = end64 === undefined ? number(end + 16, 4) : number(end64 + 48, 8);
  const entries = Array.from({ length: count }, (): Entry => {
    if (!hasMark(bytes, 'PK\x01\x02', at)) throw damaged(name, 'its directory is broken');
    const extras = at + 46 + number(at + 28, 2);
    const extrasEnd = extras + number(at + 30, 2);
    let wide = extras;
    while (wide < extrasEnd && number(wide, 2) !== 1) wide += 4 + number(wide + 2, 2);
    let widened = 0;
    const [size, packed, header] = [24, 20, 42]
      .map((field) => number(at + field, 4))
      .map((value) => (value === IN_ZIP64 ? number(wide + 4 + 8 * widened++, 8) : value));
    const start = header + 30 + number(header + 26, 2) + number(header + 28, 2);
    if (start + packed > bytes.length) throw damaged(name, 'a member runs past the end of the file');
    const entry = {
      name: new TextDecoder().decode(bytes.subarray(at + 46, extras)).replaceAll('\\', '/'),
      encrypted: (number(at + 8, 2) & 1) === 1,
      method: number(at + 10, 2),
      crc: number(at + 16, 4),
      size,
      data: bytes.subarray(start, start + packed),
    };
    at = extrasEnd + number(at + 32, 2);
    return entry;
  });
  if (entries.reduce((sum, { data }) => sum + data.length, 0) > bytes.length)
    throw damaged(name, 'its members overlap');
  return entries;
}
