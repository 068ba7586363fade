import { type Blocks, type Instance, lazyInstance } from './heap.ts';
import { roundUp } from './numbers.ts';
import code from './products.wasm';

export interface Multiplying {
  productBlock(a: number, b: number, rowBytes: number, out: number, outBytes: number): void;
}

const instance = lazyInstance<Multiplying>(code);

/** [i][j]: the dot product of a[i] and b[j], which all have one length. Several times faster than one at a time. */
export function dotProducts(a: readonly Float64Array[], b: readonly Float64Array[] = a): Float64Array {
  const { blocks } = instance();
  const length = a[0]?.length ?? 0;
  const copied = (name: string, rows: readonly Float64Array[]): Rows => {
    const { first, bytes } = roomForRows(blocks, name, rows.length, length);
    for (const [i, row] of rows.entries()) blocks.heap.write(first + i * bytes, row);
    return [first, rows.length];
  };
  const own = copied('a', a);
  return productsIn(instance(), length, own, a === b ? own : copied('b', b));
}

/** Room in a module's memory for so many rows of that length: the first one's address, and the bytes of each. */
export function roomForRows(
  blocks: Blocks,
  name: string,
  rows: number,
  length: number,
): { first: number; bytes: number } {
  const bytes = 8 * roundUp(length, 2);
  return { first: blocks.room(name, bytes * roundUp(rows, 4)), bytes };
}

type Rows = readonly [first: number, count: number];

/** The same for rows that are in such rooms. */
export function productsIn(
  { call, blocks }: Instance<Multiplying>,
  length: number,
  a: Rows,
  b: Rows = a,
): Float64Array {
  const [rowBytes, outBytes] = [8 * roundUp(length, 2), 8 * roundUp(b[1], 4)];
  const out = blocks.room('products', outBytes * roundUp(a[1], 2));
  const { f64 } = blocks.heap;
  for (const [first, count] of length % 2 ? [a, b] : []) {
    for (let i = 0; i < count; i++) f64[(first + i * rowBytes) / 8 + length] = 0;
  }
  for (let i = 0; i < a[1]; i += 2) {
    for (let j = 0; j < (a === b ? i + 1 : b[1]); j += 4) {
      call.productBlock(a[0] + i * rowBytes, b[0] + j * rowBytes, rowBytes, out + i * outBytes + 8 * j, outBytes);
    }
  }
  const products = new Float64Array(a[1] * b[1]);
  for (let i = 0; i < a[1]; i++) {
    for (let j = 0; j < b[1]; j++) {
      products[i * b[1] + j] = f64[(a === b && j > i ? out + j * outBytes + 8 * i : out + i * outBytes + 8 * j) / 8];
    }
  }
  return products;
}
