// The coherent searches: the four-dimensional grid of eq. (12), and the single frequency of eq. (16).

import type { NarrowbandMatch, Peaks, Problem } from '../backend.ts';
import type { GridKernels } from '../grid-calls.ts';
import { blankPeaks } from '../peaks.ts';
import { eachSharedTile } from './blocks.ts';
import { mostScores, scoreInChunks, splitOf } from './chunks.ts';
import { KERNELS, words } from './kernels.ts';
import type { Profiles } from './profiles.ts';
import { reduceTile, scoreBuffer, type Tile } from './reduce.ts';
import { chunkStarts, type GridJob, memberTable, RUN, stripsOf, sumChunks, WAVE_FLOPS, waveBuffers } from './waves.ts';
import { runsOf, type Workspace } from './workspace.ts';

export const gridKernels = (space: Workspace, problem: Problem, profiles: () => Profiles): GridKernels => ({
  volume: (grid, volume) =>
    eachTile(
      { space, problem, profiles: profiles(), grid },
      ({ scores, width, firstCell, cells, firstDelay, delays }) =>
        space.collect(scores, 4 * cells * width, (data) => {
          for (let c = 0; c < cells; c++) {
            volume.set(new Float32Array(data, 4 * c * width, delays), (firstCell + c) * grid.delays + firstDelay);
          }
        }),
    ),
  peaks: (grid, peaks) =>
    eachTile({ space, problem, profiles: profiles(), grid }, (tile) =>
      reduceTile(space, tile, tile.cells, peaks, grid.delays),
    ),
});

/** Evaluates the grid tile by tile, and gives the cells that it has left out. */
async function eachTile(job: GridJob, take: (tile: Tile) => Promise<void>): Promise<number[]> {
  const { space, problem, grid } = job;
  if (grid.shared) return eachSharedTile(job, grid.shared, take);
  const cells = grid.cells.length / 4;
  const split = splitOf(space.elements, 1, cells * Math.ceil(grid.delays / RUN));
  const { chunks } = split;
  const tables = [...waveBuffers(space, problem, 'grid cells', grid.cells), memberTable(space, chunks)];
  for (const strip of stripsOf(job, grid.delays + RUN)) {
    for (const { first, count } of runsOf(cells, mostScores(space, split) / strip.width)) {
      const scores = scoreBuffer(space, count * strip.width);
      scoreInChunks(space, split, { scores, first: 0, count: count * strip.width }, (sums) =>
        sumChunks(job, strip, { buffers: [...tables, strip.buffer, sums], chunks, first, count, areBeams: false }),
      );
      await take({ ...strip, scores, firstCell: first, cells: count });
    }
  }
  await space.flush();
  return [];
}

export async function match(space: Workspace, problem: Problem, narrowband: NarrowbandMatch): Promise<Peaks> {
  const { elements } = space;
  const cells = narrowband.cells.length / 4;
  const split = splitOf(elements, narrowband.groups, cells);
  const chunks = split.groups * split.chunks;
  const buffers = [
    ...waveBuffers(space, problem, 'match cells', narrowband.cells),
    space.upload('samples', packSamples(narrowband)),
    space.upload('chunk starts', chunkStarts(elements, chunks)),
  ];
  const scores = space.buffer('scores', 4 * cells);
  for (const { first, count } of runsOf(cells, mostScores(space, split))) {
    scoreInChunks(space, split, { scores, first, count }, (sums) =>
      space.run(KERNELS.match, {
        params: { first_cell: first, cells: count, turns_per_metre: narrowband.frequencyHz / problem.waveSpeed },
        buffers: [...buffers, sums],
        threads: chunks * count,
        words: ((problem.pattern ? 16 : 8) * elements) / chunks + 10,
        flops: ((WAVE_FLOPS + 12) * elements) / chunks,
      }),
    );
  }
  const peaks = blankPeaks(cells, narrowband.sectorSize, 1);
  await reduceTile(
    space,
    { scores, width: 1, firstCell: 0, cells, firstDelay: 0, delays: 1 },
    narrowband.sectorSize,
    peaks,
    1,
  );
  await space.flush();
  return peaks;
}

function packSamples({ values, order }: NarrowbandMatch): Uint32Array {
  const { f32, u32 } = words(4 * order.length);
  order.forEach((m, i) => {
    f32[4 * i] = values[2 * m];
    f32[4 * i + 1] = values[2 * m + 1];
    u32[4 * i + 2] = m;
  });
  return u32;
}
