// A few neighbouring elements, the beams that cover all directions on them, and what each beam hears of a plane wave.
import { energy } from '../../../math/complex.ts';
import { argmax } from '../../../math/numbers.ts';
import { phasor } from '../../../math/phasor.ts';
import { type Vector3, vectorAt } from '../../../math/vector.ts';
import { lookUpFields, type SampledPattern } from '../../../model/antenna/sampled-pattern.ts';
import { centred, centroid } from '../../../model/array/geometry.ts';
import type { Sounder } from '../../../model/sounder.ts';
import type { Lattice } from './lattice.ts';

/** A direction that some beam hears with this share of the best possible power needs no beam of its own. */
const COVERED = 0.8;

/** A true-time-delay beam, referred to its subarray's centre. */
export interface Beam {
  /** [member][re, im]: the antennas' fields in its direction, at unit norm. */
  readonly fields: Float64Array;
  /** How much earlier than at the centre its wave reaches each member. */
  readonly leadsS: Float64Array;
}

export class Subarray {
  /** From the array's centroid. */
  readonly centreM: Vector3;
  readonly beams: Beam[] = [];

  readonly #positionsM: Float64Array;
  readonly #pattern: SampledPattern | undefined;
  /** Each member's amplitude among the sounder's faults. */
  readonly #amplitudes: number[];
  /** For each beam, its `#response` at the unit norm of its fields. */
  readonly #weights: Float64Array[] = [];
  /** For each cell of the lattice that has been asked for, what `gains` gives. */
  readonly #gains: Float32Array[] = [];

  /** A beam's pattern is averaged over `frequenciesHz`. Beams are placed in the widest gap left, up to `mostBeams`. */
  constructor(
    private readonly sounder: Sounder,
    readonly members: readonly number[],
    private readonly lattice: Lattice,
    private readonly frequenciesHz: readonly number[],
    mostBeams: number,
  ) {
    const { positionsM, antenna, faults } = sounder;
    const own = Float64Array.from(members.flatMap((m) => vectorAt(positionsM, m)));
    this.centreM = centroid(own);
    this.#positionsM = centred(own);
    this.#pattern = antenna && {
      table: antenna.sampled.table,
      facings: Float32Array.from(members, (m) => antenna.sampled.facings[m]),
    };
    this.#amplitudes = members.map((m) => 10 ** ((faults?.gainDb?.[m] ?? 0) / 20));
    if (mostBeams > 0) this.#placeBeams(mostBeams);
  }

  /** Of a wave of unit power from a cell of the lattice: the power in the mean element, and then in each beam. */
  gains(cell: number): Float32Array {
    if (!this.#gains[cell]) {
      const response = this.#response(this.#wave(this.lattice.directions[cell]));
      const gains = new Float32Array(1 + this.beams.length);
      gains[0] = energy(response) / (response.length / 2);
      for (let b = 0; b < this.beams.length; b++) gains[1 + b] = this.#heard(this.#weights[b], response);
      this.#gains[cell] = gains;
    }
    return this.#gains[cell];
  }

  #placeBeams(mostBeams: number): void {
    const cells = this.lattice.coarseCells();
    const responses = cells.map((cell) => this.#response(this.#wave(this.lattice.directions[cell])));
    const best = responses.map((response) => energy(response) / this.frequenciesHz.length);
    const gains = best.map((power) => new Float32Array(1 + mostBeams).fill(power / this.members.length, 0, 1));
    const wanting = best.map((power) => COVERED * power);
    for (let next = argmax(wanting); wanting[next] > 0 && this.beams.length < mostBeams; next = argmax(wanting)) {
      const { fields, leadsS } = this.#wave(this.lattice.directions[cells[next]]);
      const beam = { fields: fields.map((x) => x / Math.sqrt(best[next])), leadsS };
      const weights = this.#response(beam);
      this.#weights.push(weights);
      const count = this.beams.push(beam);
      for (let i = 0; i < cells.length; i++) {
        gains[i][count] = this.#heard(weights, responses[i]);
        wanting[i] = Math.min(wanting[i], COVERED * best[i] - gains[i][count]);
      }
    }
    for (const [i, cell] of cells.entries()) this.#gains[cell] = gains[i].subarray(0, 1 + this.beams.length);
  }

  #wave(e: Vector3): Beam {
    const [r, count] = [this.#positionsM, this.members.length];
    const [fields, leadsS] = [new Float64Array(2 * count), new Float64Array(count)];
    lookUpFields(this.#pattern, e, fields);
    for (let m = 0; m < count; m++) {
      fields[2 * m] *= this.#amplitudes[m];
      fields[2 * m + 1] *= this.#amplitudes[m];
      leadsS[m] = (r[3 * m] * e[0] + r[3 * m + 1] * e[1] + r[3 * m + 2] * e[2]) / this.sounder.waveSpeed;
    }
    return { fields, leadsS };
  }

  /** [frequency][member][re, im]. */
  #response({ fields, leadsS }: Beam): Float64Array {
    const response = new Float64Array(fields.length * this.frequenciesHz.length);
    let at = 0;
    for (const f of this.frequenciesHz) {
      for (let m = 0; m < leadsS.length; m++, at += 2) {
        phasor(f * leadsS[m], turn);
        response[at] = fields[2 * m] * turn[0] - fields[2 * m + 1] * turn[1];
        response[at + 1] = fields[2 * m] * turn[1] + fields[2 * m + 1] * turn[0];
      }
    }
    return response;
  }

  /** The mean over the frequencies of |weights^H response|^2. */
  #heard(weights: Float64Array, response: Float64Array): number {
    const width = 2 * this.members.length;
    let power = 0;
    for (let i = 0; i < response.length; ) {
      let re = 0;
      let im = 0;
      for (const end = i + width; i < end; i += 2) {
        re += weights[i] * response[i] + weights[i + 1] * response[i + 1];
        im += weights[i] * response[i + 1] - weights[i + 1] * response[i];
      }
      power += re * re + im * im;
    }
    return power / this.frequenciesHz.length;
  }
}

const turn = new Float64Array(2);
