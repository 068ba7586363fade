// The inner products of pairs of Jacobians. A Jacobian stays on the device for as long as there is room for it.
import { roundUp } from '../../math/numbers.ts';
import type { MomentTables } from '../../model/band/lag-table.ts';
import type { Derivatives, Products } from '../device-work.ts';
import { freeOf, type Pair, packLags, placeIn } from '../jacobians.ts';
import { KERNELS, words } from './kernels.ts';
import { collectTotals, partLength } from './sums.ts';
import { runsOf, type Workspace } from './workspace.ts';

/** The floats of a `Tile` in gram.wgsl, and where its fields after the first start. */
const [TILE, OF_A, OF_B, MOMENTS] = [56, 32, 40, 48];
/** No buffer is larger than this, which a small card still holds, and that of the Jacobians has room for at least so many. */
const [MOST_BYTES, LEAST_SLOTS] = [2 ** 30, 32];

export class Grams {
  /** Where each Jacobian lies, those that were wanted longest ago first. */
  readonly #slots = new Map<Derivatives, number>();
  #capacity = 0;
  /** The kernel takes only the columns that are free, in quartets. */
  #quartets = 0;
  #tables?: MomentTables;

  constructor(private readonly space: Workspace) {}

  /** Undefined if the device has no room for them. */
  async of(tables: MomentTables, pairs: readonly Pair[]): Promise<Products[] | undefined> {
    const { space } = this;
    const rows = space.elements;
    const room = Math.min(MOST_BYTES, space.gpu.limits.bufferBytes);
    const jacobians = 24 * (tables[0].mask + 2) <= room && this.#hold(tables, new Set(pairs.flat()), room);
    if (!jacobians) return undefined;
    const lags = space.lastingTable('lags', tables, () => packLags(tables));
    const quartets = this.#quartets;
    const [tiles, size] = [quartets ** 2, TILE * quartets ** 2];
    const length = partLength(space, rows, pairs.length * tiles);
    const lanes = Math.ceil(rows / length);
    const products: Products[] = [];
    for (const { first, count } of runsOf(pairs.length, space.transferBytes / (4 * size * lanes))) {
      const some = pairs.slice(first, first + count);
      const fill = (parts: GPUBuffer): void => {
        const slots = Uint32Array.from(some.flat(), (jacobian) => this.#slots.get(jacobian) as number);
        space.run(KERNELS.gram, {
          params: { rows, quartets, lanes, shift: Math.clz32(tables[0].mask) },
          buffers: [jacobians, space.upload('pairs', slots, space.transferBytes / TILE), lags, parts],
          threads: count * tiles * lanes,
          words: 42 * length + TILE,
          flops: 400 * length,
        });
      };
      await collectTotals(space, { blocks: count * tiles, count: lanes, pairs: TILE / 2 }, fill, (totals) => {
        for (const [i, pair] of some.entries()) products.push(productsOf(pair, totals.subarray(size * i), quartets));
      });
    }
    await space.flush();
    return products;
  }

  /** Uploads those Jacobians that are not yet there, and gives their buffer. */
  #hold(tables: MomentTables, wanted: ReadonlySet<Derivatives>, room: number): GPUBuffer | undefined {
    const { space } = this;
    const slots = this.#slots;
    const quartets = Math.max(this.#quartets, ...[...wanted].map((each) => roundUp(freeOf(each).length, 4) / 4));
    const bytes = 16 * space.elements * (1 + 3 * quartets);
    const most = Math.floor(room / bytes);
    if (wanted.size > most || quartets === 0) return undefined;
    if (wanted.size > this.#capacity || quartets > this.#quartets || tables !== this.#tables) {
      slots.clear();
      this.#capacity = Math.min(most, Math.max(this.#capacity, LEAST_SLOTS, 2 * wanted.size));
      [this.#quartets, this.#tables] = [quartets, tables];
    }
    const buffer = space.buffer('jacobians', this.#capacity * bytes);
    const missing = [...wanted].filter((jacobian) => {
      const slot = slots.get(jacobian);
      if (slot !== undefined && slots.delete(jacobian)) slots.set(jacobian, slot);
      return slot === undefined;
    });
    const packed = words(missing.length > 0 ? bytes / 4 : 0);
    space.gpu.guard(() => {
      for (const jacobian of missing) {
        const [oldest, slot] = slots.size < this.#capacity ? [jacobian, slots.size] : [...slots][0];
        slots.delete(oldest);
        slots.set(jacobian, slot);
        packJacobian(jacobian, tables, packed);
        space.gpu.write(buffer, packed.u32, slot * bytes);
      }
    });
    return buffer;
  }
}

function packJacobian(jacobian: Derivatives, tables: MomentTables, { f32, u32 }: ReturnType<typeof words>): void {
  const { weights, delaysS } = jacobian.vector;
  const part = 4 * delaysS.length;
  for (let m = 0; m < delaysS.length; m++) {
    f32[4 * m] = weights[2 * m];
    f32[4 * m + 1] = weights[2 * m + 1];
    u32[4 * m + 2] = placeIn(tables[0], delaysS[m]);
  }
  freeOf(jacobian).forEach((i, n) => {
    const column = jacobian.columns[i];
    for (let from = 0, at = part * (1 + 3 * (n >> 2)) + (n & 3); from < column.length; from += 3, at += 4) {
      f32[at] = column[from];
      f32[at + part] = column[from + 1];
      f32[at + 2 * part] = column[from + 2];
    }
  });
}

function productsOf([a, b]: Pair, tiles: Float32Array, quartets: number): Products {
  const square = (n: number): number => tiles[MOMENTS + n] ** 2 + tiles[MOMENTS + 4 + n] ** 2;
  const tileAt = (m: number, n: number): number => TILE * (quartets * (n >> 2) + (m >> 2));
  return {
    strength: Math.sqrt(Math.max(square(0), square(1), square(2))),
    gram() {
      const width = a.columns.length;
      const gram = new Float64Array(2 * width * b.columns.length);
      const put = (i: number, j: number, at: number): void => {
        gram[2 * (width * j + i)] = tiles[at];
        gram[2 * (width * j + i) + 1] = tiles[at + 4];
      };
      const [ofA, ofB] = [freeOf(a), freeOf(b)];
      put(0, 0, MOMENTS);
      for (let m = 0; m < ofA.length; m++) put(ofA[m], 0, tileAt(m, 0) + OF_A + (m & 3));
      for (let n = 0; n < ofB.length; n++) {
        put(0, ofB[n], tileAt(0, n) + OF_B + (n & 3));
        for (let m = 0; m < ofA.length; m++) put(ofA[m], ofB[n], tileAt(m, n) + 8 * (n & 3) + (m & 3));
      }
      return gram;
    },
  };
}
