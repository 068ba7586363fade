// The wavefront that best matches the phases which the ports hear along a path, as a quadratic over the array.
import { factorise, substituteBack, substituteForward } from '../../math/cholesky.ts';
import { addMultiple, complexSum, energy } from '../../math/complex.ts';
import { clamp, eachTimes, sum } from '../../math/numbers.ts';
import { turnedPower } from '../../math/phasor.ts';
import { dotProducts } from '../../math/products.ts';
import { along, cross, scaled, unit, type Vector3 } from '../../math/vector.ts';
import { placesAlong } from '../../model/array/sites.ts';
import { across } from '../../model/path/mirror.ts';
import type { Point } from '../../model/path/point.ts';
import { neighboursIn } from '../calibration/smoothing.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { place } from '../space/domain.ts';
import { curvaturesFor } from '../space/parameters.ts';
import type { Setup } from '../space/setup.ts';

/** What one end hears along a path, with the path itself put back. */
export interface Heard {
  /** [port][re, im]: each port's share of the matched filter, which for a perfect match is the gain times its `shares`. */
  readonly values: Float64Array;
  readonly shares: Float64Array;
}

export function heardAlong({
  vector: { weights },
  gain,
  moments,
}: Pick<FittedPath, 'vector' | 'gain' | 'moments'>): Heard {
  const [shares, values] = [new Float64Array(weights.length / 2), new Float64Array(weights.length)];
  for (let m = 0; m < shares.length; m++) {
    shares[m] = weights[2 * m] ** 2 + weights[2 * m + 1] ** 2;
    values[2 * m] = moments[4 * m] + shares[m] * gain.re;
    values[2 * m + 1] = moments[4 * m + 1] + shares[m] * gain.im;
  }
  return { values, shares };
}

/** The magnitude of each port's value. */
export const sizesOf = ({ values, shares }: Heard): Float64Array =>
  shares.map((_, m) => Math.sqrt(values[2 * m] ** 2 + values[2 * m + 1] ** 2));

/** The weights of the terms in radians, and an energy that each method explains. */
export interface PhaseFit {
  readonly x: Float64Array;
  readonly gain: number;
}

/** The terms are 1, y, z and y^2 + z^2, and for an edge y^2 - z^2 and 2 y z, with y and z across the path in array radii. */
export class Wavefronts {
  readonly #axes: readonly Vector3[];
  readonly terms: readonly Float64Array[];

  constructor(
    private readonly setup: Setup,
    private readonly point: Point,
    kind: 'sphere' | 'edge',
  ) {
    const { elements, positionsM: r, radiusM } = setup.sounder;
    const first = across(point.e, setup.domain.axes[0]);
    this.#axes = [first, cross(point.e, first)];
    const [y, z] = this.#axes.map((axis) => placesAlong(r, scaled(axis, 1 / radiusM)));
    const [round, stretched, turned] = [0, 1, 2].map(() => new Float64Array(elements));
    for (let m = 0; m < elements; m++) {
      round[m] = y[m] * y[m] + z[m] * z[m];
      stretched[m] = y[m] * y[m] - z[m] * z[m];
      turned[m] = 2 * y[m] * z[m];
    }
    this.terms = [new Float64Array(elements).fill(1), y, z, round, ...(kind === 'edge' ? [stretched, turned] : [])];
  }

  /** For small phases, this uses all that the ports know. The gain is that of an edge over a sphere. */
  byPhases({ values, shares }: Heard): PhaseFit | undefined {
    const { re, im } = complexSum(values);
    const [roots, size] = [shares.map(Math.sqrt), Math.hypot(re, im)];
    const phases = roots.map((root, m) => root && (re * values[2 * m + 1] - im * values[2 * m]) / (size * root));
    const fit = solved(
      this.terms.map((term) => eachTimes(term, roots)),
      phases,
    );
    return fit && { ...fit, x: fit.x.map((value) => value / size) };
  }

  /** Over a large array the phase wraps round, but its steps between neighbours do not. The gain is all that then matches. */
  bySteps({ values, shares }: Heard): PhaseFit | undefined {
    const nearest = neighboursIn(this.setup.sounder);
    const [roots, angles] = [new Float64Array(nearest.length), new Float64Array(nearest.length)];
    const each = nearest.length / shares.length;
    for (let i = 0; i < nearest.length; i++) {
      const from = 2 * Math.floor(i / each);
      const to = 2 * nearest[i];
      const re = values[to] * values[from] + values[to + 1] * values[from + 1];
      const im = values[to + 1] * values[from] - values[to] * values[from + 1];
      roots[i] = Math.sqrt(Math.sqrt(re * re + im * im));
      angles[i] = roots[i] * Math.atan2(im, re);
    }
    const stepsOf = (term: Float64Array): Float64Array => {
      const steps = new Float64Array(nearest.length);
      for (let i = 0; i < steps.length; i++) steps[i] = roots[i] * (term[nearest[i]] - term[Math.floor(i / each)]);
      return steps;
    };
    const fit = solved(this.terms.map(stepsOf), angles);
    if (!fit) return undefined;
    const turns = new Float64Array(shares.length);
    for (const [i, term] of this.terms.entries()) addMultiple(turns, term, -fit.x[i] / (2 * Math.PI));
    return { x: fit.x, gain: turnedPower(values, turns) / sum(shares) };
  }

  /** The phase at one port, for these weights of the terms. */
  turnsAt(x: Float64Array, port: number): number {
    let radians = 0;
    for (let i = 0; i < x.length; i++) radians += x[i] * this.terms[i][port];
    return radians / (2 * Math.PI);
  }

  /** The fields of the point that has this wavefront. */
  fieldsOf({ x }: Pick<PhaseFit, 'x'>): Pick<Point, 'e' | 'curvature' | 'edge'> {
    const [{ sounder, domain }, point, [first, second]] = [this.setup, this.point, this.#axes];
    const radians = (2 * Math.PI * sounder.band.carrierHz * sounder.radiusM) / sounder.waveSpeed;
    const e = place(domain, unit(along(along(point.e, first, x[1] / radians), second, x[2] / radians)));
    const [mean, a = 0, b = 0] = x.subarray(3).map((value) => (-2 * value) / (radians * sounder.radiusM));
    const [middle, half, angle] = [point.curvature + mean, Math.hypot(a, b), Math.atan2(b, a) / 2];
    const curvature = clamp(middle + half, ...curvaturesFor(domain, point));
    if (half === 0 || curvature === 0) return { e, curvature };
    const axis = along(scaled(first, -Math.sin(angle)), second, Math.cos(angle));
    return { e, curvature, edge: { axis, roundness: clamp((middle - half) / curvature, 0, 1) } };
  }
}

/** Least squares. The gain is that of the terms after the fourth. */
export function solved(terms: readonly Float64Array[], values: Float64Array): PhaseFit | undefined {
  const [matrix, x] = [dotProducts(terms), dotProducts(terms, [values])];
  // A term that the array cannot tell from those before it then gains nothing.
  const least = 1e-9 * Math.max(...matrix);
  for (let i = 0; i < terms.length; i++) matrix[i * (terms.length + 1)] += least;
  if (!factorise(matrix, terms.length)) return undefined;
  substituteForward(matrix, x);
  const gain = energy(x.subarray(4));
  substituteBack(matrix, x);
  return { x, gain };
}
