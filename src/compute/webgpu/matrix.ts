// Matrices on the device, with a row for each element.
import { clamp } from '../../math/numbers.ts';
import type { BandWindow } from '../../model/band/delay-transform.ts';
import type { DelayPowers } from '../backend.ts';
import { KERNELS, MOST_TRIPS } from './kernels.ts';
import type { Shard, Workspace } from './workspace.ts';

export interface Matrix {
  readonly shards: readonly Shard[];
  readonly columns: number;
}

/** The most rows in a shard. Buffers stay well under the limit, since an FFT needs a spare one as large. */
export function shardRows({ gpu }: Workspace, columns: number): number {
  return Math.min(2 ** 26, gpu.limits.bufferBytes) / (8 * columns);
}

/** Sums over elements are taken in a few chunks: enough to fill a GPU, and little to read back. */
export const chunkOf = ({ rows }: Shard): number => clamp(Math.ceil(rows / 8), 32, MOST_TRIPS);

export function addChunks(chunks: Float32Array, total: Float64Array): void {
  for (let at = 0; at < chunks.length; at += total.length) {
    for (let i = 0; i < total.length; i++) total[i] += chunks[at + i];
  }
}

/** The power in each column, as it is and under a window. */
export async function columnPowers(
  space: Workspace,
  { shards, columns }: Matrix,
  window: BandWindow = { gap: 0, centre: 0 },
): Promise<DelayPowers> {
  const power = new Float64Array(2 * columns);
  for (const shard of shards) {
    const chunk = chunkOf(shard);
    const threads = Math.ceil(shard.rows / chunk) * columns;
    const output = space.output(8 * threads);
    const params = { rows: shard.rows, chunk, columns, ...window };
    space.run(KERNELS.power, { params, buffers: [shard.buffer, output], threads, words: 6 * chunk, flops: 14 * chunk });
    await space.collect(output, 8 * threads, (data) => addChunks(new Float32Array(data), power));
  }
  await space.flush();
  return { plain: power.filter((_, i) => i % 2 === 0), windowed: power.filter((_, i) => i % 2 === 1) };
}

/** The most windows that one call of `gather` takes without a new buffer. */
const MOST_WINDOWS = 32;

/** Fills `into` with [window][element][value]: `width` values from each element's first column on. */
export function gather(
  space: Workspace,
  { shards, columns }: Matrix,
  firsts: readonly Int32Array[],
  width: number,
  into: GPUBuffer,
): void {
  const { elements } = space;
  const wrapped = new Uint32Array(firsts.length * elements);
  firsts.forEach((row, w) => {
    for (let m = 0; m < elements; m++) wrapped[w * elements + m] = row[m] - columns * Math.floor(row[m] / columns);
  });
  const table = space.upload('firsts', wrapped, Math.min(4 * elements * MOST_WINDOWS, space.transferBytes));
  for (const { first, rows, buffer } of shards) {
    const params = { elements, first_element: first, rows, columns, width };
    space.run(KERNELS.window, {
      params,
      buffers: [table, buffer, into],
      threads: firsts.length * rows * width,
      words: 5,
      flops: 0,
    });
  }
}

/** The same columns of every row, in one buffer. `room` is the most width that will be asked for. */
export function stripOf(space: Workspace, matrix: Matrix, first: number, width: number, room: number): GPUBuffer {
  const strip = space.buffer('strip', 8 * space.elements * room);
  gather(space, matrix, [new Int32Array(space.elements).fill(first)], width, strip);
  return strip;
}

/** Each window on the host, as [element][value][re, im]. */
export async function readWindows(
  space: Workspace,
  matrix: Matrix,
  firsts: readonly Int32Array[],
  width: number,
): Promise<Float32Array[]> {
  const size = 2 * space.elements * width;
  const batch = Math.max(1, Math.min(MOST_WINDOWS, Math.floor(space.transferBytes / (4 * size))));
  const windows: Float32Array[] = [];
  for (let first = 0; first < firsts.length; first += batch) {
    const some = firsts.slice(first, first + batch);
    const output = space.output(4 * size * some.length);
    gather(space, matrix, some, width, output);
    await space.collect(output, 4 * size * some.length, (data) => {
      windows.push(...some.map((_, i) => new Float32Array(data, 4 * size * i, size)));
    });
  }
  await space.flush();
  return windows;
}
