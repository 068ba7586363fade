// Matrices on the device, with a row for each element.
import type { BandWindow } from '../../model/band/delay-transform.ts';
import type { DelayPowers } from '../backend.ts';
import { KERNELS } from './kernels.ts';
import { collectTotals, partLength } from './sums.ts';
import type { Shard, Workspace } from './workspace.ts';

export interface Matrix {
  readonly shards: readonly Shard[];
  readonly columns: number;
}

/** The most rows in a shard. Buffers stay well under the limit, since an FFT needs a spare one as large. */
export function shardRows({ gpu }: Workspace, columns: number): number {
  return Math.min(2 ** 26, gpu.limits.bufferBytes) / (8 * columns);
}

/** The columns that one thread of `power` takes. */
const RUN = 8;

/** The power in each column, as it is and under a window. */
export async function columnPowers(
  space: Workspace,
  { shards, columns }: Matrix,
  window: BandWindow = { gap: 1, centre: 0 },
): Promise<DelayPowers> {
  const [plain, windowed] = [new Float64Array(columns), new Float64Array(columns)];
  const runs = window.gap * Math.ceil(columns / (RUN * window.gap));
  for (const { rows, buffer } of shards) {
    const chunk = partLength(space, rows, runs);
    const count = Math.ceil(rows / chunk);
    const fill = (parts: GPUBuffer): void =>
      space.run(KERNELS.power, {
        params: { rows, chunk, columns, runs, ...window },
        buffers: [buffer, parts],
        threads: count * runs,
        words: (2 * (RUN + 2) * rows) / count + 2 * RUN,
        flops: (14 * RUN * rows) / count,
      });
    await collectTotals(space, { blocks: 1, count, pairs: columns }, fill, (totals) => {
      for (let n = 0; n < columns; n++) {
        plain[n] += totals[2 * n];
        windowed[n] += totals[2 * n + 1];
      }
    });
  }
  await space.flush();
  return { plain, windowed };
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
  for (const [w, row] of firsts.entries()) {
    for (let m = 0; m < elements; m++) wrapped[w * elements + m] = row[m] - columns * Math.floor(row[m] / columns);
  }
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
    const fill = (output: GPUBuffer): void => gather(space, matrix, some, width, output);
    await space.produce(4 * size * some.length, fill, (data) => {
      windows.push(...some.map((_, i) => new Float32Array(data, 4 * size * i, size)));
    });
  }
  await space.flush();
  return windows;
}
