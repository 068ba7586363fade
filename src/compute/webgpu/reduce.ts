// Scores stay on the device; only their peaks are read.
import type { Peaks } from '../backend.ts';
import { KERNELS } from './kernels.ts';
import type { Workspace } from './workspace.ts';

/** A part of a search's scores: `cells` rows of `width`, of which the first `delays` count. */
export interface Tile {
  readonly scores: GPUBuffer;
  readonly width: number;
  readonly firstCell: number;
  readonly cells: number;
  readonly firstDelay: number;
  readonly delays: number;
}

/** The most bytes of scores in a tile. */
export const scoreBytes = ({ gpu }: Workspace): number => Math.min(2 ** 25, gpu.limits.bufferBytes);

/** Buffers of cells and scores start this large, which holds any refinement window. */
export const leastBytes = (space: Workspace): number => Math.min(2 ** 14, space.transferBytes);

export const scoreBuffer = (space: Workspace, scores: number): GPUBuffer =>
  space.buffer('scores', Math.max(4 * scores, leastBytes(space)));

const LONGEST_PART = 512;

/** Enters a tile into peaks that are `allDelays` wide, at the next flush. */
export async function reduceTile(
  space: Workspace,
  tile: Tile,
  sectorSize: number,
  peaks: Peaks,
  allDelays: number,
): Promise<void> {
  const { cells, delays, width } = tile;
  const parts = Math.ceil(sectorSize / LONGEST_PART);
  const partSize = Math.ceil(sectorSize / parts);
  const rows = Math.ceil(cells / sectorSize) * parts;
  const output = space.output(8 * rows * delays);
  space.run(KERNELS.peaks, {
    params: { cells, sector_size: sectorSize, parts, part_size: partSize, delays, width },
    buffers: [tile.scores, output],
    threads: rows * delays,
    words: partSize + 2,
    flops: partSize,
  });
  await space.collect(output, 8 * rows * delays, (data) => {
    const [power, cell] = [new Float32Array(data), new Uint32Array(data)];
    for (let row = 0, from = 0; row < rows; row++) {
      const first = Math.floor(row / parts) * allDelays + tile.firstDelay;
      for (let to = first; to < first + delays; to++, from += 2) {
        if (power[from] <= peaks.power[to]) continue;
        peaks.power[to] = power[from];
        peaks.cell[to] = tile.firstCell + cell[from + 1];
      }
    }
  });
}
