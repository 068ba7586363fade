// A path's response and its four derivatives, and their inner products: the Fisher information of the paths.
import type { Complex } from '../../math/complex.ts';
import { squared } from '../../math/complex.ts';
import type { Vector3 } from '../../math/vector.ts';
import { type Band, rmsOffsetHz } from '../../model/band/band.ts';
import type { DelayWindow } from '../../model/band/delay-transform.ts';
import { type LagTable, lagTable } from '../../model/band/lag-table.ts';
import type { Atom } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import { type Chart, CURVATURE, DELAY, PARAMETERS } from '../chart.ts';

/** The response itself, then its derivatives. */
export const COLUMNS = PARAMETERS + 1;

/**
 * Column i is s[m, k] (alpha[m, i] - j beta[m, i] abscissa[k]). The derivatives have their part along s taken out,
 * so that they are independent of the gain, and have unit norm.
 */
export interface Basis {
  readonly atom: Atom;
  readonly tangents: Chart['tangents'];
  /** [element][column][alpha re, alpha im, beta]. */
  readonly factors: Float64Array;
  /** The norm that each derivative had; 0 if the array cannot see that parameter. */
  readonly norms: readonly number[];
}

/** Tables weighted by the abscissa to the powers 0, 1 and 2. */
export type MomentTables = readonly [LagTable, LagTable, LagTable];

export function momentTables(band: Band, window: DelayWindow): MomentTables {
  const unitHz = rmsOffsetHz(band);
  const table = (power: number): LagTable => lagTable(band, window, (k) => (band.offsetsHz[k] / unitHz) ** power);
  return [table(0), table(1), table(2)];
}

export const ROW = 3 * COLUMNS;

export function makeBasis(sounder: Sounder, atom: Atom, chart: Chart): Basis {
  const factors = new Float64Array(ROW * sounder.elements);
  for (let at = 0; at < factors.length; at += ROW) factors[at] = 1;
  const mean = sounder.band.meanHz / rmsOffsetHz(sounder.band);
  const norms = Array.from({ length: PARAMETERS }, (_, i) => {
    if (chart.low[i] === chart.high[i]) return 0;
    fillDerivative(sounder, atom, i, chart.tangents[i] ?? [0, 0, 0], factors);
    if (i < CURVATURE) addPatternSlope(sounder, atom.point.e, chart, i, factors);
    return standardise(factors, 3 * (i + 1), atom.weights, mean);
  });
  return { atom, tangents: chart.tangents, factors, norms };
}

function fillDerivative(
  sounder: Sounder,
  { front, point }: Atom,
  i: number,
  tangent: Vector3,
  out: Float64Array,
): void {
  const { positionsM: r, band, waveSpeed } = sounder;
  const wavenumber = (2 * Math.PI * band.carrierHz) / waveSpeed;
  const perSecond = 2 * Math.PI * rmsOffsetHz(band);
  const perMetre = sounder.narrowband ? 0 : perSecond / waveSpeed;
  const [tx, ty, tz] = tangent;
  const bending = i === CURVATURE ? 1 : 0;
  const fixed = i === DELAY ? perSecond : 0;
  const { curvature } = point;
  for (let m = 0, at = 3 * (i + 1); at < out.length; m++, at += ROW) {
    const x = r[3 * m];
    const y = r[3 * m + 1];
    const z = r[3 * m + 2];
    const extra = front.extraM[m];
    const spread = front.spread[m];
    const slope = spread * ((bending * (x * x + y * y + z * z - extra * extra)) / 2 - (tx * x + ty * y + tz * z));
    out[at] = -spread * (curvature * slope + bending * extra);
    out[at + 1] = -wavenumber * slope;
    out[at + 2] = perMetre * slope + fixed;
  }
}

/** Adds the logarithmic derivative of each element's field, by a finite difference. */
function addPatternSlope({ antenna }: Sounder, e: Vector3, chart: Chart, i: number, out: Float64Array): void {
  if (!antenna) return;
  const step = chart.high[i] > 1e-4 ? 1e-4 : -1e-4;
  const nudged = chart.turn(i === 0 ? step : 0, i === 1 ? step : 0);
  for (let m = 0, at = 3 * (i + 1); at < out.length; m++, at += ROW) {
    const [g, next] = [antenna.field(antenna.seen(m, e)), antenna.field(antenna.seen(m, nudged))];
    const change = { re: next.re - g.re, im: next.im - g.im };
    const divisor = step * (squared(g) + squared(change)) || 1; // stays finite at a null
    out[at] += (change.re * g.re + change.im * g.im) / divisor;
    out[at + 1] += (change.im * g.re - change.re * g.im) / divisor;
  }
}

/** Takes the response out of a column, scales it to unit norm, and returns the norm that it had. */
function standardise(factors: Float64Array, column: number, weights: Float64Array, meanAbscissa: number): number {
  let re = 0;
  let im = 0;
  let square = 0;
  for (let m = 0, at = column; at < factors.length; m++, at += ROW) {
    const share = weights[2 * m] * weights[2 * m] + weights[2 * m + 1] * weights[2 * m + 1];
    const beta = factors[at + 2];
    re += share * factors[at];
    im += share * (factors[at + 1] - beta * meanAbscissa);
    square += share * (factors[at] ** 2 + factors[at + 1] * (factors[at + 1] - 2 * beta * meanAbscissa) + beta * beta);
  }
  const rest = square - re * re - im * im;
  const norm = rest > 1e-13 * square && rest > 1e-20 ? Math.sqrt(rest) : 0;
  const factor = norm ? 1 / norm : 0;
  for (let at = column; at < factors.length; at += ROW) {
    factors[at] = (factors[at] - re) * factor;
    factors[at + 1] = (factors[at + 1] - im) * factor;
    factors[at + 2] *= factor;
  }
  return norm;
}

/** z of eq. (12), from each element's share of it. */
export function matchedGain(moments: ArrayLike<number>): Complex {
  let re = 0;
  let im = 0;
  for (let i = 0; i < moments.length; i += 4) {
    re += moments[i];
    im += moments[i + 1];
  }
  return { re, im };
}

/** [column][re, im]: each column's inner product with the residual whose moments these are. */
export function projections({ factors }: Basis, moments: ArrayLike<number>): Float64Array {
  const out = new Float64Array(2 * COLUMNS);
  for (let i = 0; i < COLUMNS; i++) {
    let re = 0;
    let im = 0;
    for (let c = 0, at = 3 * i; c < moments.length; c += 4, at += ROW) {
      re += factors[at] * moments[c] + factors[at + 1] * moments[c + 1] - factors[at + 2] * moments[c + 3];
      im += factors[at] * moments[c + 1] - factors[at + 1] * moments[c] + factors[at + 2] * moments[c + 2];
    }
    out[2 * i] = re;
    out[2 * i + 1] = im;
  }
  return out;
}
