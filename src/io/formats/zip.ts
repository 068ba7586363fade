import CRC32 from 'crc-32';
import { greatest } from 'd3-array';
import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { damaged, printable } from '../messages.ts';
import type { InputFile } from '../options.ts';
import { hasMark, once, partsOf, viewOf } from './binary.ts';

/** A file in a zip. `bytes` unpacks and verifies it on first use, and so do the `parts` of one that is stored. */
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
  /** Where its packed bytes lie. */
  readonly start: number;
  readonly packed: number;
}

const [STORED, DEFLATED] = [0, 8];
const IN_ZIP64 = 0xffffffff;
const CHECKED_AT_ONCE = 2 ** 20;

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
    return largest?.start;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Lists a zip's files. A stored one is a view of the zip's own bytes, and needs no decompressor to be loaded. */
export async function openZip(file: InputFile): Promise<Member[]> {
  const [zip, crc32] = [partsOf(file), file.crc32 ?? CRC32.buf];
  const entries = readDirectory(file).filter(({ name }) => !name.endsWith('/'));
  const total = entries.reduce((sum, { size, method }) => sum + (method === STORED && file.parts ? 0 : size), 0);
  checkLimit('totalBytes', total, `${file.name}, once unpacked,`);
  const flate = entries.some(({ method }) => method === DEFLATED) ? await import('./inflate.ts') : undefined;
  return entries.map(({ name, encrypted, method, crc, size, start, packed }) => {
    const label = `${printable(name)} in ${file.name}`;
    const isStored = (): boolean => {
      if (encrypted) throw new InputError(`${label} is encrypted. Unpack the zip first.`);
      if (method === STORED || method === DEFLATED) return method === STORED;
      throw new InputError(`${label} is compressed by method ${method}, not by deflate. Unpack the zip first.`);
    };
    const stored = (offset: number, count: number): Uint8Array =>
      zip.read(start + offset, Math.min(count, packed - offset));
    const check = (length: number, sum: number): void => {
      if (length !== size || sum >>> 0 !== crc) throw damaged(label, 'its checksum is wrong');
    };
    const unpack = once(() => {
      checkLimit('fileBytes', size, label);
      const data = zip.read(start, packed);
      const bytes = isStored() || !flate ? data : flate.inflate(data, size, label, file.inflate);
      check(bytes.length, crc32(bytes));
      return bytes;
    });
    const checkInParts = once(() => {
      let sum = 0;
      for (let at = 0; at < packed; at += CHECKED_AT_ONCE) sum = crc32(stored(at, CHECKED_AT_ONCE), sum);
      check(packed, sum);
    });
    const read = (offset: number, count: number): Uint8Array => {
      checkInParts();
      return stored(offset, count);
    };
    return {
      name,
      size,
      head: (count) => (isStored() || !flate ? stored(0, count) : flate.inflateHead(stored(0, packed), count, label)),
      ...(file.parts && method === STORED && !encrypted && { parts: { size, read } }),
      get bytes() {
        return unpack();
      },
    };
  });
}

function readDirectory(file: InputFile): Entry[] {
  const [{ name }, zip] = [file, partsOf(file)];
  const isMarked = (mark: string, at: number): boolean => at >= 0 && at < zip.size && hasMark(zip.read(at, 4), mark);
  const number = (at: number, size: 2 | 4 | 8): number => {
    if (!(at >= 0 && at + size <= zip.size)) throw damaged(name, 'its directory points outside the file');
    return zip.read(at, size).reduceRight((value, byte) => 256 * value + byte, 0);
  };
  let end = zip.size - 22;
  const earliest = Math.max(0, end - 0xffff);
  const tail = viewOf(zip.read(earliest, zip.size - earliest));
  while (end >= earliest && tail.getUint32(end - earliest, true) !== 0x06054b50) end--;
  if (end < earliest) throw damaged(name, 'the directory at the end of the zip is missing');
  const end64 = isMarked('PK\x06\x07', end - 20) ? number(end - 12, 8) : undefined;
  const count = end64 === undefined ? number(end + 10, 2) : number(end64 + 32, 8);
  checkLimit('files', count, name);
  let at = end64 === undefined ? number(end + 16, 4) : number(end64 + 48, 8);
  const entries = Array.from({ length: count }, (): Entry => {
    if (!isMarked('PK\x01\x02', at)) throw damaged(name, 'its directory is broken');
    const extras = at + 46 + number(at + 28, 2);
    const extrasEnd = extras + number(at + 30, 2);
    let wide = extras;
    while (wide < extrasEnd && number(wide, 2) !== 1) wide += 4 + number(wide + 2, 2);
    let widened = 0;
    const [size, packed, header] = [24, 20, 42]
      .map((field) => number(at + field, 4))
      .map((value) => (value === IN_ZIP64 ? number(wide + 4 + 8 * widened++, 8) : value));
    const start = header + 30 + number(header + 26, 2) + number(header + 28, 2);
    if (start + packed > zip.size) throw damaged(name, 'a member runs past the end of the file');
    const entry = {
      name: new TextDecoder().decode(zip.read(at + 46, extras - at - 46)).replaceAll('\\', '/'),
      encrypted: (number(at + 8, 2) & 1) === 1,
      method: number(at + 10, 2),
      crc: number(at + 16, 4),
      size,
      start,
      packed,
    };
    at = extrasEnd + number(at + 32, 2);
    return entry;
  });
  if (entries.reduce((sum, { packed }) => sum + packed, 0) > zip.size) throw damaged(name, 'its members overlap');
  return entries;
}
