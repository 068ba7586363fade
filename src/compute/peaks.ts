import type { Peaks } from './backend.ts';

/** Peaks that any score beats. */
export function blankPeaks(cells: number, sectorSize: number, delays: number): Peaks {
  const count = Math.ceil(cells / sectorSize) * delays;
  return { power: new Float32Array(count).fill(Number.NEGATIVE_INFINITY), cell: new Uint32Array(count) };
}

/** Enters one cell's scores, which start at place `at` of the peaks. */
export function keepPeaks(peaks: Peaks, at: number, cell: number, scores: Float32Array): void {
  const { power } = peaks;
  for (let t = 0; t < scores.length; t++) {
    if (scores[t] > power[at + t]) {
      power[at + t] = scores[t];
      peaks.cell[at + t] = cell;
    }
  }
}

/** Enters other peaks of the same delays. */
export function mergePeaks(peaks: Peaks, { power, cell }: { power: Float32Array; cell: ArrayLike<number> }): void {
  for (let t = 0; t < power.length; t++) {
    if (power[t] > peaks.power[t]) {
      peaks.power[t] = power[t];
      peaks.cell[t] = cell[t];
    }
  }
}
