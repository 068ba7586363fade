// Each row's one weight for the whole band: the rms of its amplitudes, with the phase of their part that has some shape,
// [knot][re, im]. Amplitudes are [row][knot][re, im]. Those that vanish are raised, in place, to a least weight.
import { type Instance, lazyInstance } from '../../math/heap.ts';
import type { Knots } from './knots.ts';
import code from './weights.wasm';

export interface Weighing {
  weigh(rows: number, knots: number, amplitudes: number, shape: number, shares: number, weights: number): number;
}

const kernels = lazyInstance<Weighing>(code);

export function weightsOf(knots: Knots, amplitudes: Float64Array, shape: Float64Array): Float64Array {
  const [{ blocks }, rows] = [kernels(), amplitudes.length / shape.length];
  const address = blocks.copy('amplitudes', amplitudes);
  const { weights } = weighIn(kernels(), knots, rows, address, shape);
  amplitudes.set(blocks.heap.viewF64(address, amplitudes.length));
  return blocks.heap.readF64(weights, 2 * rows);
}

/** The same for amplitudes that are in a module's memory. Gives the weights' address, and their sum of squares. */
export function weighIn(
  { call, blocks }: Instance<Weighing>,
  { shares }: Knots,
  rows: number,
  amplitudes: number,
  shape: Float64Array,
): { weights: number; energy: number } {
  const weights = blocks.room('weights', 16 * rows);
  const tables = [blocks.copy('shape', shape), blocks.copy('shares', shares)] as const;
  return { weights, energy: call.weigh(rows, shape.length / 2, amplitudes, ...tables, weights) };
}
