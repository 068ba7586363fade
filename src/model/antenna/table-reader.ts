// Reads a table quickly. A table holds each frequency apart, and may be far too large to copy. So its points are gathered as
// they are first needed, with their frequencies side by side.
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { complexList, polar } from '../../math/complex.ts';
import { phasor } from '../../math/phasor.ts';
import type { Vector3 } from '../../math/vector.ts';
import { bracket, componentsOf, STENCIL_POINTS, Stencil, type Table, type TableValues } from './table.ts';

/** What is gathered is forgotten once it has so many numbers. */
const MOST_GATHERED = 2 ** 25;
/** So many points in a row are gathered together, since they share a line of the processor's cache. */
const RUN = 8;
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
  /** As precise as the table. It takes memory only as far as it is filled. */
  readonly #gathered: Numbers;
  #end = 1;
  /** For each of the table's ports, where each run of points was gathered; 0 if it was not. */
  #slots: Int32Array[] = [];
  /** The runs in one row of azimuths. */
  readonly #runs: number;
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
    this.#places = Float64Array.from(brackets, ([[knot, share]]) => this.#used.indexOf(knot) + 1 - share);
    this.#components = componentsOf(table);
    this.#rows = new Stencil(table.elevationDeg, false);
    this.#columns = new Stencil(table.azimuthDeg, true);
    [this.#rises, this.#turns] = [table.elevationDeg, table.azimuthDeg].map((axis) =>
      complexList(axis.length, (i) => polar(1, axis[i] / 360)),
    );
    this.#sums = new Float64Array(2 * this.#components.length * this.#used.length);
    this.#runs = Math.ceil(table.azimuthDeg.length / RUN);
    const points = (table.ports ?? 1) * table.elevationDeg.length * this.#runs * RUN;
    const room = Math.min(points * this.#sums.length, MOST_GATHERED + STENCIL_POINTS ** 2 * RUN * this.#sums.length);
    const Kind = this.#components[0] instanceof Float32Array ? Float32Array : Float64Array;
    this.#gathered = new Kind(room + 1);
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
    this.#sum(port);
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

  #sum(port: number): void {
    const rows = this.#rows;
    const columns = this.#columns;
    const starts = this.#starts;
    const sums = this.#sums;
    if (this.#end > MOST_GATHERED) [this.#slots, this.#end] = [[], 1];
    this.#slots[port] ??= new Int32Array(this.#runs * this.table.elevationDeg.length);
    const slots = this.#slots[port];
    for (let i = 0; i < STENCIL_POINTS; i++) {
      if (rows.shares[i] === 0) continue;
      for (let j = 0; j < STENCIL_POINTS; j++) {
        const within = columns.indices[j] % RUN;
        const first = columns.indices[j] - within;
        const slot = rows.indices[i] * this.#runs + first / RUN;
        slots[slot] ||= this.#gather(port, rows.indices[i], first);
        starts[j] = slots[slot] + within * sums.length;
      }
      addRow(this.#gathered, starts, columns.shares, rows.shares[i], sums);
    }
  }

  /** Gathers a run as [point][frequency][component][re, im], and gives where that starts. */
  #gather(port: number, row: number, first: number): number {
    const { azimuthDeg, elevationDeg, frequenciesHz } = this.table;
    const out = this.#gathered;
    const width = this.#sums.length;
    const count = Math.min(RUN, azimuthDeg.length - first);
    const start = this.#end;
    this.#end += count * width;
    let to = start;
    for (const knot of this.#used) {
      const from = 2 * (((port * frequenciesHz.length + knot) * elevationDeg.length + row) * azimuthDeg.length + first);
      for (const values of this.#components) {
        for (let n = 0; n < count; n++) {
          out[to + n * width] = values[from + 2 * n];
          out[to + n * width + 1] = values[from + 2 * n + 1];
        }
        to += 2;
      }
    }
    for (let n = 0; this.leadsS && n < count; n++) this.#referTo(this.leadsS[port], row, first + n, start + n * width);
    return start;
  }

  /** Refers the phases of the point that was gathered at `at` to a port with that lead. */
  #referTo(lead: Vector3, row: number, column: number, at: number): void {
    const out = this.#gathered;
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

/** Adds the six points of one row of a stencil. It is written out, since a loop over them takes twice as long. */
function addRow(from: Numbers, starts: Int32Array, shares: Float64Array, size: number, sums: Float64Array): void {
  const { 0: a, 1: b, 2: c, 3: d, 4: e, 5: f } = starts;
  const { 0: ofA, 1: ofB, 2: ofC, 3: ofD, 4: ofE, 5: ofF } = shares;
  for (let i = 0; i < sums.length; i++) {
    const first = ofA * from[a + i] + ofB * from[b + i] + ofC * from[c + i];
    sums[i] += size * (first + (ofD * from[d + i] + ofE * from[e + i] + ofF * from[f + i]));
  }
}
