// Operations on a complex matrix of elements by points.
import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { printable } from '../messages.ts';
import type { Channel } from '../source.ts';
import { axesOf, complexValues, pick, product } from '../tensor.ts';
import type { Layout } from './layout.ts';

/** [element][point][re, im]. Its samples may belong to the file's reader, so nothing writes to them. */
export interface Grid {
  readonly samples: Float64Array;
  readonly elements: number;
  readonly points: number;
}

/** One snapshot (from 0), or the mean of all. */
export function gather({ label, tensor }: Channel, { axis, snapshotAxis }: Layout, snapshot: number | 'mean'): Grid {
  const count = snapshotAxis === undefined ? 1 : tensor.shape[snapshotAxis];
  const points = tensor.shape[axis];
  const elements = product(tensor.shape) / count / points;
  checkLimit('samples', elements * points, label);
  checkLimit('length', Math.max(elements, points), label);
  const take = (index: number): Float64Array => {
    const view = snapshotAxis === undefined ? tensor : pick(tensor, snapshotAxis, index);
    return complexValues(view, axesOf(view, snapshotAxis !== undefined && snapshotAxis < axis ? axis - 1 : axis));
  };
  if (snapshot !== 'mean') return { samples: take(snapshot), elements, points };
  const samples = new Float64Array(2 * elements * points);
  for (let index = 0; index < count; index++) {
    const sweep = take(index);
    for (let i = 0; i < samples.length; i++) samples[i] += sweep[i] / count;
  }
  return { samples, elements, points };
}

export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

/** Those rows and columns, in that order. */
export function select(grid: Grid, rows: readonly number[], columns: readonly number[]): Grid {
  const whole = (chosen: readonly number[], count: number): boolean =>
    chosen.length === count && chosen.every((at, i) => at === i);
  if (whole(rows, grid.elements) && whole(columns, grid.points)) return grid;
  const samples = new Float64Array(2 * rows.length * columns.length);
  let to = 0;
  for (const row of rows) {
    for (const column of columns) {
      samples[to++] = grid.samples[2 * (row * grid.points + column)];
      samples[to++] = grid.samples[2 * (row * grid.points + column) + 1];
    }
  }
  return { samples, elements: rows.length, points: columns.length };
}

/** Multiplies by factors that have one row or all, and one column or all. */
export function multiply(grid: Grid, factors: Grid): Grid {
  const samples = new Float64Array(grid.samples.length);
  const [y, g, step] = [grid.samples, factors.samples, factors.points === 1 ? 0 : 2];
  for (let m = 0, at = 0; m < grid.elements; m++) {
    for (
      let k = 0, from = factors.elements === 1 ? 0 : 2 * m * factors.points;
      k < grid.points;
      k++, at += 2, from += step
    ) {
      samples[at] = y[at] * g[from] - y[at + 1] * g[from + 1];
      samples[at + 1] = y[at] * g[from + 1] + y[at + 1] * g[from];
    }
  }
  return { ...grid, samples };
}

export function conjugated(grid: Grid): Grid {
  const samples = grid.samples.slice();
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
export function mergeEqual(grid: Grid, frequenciesHz: Float64Array): { grid: Grid; frequenciesHz: Float64Array } {
  const starts = indices(grid.points).filter((k) => k === 0 || frequenciesHz[k] !== frequenciesHz[k - 1]);
  if (starts.length === grid.points) return { grid, frequenciesHz };
  const samples = new Float64Array(2 * grid.elements * starts.length);
  for (let i = 0; i < samples.length; i++) {
    const [m, run] = [Math.floor(i / 2 / starts.length), (i >> 1) % starts.length];
    const [first, end] = [starts[run], starts[run + 1] ?? grid.points];
    for (let k = first; k < end; k++) samples[i] += grid.samples[2 * (m * grid.points + k) + (i % 2)] / (end - first);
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
    const [, from, to = from] = /^(\d+)(?:[-:](\d+|end))?$/.exec(item) ?? [];
    const [first, last] = [Number(from), to === 'end' ? count : Number(to)];
    if (!(first >= 1 && first <= last && last <= count)) {
      throw new InputError(`--drop takes elements from 1 to ${count}, as in 3,17,40:45, not "${printable(item)}".`);
    }
    for (let m = first - 1; m < last; m++) dropped.add(m);
  }
  if (dropped.size === count) throw new InputError('--drop leaves no element.');
  return dropped;
}
