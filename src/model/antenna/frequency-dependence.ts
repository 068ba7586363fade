import type { Complex } from '../../math/complex.ts';
import type { Vector3 } from '../../math/vector.ts';
import { bracket, type PatternTable, type Shares, tableCorners, tableField } from './antenna.ts';

/**
 * A pattern table that changes over the band. Fits use each of its frequencies (knots) exactly. Searches use the
 * nearest product of one shape in frequency and one field in direction.
 */
export interface FrequencyDependence {
  readonly knots: number;
  /** Each frequency's place among the knots. */
  readonly knotPositions: Float64Array;
  /** The common shape at frequency k; its mean square over the knots is 1. */
  shapeAt(k: number): Complex;
  /** The field on each knot, towards a direction in the antenna's frame. */
  fields(towards: Vector3): Complex[];
  /** The part of such fields that has the common shape. */
  common(fields: readonly Complex[]): Complex;
  /** The sum over the band of |law field|^2. */
  energy(fields: readonly Complex[]): number;
}

/** The frequencies of a table that a band needs, between which an amplitude is linear. */
export interface Knots {
  /** Their places in the table, and their values. */
  readonly used: readonly number[];
  readonly frequenciesHz: readonly number[];
  /** For each frequency of the band: its shares of the knots, and its place among them. */
  readonly places: readonly Shares[];
  readonly positions: Float64Array;
  /** The sum over the band of |law amplitude|^2, for amplitudes [knot][re, im]. */
  energy(amplitudes: ArrayLike<number>): number;
}

export function knotsOf(tableHz: readonly number[], frequenciesHz: Float64Array, law: Float64Array): Knots {
  const brackets = Array.from(frequenciesHz, (f) => bracket(tableHz, f));
  const used = [...new Set(brackets.flatMap((shares) => shares.map(([knot]) => knot)))].sort((a, b) => a - b);
  const knotOf = new Map(used.map((knot, i) => [knot, i]));
  const places: Shares[] = brackets.map((shares) => shares.map(([knot, share]) => [knotOf.get(knot) ?? 0, share]));
  const [own, withNext] = [new Float64Array(used.length), new Float64Array(used.length)];
  places.forEach((shares, k) => {
    for (const [knot, share] of shares) own[knot] += (law[k] * share) ** 2;
    if (shares.length > 1) withNext[shares[0][0]] += 2 * law[k] ** 2 * shares[0][1] * shares[1][1];
  });
  return {
    used,
    frequenciesHz: used.map((knot) => tableHz[knot]),
    places,
    positions: Float64Array.from(places, (shares) => shares.reduce((sum, [knot, share]) => sum + knot * share, 0)),
    energy(g) {
      let total = 0;
      for (let p = 0, at = 0; p < own.length; p++, at += 2) {
        total += own[p] * (g[at] * g[at] + g[at + 1] * g[at + 1]);
        if (p + 1 < own.length) total += withNext[p] * (g[at] * g[at + 2] + g[at + 1] * g[at + 3]);
      }
      return total;
    },
  };
}

export function frequencyDependenceOf(
  table: PatternTable,
  frequenciesHz: Float64Array,
  law: Float64Array,
): FrequencyDependence {
  const { used, places, positions, energy } = knotsOf(table.frequenciesHz, frequenciesHz, law);
  const shape = commonShape(table, used);
  return {
    knots: used.length,
    knotPositions: positions,
    shapeAt: (k) => ({
      re: places[k].reduce((sum, [knot, share]) => sum + share * shape[knot].re, 0),
      im: places[k].reduce((sum, [knot, share]) => sum + share * shape[knot].im, 0),
    }),
    fields(towards) {
      const corners = tableCorners(table, towards);
      return used.map((knot) => tableField(table, corners, [[knot, 1]]));
    },
    common: (fields) => ({
      re: fields.reduce((sum, g, p) => sum + shape[p].re * g.re + shape[p].im * g.im, 0) / used.length,
      im: fields.reduce((sum, g, p) => sum + shape[p].re * g.im - shape[p].im * g.re, 0) / used.length,
    }),
    energy: (fields) => energy(fields.flatMap(({ re, im }) => [re, im])),
  };
}

/** Each knot's inner product with the strongest knot: one step towards the table's first singular vector. */
function commonShape({ values, azimuthDeg, elevationDeg }: PatternTable, knots: readonly number[]): Complex[] {
  const size = 2 * azimuthDeg.length * elevationDeg.length;
  const product = (a: number, b: number): Complex => {
    let [re, im] = [0, 0];
    for (let i = a * size, j = b * size; i < (a + 1) * size; i += 2, j += 2) {
      re += values[i] * values[j] + values[i + 1] * values[j + 1];
      im += values[i] * values[j + 1] - values[i + 1] * values[j];
    }
    return { re, im };
  };
  const powers = knots.map((knot) => product(knot, knot).re);
  const strongest = knots[powers.indexOf(Math.max(...powers))];
  const shape = knots.map((knot) => product(strongest, knot));
  const rms = Math.sqrt(shape.reduce((sum, { re, im }) => sum + re * re + im * im, 0) / knots.length);
  return shape.map(({ re, im }) => ({ re: re / rms, im: im / rms }));
}
