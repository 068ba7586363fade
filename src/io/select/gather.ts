// From the file's tensor to a matrix with a row for each pair of ports: the receiver's, then the transmitter's.
import { checkLimit } from '../limits.ts';
import type { Channel } from '../source.ts';
import { complexValues, offsetsOf, product, resident, stretch, type Tensor } from '../tensor.ts';
import type { Grid } from './element-matrix.ts';
import { type Layout, portAxes } from './layout.ts';
import type { Run } from './snapshots.ts';

/** The axes whose every combination is a row, from the slowest to the fastest. */
export function rowAxes(tensor: Tensor, layout: Layout): number[] {
  return [...portAxes(tensor, layout, 'receiver'), ...portAxes(tensor, layout, 'transmitter')];
}

/** Whether the samples are a copy, which may be written to, and not a view of the file. */
export function isCopy({ samples }: Grid, { tensor }: Channel): boolean {
  return samples.buffer !== tensor.re.buffer;
}

const IN_PARTS = ' Take a part with --snapshot FIRST:LAST, or cut it up with nearpath batch --burst.';

/** One snapshot (from 0), the mean of all, or a run of them one after another. */
export type Taking = number | 'mean' | Run;

/** Those `rows` of each snapshot, or all. It copies the samples once at most. */
export function gather({ label, tensor }: Channel, layout: Layout, taking: Taking, rows?: readonly number[]): Grid {
  const { axis, snapshotAxis } = layout;
  const axes = rowAxes(tensor, layout);
  const [all, points] = [product(axes.map((at) => tensor.shape[at])), tensor.shape[axis]];
  const whole = { first: 0, count: snapshotAxis === undefined ? 1 : tensor.shape[snapshotAxis] };
  const { first, count } =
    taking === 'mean' ? whole : typeof taking === 'number' ? { first: taking, count: 1 } : taking;
  const [each, averaged] = [rows?.length ?? all, taking === 'mean' ? count : 1];
  const elements = (each * count) / averaged;
  checkLimit('samples', elements * points, label, elements > each ? IN_PARTS : '');
  checkLimit('elements', all, label);
  checkLimit('points', points, label);
  const view = resident(snapshotAxis === undefined ? tensor : stretch(tensor, snapshotAxis, first, count));
  if (averaged === 1 && each === all && (rows?.every((row, i) => row === i) ?? true)) {
    const order = [...(snapshotAxis === undefined ? [] : [snapshotAxis]), ...axes, axis];
    return { samples: complexValues(view, order), elements, points };
  }
  const { strides, re, im } = view;
  const samples = new Float64Array(2 * elements * points);
  const starts = offsetsOf(view, axes);
  for (let sweep = 0; sweep < count; sweep++) {
    const shift = snapshotAxis === undefined ? 0 : sweep * strides[snapshotAxis];
    for (let row = 0, to = averaged > 1 ? 0 : 2 * sweep * each * points; row < each; row++) {
      for (let k = 0, from = starts[rows?.[row] ?? row] + shift; k < points; k++, from += strides[axis], to += 2) {
        samples[to] += re[from] / averaged;
        if (im) samples[to + 1] += im[from] / averaged;
      }
    }
  }
  return { samples, elements, points };
}
