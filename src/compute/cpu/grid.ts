// The coherent searches: the four-dimensional grid of eq. (12), and the single frequency of eq. (16).

import { paddedLists } from '../../math/heap.ts';
import { roundUp } from '../../math/numbers.ts';
import { mountOf } from '../../model/antenna/sampled-pattern.ts';
import type { Grid, NarrowbandMatch, Peaks } from '../backend.ts';
import { blankPeaks, keepPeaks } from '../peaks.ts';
import type { Profiles } from './profiles.ts';
import type { Samples } from './samples.ts';

/** The most scores in one job. */
const TILE_SCORES = 2 ** 18;

/** The arguments with which both kernels start. */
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

/** Visits each cell with |z|^2 of eq. (12) at every delay of the grid. */
export function eachGridRow(
  { samples, transform, address }: Profiles,
  { cells, firstDelayS, delays }: Grid,
  visit: (cell: number, power: Float32Array) => void,
): void {
  const { machine, rows, problem } = samples;
  const [width, start] = [roundUp(delays, 4), firstDelayS / transform.stepS];
  const tile = Math.ceil(TILE_SCORES / width);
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
