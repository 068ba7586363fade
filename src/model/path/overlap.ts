// Inner products of paths in closed form. The sum over frequency depends only on a difference of delays, so it is
// tabulated once, and a product costs M look-ups in place of M K terms.
import type { Complex } from '../../math/complex.ts';
import type { LagTable } from '../band/lag-table.ts';
import { lookUp } from '../band/lag-table.ts';
import type { SteeringVector } from './steering-vector.ts';

const r = new Float64Array(2);

/** The sum of conj(a) b over all samples, weighted as the table is. */
export function overlap(table: LagTable, a: SteeringVector, b: SteeringVector): Complex {
  const x = a.weights;
  const y = b.weights;
  let re = 0;
  let im = 0;
  for (let m = 0; m < a.delaysS.length; m++) {
    lookUp(table, a.delaysS[m] - b.delaysS[m], r, 0);
    const pRe = x[2 * m] * y[2 * m] + x[2 * m + 1] * y[2 * m + 1];
    const pIm = x[2 * m] * y[2 * m + 1] - x[2 * m + 1] * y[2 * m];
    re += pRe * r[0] - pIm * r[1];
    im += pRe * r[1] + pIm * r[0];
  }
  return { re, im };
}
