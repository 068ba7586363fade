// What the kernels that search space share: their tables, and the sum of eq. (12) over chunks of elements.
import { roundUp } from '../../math/numbers.ts';
import { mountOf } from '../../model/antenna/sampled-pattern.ts';
import type { Cells, Grid, Problem } from '../backend.ts';
import { KERNELS } from './kernels.ts';
import { stripOf } from './matrix.ts';
import type { Profiles } from './profiles.ts';
import { leastBytes } from './reduce.ts';
import { runsOf, type Workspace } from './workspace.ts';

/** The delays that one thread of the grid's kernels takes. */
export const RUN = 8;
export const WAVE_FLOPS = 50;

/** The bindings of wave.wgsl. Cells of a window have their own buffer, so that the long list stays where it is. */
export function waveBuffers(space: Workspace, problem: Problem, name: string, cells: Cells): GPUBuffer[] {
  return [
    space.table('elements', problem.positionsM, () => packElements(problem)),
    space.table(name, cells, () => cells, leastBytes(space)),
    patternBuffer(space, problem),
  ];
}

/** The `elements` of wave.wgsl, in that order if one is given. */
export function packElements(
  { positionsM, pattern }: Pick<Problem, 'positionsM' | 'pattern'>,
  order?: Int32Array,
): Float32Array {
  const packed = new Float32Array((4 * positionsM.length) / 3);
  for (let i = 0; 4 * i < packed.length; i++) {
    const m = order?.[i] ?? i;
    for (let axis = 0; axis < 3; axis++) packed[4 * i + axis] = positionsM[3 * m + axis];
    packed[4 * i + 3] = pattern ? mountOf(pattern, m) : 0;
  }
  return packed;
}

export const patternBuffer = (space: Workspace, { positionsM, pattern }: Problem): GPUBuffer =>
  space.table('pattern', positionsM, () => pattern?.table() ?? new Float32Array(2));

/** Where each chunk starts, and then the end. Group g of any G that divides `chunks` thus starts at floor(g M / G). */
export const chunkStarts = (elements: number, chunks: number): Uint32Array =>
  new Uint32Array(chunks + 1).map((_, i) => Math.floor((i * elements) / chunks));

/** The `members` of grid.wgsl. */
export function memberTable(space: Workspace, chunks: number, order?: Int32Array): GPUBuffer {
  const { elements } = space;
  const table = new Uint32Array(elements + chunks + 1);
  for (let i = 0; i < elements; i++) table[i] = order?.[i] ?? i;
  table.set(chunkStarts(elements, chunks), elements);
  return space.upload('members', table, 4 * (2 * elements + 1));
}

export interface GridJob {
  readonly space: Workspace;
  readonly problem: Problem;
  readonly profiles: Profiles;
  readonly grid: Grid;
}

/** What a run of a grid's delays reads of every profile. */
interface Strip {
  readonly buffer: GPUBuffer;
  readonly columns: number;
  /** Where the first delay lies in it, for an element at the centroid. */
  readonly origin: number;
  readonly firstDelay: number;
  readonly delays: number;
  /** The delays, rounded up to whole threads. */
  readonly width: number;
}

/** Gathers each strip in turn, into the same buffer. */
export function* stripsOf({ space, problem, profiles, grid }: GridJob, mostDelays: number): Generator<Strip> {
  const { stepS } = profiles.transform;
  // |d_m - d0| is at most |r_m|, and the spline reads one sample before and two after.
  const reach = Math.ceil((1.001 * problem.radiusM) / (problem.waveSpeed * stepS)) + 2;
  const fitting = Math.min(2 ** 26, space.gpu.limits.bufferBytes) / (8 * space.elements) - 2 * reach - 1;
  const widest = RUN * Math.max(1, Math.floor(Math.min(fitting, mostDelays, roundUp(grid.delays, RUN)) / RUN));
  const start = grid.firstDelayS / stepS;
  for (const { first, count } of runsOf(grid.delays, widest)) {
    const width = roundUp(count, RUN);
    const columns = width + 2 * reach + 1;
    const buffer = stripOf(space, profiles, Math.floor(start) + first - reach, columns, widest + 2 * reach + 1);
    yield { buffer, columns, origin: reach + (start - Math.floor(start)), firstDelay: first, delays: count, width };
  }
}

interface ChunkSums {
  /** The bindings of grid.wgsl. */
  readonly buffers: readonly GPUBuffer[];
  readonly chunks: number;
  /** The run of cells. */
  readonly first: number;
  readonly count: number;
  readonly areBeams: boolean;
}

export function sumChunks(
  { space, problem, profiles: { transform } }: GridJob,
  { columns, origin, width }: Strip,
  { buffers, chunks, first, count, areBeams }: ChunkSums,
): void {
  const length = Math.ceil(space.elements / chunks);
  space.run(KERNELS.grid, {
    params: {
      elements: space.elements,
      first_cell: first,
      cells: count,
      strip_width: columns,
      width,
      are_beams: Number(areBeams),
      origin,
      turns_per_metre: transform.carrierHz / problem.waveSpeed,
      steps_per_metre: 1 / (problem.waveSpeed * transform.stepS),
    },
    buffers,
    threads: (chunks * count * width) / RUN,
    words: (problem.pattern ? 35 : 27) * length + 4 * RUN,
    flops: (WAVE_FLOPS + 26 + 22 * RUN) * length,
  });
}
