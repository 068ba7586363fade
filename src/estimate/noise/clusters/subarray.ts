// A few neighbouring elements, the beams that cover all directions on them, and what each beam hears of a plane wave.
import { energy } from '../../../math/complex.ts';
import { Blocks, lazyInstance, paddedLists } from '../../../math/heap.ts';
import { argmax, roundUp, sum } from '../../../math/numbers.ts';
import { dot, type Vector3, vectorAt } from '../../../math/vector.ts';
import { lookUpFields, sampledAt } from '../../../model/antenna/sampled-pattern.ts';
import { centred, centroid } from '../../../model/array/geometry.ts';
import type { Sounder } from '../../../model/sounder.ts';
import type { Lattice } from './lattice.ts';
import code from './subarray.wasm';

type Address = number;

// biome-ignore format: subarray.as.ts has each of these in full
const kernels = lazyInstance<{
  respond(positions: Address, bytes: number, turnsPerMetre: Address, frequencies: number, directions: Address, waves: number, fields: Address, fieldStride: number, out: Address): void;
  hear(beam: Address, responses: Address, bytes: number, frequencies: number, waves: number, scale: number, out: Address, stride: number): void;
  average(table: Address, bytes: number, cells: Address, width: number, rows: Address, rowCount: number, columns: Address, columnCount: number, out: Address): void;
  steer(samples: Address, bytes: number, layers: number, turnsPerMetre: Address, lead: number, fieldRe: number, fieldIm: number, outputs: Address): void;
}>(code);

/** A direction that some beam hears with this share of the best possible power needs no beam of its own. */
const COVERED = 0.8;
/** Where the antennas have less than this share of their best gain, no beam points and no cluster is first sought. */
export const DEAF = 1e-3;

/** It holds memory until `release`. */
export class Subarray {
  /** From the array's centroid. */
  readonly centreM: Vector3;
  /** The cell that each beam points at. Beams are steered by true time delay, and referred to the centre. */
  readonly beams: number[] = [];

  readonly #positionsM: Float64Array;
  /** Writes [member][re, im]: the antennas' fields towards a cell, with the elements' gains among the sounder's faults. */
  readonly #fieldsAt: (cell: number, out: Float64Array) => void;
  readonly #blocks = new Blocks(kernels().blocks.heap);
  /** [cell][the mean element, then each beam]: the power that each has of a wave of unit power. A line is `#width` long. */
  readonly #table: Address;
  readonly #width: number;

