// Symmetric positive matrices, stored row by row. Paths couple only to their neighbours in delay, so most rows start
// with zeros, and the factorisation skips those.
import { range } from 'd3-array';
import code from './cholesky.wasm';
import { lazyInstance } from './heap.ts';
import { dotProducts } from './products.ts';

const instance = lazyInstance<{
  factorise(matrix: number, n: number, starts: number): number;
  inverseColumn(factor: number, n: number, column: number, out: number): void;
}>(code);

/** The lower Cholesky factor, in place. False if the matrix is not positive definite. */
export function factorise(a: Float64Array, n: number): boolean {
  const { call, blocks } = instance();
  const matrix = blocks.copy('matrix', a);
  const isPositive = call.factorise(matrix, n, blocks.room('starts', 4 * n)) !== 0;
  a.set(blocks.heap.viewF64(matrix, a.length));
  return isPositive;
}

/** Solves L x = b in place. */
export function substituteForward(l: Float64Array, b: Float64Array): void {
  const n = b.length;
  for (let i = 0; i < n; i++) {
    let sum = b[i];
    for (let k = 0; k < i; k++) sum -= l[i * n + k] * b[k];
    b[i] = sum / l[i * n + i];
  }
}

/** Solves L^T x = b in place. */
export function substituteBack(l: Float64Array, b: Float64Array): void {
  const n = b.length;
  for (let i = n - 1; i >= 0; i--) {
    b[i] /= l[i * n + i];
    for (let k = 0; k < i; k++) b[k] -= l[i * n + k] * b[i];
  }
}

/** Solves L L^T x = b in place. */
export function substitute(l: Float64Array, b: Float64Array): void {
  substituteForward(l, b);
  substituteBack(l, b);
}

/** The rows and columns `kept` of an n x n matrix, with `damping` added to the diagonal. */
export function submatrix(a: Float64Array, n: number, kept: readonly number[], damping: number): Float64Array {
  const size = kept.length;
  const out = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) out[i * size + j] = a[kept[i] * n + kept[j]];
    out[i * size + i] += damping;
  }
  return out;
}

/** These columns of the inverse of L. */
export function inverseColumns(l: Float64Array, n: number, columns: readonly number[]): Float64Array[] {
  const { call, blocks } = instance();
  const [factor, out] = [blocks.copy('matrix', l), blocks.room('column', 8 * n)];
  return columns.map((column) => {
    call.inverseColumn(factor, n, column, out);
    return blocks.heap.readF64(out, n);
  });
}

/** The inverse of L L^T. */
export const inverseOf = (l: Float64Array, n: number): Float64Array => dotProducts(inverseColumns(l, n, range(n)));
