import { phasor } from '../../math/phasor.ts';
import type { Vector3 } from '../../math/vector.ts';
import { lookUpFields } from '../../model/antenna/sampled-pattern.ts';
import { splineWeights } from '../../model/band/delay-transform.ts';
import { blankWavefront, wavefront } from '../../model/path/wavefront.ts';
import type { Cells, Grid, NarrowbandMatch, Peaks, Problem } from '../backend.ts';
import { blankPeaks, keepPeaks } from '../peaks.ts';
import type { Profiles } from './profiles.ts';

/** Visits each cell with every element's d_m - d0 and [re, im] of its conjugate response at one frequency. */
function eachCell(
  { positionsM, waveSpeed, pattern }: Problem,
  cells: Cells,
  frequencyHz: number,
  visit: (cell: number, extraM: Float64Array, weights: Float64Array) => void,
): void {
  const elements = positionsM.length / 3;
  const front = blankWavefront(elements);
  const { extraM, spread } = front;
  const [fields, weights, turn] = [new Float64Array(2 * elements), new Float64Array(2 * elements), new Float64Array(2)];
  const turnsPerMetre = frequencyHz / waveSpeed;
  for (let cell = 0; 4 * cell < cells.length; cell++) {
    const e: Vector3 = [cells[4 * cell], cells[4 * cell + 1], cells[4 * cell + 2]];
    wavefront(positionsM, e, cells[4 * cell + 3], front);
    if (pattern || cell === 0) lookUpFields(pattern, e, fields);
    for (let m = 0; m < elements; m++) {
      phasor(turnsPerMetre * extraM[m], turn);
      weights[2 * m] = spread[m] * (fields[2 * m] * turn[0] + fields[2 * m + 1] * turn[1]);
      weights[2 * m + 1] = spread[m] * (fields[2 * m] * turn[1] - fields[2 * m + 1] * turn[0]);
    }
    visit(cell, extraM, weights);
  }
}

/** Visits each cell with |z|^2 of eq. (12) at every delay of the grid. */
export function eachGridRow(
  problem: Problem,
  { transform, values }: Profiles,
  grid: Grid,
  visit: (cell: number, power: Float64Array) => void,
): void {
  const mask = 2 * transform.size - 1;
  const [sums, power, w] = [new Float64Array(2 * grid.delays), new Float64Array(grid.delays), new Float64Array(4)];
  eachCell(problem, grid.cells, transform.carrierHz, (cell, extraM, weights) => {
    let norm = 0;
    sums.fill(0);
    for (let m = 0; m < extraM.length; m++) {
      const re = weights[2 * m];
      const im = weights[2 * m + 1];
      norm += re * re + im * im;
      const place = (grid.firstDelayS + extraM[m] / problem.waveSpeed) / transform.stepS;
      splineWeights(place - Math.floor(place), w);
      const w0 = w[0];
      const w1 = w[1];
      const w2 = w[2];
      const w3 = w[3];
      const row = m * (mask + 1);
      const start = (2 * Math.floor(place) - 2) & mask;
      let aRe = values[row + start];
      let aIm = values[row + start + 1];
      let bRe = values[row + ((start + 2) & mask)];
      let bIm = values[row + ((start + 3) & mask)];
      let cRe = values[row + ((start + 4) & mask)];
      let cIm = values[row + ((start + 5) & mask)];
      for (let at = 0; at < sums.length; at += 2) {
        const next = row + ((start + 6 + at) & mask);
        const dRe = values[next];
        const dIm = values[next + 1];
        const hRe = w0 * aRe + w1 * bRe + (w2 * cRe + w3 * dRe);
        const hIm = w0 * aIm + w1 * bIm + (w2 * cIm + w3 * dIm);
        sums[at] += re * hRe - im * hIm;
        sums[at + 1] += re * hIm + im * hRe;
        aRe = bRe;
        aIm = bIm;
        bRe = cRe;
        bIm = cIm;
        cRe = dRe;
        cIm = dIm;
      }
    }
    for (let t = 0; t < power.length; t++) power[t] = (sums[2 * t] ** 2 + sums[2 * t + 1] ** 2) / (norm || 1);
    visit(cell, power);
  });
}

export function match(
  problem: Problem,
  { values, frequencyHz, cells, order, groups, sectorSize }: NarrowbandMatch,
): Peaks {
  const peaks = blankPeaks(cells.length / 4, sectorSize, 1);
  const [score, y] = [new Float64Array(1), Float64Array.from(values)];
  eachCell(problem, cells, frequencyHz, (cell, _, weights) => {
    score[0] = 0;
    for (let g = 1, i = 0; g <= groups; g++) {
      let re = 0;
      let im = 0;
      let norm = 0;
      for (const end = Math.floor((g * order.length) / groups); i < end; i++) {
        const at = 2 * order[i];
        re += weights[at] * y[at] - weights[at + 1] * y[at + 1];
        im += weights[at] * y[at + 1] + weights[at + 1] * y[at];
        norm += weights[at] * weights[at] + weights[at + 1] * weights[at + 1];
      }
      score[0] += (re * re + im * im) / (norm || 1);
    }
    keepPeaks(peaks, Math.floor(cell / sectorSize), cell, score);
  });
  return peaks;
}
