// Antennas that change over the band. A response has an amplitude for each row on a few frequencies, the knots, and is
// linear between them.
import { complexList } from '../../math/complex.ts';
import { centreFrequency } from '../sounding.ts';
import { type Antenna, isTable } from './antenna.ts';
import { bracket } from './table.ts';

export interface Knots {
  readonly frequenciesHz: readonly number[];
  /** Each frequency's place among the knots. */
  readonly positions: Float64Array;
  /** Over the band, the mean of |amplitude|^2 weighted by the law's square, for amplitudes [knot][re, im] from `first` on. */
  meanSquare(amplitudes: Float64Array, first: number): number;
}

/** The knots for a wave that passes all of these antennas. */
export function knotsOf(
  antennas: readonly (Antenna | undefined)[],
  frequenciesHz: Float64Array,
  law: Float64Array,
): Knots {
  const knotsHz = knotFrequencies(antennas, frequenciesHz);
  const places = Array.from(frequenciesHz, (f) => bracket(knotsHz, f));
  const [own, withNext] = [new Float64Array(knotsHz.length), new Float64Array(knotsHz.length)];
  const total = law.reduce((sum, x) => sum + x * x, 0);
  places.forEach((shares, k) => {
    for (const [knot, share] of shares) own[knot] += (law[k] * share) ** 2 / total;
    if (shares.length > 1) withNext[shares[0][0]] += (2 * law[k] ** 2 * shares[0][1] * shares[1][1]) / total;
  });
  return {
    frequenciesHz: knotsHz,
    positions: Float64Array.from(places, ([[knot, share]]) => knot + 1 - share),
    meanSquare(g, first) {
      let sum = 0;
      for (let p = 0, at = first; p < own.length; p++, at += 2) {
        sum += own[p] * (g[at] * g[at] + g[at + 1] * g[at + 1]);
        if (p + 1 < own.length) sum += withNext[p] * (g[at] * g[at + 2] + g[at + 1] * g[at + 3]);
      }
      return sum;
    },
  };
}

function knotFrequencies(antennas: readonly (Antenna | undefined)[], frequenciesHz: Float64Array): number[] {
  const lists = antennas
    .map((antenna) => (isTable(antenna?.pattern) ? antenna.pattern.frequenciesHz : []))
    .filter(({ length }) => length > 1);
  if (lists.length === 0) return [centreFrequency(frequenciesHz)];
  const [low, high] = [frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]];
  const knots = [...new Set([low, high, ...lists.flat().filter((f) => f > low && f < high)])].sort((a, b) => a - b);
  // Two tables that both change make a parabola between their points.
  return lists.length === 1 ? knots : knots.flatMap((f, i) => (i > 0 ? [(knots[i - 1] + f) / 2, f] : [f]));
}

/** Values on the knots, [knot][re, im], at each frequency of the band. */
export const overBand = ({ positions }: Knots, values: Float64Array): Float64Array =>
  complexList(positions.length, (k) => {
    const [at, share] = [2 * Math.floor(positions[k]), positions[k] % 1];
    const [re, im] = [at, at + 1].map((i) => (share ? values[i] + share * (values[i + 2] - values[i]) : values[i]));
    return { re, im };
  });

/** A derivative is held as a multiple of its row's weight, so a row in an antenna's null keeps this share of the largest. */
const LEAST_WEIGHT = 1e-9;

/**
 * Each row's one weight for the whole band: the rms of its amplitudes, with the phase of their part that has the `shape`
 * [knot][re, im]. Amplitudes are [row][knot][re, im]. Those that vanish are raised, in place, to the least weight.
 */
export function weightsOf(knots: Knots, amplitudes: Float64Array, shape: Float64Array): Float64Array {
  const weights = shape.length === 2 ? amplitudes.slice() : new Float64Array((2 * amplitudes.length) / shape.length);
  for (let row = 0, at = 0; shape.length > 2 && at < amplitudes.length; row += 2) {
    const square = knots.meanSquare(amplitudes, at);
    let re = 0;
    let im = 0;
    for (let i = 0; i < shape.length; i += 2, at += 2) {
      re += shape[i] * amplitudes[at] + shape[i + 1] * amplitudes[at + 1];
      im += shape[i] * amplitudes[at + 1] - shape[i + 1] * amplitudes[at];
    }
    if (re === 0 && im === 0) re = 1;
    const factor = Math.sqrt(square / (re * re + im * im));
    weights[row] = factor * re;
    weights[row + 1] = factor * im;
  }
  let largest = 0;
  for (let i = 0; i < weights.length; i++) largest = Math.max(largest, Math.abs(weights[i]));
  const least = LEAST_WEIGHT * largest;
  for (let row = 0; row < weights.length; row += 2) {
    if (Math.abs(weights[row]) + Math.abs(weights[row + 1]) >= least) continue;
    weights[row] = least;
    weights[row + 1] = 0;
    for (let i = 0; i < shape.length; i++) amplitudes[(row / 2) * shape.length + i] = least * shape[i];
  }
  return weights;
}
