import type { Complex } from '../../math/complex.ts';

/** The frequencies that a search uses, and a path's shape over them. */
export interface Band {
  /** Phases are taken out at this frequency. It lies on the lattice, so that profiles repeat exactly. */
  readonly carrierHz: number;
  /** Every frequency of the sounding less the carrier. */
  readonly offsetsHz: Float64Array;
  /** The band uses points `first` to `first + count - 1`. */
  readonly first: number;
  readonly count: number;
  readonly widthHz: number;
  /** [frequency][re, im], of unit norm and zero outside the band. */
  readonly shape: Float64Array;
  /** The norm that the shape had. */
  readonly norm: number;
  /** The mean and the standard deviation of the offsets, weighted by |shape|^2. */
  readonly meanHz: number;
  readonly spreadHz: number;
}

export const rmsOffsetHz = (band: Band): number => Math.hypot(band.meanHz, band.spreadHz);

export function makeBand(
  frequenciesHz: Float64Array,
  carrierHz: number,
  shapeAt: (k: number) => Complex,
  first = 0,
  count = frequenciesHz.length,
): Band {
  const offsetsHz = frequenciesHz.map((f) => f - carrierHz);
  const shape = new Float64Array(2 * frequenciesHz.length);
  let [total, mean, square] = [0, 0, 0];
  for (let k = first; k < first + count; k++) {
    const { re, im } = shapeAt(k);
    shape[2 * k] = re;
    shape[2 * k + 1] = im;
    const power = re * re + im * im;
    total += power;
    mean += power * offsetsHz[k];
    square += power * offsetsHz[k] ** 2;
  }
  const norm = Math.sqrt(total);
  return {
    carrierHz,
    offsetsHz,
    first,
    count,
    widthHz: frequenciesHz[first + count - 1] - frequenciesHz[first],
    shape: shape.map((x) => x / norm),
    norm,
    meanHz: mean / total,
    spreadHz: Math.sqrt(Math.max(0, square / total - (mean / total) ** 2)),
  };
}

export interface Spacing {
  /** The sweep's step; its median if the steps differ and share no lattice. */
  readonly stepHz: number;
  /** How far a frequency lies off the lattice of that step, at worst. */
  readonly strayHz: number;
}

/** A lattice with more points than this for each frequency says nothing about the usable delays. */
const SPARSEST_LATTICE = 8;

export function spacingOf(frequenciesHz: Float64Array): Spacing {
  const steps = frequenciesHz.subarray(1).map((f, k) => f - frequenciesHz[k]);
  const sorted = steps.slice().sort();
  const width = frequenciesHz[steps.length] - frequenciesHz[0];
  const lattice = (guessHz: number): Spacing => {
    const stepHz = width / steps.reduce((sum, step) => sum + Math.round(step / guessHz), 0);
    const strayHz = frequenciesHz.reduce((worst, f) => {
      const place = (f - frequenciesHz[0]) / stepHz;
      return Math.max(worst, Math.abs(place - Math.round(place)) * stepHz);
    }, 0);
    return { stepHz, strayHz };
  };
  const median = sorted[(steps.length - 1) >> 1];
  const guesses = sorted[0] * SPARSEST_LATTICE >= median ? [median, sorted[0]] : [median];
  return guesses.map(lattice).find((s) => s.strayHz < 0.01 * s.stepHz) ?? { stepHz: median, strayHz: median / 2 };
}

/** The points that a window of that width holds at most, nearest the middle of the sweep among equals. */
export function densestWindow(frequenciesHz: Float64Array, widthHz: number): { first: number; count: number } {
  const offCentre = (first: number, count: number): number => Math.abs(2 * first + count - frequenciesHz.length);
  let best = { first: 0, count: 0 };
  for (let first = 0, end = 0; first < frequenciesHz.length; first++) {
    while (end < frequenciesHz.length && frequenciesHz[end] - frequenciesHz[first] <= widthHz) end++;
    const count = end - first;
    if (count > best.count || (count === best.count && offCentre(first, count) < offCentre(best.first, count))) {
      best = { first, count };
    }
  }
  return best;
}
