// A residual's calls for the grid of eq. (12). Cells that shared beams would serve too poorly are summed directly.
import type { Grid, Peaks, Residual } from './backend.ts';
import { blankPeaks, mergePeaks } from './peaks.ts';

/** Each fills its second argument, and gives the cells that it has left out, which score 0. */
export interface GridKernels {
  volume(grid: Grid, volume: Float32Array): Promise<readonly number[]>;
  peaks(grid: Grid, peaks: Peaks): Promise<readonly number[]>;
}

export function gridCalls(kernels: GridKernels): Pick<Residual, 'grid' | 'gridPeaks'> {
  async function grid(whole: Grid): Promise<Float32Array> {
    const { cells, delays } = whole;
    const volume = new Float32Array((cells.length / 4) * delays);
    const left = await kernels.volume(whole, volume);
    if (left.length === 0) return volume;
    const rest = await grid(directGrid(whole, left));
    for (const [i, cell] of left.entries()) volume.set(rest.subarray(i * delays, (i + 1) * delays), cell * delays);
    return volume;
  }

  async function gridPeaks(whole: Grid): Promise<Peaks> {
    const peaks = blankPeaks(1, 1, whole.delays);
    const left = await kernels.peaks(whole, peaks);
    if (left.length === 0) return peaks;
    const { power, cell } = await gridPeaks(directGrid(whole, left));
    mergePeaks(peaks, { power, cell: cell.map((i) => left[i]) });
    return peaks;
  }

  return { grid, gridPeaks };
}

function directGrid({ cells, firstDelayS, delays }: Grid, chosen: readonly number[]): Grid {
  const some = new Float32Array(4 * chosen.length).map((_, i) => cells[4 * chosen[i >> 2] + (i & 3)]);
  return { cells: some, firstDelayS, delays };
}

/** Adds the cells whose marks are set to a list. The first mark is that of `firstCell`. */
export function listMarked(marks: Int32Array, firstCell: number, list: number[]): void {
  for (let i = 0; i < marks.length; i++) if (marks[i]) list.push(firstCell + i);
}

export const largestBlock = (starts: Int32Array): number =>
  starts.reduce((most, end, i) => (i ? Math.max(most, end - starts[i - 1]) : 0), 0);

/** Cuts the blocks into runs, each as long as `fits` allows, or of one block. */
export function runsOfBlocks(
  starts: Int32Array,
  fits: (blocks: number, cells: number) => boolean,
): { first: number; end: number }[] {
  const runs = [];
  for (let first = 0, end = 1; end < starts.length; end++) {
    if (end + 1 < starts.length && fits(end + 1 - first, starts[end + 1] - starts[first])) continue;
    runs.push({ first, end });
    first = end;
  }
  return runs;
}
