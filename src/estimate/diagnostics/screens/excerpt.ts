// The part of a sounding that a screen reads. A fault of the sounder shows in a few dozen rows as well as in all.
import { range } from 'd3-array';
import { clamp } from '../../../math/numbers.ts';
import { spacingOf } from '../../../model/band/band.ts';
import type { Sounding } from '../../../model/sounding.ts';

/** So many samples are read, in no fewer and no more than so many rows. */
const EXCERPT = { samples: 12_000, leastRows: 16, mostRows: 48 };
/** A frequency is a spur or a null carrier if its power is this far from the median of so many points round it. */
const OUTLYING = { factor: 5, points: 25 };
/** A sweep with fewer points has too few delay cells for a signal to be told from noise. */
const LEAST_POINTS = 16;
/** No phase is followed across a gap of more steps than this. Wi-Fi's gap at the carrier has up to six. */
const WIDEST_GAP = 8;
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;

/** Up to `most` of the numbers below `count`. Any first few are spread evenly, and they follow no period of the array. */
export function spreadOver(count: number, most: number): number[] {
  const taken = new Set<number>();
  for (let i = 0; taken.size < Math.min(count, most); i++) taken.add(Math.floor(((i * GOLDEN_SECTION) % 1) * count));
  return [...taken];
}

/** A view of the samples of one pair of ports. */
export function rowOf({ samples, frequenciesHz }: Sounding, row: number): Float64Array {
  return samples.subarray(2 * row * frequenciesHz.length, 2 * (row + 1) * frequenciesHz.length);
}

export function someRows(sounding: Sounding): Float64Array[] {
  const points = sounding.frequenciesHz.length;
  const most = clamp(EXCERPT.samples / points, EXCERPT.leastRows, EXCERPT.mostRows);
  return spreadOver(sounding.samples.length / (2 * points), most).map((row) => rowOf(sounding, row));
}

/** Some points of a sweep, with no wide gap among them. */
export interface Stretch {
  readonly frequenciesHz: Float64Array;
  /** A copy of a row's samples at those points. */
  cut(row: Float64Array): Float64Array;
}

/** Parts these points of a sweep wherever they lie more than so many of its usual steps apart. */
export function runsOf(sweepHz: Float64Array, steps: number, points = range(sweepHz.length)): number[][] {
  const widestHz = steps * spacingOf(sweepHz).stepHz;
  const runs: number[][] = [];
  points.forEach((k, i) => {
    if (i === 0 || sweepHz[k] - sweepHz[points[i - 1]] > widestHz) runs.push([]);
    runs[runs.length - 1].push(k);
  });
  return runs;
}

function ordinaryPoints(rows: readonly Float64Array[]): number[] {
  const powers = new Float64Array(rows[0].length / 2);
  for (const row of rows) for (let i = 0; i < row.length; i++) powers[i >> 1] += row[i] * row[i];
  return range(powers.length).filter((k) => {
    const first = clamp(k - (OUTLYING.points >> 1), 0, Math.max(0, powers.length - OUTLYING.points));
    const end = Math.min(first + OUTLYING.points, powers.length);
    let [farBelow, farAbove] = [0, 0];
    for (let j = first; j < end; j++) {
      if (OUTLYING.factor * powers[j] <= powers[k]) farBelow++;
      if (powers[j] >= OUTLYING.factor * powers[k]) farAbove++;
    }
    return 2 * Math.max(farBelow, farAbove) < end - first;
  });
}

/** The stretches of the sweep that are long enough to test, without the frequencies that are outliers in these rows. */
export function stretchesOf(sweepHz: Float64Array, rows: readonly Float64Array[]): Stretch[] {
  return runsOf(sweepHz, WIDEST_GAP, ordinaryPoints(rows))
    .filter((run) => run.length >= LEAST_POINTS)
    .map((run) => ({
      frequenciesHz: Float64Array.from(run, (k) => sweepHz[k]),
      cut(row) {
        const values = new Float64Array(2 * run.length);
        for (let i = 0; i < values.length; i++) values[i] = row[2 * run[i >> 1] + (i & 1)];
        return values;
      },
    }));
}
