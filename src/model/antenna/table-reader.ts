// Reads a table quickly. A table holds each frequency apart, and may be far too large to copy. So its points are gathered as
// they are first needed, with their frequencies side by side, and with those of a few ports if they are not many.
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { complexList, polar } from '../../math/complex.ts';
import { clamp } from '../../math/numbers.ts';
import { phasor } from '../../math/phasor.ts';
import type { Vector3 } from '../../math/vector.ts';
import { bracket, componentsOf, STENCIL_POINTS, Stencil, type Table, type TableValues } from './table.ts';
import { kernels, store } from './table-store.ts';

/** Ports are gathered in blocks, whose points have up to so many numbers. Those that look one way then share a sum. */
const POINT_NUMBERS = 64;
/** So many points in a row are gathered together, since they share a line of the processor's cache. */
const RUN = 8;
const turn = new Float64Array(2);

export class TableReader {
  readonly #components: readonly TableValues[];
  /** The table's frequencies that are needed. */
  readonly #used: readonly number[];
  /** For each frequency that is asked for: its place among those. */
  readonly #places: Float64Array;
  readonly #rows: Stencil;
  readonly #columns: Stencil;
  /** The direction that the stencils stand at. */
  readonly #towards = new Float64Array(3);
  /** [cos, sin] of each elevation, and of each azimuth. */
  readonly #rises: Float64Array;
  readonly #turns: Float64Array;
  /** The bytes of a number. Points are gathered as precisely as the table holds them. */
  readonly #size: 4 | 8;
  /** The numbers that a port has at a point, the ports in a block, and the runs in one row of azimuths. */
  readonly #width: number;
  readonly #block: number;
  readonly #runs: number;
  readonly #heap = kernels().blocks.heap;
  // Addresses in the store, of this generation. Each block has a list of where its runs were gathered, with 0 for the rest.
  #generation = -1;
  #slots: number[] = [];
  #indices = 0;
  #shares = 0;
  #sums = 0;
  /** The block whose sums those are, towards the stencils' direction. */
  #summed = -1;

  /**
   * `leadsS` is for a table whose phases are not referred to its ports: each port's position in the antenna's frame, over
   * the wave speed. That phase turns too fast to be interpolated, and holds only for far sources, so it is taken out.
   */
  constructor(
    private readonly table: Table,
    frequenciesHz: ArrayLike<number>,
    private readonly leadsS?: readonly Vector3[],
  ) {
    const brackets = Array.from(frequenciesHz, (f) => bracket(table.frequenciesHz, f));
    this.#used = [...new Set(brackets.flat().map(([knot]) => knot))].sort((a, b) => a - b);
    this.#places = Float64Array.from(brackets, ([[knot, share]]) => this.#used.indexOf(knot) + 1 - share);
    this.#components = componentsOf(table);
    this.#rows = new Stencil(table.elevationDeg, false);
    this.#columns = new Stencil(table.azimuthDeg, true);
    [this.#rises, this.#turns] = [table.elevationDeg, table.azimuthDeg].map((axis) =>
      complexList(axis.length, (i) => polar(1, axis[i] / 360)),
    );
    this.#size = this.#components[0] instanceof Float32Array ? 4 : 8;
    this.#width = 2 * this.#components.length * this.#used.length;
    this.#block = clamp(Math.floor(POINT_NUMBERS / this.#width), 1, table.ports ?? 1);
    this.#runs = Math.ceil(table.azimuthDeg.length / RUN);
  }

