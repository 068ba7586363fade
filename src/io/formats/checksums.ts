import { once } from './binary.ts';

const crcTables = once(() => {
  const table = new Int32Array(8 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    table[byte] = crc;
  }
  for (let i = 256; i < table.length; i++) table[i] = (table[i - 256] >>> 8) ^ table[table[i - 256] & 255];
  return table;
});

/** The CRC-32 of zip files, eight bytes at a step, since every native file passes through it. */
export function crc32(bytes: Uint8Array): number {
  const table = crcTables();
  const head = Math.min(bytes.length, -bytes.byteOffset & 3);
  const pairs = (bytes.length - head) >>> 3;
  let crc = crcBytes(table, -1, bytes.subarray(0, head));
  if (pairs > 0) crc = crcWords(table, crc, new Int32Array(bytes.buffer, bytes.byteOffset + head, 2 * pairs));
  return ~crcBytes(table, crc, bytes.subarray(head + 8 * pairs)) >>> 0;
}

function crcBytes(table: Int32Array, start: number, bytes: Uint8Array): number {
  return bytes.reduce((crc, byte) => (crc >>> 8) ^ table[(crc ^ byte) & 255], start);
}

function crcWords(table: Int32Array, start: number, words: Int32Array): number {
  let crc = start;
  for (let i = 0; i < words.length; i += 2) {
    const low = words[i] ^ crc;
    const high = words[i + 1];
    crc =
      table[1792 + (low & 255)] ^
      table[1536 + ((low >>> 8) & 255)] ^
      table[1280 + ((low >>> 16) & 255)] ^
      table[1024 + (low >>> 24)] ^
      table[768 + (high & 255)] ^
      table[512 + ((high >>> 8) & 255)] ^
      table[256 + ((high >>> 16) & 255)] ^
      table[high >>> 24];
  }
  return crc;
}

/** The checksum that ends a zlib stream. */
export function adler32(bytes: Uint8Array): number {
  let [a, b] = [1, 0];
  for (let i = 0; i < bytes.length; ) {
    // The sums stay below 2^31 for this many bytes.
    for (const end = Math.min(bytes.length, i + 3800); i < end; i++) {
      a += bytes[i];
      b += a;
    }
    a %= 65521;
    b %= 65521;
  }
  return b * 65536 + a;
}
