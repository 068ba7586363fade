import { RADIANS_PER_DEGREE } from '../math/angles.ts';
import type { Pairing } from './options.ts';

export type Numbers =
  Float64Array | Float32Array | Int32Array | Uint32Array | Int16Array | Uint16Array | Int8Array | Uint8Array;

/** Which index runs fastest: the first in MATLAB, the last in NumPy. */
export type Order = 'first' | 'last';

/** A view of numbers as a file stores them. Slicing and transposing change only the view. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly offset: number;
  readonly re: Numbers;
  /** Indexed as `re` is. */
  readonly im?: Numbers;
  /** How the source's own language would flatten it, whatever the strides are. */
  readonly order: Order;
  /** Where the values are still in their file. `re` and `im` are then empty, and `resident` reads those in view. */
  readonly stored?: Stored;
}

/** Along each axis, the first index and how many. */
export type Box = readonly (readonly [first: number, count: number])[];

interface Stored {
  /** A view's strides and offset count through this shape, with the last index running fastest. */
  readonly shape: readonly number[];
  read(box: Box): Tensor;
}

export function product(shape: readonly number[]): number {
  return shape.includes(0) ? 0 : shape.reduce((a, b) => a * b, 1);
}

/** How many axes are longer than 1. */
export function rankOf(shape: readonly number[]): number {
  return shape.filter((length) => length > 1).length;
}

export function stridesOf(shape: readonly number[], storage: Order, step = 1): number[] {
  return shape.map((_, axis) => step * product(storage === 'first' ? shape.slice(0, axis) : shape.slice(axis + 1)));
}

/** Real values, or separate real and imaginary ones. */
export function planar(shape: readonly number[], order: Order, re: Numbers, im?: Numbers): Tensor {
  return { shape, strides: stridesOf(shape, order), offset: 0, re, im, order };
}

/** Complex values as [re, im] pairs. */
export function interleaved(shape: readonly number[], order: Order, pairs: Numbers): Tensor {
  return { shape, strides: stridesOf(shape, order, 2), offset: 0, re: pairs, im: pairs.subarray(1), order };
}

/** Values that are read a box at a time, so that a part of a long recording takes no more memory than that part. */
export function storedTensor(stored: Stored, order: Order, isComplex: boolean): Tensor {
  const none = new Float64Array(0);
  return { ...planar(stored.shape, 'last', none, isComplex ? none : undefined), order, stored };
}

/** The same view, with its values in memory. */
export function resident(view: Tensor): Tensor {
  const { stored, shape, strides, offset } = view;
  if (!stored) return view;
  const steps = stridesOf(stored.shape, 'last');
  const indicesAt = (place: number): number[] =>
    steps.map((step, axis) => Math.floor(place / step) % stored.shape[axis]);
  const [low, high] = [Math.min, Math.max].map((outer) =>
    indicesAt(strides.reduce((place, stride, axis) => place + outer(0, stride * (shape[axis] - 1)), offset)),
  );
  const part = stored.read(low.map((first, axis) => [first, high[axis] - first + 1]));
  const placeOf = (place: number): number =>
    indicesAt(place).reduce((sum, index, axis) => sum + (index - low[axis]) * part.strides[axis], part.offset);
  return {
    ...part,
    shape,
    order: view.order,
    offset: placeOf(offset),
    strides: strides.map((stride, axis) => (shape[axis] > 1 ? placeOf(offset + stride) - placeOf(offset) : 0)),
  };
}

/** The view at one index of an axis, without that axis. */
export function pick(tensor: Tensor, axis: number, index: number): Tensor {
  return {
    ...tensor,
    shape: tensor.shape.toSpliced(axis, 1),
    strides: tensor.strides.toSpliced(axis, 1),
    offset: tensor.offset + index * tensor.strides[axis],
  };
}

/** The view of `count` indices of an axis. */
export function stretch(tensor: Tensor, axis: number, first: number, count: number, step = 1): Tensor {
  return {
    ...tensor,
    shape: tensor.shape.with(axis, count),
    strides: tensor.strides.with(axis, tensor.strides[axis] * step),
    offset: tensor.offset + first * tensor.strides[axis],
  };
}

export function within(tensor: Tensor, box: Box): Tensor {
  return box.reduce((view, [first, count], axis) => stretch(view, axis, first, count), tensor);
}

/** The view with one axis split into several, of which the last runs fastest. */
export function splitAxis(tensor: Tensor, axis: number, lengths: readonly number[]): Tensor {
  return {
    ...tensor,
    shape: tensor.shape.toSpliced(axis, 1, ...lengths),
    strides: tensor.strides.toSpliced(axis, 1, ...stridesOf(lengths, 'last', tensor.strides[axis])),
  };
}

/** All axes from the slowest to the fastest in the source's own order, but with `inner` moved to the end. */
export function axesOf({ shape, order }: Tensor, inner?: number): number[] {
  const others = [...shape.keys()].filter((axis) => axis !== inner);
  if (order === 'first') others.reverse();
  return inner === undefined ? others : [...others, inner];
}

