// The inner products of pairs of Jacobians, laid out as assembly/gram.as.ts describes.
import type { MomentTables } from '../../model/band/lag-table.ts';
import type { Derivatives, Products } from '../device-work.ts';
import { freeOf, type Pair, packLags, placeIn } from '../jacobians.ts';
import type { Machine } from './machine.ts';
import type { Samples } from './samples.ts';

/** The bytes of one quad in a list. */
const ENTRY = 48;
/** Pairs are taken in turns whose Jacobians have about so many bytes. */
const MOST_BYTES = 2 ** 25;
/** So many pairs times rows repay a thread's start, as `SAMPLES_A_THREAD` do. */
const WORK_A_THREAD = 2 ** 16;

export function products(samples: Samples, tables: MomentTables, pairs: readonly Pair[], least: number): Products[] {
  const found: Products[] = [];
  samples.machine.pool.hire(Math.floor((pairs.length * samples.rows) / WORK_A_THREAD));
  while (found.length < pairs.length) {
    const places = new Map<Derivatives, number>();
    let [end, bytes] = [found.length, 0];
    for (; end < pairs.length && bytes < MOST_BYTES; end++) {
      for (const jacobian of pairs[end]) {
        if (places.has(jacobian)) continue;
        places.set(jacobian, bytes);
        bytes += ENTRY * samples.quads * jacobian.columns.length;
      }
    }
    found.push(...inOneTurn(samples, tables, pairs.slice(found.length, end), least, { places, bytes }));
  }
  return found;
}

/** `places` are the Jacobians' offsets among their `bytes`. */
function inOneTurn(
  { machine, blocks, quads }: Samples,
  tables: MomentTables,
  pairs: readonly Pair[],
  least: number,
  { places, bytes }: { places: ReadonlyMap<Derivatives, number>; bytes: number },
): Products[] {
  const { heap, common } = machine;
  const lags = common.table('lags', tables, () => packLags(tables));
  const own = blocks.table('own column', blocks, () => new Float32Array(12 * quads).map((_, i) => +(i % 12 < 4)));
  const free = new Map([...places.keys()].map((jacobian) => [jacobian, [0, ...freeOf(jacobian)]]));
  const columnsOf = (jacobian: Derivatives): number[] => free.get(jacobian) as number[];
  const starts = [0];
  for (const [a, b] of pairs) starts.push(starts[starts.length - 1] + 6 + 2 * a.columns.length * b.columns.length);
  const first = common.room('jacobians', bytes);
  const [list, output] = [common.room('pairs', 20 * pairs.length), common.room('output', 8 * starts[pairs.length])];
  for (const [jacobian, place] of places) pack(machine, first + place, quads, jacobian, tables);
  for (const [i, pair] of pairs.entries()) {
    const fields = pair.flatMap((each) => [first + (places.get(each) as number), columnsOf(each).length - 1]);
    heap.i32.set([...fields, output + 8 * starts[i]], list / 4 + 5 * i);
  }
  heap.f64.fill(0, output / 8, output / 8 + starts[pairs.length]);
  const job = { tasks: pairs.length, scratchBytes: 2 * ENTRY * quads + 2 ** 12 };
  machine.run('gram', job, list, quads, lags, Math.clz32(tables[0].mask), own, least);
  const sums = heap.readF64(output, starts[pairs.length]);
  return pairs.map(([a, b], i) => {
    const square = (n: number): number => sums[starts[i] + 2 * n] ** 2 + sums[starts[i] + 2 * n + 1] ** 2;
    return {
      strength: Math.sqrt(Math.max(square(0), square(1), square(2))),
      gram() {
        const gram = new Float64Array(2 * a.columns.length * b.columns.length);
        let from = starts[i] + 6;
        for (const j of columnsOf(b)) {
          for (const column of columnsOf(a)) {
            gram[2 * (a.columns.length * j + column)] = sums[from++];
            gram[2 * (a.columns.length * j + column) + 1] = sums[from++];
          }
        }
        return gram;
      },
    };
  });
}

/** Writes a Jacobian's lists from that address on. The lanes beyond its last row are 0. */
function pack(
  { heap, call }: Machine,
  first: number,
  quads: number,
  jacobian: Derivatives,
  [table]: MomentTables,
): void {
  const { weights, delaysS } = jacobian.vector;
  const { f32, i32 } = heap;
  const columns = freeOf(jacobian).map((i) => jacobian.columns[i]);
  const listAt = (n: number): number => (first + ENTRY * n * quads) / 4;
  for (let n = 1; n <= columns.length + 1; n++) f32.fill(0, listAt(n) - ENTRY / 4, listAt(n));
  for (let m = 0, at = listAt(0); m < delaysS.length; m++, at += 3) {
    f32[at] = weights[2 * m];
    f32[at + 1] = weights[2 * m + 1];
    i32[at + 2] = placeIn(table, delaysS[m]);
  }
  for (const [n, column] of columns.entries()) f32.set(column, listAt(n + 1));
  call.toLanes(first, (columns.length + 1) * quads);
}
