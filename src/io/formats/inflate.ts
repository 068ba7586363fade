import { Inflate } from 'fflate';
import { damaged } from '../messages.ts';
import type { InputFile } from '../options.ts';

/** Bytes, below which a call to the platform's decompressor gains nothing. */
const LEAST_FOR_PLATFORM = 2 ** 16;
/** Deflate cannot expand by more, so a larger declared size is false. */
const MOST_EXPANSION = 1032;

/** The first `size` bytes of a raw deflate stream, or all that it has. It stops there however long the stream is. */
export function inflateHead(compressed: Uint8Array, size: number, name: string): Uint8Array {
  const out = new Uint8Array(Math.min(size, MOST_EXPANSION * compressed.length));
  let filled = 0;
  const stream = new Inflate((chunk) => {
    const wanted = chunk.subarray(0, out.length - filled);
    out.set(wanted, filled);
    filled += wanted.length;
  });
  const step = Math.max(256, Math.min(size, 2 ** 16));
  try {
    for (let at = 0; at < compressed.length && filled < out.length; at += step) {
      stream.push(compressed.subarray(at, at + step), at + step >= compressed.length);
    }
  } catch {
    throw damaged(name, 'its compressed data cannot be unpacked');
  }
  return out.subarray(0, filled);
}

/** A raw deflate stream of a declared size. The caller checks its checksum. */
export function inflate(
  compressed: Uint8Array,
  size: number,
  name: string,
  platform?: InputFile['inflate'],
): Uint8Array {
  const unpacked = (): Uint8Array => {
    try {
      if (platform && size > LEAST_FOR_PLATFORM) return platform(compressed, size);
    } catch {
      // What is wrong with the stream is told below, alike on every platform.
    }
    return inflateHead(compressed, size, name);
  };
  const out = size > MOST_EXPANSION * compressed.length ? undefined : unpacked();
  if (out?.length !== size) throw damaged(name, `its compressed data hold less than the ${size} bytes declared`);
  return out;
}
