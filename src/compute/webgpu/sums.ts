// Long sums are cut into parts, so that they fill the adapter. The parts are added up on the device.
import { clamp } from '../../math/numbers.ts';
import { KERNELS } from './kernels.ts';
import type { Workspace } from './workspace.ts';

/** The most addends in a part. Float32 loses precision over longer runs. */
export const LONGEST_PART = 256;
/** Shorter parts, or more of them, cost more to store and add than their threads gain. */
const [SHORTEST_PART, MOST_PARTS] = [8, 128];

/** How many of a sum's `addends` one part takes, if each part has `threads`. */
export function partLength({ gpu }: Workspace, addends: number, threads: number): number {
  const parts = Math.min(MOST_PARTS, Math.ceil(gpu.busyThreads / threads));
  return clamp(Math.ceil(addends / parts), SHORTEST_PART, LONGEST_PART);
}

/** Where a kernel leaves the parts. */
export const partsBuffer = (space: Workspace, bytes: number): GPUBuffer =>
  space.buffer('parts', Math.max(bytes, space.transferBytes));

/** [block][part][pair], where a pair is two floats. */
export interface Parts {
  readonly blocks: number;
  readonly count: number;
  readonly pairs: number;
}

/** Lets `fill` write the parts. Their totals, [block][pair], reach `receive` at the next flush. */
export function collectTotals(
  space: Workspace,
  { blocks, count, pairs }: Parts,
  fill: (parts: GPUBuffer) => void,
  receive: (totals: Float32Array) => void,
): Promise<void> {
  const threads = blocks * pairs;
  const add = (output: GPUBuffer): void => {
    const parts = partsBuffer(space, 8 * threads * count);
    fill(parts);
    space.run(KERNELS.total, {
      params: { count, pairs },
      buffers: [parts, output],
      threads,
      words: 2 * count + 2,
      flops: 2 * count,
    });
  };
  return space.produce(8 * threads, add, (data) => receive(new Float32Array(data)));
}
