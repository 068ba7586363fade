// Reads a table quickly. A table holds each frequency apart, and may be far too large to copy. So where many frequencies are
// read, the points are gathered as they are first needed, with their frequencies side by side.
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { complexList, polar } from '../../math/complex.ts';
import { phasor } from '../../math/phasor.ts';
import type { Vector3 } from '../../math/vector.ts';
import { bracket, componentsOf, STENCIL_POINTS, Stencil, type Table, type TableValues } from './table.ts';

/** What is gathered is forgotten once it has so many numbers. */
const MOST_GATHERED = 2 ** 25;
const turn = new Float64Array(2);

type Numbers = Float32Array | Float64Array;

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
  /** [port][x, y, z]. */
  readonly #leadsS: Float64Array;
  /** As precise as the table. It is empty for one frequency, and takes memory only as far as it is filled. */
  readonly #gathered: Numbers;
  #end = 1;
  /** For each of the table's ports, where each point was gathered; 0 if it was not. */
  #slots: Int32Array[] = [];
  readonly #sums: Float64Array;
  readonly #starts = new Int32Array(STENCIL_POINTS);

  /**
   * `leadsS` is for a table whose phases are not referred to its ports: each port's position in the antenna's frame, over
   * the wave speed. That phase turns too fast to be interpolated, and holds only for far sources, so it is taken out.
   */
  constructor(
    private readonly table: Table,
    frequenciesHz: ArrayLike<number>,
    leadsS?: readonly Vector3[],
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
    this.#leadsS = leadsS ? Float64Array.from(leadsS.flat()) : new Float64Array(3 * (table.ports ?? 1));
    this.#sums = new Float64Array(2 * this.#components.length * this.#used.length);
    const points = (table.ports ?? 1) * table.elevationDeg.length * table.azimuthDeg.length;
    const room = Math.min(points * this.#sums.length, MOST_GATHERED) + STENCIL_POINTS ** 2 * this.#sums.length + 1;
    const Kind = this.#components[0] instanceof Float32Array ? Float32Array : Float64Array;
    this.#gathered = new Kind(frequenciesHz.length > 1 ? room : 0);
  }

  /** Writes [frequency][component][re, im] of one of the table's ports, towards a direction in the antenna's frame. */
  read(port: number, x: number, y: number, z: number, out: Float64Array): void {
    const towards = this.#towards;
    if (x !== towards[0] || y !== towards[1] || z !== towards[2] || (x === 0 && y === 0)) {
      towards[0] = x;
      towards[1] = y;
      towards[2] = z;
      this.#rows.moveTo(Math.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS_PER_DEGREE);
      this.#columns.moveTo(Math.atan2(y, x) / RADIANS_PER_DEGREE);
    }
    const sums = this.#sums;
    for (let i = 0; i < sums.length; i++) sums[i] = 0;
    if (this.#gathered.length > 0) this.#sumGathered(port);
    else this.#sumInPlace(port);
    const places = this.#places;
    const width = 2 * this.#components.length;
    for (let k = 0, at = 0; k < places.length; k++) {
      const below = places[k] | 0;
      const share = places[k] - below;
      for (let i = width * below; i < width * (below + 1); i++) {
        out[at++] = share ? sums[i] + share * (sums[i + width] - sums[i]) : sums[i];
      }
    }
  }

  #sumInPlace(port: number): void {
    const rows = this.#rows;
    const columns = this.#columns;
    for (let i = 0; i < STENCIL_POINTS; i++) {
      if (rows.shares[i] !== 0) {
        for (let j = 0; j < STENCIL_POINTS; j++) {
          const share = rows.shares[i] * columns.shares[j];
          if (share !== 0) this.#addPoint(port, rows.indices[i], columns.indices[j], share, this.#sums, 0);
        }
      }
    }
  }

  #sumGathered(port: number): void {
    const rows = this.#rows;
    const columns = this.#columns;
    const starts = this.#starts;
    const { length } = this.table.azimuthDeg;
    if (this.#end > MOST_GATHERED) {
      this.#gathered.fill(0);
      [this.#slots, this.#end] = [[], 1];
    }
    this.#slots[port] ??= new Int32Array(length * this.table.elevationDeg.length);
    const slots = this.#slots[port];
    for (let i = 0; i < STENCIL_POINTS; i++) {
      if (rows.shares[i] === 0) continue;
      for (let j = 0; j < STENCIL_POINTS; j++) {
        const point = rows.indices[i] * length + columns.indices[j];
        if (slots[point] === 0 && columns.shares[j] !== 0) {
          slots[point] = this.#end;
          this.#end += this.#sums.length;
          this.#addPoint(port, rows.indices[i], columns.indices[j], 1, this.#gathered, slots[point]);
        }
        starts[j] = slots[point];
      }
      addRow(this.#gathered, starts, columns.shares, rows.shares[i], this.#sums);
    }
  }

  /** Adds a share of one point's [frequency][component][re, im] to `out`, from `to` on. */
  #addPoint(port: number, row: number, column: number, share: number, out: Numbers, to: number): void {
    const { azimuthDeg, elevationDeg, frequenciesHz } = this.table;
    const leadsS = this.#leadsS;
    const used = this.#used;
    const components = this.#components;
    const level = leadsS[3 * port] * this.#turns[2 * column] + leadsS[3 * port + 1] * this.#turns[2 * column + 1];
    const leadS = level * this.#rises[2 * row] + leadsS[3 * port + 2] * this.#rises[2 * row + 1];
    for (let i = 0; i < used.length; i++) {
      phasor(-leadS * frequenciesHz[used[i]], turn);
      const re = share * turn[0];
      const im = share * turn[1];
      const from =
        2 * (((port * frequenciesHz.length + used[i]) * elevationDeg.length + row) * azimuthDeg.length + column);
      for (let part = 0; part < components.length; part++) {
        const values = components[part];
        out[to++] += values[from] * re - values[from + 1] * im;
        out[to++] += values[from] * im + values[from + 1] * re;
      }
    }
  }
}

/** Adds the six points of one row of a stencil. It is written out, since a loop over them takes twice as long. */
function addRow(from: Numbers, starts: Int32Array, shares: Float64Array, size: number, sums: Float64Array): void {
  const { 0: a, 1: b, 2: c, 3: d, 4: e, 5: f } = starts;
  const { 0: ofA, 1: ofB, 2: ofC, 3: ofD, 4: ofE, 5: ofF } = shares;
  for (let i = 0; i < sums.length; i++) {
    const first = ofA * from[a + i] + ofB * from[b + i] + ofC * from[c + i];
    sums[i] += size * (first + (ofD * from[d + i] + ofE * from[e + i] + ofF * from[f + i]));
  }
}
