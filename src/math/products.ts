import { lazyInstance } from './heap.ts';
import { roundUp } from './numbers.ts';
import code from './products.wasm';

const instance = lazyInstance<{
  productBlock(a: number, b: number, rowBytes: number, out: number, outBytes: number): void;
}>(code);

/** [i][j]: the dot product of a[i] and b[j], which all have one length. Several times faster than one at a time. */
export function dotProducts(a: readonly Float64Array[], b: readonly Float64Array[] = a): Float64Array {
  const { call, blocks } = instance();
  const { heap } = blocks;
  const length = a[0]?.length ?? 0;
  const [rowBytes, outBytes] = [8 * roundUp(length, 2), 8 * roundUp(b.length, 4)];
  const copied = (name: string, rows: readonly Float64Array[]): number => {
    const address = blocks.room(name, rowBytes * roundUp(rows.length, 4));
    rows.forEach((row, i) => {
      heap.f64[(address + (i + 1) * rowBytes) / 8 - 1] = 0;
      heap.write(address + i * rowBytes, row);
    });
    return address;
  };
  const first = copied('a', a);
  const second = a === b ? first : copied('b', b);
  const out = blocks.room('products', outBytes * roundUp(a.length, 2));
  for (let i = 0; i < a.length; i += 2) {
    for (let j = 0; j < (a === b ? i + 1 : b.length); j += 4) {
      call.productBlock(first + i * rowBytes, second + j * rowBytes, rowBytes, out + i * outBytes + 8 * j, outBytes);
    }
  }
  const products = new Float64Array(a.length * b.length);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < b.length; j++) {
      products[i * b.length + j] =
        heap.f64[(a === b && j > i ? out + j * outBytes + 8 * i : out + i * outBytes + 8 * j) / 8];
    }
  }
  return products;
}