/** Where each combination of indices along `axes` starts, with the last of them running fastest. */
export function offsetsOf(tensor: Tensor, axes: readonly number[]): Float64Array {
  let starts = Float64Array.of(tensor.offset);
  for (const axis of axes) {
    const [outer, length, stride] = [starts, tensor.shape[axis], tensor.strides[axis]];
    starts = new Float64Array(outer.length * length);
    for (let i = 0; i < starts.length; i++) starts[i] = outer[Math.floor(i / length)] + (i % length) * stride;
  }
  return starts;
}

/** Where each run along the last of `axes` starts, with that run's length and stride. */
function runsOf(tensor: Tensor, axes: readonly number[]): { starts: Float64Array; length: number; stride: number } {
  const long = axes.filter((axis) => tensor.shape[axis] !== 1);
  const inner = long.pop();
  const starts = offsetsOf(tensor, long);
  if (inner === undefined) return { starts, length: 1, stride: 0 };
  return { starts, length: tensor.shape[inner], stride: tensor.strides[inner] };
}

/** The real parts, with the last of `axes` running fastest. */
export function realValues(tensor: Tensor, axes = axesOf(tensor)): Float64Array {
  if (tensor.stored) return realValues(resident(tensor), axes);
  const values = new Float64Array(product(tensor.shape));
  if (values.length === 0) return values;
  const { starts, length, stride } = runsOf(tensor, axes);
  let to = 0;
  for (const start of starts) for (let i = 0; i < length; i++) values[to++] = tensor.re[start + i * stride];
  return values;
}

/** [re, im] pairs, with the last of `axes` running fastest. It may be a view of the file: do not write to it. */
export function complexValues(tensor: Tensor, axes = axesOf(tensor)): Float64Array {
  if (tensor.stored) return complexValues(resident(tensor), axes);
  const { re, im } = tensor;
  const size = 2 * product(tensor.shape);
  if (size === 0) return new Float64Array(0);
  const { starts, length, stride } = runsOf(tensor, axes);
  const paired = im?.buffer === re.buffer && im.byteOffset === re.byteOffset + re.BYTES_PER_ELEMENT;
  if (paired && stride === 2 && starts.every((start, run) => start === tensor.offset + 2 * run * length)) {
    const run = re.subarray(tensor.offset, tensor.offset + size);
    // A view of a small part would keep the whole file in memory.
    return run instanceof Float64Array && 2 * run.byteLength > run.buffer.byteLength ? run : new Float64Array(run);
  }
  const values = new Float64Array(size);
  let to = 0;
  for (const start of starts) {
    for (let i = 0, from = start; i < length; i++, from += stride, to += 2) {
      values[to] = re[from];
      if (im) values[to + 1] = im[from];
    }
  }
  return values;
}

/** Joins two runs of real numbers into [re, im] pairs. */
export function joinPairs(first: ArrayLike<number>, second: ArrayLike<number>, pairing: Pairing): Float64Array {
  const values = new Float64Array(2 * first.length);
  const [decibels, toRadians] = [pairing.startsWith('db'), pairing.endsWith('deg') ? RADIANS_PER_DEGREE : 1];
  for (let i = 0; i < first.length; i++) {
    if (pairing === 'ri') {
      values[2 * i] = first[i];
      values[2 * i + 1] = second[i];
    } else {
      const magnitude = decibels ? 10 ** (first[i] / 20) : first[i];
      values[2 * i] = magnitude * Math.cos(second[i] * toRadians);
      values[2 * i + 1] = magnitude * Math.sin(second[i] * toRadians);
    }
  }
  return values;
}

/** The complex tensor of two real ones of one shape. */
export function joinTensors(first: Tensor, second: Tensor, pairing: Pairing): Tensor {
  if (first.stored || second.stored) {
    const read = (box: Box): Tensor =>
      joinTensors(resident(within(first, box)), resident(within(second, box)), pairing);
    return storedTensor({ shape: first.shape, read }, first.order, true);
  }
  const axes = axesOf(first);
  return interleaved(first.shape, first.order, joinPairs(realValues(first, axes), realValues(second, axes), pairing));
}

/** Gathers tensors of one shape along a new first axis, one at a time, so that only the result stays in memory. */
export function stacker(count: number, first: Tensor): { set(index: number, part: Tensor): void; done(): Tensor } {
  const [size, axes] = [2 * product(first.shape), axesOf(first)];
  const values = new Float64Array(count * size);
  let complex = false;
  return {
    set(index, part) {
      complex ||= part.im !== undefined;
      values.set(complexValues(part, axes), index * size);
    },
    done() {
      const { strides, re, im, order } = interleaved(first.shape, first.order, values);
      const shape = [count, ...first.shape];
      return { shape, strides: [size, ...strides], offset: 0, re, im: complex ? im : undefined, order };
    },
  };
}

/** The view without its axes of length 1. A single value keeps one axis. */
export function squeeze(tensor: Tensor): Tensor {
  const long = [...tensor.shape.keys()].filter((axis) => tensor.shape[axis] !== 1);
  if (long.length === 0) return { ...tensor, shape: [1], strides: [0] };
  return {
    ...tensor,
    shape: long.map((axis) => tensor.shape[axis]),
    strides: long.map((axis) => tensor.strides[axis]),
  };
}
