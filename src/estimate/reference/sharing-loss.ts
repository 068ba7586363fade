// Predicts the share of a path's power that is lost when it is matched with the beams of a nearby cell. Each subarray's
// weight mends the phase at its centre. What is left is the tilt of the wave across it, and the change of its delay.
import { along, dot, type Vector3, vectorAt } from '../../math/vector.ts';
import { blankWavefront, type Wavefront, wavefront } from '../../model/path/wavefront.ts';
import { coverageOf } from '../space/coverage.ts';
import { groupCentres, groupStart } from '../space/groups.ts';
import type { Setup } from '../space/setup.ts';

/** So many of the subarrays stand for all. */
const MOST_PROBES = 16;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** A cell, and its wave at the probes' centres. */
export interface View extends Wavefront {
  e: Vector3;
  curvature: number;
}

export class SharingLoss {
  /** [probe][x, y, z]. */
  readonly #centres: Float64Array;
  /** The covariance of the positions in each, as [probe][xx, yy, zz, xy, xz, yz]. */
  readonly #scatters: Float64Array;
  /** The losses for a square metre of change in path length, within a subarray and at its centre. */
  readonly #tilting: number;
  readonly #delaying: number;
  /** The antennas' loss for a square radian. */
  readonly #turning: number;

  constructor({ sounder, groups: { order } }: Setup, subarrays: number) {
    const { positionsM, elements, band, waveSpeed } = sounder;
    const centres = groupCentres(positionsM, order, subarrays);
    const count = Math.min(subarrays, MOST_PROBES);
    this.#centres = new Float64Array(3 * count);
    this.#scatters = new Float64Array(6 * count);
    for (let i = 0; i < count; i++) {
      // An even stride would take the same corner of every part of a panel.
      const g = Math.floor(((i + ((i * GOLDEN) % 1)) * subarrays) / count);
      const members = order.subarray(groupStart(g, subarrays, elements), groupStart(g + 1, subarrays, elements));
      this.#centres.set(vectorAt(centres, g), 3 * i);
      for (const m of members) {
        const [x, y, z] = along(vectorAt(positionsM, m), vectorAt(centres, g), -1);
        const terms = [x * x, y * y, z * z, x * y, x * z, y * z];
        for (let j = 0; j < 6; j++) this.#scatters[6 * i + j] += terms[j] / members.length;
      }
    }
    this.#delaying = ((2 * Math.PI * band.spreadHz) / waveSpeed) ** 2;
    this.#tilting = ((2 * Math.PI * (band.carrierHz + band.meanHz)) / waveSpeed) ** 2 + this.#delaying;
    this.#turning = coverageOf(sounder)?.turning ?? 0;
  }

  /** Room for `look`. */
  blankView(): View {
    const { extraM, spread } = blankWavefront(this.#centres.length / 3);
    return { extraM, spread, e: [0, 0, 1], curvature: 0 };
  }

  look(e: Vector3, curvature: number, view: View): void {
    view.e = e;
    view.curvature = curvature;
    wavefront(this.#centres, e, curvature, view);
  }

  /** What a path in the first view loses with the beams of the second. */
  between(a: View, b: View): number {
    const r = this.#centres;
    const c = this.#scatters;
    let lost = 0;
    let power = 0;
    for (let i = 0, j = 0; i < a.spread.length; i++, j += 6) {
      // From a centre r, a source lies towards (e - curvature r) spread.
      const p = a.spread[i];
      const q = b.spread[i];
      const parallax = p * a.curvature - q * b.curvature;
      const x = p * a.e[0] - q * b.e[0] - parallax * r[3 * i];
      const y = p * a.e[1] - q * b.e[1] - parallax * r[3 * i + 1];
      const z = p * a.e[2] - q * b.e[2] - parallax * r[3 * i + 2];
      const tilt =
        x * x * c[j] +
        y * y * c[j + 1] +
        z * z * c[j + 2] +
        2 * (x * y * c[j + 3] + x * z * c[j + 4] + y * z * c[j + 5]);
      lost += p * p * (this.#tilting * tilt + this.#delaying * (a.extraM[i] - b.extraM[i]) ** 2);
      power += p * p;
    }
    return lost / power + this.#turning * 2 * (1 - dot(a.e, b.e));
  }
}
