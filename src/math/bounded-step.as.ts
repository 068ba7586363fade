// The kernel of bounded-step.ts, in float64.
import { dot, factorise } from './cholesky.as';

function at(list: usize, i: i32): f64 {
  return load<f64>(list + 8 * i);
}

/** Solves L L^T x = b in place. */
function substitute(l: usize, n: i32, b: usize): void {
  for (let i = 0; i < n; i++) store<f64>(b + 8 * i, (at(b, i) - dot(l + 8 * n * i, b, i)) / at(l, n * i + i));
  for (let i = n - 1; i >= 0; i--) {
    const x = at(b, i) / at(l, n * i + i);
    store<f64>(b + 8 * i, x);
    for (let k = 0; k < i; k++) store<f64>(b + 8 * k, at(b, k) - at(l, n * i + k) * x);
  }
}

/**
 * Pins each number that passes a bound there, and solves again for the others. Gives the gain of the step x, or -1 if
 * the matrix is not positive. model: the Hessian, and then the gradient and both bounds. work: room for n (n + 2).
 */
export function solveWithin(model: usize, n: i32, damping: f64, work: usize, x: usize): f64 {
  const gradient = model + 8 * n * n;
  const low = gradient + 8 * n;
  const high = low + 8 * n;
  const solved = work + 8 * n * n;
  const free = solved + 8 * n;
  let count = 0;
  for (let i = 0; i < n; i++) {
    store<f64>(x + 8 * i, 0);
    if (at(gradient, i) > 0 ? at(high, i) > 0 : at(low, i) < 0) store<i32>(free + 4 * count++, i);
  }
  for (let pass = 0; pass < 4; pass++) {
    for (let i = 0; i < count; i++) store<f64>(x + 8 * load<i32>(free + 4 * i), 0);
    for (let i = 0; i < count; i++) {
      const own = load<i32>(free + 4 * i);
      const row = model + 8 * n * own;
      for (let j = 0; j <= i; j++) {
        store<f64>(work + 8 * (count * i + j), at(row, load<i32>(free + 4 * j)) + (j === i ? damping : 0));
      }
      store<f64>(solved + 8 * i, at(gradient, own) - (pass > 0 ? dot(row, x, n) : 0));
    }
    if (!factorise(work, count, free + 4 * n)) return -1;
    substitute(work, count, solved);
    let inside = 0;
    for (let i = 0; i < count; i++) {
      const own = load<i32>(free + 4 * i);
      store<f64>(x + 8 * own, min(at(high, own), max(at(low, own), at(solved, i))));
      if (at(x, own) === at(solved, i)) store<i32>(free + 4 * inside++, own);
    }
    if (inside === count) break;
    count = inside;
  }
  let gain: f64 = 0;
  for (let i = 0; i < n; i++) gain += at(x, i) * (2 * at(gradient, i) - dot(model + 8 * n * i, x, n));
  return gain;
}
