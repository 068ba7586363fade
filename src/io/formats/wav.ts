// WAV files of integers or floats, with any number of channels. A file is a list of chunks, of which two matter:
// "fmt " describes the samples, and "data" holds them, with the channels of one instant side by side.
import { InputError } from '../../errors.ts';
import { counted } from '../../plural.ts';
import { checkLimit } from '../limits.ts';
import { damaged } from '../messages.ts';
import type { InputFile } from '../options.ts';
import type { VariableFile } from '../source.ts';
import { type Numbers, planar } from '../tensor.ts';
import { decodeNumbers, hasMark, once, viewOf } from './binary.ts';

const [INTEGERS, FLOATS, EXTENSIBLE] = [1, 3, 0xfffe];
/** The size that a recorder writes before it knows the true one, and that RF64 writes in place of a large one. */
const UNKNOWN_SIZE = 0xffffffff;

export function isWav(bytes: Uint8Array): boolean {
  return ['RIFF', 'RIFX', 'RF64', 'BW64'].some((mark) => hasMark(bytes, mark)) && hasMark(bytes, 'WAVE', 8);
}

/** One variable, `samples`, of instants by channels. Integers are scaled so that full scale is 1. */
export function readWav({ name, bytes }: InputFile): VariableFile {
  const littleEndian = !hasMark(bytes, 'RIFX');
  const [format, data] = ['fmt ', 'data'].map((id) => chunkOf(name, bytes, id, littleEndian));
  if (format.length < 16) throw damaged(name, 'its description of the samples is too short');
  const view = viewOf(format);
  const [tag, channels, frameBytes] = [0, 2, 12].map((at) => view.getUint16(at, littleEndian));
  const rateHz = view.getUint32(4, littleEndian);
  const coding = tag === EXTENSIBLE && format.length >= 28 ? view.getUint32(24, littleEndian) : tag;
  if (coding !== INTEGERS && coding !== FLOATS)
    throw new InputError(`${name} is a compressed WAV file. Save it with PCM or floating-point samples.`);
  const size = frameBytes / channels;
  if (!(coding === FLOATS ? [4, 8] : [1, 2, 3, 4]).includes(size))
    throw damaged(name, `it declares ${counted(channels, 'channel')} in ${frameBytes} bytes`);
  if (data.length === 0) throw new InputError(`${name} holds no samples.`);
  if (data.length % frameBytes !== 0) throw damaged(name, 'it ends within a sample');
  checkLimit('values', data.length / size, name);

  const shape = [data.length / frameBytes, channels];
  const decode = (): Numbers =>
    coding === FLOATS ? decodeNumbers(data, size === 4 ? 'f4' : 'f8', littleEndian) : scaled(data, size, littleEndian);
  const read = once(() => planar(shape, 'last', decode()));
  return {
    kind: 'variables',
    name,
    format: `WAV, ${8 * size}-bit ${coding === FLOATS ? 'float' : 'PCM'}`,
    variables: [{ name: 'samples', shape, type: 'real', timeAxis: 0, read }],
    attributes: [{ name: 'sample rate', value: rateHz, unit: 'Hz' }],
  };
}

function chunkOf(name: string, bytes: Uint8Array, id: string, littleEndian: boolean): Uint8Array {
  const view = viewOf(bytes);
  for (let at = 12; at + 8 <= bytes.length; ) {
    let size = view.getUint32(at + 4, littleEndian);
    if (size === UNKNOWN_SIZE) {
      const stated = hasMark(bytes, 'ds64', 12) && bytes.length >= 36;
      size = stated ? Number(view.getBigUint64(28, true)) : bytes.length - at - 8;
    }
    if (at + 8 + size > bytes.length) throw damaged(name, 'a chunk is longer than the file');
    if (hasMark(bytes, id, at)) return bytes.subarray(at + 8, at + 8 + size);
    at += 8 + size + (size % 2);
  }
  throw damaged(name, `it has no "${id.trim()}" chunk`);
}

/** Integers of `size` bytes as fractions of full scale. Those of one byte are unsigned, with silence at 128. */
function scaled(data: Uint8Array, size: number, littleEndian: boolean): Float64Array {
  const values = new Float64Array(data.length / size);
  for (let i = 0; i < values.length; i++) {
    let word = 0;
    for (let j = 0; j < size; j++) word |= data[i * size + (littleEndian ? size - 1 - j : j)] << (24 - 8 * j);
    values[i] = (size === 1 ? word ^ (1 << 31) : word) / 2 ** 31;
  }
  return values;
}
