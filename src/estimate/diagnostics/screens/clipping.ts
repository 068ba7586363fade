// Clipping piles values up at a limit, where a waveform that is left alone thins out.
//
// False alarms: the values are counted in levels. The greatest pile-up without clipping is that of a pure sinusoid, whose
// top level holds 2.4 times as many as the next, and rounding to whole numbers only leaves levels empty. So a value in
// the top level or in the fullest of the next few lies in the top one with a chance under 3/4, which a binomial test refutes.
import { range } from 'd3-array';
import { sum } from '../../../math/numbers.ts';

export interface Clipping {
  readonly kind: 'clipping';
  readonly of: 'I and Q' | 'magnitude';
  /** The share of those values that lie at the limit. */
  readonly share: number;
  /** In the samples' units. */
  readonly limit: number;
}

/** Fine enough that a thousandth of the values make a pile, and coarse enough for values written with four digits. */
const LEVELS = 1000;
/** How many occupied levels below the top are compared with it. Some magnitudes of whole numbers are rarer than others. */
const RIVALS = 8;
/** A value within 1 % of the limit is near it. */
const NEAR = 0.99;
const CHANCE_OF_TOP = 3 / 4;

interface Pile {
  readonly limit: number;
  readonly atLimit: number;
  /** Those of them that nothing but clipping accounts for. */
  readonly unexplained: number;
  /** The count in the fullest of the next levels. */
  readonly rival: number;
}

export function clippingOf(rows: readonly Float64Array[], falseAlarmRate: number): Clipping | undefined {
  const points = rows[0].length / 2;
  const [inPhase, quadrature, magnitudes] = [0, 1, 2].map(() => new Float64Array(rows.length * points));
  rows.forEach((row, m) => {
    for (let k = 0, at = m * points; k < points; k++, at++) {
      inPhase[at] = row[2 * k];
      quadrature[at] = row[2 * k + 1];
      magnitudes[at] = Math.sqrt(row[2 * k] ** 2 + row[2 * k + 1] ** 2);
    }
  });
  const piled = (values: Float64Array, others: Float64Array, signs: readonly number[]): Pile[] =>
    signs.flatMap((sign) => pileOf(values, sign, others, points) ?? []);
  const tested = (of: Clipping['of'], piles: readonly Pile[], values: number): Clipping | undefined => {
    const total = (count: keyof Pile): number => sum(piles.map((pile) => pile[count]));
    if (chanceOfPile(total('unexplained'), total('rival')) > falseAlarmRate) return undefined;
    return {
      kind: 'clipping',
      of,
      share: total('atLimit') / values,
      limit: Math.max(...piles.map(({ limit }) => limit)),
    };
  };
  // A converter's limits differ by sign. Its corners also share one magnitude, so I and Q are tested first.
  const ofParts = [...piled(inPhase, quadrature, [1, -1]), ...piled(quadrature, inPhase, [1, -1])];
  return (
    tested('I and Q', ofParts, 2 * magnitudes.length) ??
    tested('magnitude', piled(magnitudes, inPhase, [1]), magnitudes.length)
  );
}

/** The pile at the greatest (or, by the sign, the least) of the [row][frequency] values, if the rest reach up to it. */
function pileOf(values: Float64Array, sign: number, others: Float64Array, points: number): Pile | undefined {
  const limit = greatestOf(values, sign);
  const { top, counts } = levelsOf(values, sign / limit);
  const rivals = counts.filter((count) => count > 0).subarray(0, RIVALS);
  if (rivals.length === 0) return undefined;
  const staysNear = (first: number, step: number, count: number): boolean => {
    for (let n = 0; n < count; n++) if (sign * values[first + n * step] < NEAR * limit) return false;
    return true;
  };
  // A row that stays near the limit is a steady wave. A frequency that does is a junk carrier, or a filter's flat top.
  const rows = values.length / points;
  const steadyRows = range(rows).map((row) => staysNear(row * points, 1, points));
  const scattered = top.filter((i) => !steadyRows[Math.floor(i / points)] && !staysNear(i % points, points, rows));
  // A scene without noise may repeat a sample, so those of a row count only if their `others` part differs. And the
  // first does not count, since scaling each row to its own peak leaves one.
  const kinds = range(rows).map(() => new Set<number>());
  for (const i of scattered) kinds[Math.floor(i / points)].add(Math.round((LEVELS * others[i]) / limit));
  const unexplained = sum(kinds.map(({ size }) => Math.max(0, size - 1)));
  return { limit, atLimit: top.length, unexplained, rival: Math.max(...rivals) };
}

function greatestOf(values: Float64Array, sign: number): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (sign * values[i] > most) most = sign * values[i];
  return most;
}

/** Which values lie in the top level once they are scaled, and how many in each further one down to a half. */
function levelsOf(values: Float64Array, scale: number): { top: number[]; counts: Int32Array } {
  const [top, counts] = [[] as number[], new Int32Array(LEVELS / 2)];
  for (let i = 0; i < values.length; i++) {
    const level = (1 - scale * values[i]) * LEVELS;
    if (level < 1) top.push(i);
    else if (level < counts.length) counts[level | 0]++;
  }
  return { top, counts };
}

/** Chernoff's bound on the binomial tail. */
function chanceOfPile(top: number, rival: number): number {
  const share = top / (top + rival);
  if (!(share > CHANCE_OF_TOP)) return 1;
  return Math.exp(top * Math.log(CHANCE_OF_TOP / share) + rival * Math.log((1 - CHANCE_OF_TOP) / (1 - share)));
}
