// Inner products between two paths' Jacobians, in closed form. The sums over frequency come from the lag tables, so
// each product costs M terms in place of M K.
import type { Complex } from '../../math/complex.ts';
import { lazyInstance, type Taking } from '../../math/heap.ts';
import { roundUp } from '../../math/numbers.ts';
import type { MomentTables } from '../../model/band/lag-table.ts';
import { spectrumTables } from '../../model/path/factors/spectrum.ts';
import { loadPair, overlap } from '../../model/path/overlap.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import type { PathModel } from '../space/setup.ts';
import code from './gram.wasm';
import type { Column, Jacobian, Moments } from './jacobian.ts';

/** gram.as.ts explains the arguments, of which all but counts and factors are addresses. */
const kernels = lazyInstance<{
  cross: Taking<12>;
  projectorOfColumn: Taking<5>;
  projectorOfMoments: Taking<4>;
  productBlock: Taking<5>;
}>(code);

/** Columns are multiplied so many rows at a time, which the processor's cache holds. */
const RUN = 1024;

/** The tables for the products of two paths, which their spectra change. */
export const tablesOf = ({ tables, sounder, domain }: PathModel, a: SteeringVector, b: SteeringVector): MomentTables =>
  a.spectrum || b.spectrum ? spectrumTables(sounder.band, domain.window, a.spectrum, b.spectrum) : tables;

/** The sum of conj(a) b over all samples. */
export const productOf = (model: PathModel, a: SteeringVector, b: SteeringVector): Complex =>
  overlap(tablesOf(model, a, b)[0], a, b);

/** The addresses of the cross moments, and of their sums over the rows. */
function cross(tables: MomentTables, a: SteeringVector, b: SteeringVector): { moments: number; sums: number } {
  const { call, blocks } = kernels();
  const moments = blocks.room('cross moments', 48 * a.delaysS.length);
  const sums = blocks.room('sums', 48);
  call.cross(
    ...loadPair(blocks, a, b),
    blocks.table('plain', tables, () => tables[0].values),
    blocks.table('sloped', tables, () => tables[1].values),
    blocks.table('squared', tables, () => tables[2].values),
    tables[0].mask,
    tables[0].perSecond,
    moments,
    sums,
  );
  return { moments, sums };
}

/**
 * [element][n][re, im]: the sum over frequency of x^n conj(a) b for n = 0, 1 and 2, with x as in the Jacobian.
 * It holds only until the next call of a function here.
 */
export function crossMoments(model: PathModel, a: SteeringVector, b: SteeringVector): Float64Array {
  const { moments } = cross(tablesOf(model, a, b), a, b);
  return kernels().blocks.heap.viewF64(moments, 6 * a.delaysS.length);
}

/** The largest overlap of two steering vectors and their slopes in delay: 0 for unrelated paths, about 1 for equal ones. */
export function strengthOf(tables: MomentTables, a: SteeringVector, b: SteeringVector): number {
  const first = cross(tables, a, b).sums / 8;
  const { f64 } = kernels().blocks.heap;
  let largest = 0;
  for (let at = first; at < first + 6; at += 2) largest = Math.max(largest, f64[at] ** 2 + f64[at + 1] ** 2);
  return Math.sqrt(largest);
}

/** The Gram matrix of two Jacobians, as [column of b][column of a][re, im]: the sum of conj(a) b over all samples. */
export function gramOf(tables: MomentTables, a: Jacobian, b: Jacobian): Float64Array {
  const { call, blocks } = kernels();
  const { moments } = cross(tables, a.vector, b.vector);
  const own = blocks.room('column', 24 * RUN);
  return projections(a.columns, b.columns.length, (signal, first, rows, re, im) => {
    const column = b.columns[signal];
    if (column.length === 0) return false;
    blocks.heap.f64.set(runOf(column, first, rows), own / 8);
    call.projectorOfColumn(rows, own, moments + 48 * first, re, im);
    return true;
  });
}

/** [column][re, im]: the inner product of each column with the signal whose moments these are. */
export function projectionsOf(columns: readonly Column[], moments: Moments): Float64Array {
  const { call, blocks } = kernels();
  const own = blocks.room('moments', 8 * moments.length);
  blocks.heap.f64.set(moments, own / 8);
  return projections(columns, 1, (_, first, rows, re, im) => {
    call.projectorOfMoments(rows, own + 32 * first, re, im);
    return true;
  });
}

const runOf = (column: Column, first: number, rows: number): Column =>
  3 * rows === column.length ? column : column.subarray(3 * first, 3 * (first + rows));

/**
 * [signal][column][re, im]. `fill` writes a signal's two lists (gram.as.ts) for so many rows from the first, or gives
 * false if the signal is zero.
 */
function projections(
  columns: readonly Column[],
  signals: number,
  fill: (signal: number, first: number, rows: number, re: number, im: number) => boolean,
): Float64Array {
  const { call, blocks } = kernels();
  const free: number[] = [];
  for (let i = 0; i < columns.length; i++) if (columns[i].length > 0) free.push(i);
  const width = roundUp(free.length, 4);
  const lists = blocks.room('lists', 24 * RUN * (width + 2));
  const out = blocks.room('products', 64);
  const { f64 } = blocks.heap;
  const sums = new Float64Array(2 * columns.length * signals);
  const count = columns[free[0]].length / 3;
  for (let first = 0; first < count; first += RUN) {
    const rows = Math.min(RUN, count - first);
    const bytes = 8 * roundUp(3 * rows, 2);
    for (let list = 1; list <= width + 2; list++) f64[(lists + list * bytes) / 8 - 1] = 0;
    for (let n = 0; n < free.length; n++) f64.set(runOf(columns[free[n]], first, rows), (lists + (2 + n) * bytes) / 8);
    for (let signal = 0; signal < signals; signal++) {
      if (!fill(signal, first, rows, lists, lists + bytes)) continue;
      for (let n = 0; n < free.length; n++) {
        if (n % 4 === 0) call.productBlock(lists, lists + (2 + n) * bytes, bytes, out, 32);
        const at = 2 * (columns.length * signal + free[n]);
        sums[at] += f64[out / 8 + (n % 4)];
        sums[at + 1] += f64[out / 8 + 4 + (n % 4)];
      }
    }
  }
  return sums;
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
