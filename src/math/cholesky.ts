// Symmetric positive matrices, stored row by row. Paths couple only to their neighbours in delay, so most rows start
// with zeros, and the factorisation skips those.

/** The lower Cholesky factor, in place. False if the matrix is not positive definite. */
export function factorise(a: Float64Array, n: number): boolean {
  const starts = new Int32Array(n);
  for (let i = 0; i < n; i++) {
    let start = 0;
    while (start < i && a[i * n + start] === 0) start++;
    starts[i] = start;
    for (let j = start; j <= i; j++) {
      let sum = a[i * n + j];
      for (let k = Math.max(start, starts[j]); k < j; k++) sum -= a[i * n + k] * a[j * n + k];
      if (j < i) a[i * n + j] = sum / a[j * n + j];
      else if (sum > 0) a[i * n + i] = Math.sqrt(sum);
      else return false;
    }
  }
  return true;
}

/** Solves L x = b in place. */
export function substituteForward(l: Float64Array, b: Float64Array): void {
  const n = b.length;
  const first = Math.max(
    0,
    b.findIndex((x) => x !== 0),
  );
  for (let i = first; i < n; i++) {
    let sum = b[i];
    for (let k = first; k < i; k++) sum -= l[i * n + k] * b[k];
    b[i] = sum / l[i * n + i];
  }
}

/** Solves L L^T x = b in place. */
export function substitute(l: Float64Array, b: Float64Array): void {
  const n = b.length;
  substituteForward(l, b);
  for (let i = n - 1; i >= 0; i--) {
    b[i] /= l[i * n + i];
    for (let k = 0; k < i; k++) b[k] -= l[i * n + k] * b[i];
  }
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

/** The inverse of L L^T. */
export function inverseOf(l: Float64Array, n: number): Float64Array {
  const columns = Array.from({ length: n }, (_, i) => {
    const column = new Float64Array(n);
    column[i] = 1;
    substituteForward(l, column);
    return column;
  });
  const inverse = new Float64Array(n * n);
  columns.forEach((a, i) => {
    for (let j = 0; j <= i; j++) {
      const b = columns[j];
      let sum = 0;
      for (let k = i; k < n; k++) sum += a[k] * b[k];
      inverse[i * n + j] = inverse[j * n + i] = sum;
    }
  });
  return inverse;
}
