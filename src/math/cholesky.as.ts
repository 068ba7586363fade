// The kernels of cholesky.ts. Matrices are n x n, of float64, row by row.
import { add, addProduct, both, total } from './pairs.as';

export function dot(a: usize, b: usize, count: i32): f64 {
  let first = both(0);
  let second = first;
  for (; count >= 4; count -= 4, a += 32, b += 32) {
    first = addProduct(first, v128.load(a), v128.load(b));
    second = addProduct(second, v128.load(a, 16), v128.load(b, 16));
  }
  let sum = total(add(first, second));
  for (; count > 0; count--, a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

/** The number of zeros with which a row starts, up to `most`. */
function leadingZeros(row: usize, most: i32): i32 {
  let count = 0;
  while (count < most && load<f64>(row + 8 * count) === 0) count++;
  return count;
}

/** `starts` is room for n int32. */
export function factorise(matrix: usize, n: i32, starts: usize): bool {
  for (let i = 0; i < n; i++) {
    const row = matrix + 8 * n * i;
    const start = leadingZeros(row, i);
    store<i32>(starts + 4 * i, start);
    for (let j = start; j <= i; j++) {
      const other = matrix + 8 * n * j;
      const from = max(start, load<i32>(starts + 4 * j));
      const rest = load<f64>(row + 8 * j) - dot(row + 8 * from, other + 8 * from, j - from);
      if (j < i) store<f64>(row + 8 * j, rest / load<f64>(other + 8 * j));
      else if (rest > 0) store<f64>(row + 8 * j, Math.sqrt(rest));
      else return false;
    }
  }
  return true;
}

/** Writes the n numbers of one column of the inverse of a lower triangular matrix. */
export function inverseColumn(factor: usize, n: i32, column: i32, out: usize): void {
  memory.fill(out, 0, 8 * column);
  for (let i = column; i < n; i++) {
    const row = factor + 8 * n * i;
    const rest = (i === column ? 1.0 : 0.0) - dot(row + 8 * column, out + 8 * column, i - column);
    store<f64>(out + 8 * i, rest / load<f64>(row + 8 * i));
  }
}