  /** Writes [frequency][component][re, im] of one of the table's ports, towards a direction in the antenna's frame. */
  read(port: number, x: number, y: number, z: number, out: Float64Array): void {
    if (this.#generation !== store.generation) this.#moveIn();
    const towards = this.#towards;
    if (x !== towards[0] || y !== towards[1] || z !== towards[2] || (x === 0 && y === 0)) this.#aim(x, y, z);
    const block = (port / this.#block) | 0;
    if (block !== this.#summed) this.#sum(block);
    const sums = this.#numbers;
    const first = ((this.#sums / this.#size) | 0) + (port - block * this.#block) * this.#width;
    const places = this.#places;
    const width = 2 * this.#components.length;
    for (let k = 0, at = 0; k < places.length; k++) {
      const below = places[k] | 0;
      const share = places[k] - below;
      for (let i = first + width * below, end = i + width; i < end; i++) {
        out[at++] = share ? sums[i] + share * (sums[i + width] - sums[i]) : sums[i];
      }
    }
    store.tidy(this.#heap);
  }

  /** Sums the stencil's points, and gathers those that it lacks. */
  #sum(block: number): void {
    this.#slots[block] ??= this.#emptySlots();
    const slots = this.#slots[block];
    const bytes = this.#size * this.#width * this.#block;
    const { sum } = kernels().call;
    for (;;) {
      const missing = sum(slots, this.#runs, this.#indices, this.#shares, bytes, this.#size === 4, this.#sums);
      if (missing < 0) break;
      const address = this.#gather(block, Math.floor(missing / this.#runs), RUN * (missing % this.#runs));
      this.#heap.i32[slots / 4 + missing] = address;
    }
    this.#summed = block;
  }

  get #numbers(): Float32Array | Float64Array {
    return this.#size === 4 ? this.#heap.f32 : this.#heap.f64;
  }

  #moveIn(): void {
    this.#generation = store.generation;
    this.#slots = [];
    this.#indices = store.take(this.#heap, 8 * STENCIL_POINTS);
    this.#shares = store.take(this.#heap, 16 * STENCIL_POINTS);
    this.#sums = store.take(this.#heap, this.#size * this.#width * this.#block);
    this.#towards.fill(0);
  }

  #emptySlots(): number {
    const count = this.#runs * this.table.elevationDeg.length;
    const address = store.take(this.#heap, 4 * count);
    this.#heap.i32.fill(0, address / 4, address / 4 + count);
    return address;
  }

  #aim(x: number, y: number, z: number): void {
    const rows = this.#rows;
    const columns = this.#columns;
    this.#towards[0] = x;
    this.#towards[1] = y;
    this.#towards[2] = z;
    this.#summed = -1;
    rows.moveTo(Math.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS_PER_DEGREE);
    columns.moveTo(Math.atan2(y, x) / RADIANS_PER_DEGREE);
    const { i32, f64 } = this.#heap;
    for (let i = 0, index = this.#indices >> 2, share = this.#shares >> 3; i < STENCIL_POINTS; i++) {
      i32[index + i] = rows.indices[i];
      i32[index + i + STENCIL_POINTS] = columns.indices[i];
      f64[share + i] = rows.shares[i];
      f64[share + i + STENCIL_POINTS] = columns.shares[i];
    }
  }

  /** Gathers a run as [point][port][frequency][component][re, im], and gives its address. */
  #gather(block: number, row: number, first: number): number {
    const { azimuthDeg, elevationDeg, frequenciesHz, ports = 1 } = this.table;
    const used = this.#used;
    const components = this.#components;
    const width = this.#width;
    const pointWidth = width * this.#block;
    const count = Math.min(RUN, azimuthDeg.length - first);
    const address = store.take(this.#heap, this.#size * count * pointWidth);
    const out = this.#numbers;
    const stride = 2 * elevationDeg.length * azimuthDeg.length;
    const [firstPort, start] = [block * this.#block, (address / this.#size) | 0];
    const endPort = Math.min(ports, firstPort + this.#block);
    // Ports and frequencies lie far apart. With them innermost, the processor waits for many of them at once.
    for (let part = 0; part < components.length; part++) {
      const values = components[part];
      for (let n = 0; n < count; n++) {
        let to = start + n * pointWidth + 2 * part;
        for (let port = firstPort; port < endPort; port++) {
          const corner = port * frequenciesHz.length * stride + 2 * (row * azimuthDeg.length + first + n);
          for (let k = 0; k < used.length; k++, to += 2 * components.length) {
            out[to] = values[corner + used[k] * stride];
            out[to + 1] = values[corner + used[k] * stride + 1];
          }
        }
      }
    }
    for (let port = firstPort; this.leadsS && port < endPort; port++) {
      for (let n = 0; n < count; n++)
        this.#referTo(this.leadsS[port], row, first + n, start + n * pointWidth + (port - firstPort) * width);
    }
    return address;
  }

  /** Refers the phases of the point that was gathered at `at` to a port with that lead. */
  #referTo(lead: Vector3, row: number, column: number, at: number): void {
    const out = this.#numbers;
    const level = lead[0] * this.#turns[2 * column] + lead[1] * this.#turns[2 * column + 1];
    const leadS = level * this.#rises[2 * row] + lead[2] * this.#rises[2 * row + 1];
    for (const knot of this.#used) {
      phasor(-leadS * this.table.frequenciesHz[knot], turn);
      for (const end = at + 2 * this.#components.length; at < end; at += 2) {
        const re = out[at];
        out[at] = re * turn[0] - out[at + 1] * turn[1];
        out[at + 1] = re * turn[1] + out[at + 1] * turn[0];
      }
    }
  }
}
