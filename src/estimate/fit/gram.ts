// Inner products between two paths' Jacobians, in closed form. The sums over frequency come from the lag tables, so
// each product costs M terms in place of M K.
import type { Complex } from '../../math/complex.ts';
import type { MomentTables } from '../../model/band/lag-table.ts';
import { lookUp } from '../../model/band/lag-table.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import type { Column, Jacobian } from './jacobian.ts';
import { projection } from './jacobian.ts';

/**
 * [element][n][re, im]: the sum over frequency of x^n conj(a) b for n = 0, 1 and 2, with x as in the Jacobian.
 * The next call overwrites it.
 */
export function crossMoments(tables: MomentTables, a: SteeringVector, b: SteeringVector): Float64Array {
  if (crossScratch.length !== 6 * a.delaysS.length) crossScratch = new Float64Array(6 * a.delaysS.length);
  const out = crossScratch;
  const x = a.weights;
  const y = b.weights;
  for (let n = 0; n < 3; n++) {
    const table = tables[n];
    for (let m = 0, at = 2 * n; m < a.delaysS.length; m++, at += 6) {
      lookUp(table, a.delaysS[m] - b.delaysS[m], out, at);
      const pRe = x[2 * m] * y[2 * m] + x[2 * m + 1] * y[2 * m + 1];
      const pIm = x[2 * m] * y[2 * m + 1] - x[2 * m + 1] * y[2 * m];
      const rRe = out[at];
      out[at] = pRe * rRe - pIm * out[at + 1];
      out[at + 1] = pRe * out[at + 1] + pIm * rRe;
    }
  }
  return out;
}

let crossScratch = new Float64Array(0);
let momentScratch = new Float64Array(0);

/** The largest overlap of two steering vectors and their slopes in delay: 0 for unrelated paths, about 1 for equal ones. */
export function strengthOf(tables: MomentTables, a: SteeringVector, b: SteeringVector): number {
  const cross = crossMoments(tables, a, b);
  let largest = 0;
  for (let n = 0; n < 3; n++) {
    let re = 0;
    let im = 0;
    for (let at = 2 * n; at < cross.length; at += 6) {
      re += cross[at];
      im += cross[at + 1];
    }
    largest = Math.max(largest, Math.sqrt(re * re + im * im));
  }
  return largest;
}

/** The Gram matrix of two Jacobians, as [column of b][column of a]: the sum of conj(a) b over all samples. */
export function gramOf(tables: MomentTables, a: Jacobian, b: Jacobian): Complex[][] {
  const cross = crossMoments(tables, a.vector, b.vector);
  if (3 * momentScratch.length !== 2 * cross.length) momentScratch = new Float64Array((2 * cross.length) / 3);
  return b.columns.map((column) => {
    if (column.length === 0) return a.columns.map(() => ({ re: 0, im: 0 }));
    fillMomentsOf(column, cross, momentScratch);
    return a.columns.map((other) => projection(other, momentScratch));
  });
}

/** Writes the moments that a takes of a column of b, from their cross moments. */
export function fillMomentsOf(column: Column, cross: Float64Array, out: Float64Array): void {
  for (let c = 0, l = 0, at = 0; c < out.length; c += 4, l += 6, at += 3) {
    const re = column[at];
    const im = column[at + 1];
    const beta = column[at + 2];
    out[c] = re * cross[l] - im * cross[l + 1] + beta * cross[l + 3];
    out[c + 1] = re * cross[l + 1] + im * cross[l] - beta * cross[l + 2];
    out[c + 2] = re * cross[l + 2] - im * cross[l + 3] + beta * cross[l + 5];
    out[c + 3] = re * cross[l + 3] + im * cross[l + 2] - beta * cross[l + 4];
  }
}
