import { type Complex, squared } from '../../math/complex.ts';
import { phasor } from '../../math/phasor.ts';
import type { Band } from '../band/band.ts';
import type { Link, Sounder } from '../sounder.ts';
import { centreFrequency } from '../sounding.ts';
import { applyElementErrors, extraLengths } from './element-errors.ts';
import { applyAntenna } from './factors/antenna.ts';
import { departureOf, linkResponse } from './link-response.ts';
import type { Point } from './point.ts';
import type { Term } from './term.ts';
import { type Wavefront, wavefront } from './wavefront.ts';

/** The response s of eq. (2) at a point, scaled to unit norm and without the carrier's phase over the delay. */
export interface SteeringVector extends Term {
  readonly point: Point;
  readonly front: Wavefront;
  /** [element][re, im] of unit norm: the response is weight[m] shape[k] exp(-j 2 pi offset[k] delay[m]). */
  readonly weights: Float64Array;
  /** The norm of the response to a unit gain. */
  readonly norm: number;
  readonly link?: LinkParts;
}

/** What a link's response is made of. Its delays and weights have a row for each pair of ports, and `front` is the first end's. */
export interface LinkParts {
  /** Without their antennas. */
  readonly ends: readonly SteeringVector[];
  /** For each end, [port][theta, phi][re, im]. */
  readonly fields: readonly Float64Array[];
}

/** A path as the estimators hold it: |gain|^2 is its energy in all samples. */
export interface Component {
  readonly vector: SteeringVector;
  readonly gain: Complex;
}

const turn = new Float64Array(2);

export function steeringVector(sounder: Sounder, point: Point, band: Band = sounder.band): SteeringVector {
  if (sounder.link) return linkVector(sounder.link, point, band);
  const { elements, waveSpeed, narrowband, antenna } = sounder;
  const front = wavefront(sounder.positionsM, point.e, point.curvature);
  const turnsPerMetre = (narrowband ? centreFrequency(sounder.frequenciesHz) : band.carrierHz) / waveSpeed;
  const delaysS = new Float64Array(elements);
  const weights = new Float64Array(2 * elements);
  const { delayS } = point;
  const extraM = extraLengths(sounder, point, front);
  for (let m = 0; m < elements; m++) {
    delaysS[m] = narrowband ? delayS : delayS + extraM[m] / waveSpeed;
    phasor(-turnsPerMetre * extraM[m], turn);
    const spread = sounder.isMonostatic ? front.spread[m] ** 2 : front.spread[m];
    weights[2 * m] = spread * turn[0];
    weights[2 * m + 1] = spread * turn[1];
  }
  applyElementErrors(sounder, point, front, weights);
  const amplitudes = antenna ? applyAntenna(sounder, point, weights) : weights.slice();
  return { point, front, delaysS, weights, amplitudes, norm: normalise(weights, amplitudes, band) };
}

function linkVector(link: Link, point: Point, band: Band): SteeringVector {
  const ends = [point, departureOf(link, point)].map((own, i) =>
    steeringVector({ ...link.ends[i], antenna: undefined }, own, band),
  );
  const { delaysS, weights, amplitudes, fields } = linkResponse(link, ends, band.carrierHz);
  const norm = (normalise(weights, amplitudes, band) * ends[0].norm * ends[1].norm) / band.norm ** 2;
  return { point, front: ends[0].front, delaysS, weights, amplitudes, norm, link: { ends, fields } };
}

/** Scales both so that the response has unit norm, and gives the norm that it had. */
function normalise(weights: Float64Array, amplitudes: Float64Array, band: Band): number {
  let square = 0;
  for (let i = 0; i < weights.length; i++) square += weights[i] * weights[i];
  const length = Math.sqrt(square) || 1; // no element sees a source behind every antenna
  const norm = length * band.norm;
  for (let i = 0; i < weights.length; i++) weights[i] /= length;
  for (let i = 0; i < amplitudes.length; i++) amplitudes[i] /= norm;
  return norm;
}

export const energyOf = ({ gain }: Component): number => squared(gain);

export function strongestFirst<T extends Component>(components: readonly T[]): T[] {
  return [...components].sort((a, b) => energyOf(b) - energyOf(a));
}

/** The same wave at another point or through another sounder: what an element of unit weight receives is kept. */
export function withPoint<T extends Component>(sounder: Sounder, path: T, point: Point): T & { jacobian: undefined } {
  const vector = steeringVector(sounder, point);
  const factor = vector.norm / path.vector.norm;
  return { ...path, vector, gain: { re: factor * path.gain.re, im: factor * path.gain.im }, jacobian: undefined };
}
