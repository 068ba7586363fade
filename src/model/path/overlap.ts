// Inner products of paths in closed form. The sum over frequency depends only on a difference of delays, so it is
// tabulated once, and a product costs M look-ups in place of M K terms.
import type { Complex } from '../../math/complex.ts';
import { type Blocks, lazyInstance, type Taking } from '../../math/heap.ts';
import type { LagTable } from '../band/lag-table.ts';
import code from './overlap.wasm';
import type { SteeringVector } from './steering-vector.ts';

const kernels = lazyInstance<{ overlap: Taking<9> }>(code);

/** The arguments with which a kernel on two steering vectors starts: the rows, and the weights and delays of each. */
export function loadPair(
  blocks: Blocks,
  a: SteeringVector,
  b: SteeringVector,
): [number, number, number, number, number] {
  return [
    a.delaysS.length,
    blocks.table('first weights', a.weights, () => a.weights),
    blocks.table('first delays', a.delaysS, () => a.delaysS),
    blocks.table('second weights', b.weights, () => b.weights),
    blocks.table('second delays', b.delaysS, () => b.delaysS),
  ];
}

/** The sum of conj(a) b over all samples, weighted as the table is. */
export function overlap(table: LagTable, a: SteeringVector, b: SteeringVector): Complex {
  const { call, blocks } = kernels();
  const out = blocks.room('sum', 16);
  call.overlap(
    ...loadPair(blocks, a, b),
    blocks.table('table', table, () => table.values),
    table.mask,
    table.perSecond,
    out,
  );
  return { re: blocks.heap.f64[out / 8], im: blocks.heap.f64[out / 8 + 1] };
}
