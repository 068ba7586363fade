import { Matrix } from 'ml-matrix';
import { range } from '../support/oracle.js';

/** Numbers between -1 and 1. */
export const signed = (random, count) => Float64Array.from(range(count), () => 2 * random() - 1);

/** A positive definite matrix with a unit diagonal, which is 0 more than `width` places from that. */
export function positiveMatrix(random, n, width = n) {
  const root = new Matrix(
    range(n).map((i) => {
      const row = signed(random, n).map((x, j) => (j === i ? 1 : j < i && i - j <= width ? x : 0));
      return Array.from(row, (x) => x / Math.hypot(...row));
    }),
  );
  return root.mmul(root.transpose());
}

export const flat = (matrix) => Float64Array.from(matrix.to1DArray());
