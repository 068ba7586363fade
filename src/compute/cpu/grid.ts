// The coherent searches: the four-dimensional grid of eq. (12), and the single frequency of eq. (16).

import { paddedLists } from '../../math/heap.ts';
import { roundUp } from '../../math/numbers.ts';
import { mountOf } from '../../model/antenna/sampled-pattern.ts';
import type { Grid, NarrowbandMatch, Peaks, SharedBeams } from '../backend.ts';
import { type GridKernels, largestBlock, listMarked, runsOfBlocks } from '../grid-calls.ts';
import { blankPeaks, keepPeaks, mergePeaks } from '../peaks.ts';
import type { Profiles } from './profiles.ts';
import type { Samples } from './samples.ts';

/** The most scores in one job, summed directly and from shared beams. */
const [TILE_SCORES, SHARED_TILE_SCORES] = [2 ** 18, 2 ** 22];
/** A block's beams are formed for so many delays at a time. */
const BEAM_RUN = 128;
/** A small sounding may have a large grid. So many look-ups, or products with a beam, repay a thread's start. */
const A_THREAD = { lookUps: 2 ** 23, products: 2 ** 25 };

/** The arguments with which these kernels start. */
function arrayOf(
  { blocks, rows, problem }: Samples,
  order?: Int32Array,
): [elements: number, count: number, pattern: number] {
  const { positionsM, pattern } = problem;
  const valueAt = (list: number, i: number): number => {
    const m = order?.[i] ?? i;
    return list < 3 ? positionsM[3 * m + list] : pattern ? mountOf(pattern, m) : 0;
  };
  return [
    blocks.table(order ? 'ordered elements' : 'elements', order ?? positionsM, () => paddedLists(4, rows, valueAt)),
    rows,
    pattern ? blocks.table('pattern', pattern, () => pattern.table()) : 0,
  ];
}

export const gridKernels = (profiles: () => Profiles): GridKernels => ({
  async volume(grid, volume) {
    if (grid.shared) return sumBlocks(profiles(), grid, grid.shared, { volume });
    eachGridRow(profiles(), grid, (cell, power) => volume.set(power, cell * grid.delays));
    return [];
  },
  async peaks(grid, peaks) {
    if (grid.shared) return sumBlocks(profiles(), grid, grid.shared, { peaks });
    eachGridRow(profiles(), grid, (cell, power) => keepPeaks(peaks, 0, cell, power));
    return [];
  },
});

/** Visits each cell with |z|^2 of eq. (12) at every delay of the grid. */
function eachGridRow(
  { samples, transform, address }: Profiles,
  { cells, firstDelayS, delays }: Grid,
  visit: (cell: number, power: Float32Array) => void,
): void {
  const { machine, rows, problem } = samples;
  const [width, start] = [roundUp(delays, 4), firstDelayS / transform.stepS];
  const tile = Math.ceil(TILE_SCORES / width);
  machine.pool.hire(Math.floor(((cells.length / 4) * delays * rows) / A_THREAD.lookUps));
  for (let first = 0; 4 * first < cells.length; first += tile) {
    const some = cells.subarray(4 * first, 4 * (first + tile));
    const scores = machine.common.room('output', width * some.length);
    machine.run(
      'grid',
      { tasks: some.length / 4, scratchBytes: 12 * roundUp(rows, 4) + 8 * width },
      ...arrayOf(samples),
      machine.common.copy('cells', some),
      transform.carrierHz / problem.waveSpeed,
      1 / (problem.waveSpeed * transform.stepS),
      address,
      transform.size,
      Math.floor(start),
      start - Math.floor(start),
      width,
      scores,
    );
    for (let cell = 0, at = scores / 4; 4 * cell < some.length; cell++, at += width) {
      visit(first + cell, machine.heap.f32.subarray(at, at + delays));
    }
  }
}

/** Fills the volume or the peaks from shared beams, and gives the cells that it has left out. */
function sumBlocks(
  { samples, transform, address }: Profiles,
  { cells, firstDelayS, delays }: Grid,
  { order, subarrays, anchors, starts, meanHz, spreadHz, mostLoss }: SharedBeams,
  { volume, peaks }: { readonly volume?: Float32Array; readonly peaks?: Peaks },
): number[] {
  const { machine, blocks, rows, problem } = samples;
  const { common, heap } = machine;
  const [width, start] = [roundUp(delays, 4), firstDelayS / transform.stepS];
  machine.pool.hire(Math.floor(((cells.length / 4) * delays * subarrays) / A_THREAD.products));
  const largest = largestBlock(starts);
  const scratchBytes = 24 * roundUp(rows, 4) + 64 + 8 * BEAM_RUN + 8 * subarrays * (BEAM_RUN + roundUp(largest, 4));
  const [allCells, marks] = [common.copy('cells', cells), common.room('marks', cells.length)];
  const fits = (tasks: number, count: number): boolean => (volume ? count : 2 * tasks) * width <= SHARED_TILE_SCORES;
  for (const { first, end } of runsOfBlocks(starts, fits)) {
    const best = common.room('block peaks', 8 * width * (end - first));
    const scores = volume ? common.room('output', 4 * width * (starts[end] - starts[first])) : 0;
    machine.run(
      'block',
      { tasks: end - first, scratchBytes },
      ...arrayOf(samples, order),
      blocks.table('order', order, () => order),
      subarrays,
      common.copy('anchors', anchors.subarray(4 * first, 4 * end)),
      common.copy('starts', starts.subarray(first, end + 1)),
      allCells,
      transform.carrierHz / problem.waveSpeed,
      (transform.carrierHz + meanHz) / problem.waveSpeed,
      (2 * Math.PI * spreadHz) / problem.waveSpeed,
      mostLoss,
      1 / (problem.waveSpeed * transform.stepS),
      address,
      transform.size,
      Math.floor(start),
      start - Math.floor(start),
      BEAM_RUN,
      width,
      marks,
      best,
      scores,
    );
    const { f32, i32 } = heap;
    for (let cell = starts[first], at = scores / 4; volume && cell < starts[end]; cell++, at += width) {
      volume.set(f32.subarray(at, at + delays), cell * delays);
    }
    for (let block = first, at = best / 4; peaks && block < end; block++, at += 2 * width) {
      mergePeaks(peaks, { power: f32.subarray(at, at + delays), cell: i32.subarray(at + width) });
    }
  }
  const left: number[] = [];
  listMarked(heap.i32.subarray(marks / 4, (marks + cells.length) / 4), 0, left);
  return left;
}

export function match(
  samples: Samples,
  { values, frequencyHz, cells, order, groups, sectorSize }: NarrowbandMatch,
): Peaks {
  const { machine, rows, problem } = samples;
  const count = cells.length / 4;
  const scores = machine.common.room('output', 4 * count);
  machine.run(
    'match',
    { tasks: count, scratchBytes: 12 * roundUp(rows, 4) },
    ...arrayOf(samples, order),
    machine.common.copy('cells', cells),
    frequencyHz / problem.waveSpeed,
    machine.common.copy(
      'values',
      paddedLists(2, rows, (part, i) => values[2 * order[i] + part]),
    ),
    groups,
    scores,
  );
  const [peaks, all] = [blankPeaks(count, sectorSize, 1), machine.heap.readF32(scores, count)];
  for (let cell = 0; cell < count; cell++) {
    keepPeaks(peaks, Math.floor(cell / sectorSize), cell, all.subarray(cell, cell + 1));
  }
  return peaks;
}
