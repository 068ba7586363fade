// A matched filter's sum over elements, taken in chunks that each have their own threads.
import { clamp } from '../../math/numbers.ts';
import { checkTrips, KERNELS, MOST_TRIPS } from './kernels.ts';
import { scoreBytes } from './reduce.ts';
import type { Workspace } from './workspace.ts';

/** About as many threads as a large card runs at once. */
const FULL_THREADS = 2 ** 17;
/**
 * Elements in a chunk. With fewer, writing the sums would cost as much as forming them. With more, a submission that
 * is short enough for the watchdog would hold fewer threads than fill a card.
 */
const [SHORTEST, LONGEST] = [16, 192];
const SUM_BYTES = 16;

/** The elements fall into groups, and each group into `chunks` chunks. */
export interface Split {
  readonly groups: number;
  readonly chunks: number;
}

/** `threads` is how many the search has for each chunk. The fewer they are, the shorter the chunks. */
export function splitOf(elements: number, groups: number, threads: number): Split {
  // One thread of `combine` loops over all chunks. Arrays of under 2^18 elements never have this many groups.
  checkTrips(groups, 'groups of elements');
  const length = clamp((elements * threads) / FULL_THREADS, SHORTEST, LONGEST);
  return { groups, chunks: Math.min(Math.ceil(elements / groups / length), Math.floor(MOST_TRIPS / groups)) };
}

/** The most scores whose sums fit in one buffer. */
export const mostScores = (space: Workspace, { groups, chunks }: Split): number =>
  scoreBytes(space) / (SUM_BYTES * groups * chunks);

/** Has `fill` submit the chunks' sums for `count` scores, and turns those into `scores` from place `first` on. */
export function scoreInChunks(
  space: Workspace,
  { groups, chunks }: Split,
  { scores, first, count }: { readonly scores: GPUBuffer; readonly first: number; readonly count: number },
  fill: (sums: GPUBuffer) => void,
): void {
  const sums = space.buffer('sums', Math.max(SUM_BYTES * groups * chunks * count, space.transferBytes));
  fill(sums);
  space.run(KERNELS.combine, {
    params: { groups, chunks, first_score: first },
    buffers: [sums, scores],
    threads: count,
    words: 4 * groups * chunks + 1,
    flops: 3 * groups * chunks + 5 * groups,
  });
}
