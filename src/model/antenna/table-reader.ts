// Reads a table quickly. A table holds each frequency apart, and may be far too large to copy. So the points that are asked
// for are gathered as they are first needed, with all their frequencies side by side.
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { phasor } from '../../math/phasor.ts';
import type { Vector3 } from '../../math/vector.ts';
import { bracket, componentsOf, STENCIL_POINTS, Stencil, type Table, type TableValues } from './table.ts';

/** What is gathered is forgotten once it has so many numbers. */
const MOST_GATHERED = 2 ** 25;
const turn = new Float64Array(2);

export class TableReader {
  readonly #components: readonly TableValues[];
  /** The table's frequencies that are needed. */
  readonly #used: readonly number[];
  /** For each frequency that is asked for: its place among those. */
  readonly #places: readonly number[];
  readonly #rows: Stencil;
  readonly #columns: Stencil;
  /** For each of the table's ports, where each point was gathered; 0 if it was not. */
  #slots: Int32Array[] = [];
  #gathered = new Float64Array(0);
  #end = 1;
  readonly #sums: Float64Array;
  readonly #starts = new Int32Array(STENCIL_POINTS);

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
    this.#places = brackets.map(([[knot, share]]) => this.#used.indexOf(knot) + 1 - share);
    this.#components = componentsOf(table);
    this.#rows = new Stencil(table.elevationDeg, false);
    this.#columns = new Stencil(table.azimuthDeg, true);
    this.#sums = new Float64Array(2 * this.#components.length * this.#used.length);
  }

  /** Writes [frequency][component][re, im] of one of the table's ports, towards a direction in the antenna's frame. */
  read(port: number, x: number, y: number, z: number, out: Float64Array): void {
    const rows = this.#rows;
    const columns = this.#columns;
    const sums = this.#sums;
    const starts = this.#starts;
    rows.moveTo(Math.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS_PER_DEGREE);
    columns.moveTo(Math.atan2(y, x) / RADIANS_PER_DEGREE);
    if (this.#end > MOST_GATHERED) [this.#slots, this.#end] = [[], 1];
    const { length } = this.table.azimuthDeg;
    this.#slots[port] ??= new Int32Array(length * this.table.elevationDeg.length);
    const slots = this.#slots[port];
    for (let i = 0; i < sums.length; i++) sums[i] = 0;
    for (let i = 0; i < STENCIL_POINTS; i++) {
      if (rows.shares[i] === 0) continue;
      for (let j = 0; j < STENCIL_POINTS; j++) {
        const point = rows.indices[i] * length + columns.indices[j];
        if (slots[point] === 0 && columns.shares[j])
          slots[point] = this.#gather(port, rows.indices[i], columns.indices[j]);
        starts[j] = slots[point];
      }
      addRow(this.#gathered, starts, columns.shares, rows.shares[i], sums);
    }
    const width = 2 * this.#components.length;
    for (let k = 0, at = 0; k < this.#places.length; k++) {
      const below = Math.floor(this.#places[k]);
      const share = this.#places[k] - below;
      for (let i = width * below; i < width * (below + 1); i++) {
        out[at++] = share ? sums[i] + share * (sums[i + width] - sums[i]) : sums[i];
      }
    }
  }

  #gather(port: number, row: number, column: number): number {
    const { azimuthDeg, elevationDeg, frequenciesHz } = this.table;
    const start = this.#end;
    this.#end += this.#sums.length;
    if (this.#end > this.#gathered.length) {
      const larger = new Float64Array(2 * this.#end);
      larger.set(this.#gathered);
      this.#gathered = larger;
    }
    const lead = this.leadsS?.[port];
    let leadS = 0;
    if (lead) {
      phasor(azimuthDeg[column] / 360, turn);
      const level = lead[0] * turn[0] + lead[1] * turn[1];
      phasor(elevationDeg[row] / 360, turn);
      leadS = level * turn[0] + lead[2] * turn[1];
    }
    const out = this.#gathered;
    for (let i = 0, to = start; i < this.#used.length; i++) {
      const knot = this.#used[i];
      phasor(-leadS * frequenciesHz[knot], turn);
      const from =
        2 * (((port * frequenciesHz.length + knot) * elevationDeg.length + row) * azimuthDeg.length + column);
      for (let part = 0; part < this.#components.length; part++) {
        const values = this.#components[part];
        out[to++] = values[from] * turn[0] - values[from + 1] * turn[1];
        out[to++] = values[from] * turn[1] + values[from + 1] * turn[0];
      }
    }
    return start;
  }
}

/** Adds the six points of one row of a stencil. It is written out, since a loop over them takes twice as long. */
function addRow(from: Float64Array, starts: Int32Array, shares: Float64Array, size: number, sums: Float64Array): void {
  const { 0: a, 1: b, 2: c, 3: d, 4: e, 5: f } = starts;
  const { 0: ofA, 1: ofB, 2: ofC, 3: ofD, 4: ofE, 5: ofF } = shares;
  for (let i = 0; i < sums.length; i++) {
    const first = ofA * from[a + i] + ofB * from[b + i] + ofC * from[c + i];
    sums[i] += size * (first + (ofD * from[d + i] + ofE * from[e + i] + ofF * from[f + i]));
  }
}
