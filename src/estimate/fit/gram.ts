// Inner products of two paths' responses and derivatives, in closed form.
import { lookUp } from '../../model/band/lag-table.ts';
import type { Atom } from '../../model/path/steering-vector.ts';
import { type Basis, COLUMNS, type MomentTables, projections, ROW } from './basis.ts';

let scratch = new Float64Array(0);
let applied = new Float64Array(0);

/**
 * The largest overlap of two responses and their slopes in delay: from 0 for unrelated paths to 1 for equal ones.
 * It leaves conj(a) b R_n in the scratch array, for each element and each of the three tables.
 */
export function strengthOf(tables: MomentTables, a: Atom, b: Atom): number {
  if (scratch.length !== 6 * a.delaysS.length) scratch = new Float64Array(6 * a.delaysS.length);
  const out = scratch;
  const x = a.weights;
  const y = b.weights;
  let size = 0;
  for (let n = 0; n < 3; n++) {
    const table = tables[n];
    let re = 0;
    let im = 0;
    for (let m = 0, at = 2 * n; m < a.delaysS.length; m++, at += 6) {
      lookUp(table, a.delaysS[m] - b.delaysS[m], out, at);
      const pRe = x[2 * m] * y[2 * m] + x[2 * m + 1] * y[2 * m + 1];
      const pIm = x[2 * m] * y[2 * m + 1] - x[2 * m + 1] * y[2 * m];
      const rRe = out[at];
      out[at] = pRe * rRe - pIm * out[at + 1];
      out[at + 1] = pRe * out[at + 1] + pIm * rRe;
      re += out[at];
      im += out[at + 1];
    }
    size = Math.max(size, Math.sqrt(re * re + im * im));
  }
  return size;
}

/** [column of a][column of b][re, im]. */
export function gramOf(tables: MomentTables, a: Basis, b: Basis): Float64Array {
  strengthOf(tables, a.atom, b.atom);
  const entries = new Float64Array(2 * COLUMNS * COLUMNS);
  if (applied.length !== 4 * a.atom.delaysS.length) applied = new Float64Array(4 * a.atom.delaysS.length);
  for (let j = 0; j < COLUMNS; j++) {
    applyColumn(scratch, b.factors, j, applied);
    const column = projections(a, applied);
    for (let i = 0; i < COLUMNS; i++) {
      entries[2 * (i * COLUMNS + j)] = column[2 * i];
      entries[2 * (i * COLUMNS + j) + 1] = column[2 * i + 1];
    }
  }
  return entries;
}

/** The moments that a's atom would take of column j of b. */
function applyColumn(lags: Float64Array, factors: Float64Array, j: number, out: Float64Array): void {
  for (let c = 0, l = 0, at = 3 * j; c < out.length; c += 4, l += 6, at += ROW) {
    const re = factors[at];
    const im = factors[at + 1];
    const beta = factors[at + 2];
    out[c] = re * lags[l] - im * lags[l + 1] + beta * lags[l + 3];
    out[c + 1] = re * lags[l + 1] + im * lags[l] - beta * lags[l + 2];
    out[c + 2] = re * lags[l + 2] - im * lags[l + 3] + beta * lags[l + 5];
    out[c + 3] = re * lags[l + 3] + im * lags[l + 2] - beta * lags[l + 4];
  }
}
