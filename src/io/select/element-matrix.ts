// Operations on a complex matrix of elements by points.
import { InputError } from '../../errors.ts';
import { printable } from '../messages.ts';

/**
 * [row][point][re, im], with a row for each element, or for each pair of ports. Its samples may be the file's own, so
 * the operations below make new ones. With `inPlace`, which is for samples that are a copy already, they reuse them.
 */
export interface Grid {
  readonly samples: Float64Array;
  readonly elements: number;
  readonly points: number;
}

export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

/** Those rows and columns, in that order. In place, the rows must ascend. */
export function select(grid: Grid, rows: readonly number[], columns: readonly number[], inPlace = false): Grid {
  const whole = (chosen: readonly number[], count: number): boolean =>
    chosen.length === count && chosen.every((at, i) => at === i);
  if (whole(rows, grid.elements) && whole(columns, grid.points)) return grid;
  const samples = roomFor(grid, rows.length * columns.length, inPlace);
  const line = new Float64Array(2 * columns.length);
  rows.forEach((row, m) => {
    for (let k = 0; k < columns.length; k++) {
      line[2 * k] = grid.samples[2 * (row * grid.points + columns[k])];
      line[2 * k + 1] = grid.samples[2 * (row * grid.points + columns[k]) + 1];
    }
    samples.set(line, m * line.length);
  });
  return { samples, elements: rows.length, points: columns.length };
}

/** Where an operation on the grid puts its `count` samples. */
export function roomFor({ samples }: Grid, count: number, inPlace = false): Float64Array {
  return inPlace ? samples.subarray(0, 2 * count) : new Float64Array(2 * count);
}

/** Factors with one column or all. Each row of the samples takes the row that `rowOf` names: its own, or the only one. */
export interface Factors extends Grid {
  readonly rowOf?: (row: number) => number;
}

export function multiply(grid: Grid, factors: Factors, inPlace = false): Grid {
  const samples = roomFor(grid, grid.elements * grid.points, inPlace);
  const [y, g, step] = [grid.samples, factors.samples, factors.points === 1 ? 0 : 2];
  for (let m = 0, at = 0; m < grid.elements; m++) {
    const row = factors.rowOf?.(m) ?? (factors.elements === 1 ? 0 : m);
    for (let k = 0, from = 2 * row * factors.points; k < grid.points; k++, at += 2, from += step) {
      const re = y[at] * g[from] - y[at + 1] * g[from + 1];
      samples[at + 1] = y[at] * g[from + 1] + y[at + 1] * g[from];
      samples[at] = re;
    }
  }
  return { ...grid, samples };
}

export function conjugated(grid: Grid, inPlace = false): Grid {
  const samples = inPlace ? grid.samples : grid.samples.slice();
  for (let i = 1; i < samples.length; i += 2) samples[i] = -samples[i];
  return { ...grid, samples };
}

/** exp(-j 2 pi f delay) at each frequency, as one row. */
export function delayFactors(frequenciesHz: Float64Array, delayS: number, size = 1): Grid {
  const samples = Float64Array.from({ length: 2 * frequenciesHz.length }, (_, i) => {
    const angle = -2 * Math.PI * ((frequenciesHz[i >> 1] * delayS) % 1);
    return size * (i % 2 ? Math.sin(angle) : Math.cos(angle));
  });
  return { samples, elements: 1, points: frequenciesHz.length };
}

/** Averages each run of columns that share a frequency. The frequencies ascend. */
export function mergeEqual(
  grid: Grid,
  frequenciesHz: Float64Array,
  inPlace = false,
): { grid: Grid; frequenciesHz: Float64Array } {
  const starts = indices(grid.points).filter((k) => k === 0 || frequenciesHz[k] !== frequenciesHz[k - 1]);
  if (starts.length === grid.points) return { grid, frequenciesHz };
  const samples = roomFor(grid, grid.elements * starts.length, inPlace);
  for (let i = 0; i < samples.length; i++) {
    const [m, run] = [Math.floor(i / 2 / starts.length), (i >> 1) % starts.length];
    const [first, end] = [starts[run], starts[run + 1] ?? grid.points];
    let mean = 0;
    for (let k = first; k < end; k++) mean += grid.samples[2 * (m * grid.points + k) + (i % 2)] / (end - first);
    samples[i] = mean;
  }
  return {
    grid: { samples, elements: grid.elements, points: starts.length },
    frequenciesHz: Float64Array.from(starts, (k) => frequenciesHz[k]),
  };
}

/** Whether a run of samples holds nothing but zeros and NaN. */
export function isBlank({ samples }: Grid, first: number, count: number, step: number): boolean {
  for (let i = 0, at = 2 * first; i < count; i++, at += 2 * step) if (samples[at] || samples[at + 1]) return false;
  return true;
}

/** The elements, from 0, that --drop lists from 1. */
export function parseDrop(text: string | number | undefined, count: number): Set<number> {
  const dropped = new Set<number>();
  for (const item of String(text ?? '')
    .replace(/ *([-:]) */g, '$1')
    .match(/[^\s,;[\]]+/g) ?? []) {
    const [, from, step = 1, to = from] = /^(\d+)(?:(?:-|:(?:([1-9]\d*):)?)(\d+|end))?$/.exec(item) ?? [];
    const [first, last] = [Number(from), to === 'end' ? count : Number(to)];
    if (!(first >= 1 && first <= last && last <= count)) {
      throw new InputError(`--drop takes elements from 1 to ${count}, as in 3,17,40:45, not "${printable(item)}".`);
    }
    for (let m = first - 1; m < last; m += Number(step)) dropped.add(m);
  }
  if (dropped.size === count) throw new InputError('--drop leaves no element.');
  return dropped;
}
