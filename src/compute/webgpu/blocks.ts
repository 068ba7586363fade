// The grid of eq. (12), factorised over subarrays as `SharedBeams` defines it.
import { powerOfTwo } from '../../math/fft.ts';
import type { SharedBeams } from '../backend.ts';
import { largestBlock, listMarked, runsOfBlocks } from '../grid-calls.ts';
import { checkTrips, KERNELS } from './kernels.ts';
import { scoreBytes, type Tile } from './reduce.ts';
import { type GridJob, memberTable, RUN, stripsOf, sumChunks, WAVE_FLOPS, waveBuffers } from './waves.ts';

/** As in bundle.wgsl. */
const BUNDLE = 8;

/** Evaluates the grid tile by tile, and gives the cells that it has left out. */
export async function eachSharedTile(
  job: GridJob,
  shared: SharedBeams,
  take: (tile: Tile) => Promise<void>,
): Promise<number[]> {
  const { space, problem } = job;
  const { elements } = space;
  const { order, subarrays, anchors, starts } = shared;
  const length = Math.ceil(elements / subarrays);
  checkTrips(length, 'elements in a subarray');
  checkTrips(2 * subarrays, 'weights and sums of subarrays');
  const { table, firstBundles } = bundlesOf(starts);
  const bundles = space.upload('bundles', table);
  const members = memberTable(space, subarrays, order);
  const [ofCells, ofAnchors] = [
    waveBuffers(space, problem, 'grid cells', job.grid.cells),
    waveBuffers(space, problem, 'anchors', anchors),
  ];
  const room = scoreBytes(space);
  // Tiles differ in size, so buffers grow in steps.
  const buffer = (name: string, bytes: number): GPUBuffer =>
    space.buffer(name, Math.max(bytes, Math.min(room, powerOfTwo(bytes))));
  const left: number[] = [];
  for (const strip of stripsOf(job, room / Math.max(8 * subarrays, 4 * largestBlock(starts)))) {
    const { width } = strip;
    const [blockBytes, cellBytes] = [8 * subarrays * width, Math.max(4 * width, 16 * subarrays)];
    const fits = (blocks: number, count: number): boolean => Math.max(blocks * blockBytes, count * cellBytes) <= room;
    for (const { first, end } of runsOfBlocks(starts, fits)) {
      const [firstCell, count] = [starts[first], starts[end] - starts[first]];
      const params = {
        elements,
        subarrays,
        first_bundle: firstBundles[first],
        bundles: firstBundles[end] - firstBundles[first],
        first_block: first,
        blocks: end - first,
        first_cell: firstCell,
        cells: count,
        runs: width / RUN,
        turns_per_metre: (job.profiles.transform.carrierHz + shared.meanHz) / problem.waveSpeed,
        spread_rad_per_metre: (2 * Math.PI * shared.spreadHz) / problem.waveSpeed,
        most_loss: shared.mostLoss,
      };
      const overlaps = buffer('overlaps', 16 * subarrays * count);
      const weights = buffer('beam weights', 8 * (subarrays * count + BUNDLE));
      const beams = buffer('sums', params.blocks * blockBytes);
      const [marks, scores] = [buffer('marks', 4 * count), buffer('scores', 4 * count * width)];
      space.gpu.guard(() => {
        space.run(KERNELS.overlap, {
          params,
          buffers: [...ofCells, members, ofAnchors[1], bundles, overlaps],
          threads: subarrays * params.bundles * BUNDLE,
          words: (problem.pattern ? 21 : 5) * length + 17,
          flops: (2 * WAVE_FLOPS + 22) * length,
        });
        space.run(KERNELS.weigh, {
          params,
          buffers: [overlaps, weights, marks],
          threads: count,
          words: 9 * subarrays,
          flops: 12 * subarrays,
        });
        const buffers = [...ofAnchors, members, strip.buffer, beams];
        sumChunks(job, strip, { buffers, chunks: subarrays, first, count: params.blocks, areBeams: true });
        space.run(KERNELS.product, {
          params,
          buffers: [bundles, weights, beams, scores],
          threads: params.bundles * params.runs,
          words: 2 * (RUN + BUNDLE) * subarrays + RUN * BUNDLE,
          flops: RUN * BUNDLE * (8 * subarrays + 3),
        });
      });
      if (strip.firstDelay === 0) {
        await space.collect(marks, 4 * count, (data) => listMarked(new Int32Array(data), firstCell, left));
      }
      await take({ ...strip, scores, firstCell, cells: count });
    }
  }
  await space.flush();
  return left;
}

/** The table of bundle.wgsl, and where each block's bundles start in it. */
function bundlesOf(starts: Int32Array): { table: Uint32Array; firstBundles: number[] } {
  const [table, firstBundles]: number[][] = [[], [0]];
  for (let block = 0; block + 1 < starts.length; block++) {
    const end = starts[block + 1];
    for (let cell = starts[block]; cell < end; cell += BUNDLE) table.push(block, cell, Math.min(BUNDLE, end - cell));
    firstBundles.push(table.length / 3);
  }
  return { table: new Uint32Array(table), firstBundles };
}
