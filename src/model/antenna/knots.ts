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
  /** [knot][2]: the shares that |g|^2 and Re(conj(g) next g) of values g have in their mean square over the band, under the law. */
  readonly shares: Float64Array;
}

/** The knots for a wave that passes all of these antennas. */
export function knotsOf(
  antennas: readonly (Antenna | undefined)[],
  frequenciesHz: Float64Array,
  law: Float64Array,
): Knots {
  const knotsHz = knotFrequencies(antennas, frequenciesHz);
  const places = Array.from(frequenciesHz, (f) => bracket(knotsHz, f));
  const shares = new Float64Array(2 * knotsHz.length);
  const total = law.reduce((sum, x) => sum + x * x, 0);
  places.forEach((near, k) => {
    for (const [knot, share] of near) shares[2 * knot] += (law[k] * share) ** 2 / total;
    if (near.length > 1) shares[2 * near[0][0] + 1] += (2 * law[k] ** 2 * near[0][1] * near[1][1]) / total;
  });
  return {
    frequenciesHz: knotsHz,
    positions: Float64Array.from(places, ([[knot, share]]) => knot + 1 - share),
    shares,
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
