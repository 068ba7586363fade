// The shapes that a spectrum may take, fitted to what each frequency says of a path's gain: flat, a power of the
// frequency, or a smooth curve.
import { greatest } from 'd3-array';
import { addMultiple, energy, multiplied, scale } from '../../math/complex.ts';
import { clamp, dotProduct, eachTimes, sum } from '../../math/numbers.ts';
import type { Spectrum } from '../../model/path/point.ts';
import type { Sounder } from '../../model/sounder.ts';
import { echo } from '../calibration/beams.ts';
import { LEAST_GAIN, MOST_TRIES, SPECTRUM } from '../tuning.ts';
import { priceOfForm } from './proposer.ts';

/** Each list is [frequency][re, im]. */
export interface Heard {
  readonly gains: Float64Array;
  /** A gain's variance is the noise over its frequency's weight. */
  readonly weights: Float64Array;
  /** What the same frequencies say in beams that point nowhere, and so hold only noise. */
  readonly references: readonly Float64Array[];
}

/** Its values are the gain times the spectrum. A flat one has no unknowns. */
interface Shape extends Spectrum {
  /** The energy that it explains. */
  readonly matched: number;
}

/** A free curve can imitate an echo, so it costs as much as that before any of its terms. Two paths thus stay two. */
export function priceOfShape({ unknowns, exponent }: Omit<Spectrum, 'values'>, threshold: number): number {
  return unknowns && priceOfForm(exponent === undefined ? 2 * threshold : threshold, unknowns);
}

const mostTerms = ({ band }: Sounder): number => Math.min(SPECTRUM.terms, band.count / 4);

/** The longest lag between two echoes of one smooth curve. */
export const reachOf = (sounder: Sounder): number => (2 * mostTerms(sounder)) / (Math.PI * sounder.band.widthHz);

/**
 * The shape of least cost. `level` is the noise at the path's delay, but a curve reaches other delays, and gathers the
 * sidelobes of all. So the choice is made again for as long as the references hold more along it than was assumed.
 */
export function cheapestShape(
  sounder: Sounder,
  heard: Heard,
  threshold: number,
  level: number,
): Shape & { noise: number } {
  const roots = heard.weights.map(Math.sqrt);
  const basis = polynomials(sounder, roots);
  const whitened = (values: Float64Array, late: Float64Array): Float64Array =>
    multiplied(values, late, true).map((x, i) => x * roots[i >> 1]);
  // A polynomial of degree n holds the echoes within n / pi cells of some delay. A wall rings on after its first echo, so
  // that delay is tried at the path's own and at 1, 2, 4 ... cells from it.
  const lags = [0];
  for (let cells = 1; Math.PI * cells < basis.length; cells *= 2) lags.push(cells, -cells);
  const curves = lags.flatMap((cells) => {
    const late = echo(sounder.band, cells / sounder.band.widthHz);
    const matches = matchedBy(basis, whitened(heard.gains, late));
    return matches.map((matched, degree) => ({ late, degree, matched, unknowns: 2 * degree })).slice(1);
  });
  const [flat, law] = [
    alongCurve(
      heard,
      roots.map(() => 1),
    ),
    powerLaw(sounder, heard),
  ];
  const rivals = [flat, law, ...curves];
  for (let tries = 1, noise = level; ; tries++) {
    const best =
      greatest(rivals, (each: (typeof rivals)[number]) => each.matched / noise - priceOfShape(each, threshold)) ?? flat;
    if (best === flat) return { ...flat, noise };
    const { late, degree } = 'late' in best ? best : { late: echo(sounder.band, 0), degree: 1 };
    const terms = basis.slice(0, degree + 1);
    const held = heard.references.map((values) => matchedBy(terms, whitened(values, late))[terms.length - 1]);
    const count = held.length * terms.length;
    const measured = sum(held) / count;
    if (
      tries < MOST_TRIES &&
      count * (measured / noise - 1 - Math.log(measured / noise)) > LEAST_GAIN &&
      measured > noise
    ) {
      noise = measured;
      continue;
    }
    if (!('late' in best)) return { ...best, noise };
    const [whole, left] = [whitened(heard.gains, late), whitened(heard.gains, late)];
    matchedBy(terms, left);
    return {
      ...best,
      noise,
      values: multiplied(
        whole.map((x, i) => (x - left[i]) / (roots[i >> 1] || 1)),
        late,
      ),
    };
  }
}

/** The multiple of a real curve that is nearest to the gains. */
function alongCurve({ gains, weights }: Heard, curve: Float64Array): Shape {
  let [re, im, square] = [0, 0, 0];
  for (let k = 0; k < curve.length; k++) {
    const weight = weights[k] * curve[k];
    re += weight * gains[2 * k];
    im += weight * gains[2 * k + 1];
    square += weight * curve[k];
  }
  const values = gains.map((_, i) => (curve[i >> 1] * (i & 1 ? im : re)) / square);
  return { values, matched: (re * re + im * im) / square, unknowns: 0 };
}

/** The logarithm of each frequency, less its mean under these weights. */
export function logarithms({ frequenciesHz }: Sounder, weights: Float64Array): Float64Array {
  const logs = frequenciesHz.map(Math.log);
  const mean = dotProduct(logs, weights) / sum(weights);
  return logs.map((x) => x - mean);
}

/** Gauss-Newton steps of the exponent, each with its best gain. */
function powerLaw(sounder: Sounder, heard: Heard): Shape {
  const { gains, weights } = heard;
  const logs = logarithms(sounder, weights);
  for (let steps = 0, exponent = 0; ; steps++) {
    const curve = logs.map((x) => Math.exp(exponent * x));
    const law = alongCurve(heard, curve);
    const centred = logarithms(
      sounder,
      weights.map((weight, k) => weight * curve[k] ** 2),
    );
    const slope = law.values.map((x, i) => x * centred[i >> 1]);
    const pull = slope.map((x, i) => x * weights[i >> 1]);
    const step = dotProduct(pull, gains) / dotProduct(pull, slope) || 0;
    const next = clamp(exponent + step, -SPECTRUM.exponent, SPECTRUM.exponent);
    if (Math.abs(next - exponent) < 1e-7 || steps === 30) return { ...law, unknowns: 1, exponent };
    exponent = next;
  }
}

/** Takes real lists of unit norm out of complex values, one after another. Gives the energy taken after each. */
function matchedBy(units: readonly Float64Array[], values: Float64Array): number[] {
  let taken = 0;
  return units.map((unit) => {
    let re = 0;
    let im = 0;
    for (let k = 0; k < unit.length; k++) {
      re += unit[k] * values[2 * k];
      im += unit[k] * values[2 * k + 1];
    }
    for (let k = 0; k < unit.length; k++) {
      values[2 * k] -= re * unit[k];
      values[2 * k + 1] -= im * unit[k];
    }
    taken += re * re + im * im;
    return taken;
  });
}

/** Polynomials in frequency of rising degree, times `roots`, that are orthonormal (Stieltjes's recurrence). */
function polynomials(sounder: Sounder, roots: Float64Array): Float64Array[] {
  const { offsetsHz, widthHz } = sounder.band;
  const [basis, places] = [[] as Float64Array[], offsetsHz.map((offset) => offset / widthHz)];
  for (let next: Float64Array = roots.slice(); basis.length < Math.max(2, mostTerms(sounder)); ) {
    for (const earlier of basis.slice(-2)) addMultiple(next, earlier, -dotProduct(earlier, next));
    scale(next, 1 / Math.sqrt(energy(next)));
    basis.push(next);
    next = eachTimes(next, places);
  }
  return basis;
}