  /** A beam's pattern is averaged over `frequenciesHz`. Beams are placed in the widest gap left, up to `mostBeams`. */
  constructor(
    private readonly sounder: Sounder,
    readonly members: readonly number[],
    private readonly lattice: Lattice,
    frequenciesHz: readonly number[],
    mostBeams: number,
  ) {
    const { positionsM, antenna, faults } = sounder;
    const own = Float64Array.from(members.flatMap((m) => vectorAt(positionsM, m)));
    this.centreM = centroid(own);
    this.#positionsM = centred(own);
    const pattern = antenna && sampledAt(antenna.sampled, members);
    const amplitudes = members.map((m) => 10 ** ((faults?.gainDb?.[m] ?? 0) / 20));
    this.#fieldsAt = (cell, out) => {
      lookUpFields(pattern, vectorAt(lattice.directions, cell), out);
      for (let i = 0; i < out.length; i++) out[i] *= amplitudes[i >> 1];
    };
    this.#width = roundUp(1 + mostBeams, 4);
    this.#table = this.#blocks.room('table', (4 * this.#width * lattice.directions.length) / 3);
    this.#tabulate(frequenciesHz, mostBeams);
  }

  /** Of a wave of unit power from a cell: the power in the mean element, and then in each beam. The view soon goes stale. */
  gains(cell: number): Float32Array {
    const first = this.#table / 4 + cell * this.#width;
    return this.#blocks.heap.f32.subarray(first, first + 1 + this.beams.length);
  }

  /** Adds to [cell][3]: the power in the mean element, the beams' gains times `slopes`, and their squares times `informations`. */
  addScores(slopes: Float64Array, informations: Float64Array, totals: Float64Array): void {
    const { f32 } = this.#blocks.heap;
    for (let at = 0, line = this.#table / 4; at < totals.length; at += 3, line += this.#width) {
      let slope = 0;
      let information = 0;
      for (let b = 0; b < this.beams.length; b++) {
        slope += f32[line + 1 + b] * slopes[b];
        information += f32[line + 1 + b] ** 2 * informations[b];
      }
      totals[at] += f32[line];
      totals[at + 1] += slope;
      totals[at + 2] += information;
    }
  }

  /** How many beams count as one in white noise: the sum of a beam's squared correlations with all, on average. */
  get overlap(): number {
    const sums = this.beams.map((cell, beam) => sum(this.gains(cell).subarray(1)) / this.gains(cell)[1 + beam]);
    return sum(sums) / sums.length;
  }

  /** The same as `gains`, averaged over the lattice's `nodes` in azimuth and in elevation. */
  meanGains(columns: readonly number[], rows: readonly number[]): Float32Array {
    const { call, blocks } = kernels();
    const { cells, columns: width } = this.lattice;
    const lattice = blocks.table('cells', cells, () => cells);
    const out = blocks.room('mean', 4 * (this.#width + columns.length + rows.length));
    const [columnsAt, rowsAt] = [out + 4 * this.#width, out + 4 * (this.#width + columns.length)];
    const { f32 } = blocks.heap;
    f32.set(columns, columnsAt / 4);
    f32.set(rows, rowsAt / 4);
    call.average(
      this.#table,
      4 * this.#width,
      lattice,
      width,
      rowsAt,
      rows.length / 2,
      columnsAt,
      columns.length / 2,
      out,
    );
    return f32.subarray(out / 4, out / 4 + 1 + this.beams.length);
  }

  /** Visits each beam's output in each layer, as [frequency][re, im]. `samples` is [layer][member], each of that form. */
  eachOutput(samples: readonly (readonly Float64Array[])[], visit: (beam: number, output: Float64Array) => void): void {
    const { call, blocks } = kernels();
    const { frequenciesHz: f, waveSpeed } = this.sounder;
    const [layers, points] = [samples.length, roundUp(f.length, 4)];
    const memberBytes = 8 * layers * points;
    const turnsPerMetre = blocks.copy(
      'turns',
      paddedLists(1, f.length, (_, k) => f[k] / waveSpeed),
    );
    const values = blocks.room('samples', memberBytes * this.members.length);
    const outputs = blocks.room('outputs', memberBytes);
    const { f32 } = blocks.heap;
    for (const [layer, rows] of samples.entries()) {
      for (const [m, row] of rows.entries())
        putApart(f32, (values + m * memberBytes) / 4 + 2 * layer * points, points, row);
    }
    const [fields, output] = [new Float64Array(2 * this.members.length), new Float64Array(2 * f.length)];
    this.beams.forEach((cell, beam) => {
      this.#fieldsAt(cell, fields);
      const [e, norm] = [vectorAt(this.lattice.directions, cell), Math.sqrt(energy(fields))];
      f32.fill(0, outputs / 4, (outputs + memberBytes) / 4);
      for (let m = 0; m < this.members.length; m++) {
        const leadM = dot(e, vectorAt(this.#positionsM, m));
        const own = values + m * memberBytes;
        call.steer(
          own,
          4 * points,
          layers,
          turnsPerMetre,
          leadM,
          fields[2 * m] / norm,
          fields[2 * m + 1] / norm,
          outputs,
        );
      }
      for (let layer = 0, at = outputs / 4; layer < layers; layer++, at += 2 * points) {
        for (let k = 0; k < f.length; k++) {
          output[2 * k] = f32[at + k];
          output[2 * k + 1] = f32[at + points + k];
        }
        visit(beam, output);
      }
    });
  }

  release(): void {
    this.#blocks.release();
  }

  #tabulate(frequenciesHz: readonly number[], mostBeams: number): void {
    const { call, blocks } = kernels();
    const { directions, coarse } = this.lattice;
    const [size, cells, frequencies] = [this.members.length, directions.length / 3, frequenciesHz.length];
    const bytes = 4 * roundUp(size, 4);
    const responseBytes = 2 * bytes * frequencies;
    const { fields, energies } = this.#allFields();
    const responses = blocks.room('responses', responseBytes * cells);
    call.respond(
      blocks.copy(
        'positions',
        paddedLists(3, size, (axis, m) => this.#positionsM[3 * m + axis]),
      ),
      bytes,
      blocks.copy(
        'turns',
        Float32Array.from(frequenciesHz, (f) => f / this.sounder.waveSpeed),
      ),
      frequencies,
      blocks.copy('directions', directions),
      cells,
      blocks.copy('fields', fields),
      energies.length > 1 ? 2 * bytes : 0,
      responses,
    );
    const [{ f32 }, first, width] = [blocks.heap, this.#table / 4, this.#width];
    f32.fill(0, first, first + width * cells);
    for (let cell = 0; cell < cells; cell++) f32[first + cell * width] = energies[cell % energies.length] / size;
    const best = Float64Array.from({ length: coarse }, (_, cell) => energies[cell % energies.length]);
    const least = DEAF * best[argmax(best)];
    const wanting = best.map((power) => (power > least ? COVERED * power : 0));
    for (let next = argmax(wanting); wanting[next] > 0 && this.beams.length < mostBeams; next = argmax(wanting)) {
      const column = first + this.beams.push(next);
      const scale = 1 / (frequencies * best[next]);
      call.hear(responses + next * responseBytes, responses, bytes, frequencies, cells, scale, 4 * column, 4 * width);
      for (let cell = 0; cell < coarse; cell++) {
        wanting[cell] = Math.min(wanting[cell], COVERED * best[cell] - f32[column + cell * width]);
      }
    }
  }

  /** [cell][re, im][member], and each cell's sum of squares. Without antennas one cell stands for all. */
  #allFields(): { fields: Float32Array; energies: Float64Array } {
    const [size, padded] = [this.members.length, roundUp(this.members.length, 4)];
    const cells = this.sounder.antenna ? this.lattice.directions.length / 3 : 1;
    const [fields, energies, own] = [
      new Float32Array(2 * padded * cells),
      new Float64Array(cells),
      new Float64Array(2 * size),
    ];
    for (let cell = 0; cell < cells; cell++) {
      this.#fieldsAt(cell, own);
      for (let i = 0; i < own.length; i++) fields[(2 * cell + (i & 1)) * padded + (i >> 1)] = own[i];
      energies[cell] = energy(own);
    }
    return { fields, energies };
  }
}

/** Writes the real parts of a row and then its imaginary parts, each padded by zeros to so many points. */
function putApart(f32: Float32Array, first: number, points: number, row: Float64Array): void {
  for (let k = 0; k < points; k++) {
    f32[first + k] = 2 * k < row.length ? row[2 * k] : 0;
    f32[first + points + k] = 2 * k < row.length ? row[2 * k + 1] : 0;
  }
}
