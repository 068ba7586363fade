// Aligns snapshots that each have their own phase and timing, by their correlation with a channel. It needs no paths.

import { mean, range } from 'd3-array';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { addMultiple, complexSum, energy, multiplied, squared } from '../../math/complex.ts';
import { argmax, clamp } from '../../math/numbers.ts';
import { makeBand, spacingOf } from '../../model/band/band.ts';
import type { DelayTransform } from '../../model/band/delay-transform.ts';
import { applyTransform, delayTransform, delayWindow } from '../../model/band/delay-transform.ts';
import type { Offsets } from '../../model/offsets.ts';
import { turned } from '../../model/offsets.ts';
import { fillPhasors } from '../../model/path/synthesis-parts.ts';
import type { Sounding } from '../../model/sounding.ts';
import { centreFrequency, snapshotCount } from '../../model/sounding.ts';
import { OFFSETS } from '../tuning.ts';

/** The offset at which a snapshot matches a channel best. */
export interface Match {
  readonly phaseDeg: number;
  readonly delayNs: number;
  /** The size of their inner product there, and the rate at which it falls with the square of an error in nanoseconds. */
  readonly strength: number;
  readonly sharpness: number;
}

export const offsetsOf = (matches: readonly Match[]): Offsets => ({
  of: 'snapshot',
  phaseDeg: matches.map(({ phaseDeg }) => phaseDeg),
  delayNs: matches.map(({ delayNs }) => delayNs),
});

export class Aligner {
  readonly #snapshots: readonly Float64Array[];
  /** From the middle of the band. */
  readonly #offsetsHz: Float64Array;
  readonly #transform: DelayTransform;

  constructor(private readonly sounding: Sounding) {
    const { frequenciesHz: f, samples } = sounding;
    const [spacing, width] = [spacingOf(f), samples.length / snapshotCount(sounding)];
    this.#snapshots = range(snapshotCount(sounding)).map((s) => samples.subarray(s * width, (s + 1) * width));
    this.#offsetsHz = f.map((frequency) => frequency - centreFrequency(f));
    const one = () => ({ re: 1, im: 0 });
    const band = makeBand(f, f[0] - spacing.stepHz * Math.round(this.#offsetsHz[0] / spacing.stepHz), one);
    const window = delayWindow(-0.5 / spacing.stepHz, 0.5 / spacing.stepHz, spacing);
    this.#transform = delayTransform(band, window, OFFSETS.oversampling, one);
  }

  /** Each snapshot's offset from a channel, which has one snapshot or all. */
  to(channel: Float64Array): Match[] {
    return this.#snapshots.map((snapshot, s) =>
      this.#match(snapshot, channel.subarray((s * snapshot.length) % channel.length)),
    );
  }

  /**
   * The same, `centred`, from the snapshots alone. Each is matched with the sum of the others, since its own noise would hold it
   * where it is. The first pass builds that sum up, from the strongest snapshot on.
   */
  toEachOther(): Match[] {
    const snapshots = this.#snapshots;
    const powers = snapshots.map(energy);
    const order = range(snapshots.length).sort((a, b) => powers[b] - powers[a]);
    const [total, matches]: [Float64Array, Match[]] = [new Float64Array(snapshots[0].length), []];
    for (let pass = 0; pass < OFFSETS.passes; pass++) {
      for (const s of order) {
        if (pass > 0) addMultiple(total, this.#aligned(s, matches[s]), -1);
        matches[s] = this.#match(snapshots[s], snapshots.length > 1 && matches.length > 0 ? total : snapshots[s]);
        addMultiple(total, this.#aligned(s, matches[s]), 1);
      }
    }
    return centred(matches);
  }

  /** The mean of the snapshots without these offsets. */
  meanOf(matches: readonly Match[]): Float64Array {
    const total = new Float64Array(this.#snapshots[0].length);
    for (const [s, match] of matches.entries()) addMultiple(total, this.#aligned(s, match), 1 / matches.length);
    return total;
  }

  #aligned(s: number, match: Match): Float64Array {
    return turned({ ...this.sounding, snapshots: 1, samples: this.#snapshots[s] }, offsetsOf([match]), -1);
  }

  /** The peak of their correlation over all delays, refined by Newton's method. */
  #match(snapshot: Float64Array, channel: Float64Array): Match {
    const [offsetsHz, { size, stepS }] = [this.#offsetsHz, this.#transform];
    const cross = new Float64Array(2 * offsetsHz.length);
    const products = multiplied(snapshot, channel, true);
    for (let at = 0; at < products.length; at += cross.length) addMultiple(cross, products.subarray(at), 1);
    const profile = new Float64Array(2 * size);
    applyTransform(this.#transform, cross, 0, profile);
    const peak = argmax(new Float64Array(size).map((_, n) => profile[2 * n] ** 2 + profile[2 * n + 1] ** 2));
    const phasors = new Float64Array(cross.length);
    for (let delayS = stepS * (peak < size / 2 ? peak : peak - size), step = 0; ; step++) {
      fillPhasors(phasors, offsetsHz, delayS, 0);
      const terms = multiplied(cross, phasors, true);
      const [z, first, second] = [0, 1, 2].map((n) =>
        complexSum(terms.map((x, i) => x * (2 * Math.PI * offsetsHz[i >> 1]) ** n)),
      );
      const slope = z.im * first.re - z.re * first.im;
      const curvature = z.re * second.re + z.im * second.im - squared(first);
      if (step === OFFSETS.passes || !(curvature > 0)) {
        const strength = Math.sqrt(squared(z));
        const sharpness = Math.max(0, (1e-18 * curvature) / (2 * strength)) || 0;
        return { phaseDeg: Math.atan2(z.im, z.re) / RADIANS_PER_DEGREE, delayNs: 1e9 * delayS, strength, sharpness };
      }
      delayS += clamp(slope / curvature, -stepS, stepS);
    }
  }
}

/** The offsets less their mean timing, and the phase of the best match. */
export function centred(matches: readonly Match[]): Match[] {
  const meanNs = mean(matches, ({ delayNs }) => delayNs) ?? 0;
  const { phaseDeg } = matches[argmax(matches.map(({ strength }) => strength))];
  return matches.map((match) => ({ ...match, phaseDeg: match.phaseDeg - phaseDeg, delayNs: match.delayNs - meanNs }));
}
