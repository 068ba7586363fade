// The coherent searches: the four-dimensional grid of eq. (12), and the single frequency of eq. (16).

import { roundUp } from '../../math/numbers.ts';
import { mountOf } from '../../model/antenna/sampled-pattern.ts';
import type { Cells, Grid, NarrowbandMatch, Peaks, Problem } from '../backend.ts';
import { blankPeaks } from '../peaks.ts';
import { mostScores, type Split, scoreInChunks, splitOf } from './chunks.ts';
import { KERNELS, words } from './kernels.ts';
import { stripOf } from './matrix.ts';
import type { Profiles } from './profiles.ts';
import { reduceTile, type Tile } from './reduce.ts';
import { runsOf, type Workspace } from './workspace.ts';

/** The delays that one thread of the grid kernel takes. */
const RUN = 8;
const WAVE_FLOPS = 50;
/** Buffers of cells and scores start this large, which holds any refinement window. */
const LEAST_BYTES = 2 ** 14;

/** The bindings of wave.wgsl. Cells of a window have their own buffer, so that the long list stays where it is. */
export function waveBuffers(space: Workspace, problem: Problem, name: string, cells: Cells): GPUBuffer[] {
  return [
    space.table('elements', problem.positionsM, () => packElements(problem)),
    space.table(name, cells, () => cells, Math.min(LEAST_BYTES, space.transferBytes)),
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

/** Evaluates the grid tile by tile. */
async function eachTile(
  space: Workspace,
  problem: Problem,
  profiles: Profiles,
  grid: Grid,
  take: (tile: Tile) => Promise<void>,
): Promise<void> {
  const { elements } = space;
  const { stepS, carrierHz } = profiles.transform;
  const stepsPerMetre = 1 / (problem.waveSpeed * stepS);

  // |d_m - d0| is at most |r_m|, and the spline reads one sample before and two after.
  const reach = Math.ceil(1.001 * problem.radiusM * stepsPerMetre) + 2;
  const fitting =
    Math.floor((Math.min(2 ** 26, space.gpu.limits.bufferBytes) / (8 * elements) - 2 * reach - 1) / RUN) * RUN;
  const widest = Math.max(RUN, Math.min(fitting, roundUp(grid.delays, RUN)));
  const buffers = waveBuffers(space, problem, 'grid cells', grid.cells);
  const start = grid.firstDelayS / stepS;
  const cells = grid.cells.length / 4;
  const split = splitOf(elements, 1, (cells * widest) / RUN);
  const chunk = Math.ceil(elements / split.chunks);
  for (const delays of runsOf(grid.delays, widest)) {
    const width = roundUp(delays.count, RUN);
    const stripWidth = width + 2 * reach + 1;
    const strip = stripOf(
      space,
      profiles,
      Math.floor(start) + delays.first - reach,
      stripWidth,
      widest + 2 * reach + 1,
    );
    for (const { first, count } of runsOf(cells, mostScores(space, split) / width)) {
      const scores = space.buffer('scores', Math.max(4 * count * width, Math.min(LEAST_BYTES, space.transferBytes)));
      scoreInChunks(space, split, { scores, first: 0, count: count * width }, (sums) =>
        space.run(KERNELS.grid, {
          params: {
            elements,
            chunk,
            first_cell: first,
            cells: count,
            strip_width: stripWidth,
            width,
            origin: reach + (start - Math.floor(start)),
            turns_per_metre: carrierHz / problem.waveSpeed,
            steps_per_metre: stepsPerMetre,
          },
          buffers: [...buffers, strip, sums],
          threads: (split.chunks * count * width) / RUN,
          words: (problem.pattern ? 34 : 26) * chunk + 4 * RUN,
          flops: (WAVE_FLOPS + 26 + 22 * RUN) * chunk,
        }),
      );
      await take({ scores, width, firstCell: first, cells: count, firstDelay: delays.first, delays: delays.count });
    }
  }
  await space.flush();
}

export async function gridVolume(
  space: Workspace,
  problem: Problem,
  profiles: Profiles,
  grid: Grid,
): Promise<Float32Array> {
  const volume = new Float32Array((grid.cells.length / 4) * grid.delays);
  await eachTile(space, problem, profiles, grid, ({ scores, width, firstCell, cells, firstDelay, delays }) =>
    space.collect(scores, 4 * cells * width, (data) => {
      for (let c = 0; c < cells; c++) {
        volume.set(new Float32Array(data, 4 * c * width, delays), (firstCell + c) * grid.delays + firstDelay);
      }
    }),
  );
  return volume;
}

export async function gridPeaks(space: Workspace, problem: Problem, profiles: Profiles, grid: Grid): Promise<Peaks> {
  const peaks = blankPeaks(1, 1, grid.delays);
  await eachTile(space, problem, profiles, grid, (tile) => reduceTile(space, tile, tile.cells, peaks, grid.delays));
  return peaks;
}

export async function match(space: Workspace, problem: Problem, narrowband: NarrowbandMatch): Promise<Peaks> {
  const { elements } = space;
  const cells = narrowband.cells.length / 4;
  const split = splitOf(elements, narrowband.groups, cells);
  const chunks = split.groups * split.chunks;
  const buffers = [
    ...waveBuffers(space, problem, 'match cells', narrowband.cells),
    space.upload('samples', packSamples(narrowband)),
    space.upload('chunk starts', chunkStarts(elements, split)),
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

/** Where each chunk starts, and then the end. Group g thus starts at floor(g M / groups), as it must. */
function chunkStarts(elements: number, { groups, chunks }: Split): Uint32Array {
  return new Uint32Array(groups * chunks + 1).map((_, i) => Math.floor((i * elements) / (groups * chunks)));
}
