// From the file's tensor to a matrix with a row for each pair of ports: the receiver's, then the transmitter's.
import { checkLimit } from '../limits.ts';
import type { Channel } from '../source.ts';
import { complexValues, offsetsOf, pick, product, type Tensor } from '../tensor.ts';
import { type Grid, indices } from './element-matrix.ts';
import { type Layout, portAxes } from './layout.ts';

/** The axes whose every combination is a row, from the slowest to the fastest. */
export function rowAxes(tensor: Tensor, layout: Layout): number[] {
  return [...portAxes(tensor, layout, 'receiver'), ...portAxes(tensor, layout, 'transmitter')];
}

/** Whether the samples are a copy, which may be written to, and not a view of the file. */
export function isCopy({ samples }: Grid, { tensor }: Channel): boolean {
  return samples.buffer !== tensor.re.buffer;
}

/** One snapshot (from 0) or the mean of all, of those `rows` or of all. It copies the samples once at most. */
export function gather(
  { label, tensor }: Channel,
  layout: Layout,
  snapshot: number | 'mean',
  rows?: readonly number[],
): Grid {
  const { axis, snapshotAxis } = layout;
  const { shape, strides, re, im } = tensor;
  const axes = rowAxes(tensor, layout);
  const [all, points] = [product(axes.map((at) => shape[at])), shape[axis]];
  const elements = rows?.length ?? all;
  checkLimit('samples', elements * points, label);
  checkLimit('elements', all, label);
  checkLimit('points', points, label);
  const sweeps = snapshot === 'mean' ? indices(snapshotAxis === undefined ? 1 : shape[snapshotAxis]) : [snapshot];
  if (sweeps.length === 1 && elements === all && (rows?.every((row, i) => row === i) ?? true)) {
    const view = snapshotAxis === undefined ? tensor : pick(tensor, snapshotAxis, sweeps[0]);
    const order = [...axes, axis].map((at) => (snapshotAxis !== undefined && snapshotAxis < at ? at - 1 : at));
    return { samples: complexValues(view, order), elements, points };
  }
  const samples = new Float64Array(2 * elements * points);
  const starts = offsetsOf(tensor, axes);
  for (const sweep of sweeps) {
    const shift = snapshotAxis === undefined ? 0 : sweep * strides[snapshotAxis];
    for (let row = 0, to = 0; row < elements; row++) {
      for (let k = 0, from = starts[rows?.[row] ?? row] + shift; k < points; k++, from += strides[axis], to += 2) {
        samples[to] += re[from] / sweeps.length;
        if (im) samples[to + 1] += im[from] / sweeps.length;
      }
    }
  }
  return { samples, elements, points };
}
