import { type Complex, energy, multiplied, scale, squared } from '../../math/complex.ts';
import { isAlike } from '../../math/memo.ts';
import { phasor } from '../../math/phasor.ts';
import type { Band } from '../band/band.ts';
import type { Schedule } from '../schedule.ts';
import type { Link, Sounder } from '../sounder.ts';
import { centreFrequency } from '../sounding.ts';
import { applyAntenna } from './factors/antenna.ts';
import type { Part, Wave } from './factors/factor.ts';
import { factorsOf } from './factors/factors.ts';
import { inMotion, motionOf, repeated } from './factors/motion.ts';
import { pulseOf } from './factors/spectrum.ts';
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
  /** Of one end, if several waves meet there. */
  readonly parts?: Wave['parts'];
  /** In a sounding with times: the response of one snapshot, without the motion. */
  readonly still?: SteeringVector;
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
  const mean = meanVector(sounder, point, band);
  const vector = mean.link
    ? { ...mean, delaysS: mean.delaysS.slice(), weights: mean.weights.slice(), amplitudes: mean.amplitudes.slice() }
    : mean;
  const ends = vector.link?.ends ?? [vector];
  const still = ends.some(({ parts }) => parts) ? { ...vector, terms: termsOf(vector, ends, sounder, band) } : vector;
  return sounder.schedule ? withMotion(still, sounder.schedule, band) : still;
}

/**
 * The response in one snapshot, with only the mean of the waves that meet in a row. That will do for a derivative or a
 * match. A link's lists of rows hold only until the next response is made.
 */
export function meanVector(sounder: Sounder, point: Point, band: Band = sounder.band): SteeringVector {
  const flat = sounder.link ? linkVector(sounder.link, point, band) : endVector(sounder, point, band);
  return point.spectrum ? withSpectrum(flat, point.spectrum.values, band) : flat;
}

function withMotion(still: SteeringVector, schedule: Schedule, band: Band): SteeringVector {
  const motion = motionOf(schedule, still.point.dopplerHz ?? 0, band);
  const weights = repeated(still.weights, still.delaysS.length, motion);
  return { ...still, ...inMotion(still, motion), weights, norm: still.norm * Math.sqrt(schedule.snapshots), still };
}

function endVector(sounder: Sounder, point: Point, band: Band): SteeringVector {
  const { elements, waveSpeed, narrowband, antenna } = sounder;
  const front = wavefront(sounder.positionsM, point.e, point.curvature);
  const [factors, weights] = [factorsOf(point, sounder), new Float64Array(2 * elements)];
  for (let m = 0; m < elements; m++) weights[2 * m] = front.spread[m];
  const wave: Wave = { front, lengthsM: factors.length > 0 ? front.extraM.slice() : front.extraM, values: weights };
  for (const factor of factors) factor.apply(point, sounder, wave);

  const { lengthsM, parts } = wave;
  const turnsPerMetre = (narrowband ? centreFrequency(sounder.frequenciesHz) : band.carrierHz) / waveSpeed;
  const delaysS = new Float64Array(elements);
  const { delayS } = point;
  for (let m = 0; m < elements; m++) {
    delaysS[m] = narrowband ? delayS : delayS + lengthsM[m] / waveSpeed;
    phasor(-turnsPerMetre * lengthsM[m], turn);
    const re = weights[2 * m];
    weights[2 * m] = re * turn[0] - weights[2 * m + 1] * turn[1];
    weights[2 * m + 1] = re * turn[1] + weights[2 * m + 1] * turn[0];
  }
  const amplitudes = antenna ? applyAntenna(sounder, point, weights) : weights.slice();
  return { point, front, delaysS, weights, amplitudes, norm: normalise(weights, amplitudes, band), parts };
}

/** The response that each end gave last. Most steps of a link's parameters leave one end or both as they are. */
const latest = new WeakMap<Sounder, { readonly band: Band; readonly vector: SteeringVector }>();
const OF_BOTH_ENDS = ['departure', 'mirror', 'polarisation'] as const;

/** Without its antennas. */
function responseOfEnd(end: Sounder, point: Point, band: Band): SteeringVector {
  const known = latest.get(end);
  if (known?.band === band && isAlike(known.vector.point, point, OF_BOTH_ENDS)) return { ...known.vector, point };
  const vector = endVector({ ...end, antenna: undefined }, point, band);
  latest.set(end, { band, vector });
  return vector;
}

function linkVector(link: Link, point: Point, band: Band): SteeringVector {
  const ends = [point, departureOf(link, point)].map((own, i) => responseOfEnd(link.ends[i], own, band));
  const { delaysS, weights, amplitudes, fields, norm: own } = linkResponse(link, ends, band);
  const norm = (own * ends[0].norm * ends[1].norm) / band.norm ** 2;
  return { point, front: ends[0].front, delaysS, weights, amplitudes, norm, link: { ends, fields } };
}

/** The vector must be a new one, since its amplitudes are scaled in place. */
function withSpectrum(vector: SteeringVector, spectrum: Float64Array, band: Band): SteeringVector {
  const { size } = pulseOf(band, spectrum);
  scale(vector.amplitudes, 1 / size);
  return { ...vector, spectrum, norm: vector.norm * size };
}

/** A term for each choice of one of the waves that meet at each end. */
function termsOf(mean: Term, ends: readonly SteeringVector[], { waveSpeed }: Sounder, { carrierHz }: Band): Term[] {
  const ports = ends[1]?.delaysS.length ?? 1;
  const partOf = (term: Term, { lengthsM, values, spectrum }: Part, end: number): Term => {
    const [delaysS, amplitudes] = [term.delaysS.slice(), term.amplitudes.slice()];
    const width = amplitudes.length / delaysS.length;
    for (let row = 0; row < delaysS.length; row++) {
      const port = end === 0 ? Math.floor(row / ports) : row % ports;
      const delayS = lengthsM ? lengthsM[port] / waveSpeed : 0;
      delaysS[row] += delayS;
      phasor(-carrierHz * delayS, turn);
      const re = values[2 * port] * turn[0] - values[2 * port + 1] * turn[1];
      const im = values[2 * port] * turn[1] + values[2 * port + 1] * turn[0];
      for (let at = width * row; at < width * (row + 1); at += 2) {
        amplitudes[at] = re * term.amplitudes[at] - im * term.amplitudes[at + 1];
        amplitudes[at + 1] = re * term.amplitudes[at + 1] + im * term.amplitudes[at];
      }
    }
    const both = spectrum && term.spectrum && multiplied(spectrum, term.spectrum);
    return { delaysS, amplitudes, spectrum: both ?? spectrum ?? term.spectrum };
  };
  return ends
    .map(({ parts }) => parts?.())
    .reduce(
      (terms, parts, end) => terms.flatMap((term) => parts?.map((part) => partOf(term, part, end)) ?? [term]),
      [mean],
    );
}

/** Scales both so that the response has unit norm, and gives the norm that it had. */
function normalise(weights: Float64Array, amplitudes: Float64Array, band: Band): number {
  const length = Math.sqrt(energy(weights)) || 1; // no element sees a source behind every antenna
  scale(weights, 1 / length);
  scale(amplitudes, 1 / (length * band.norm));
  return length * band.norm;
}

export const energyOf = ({ gain }: Pick<Component, 'gain'>): number => squared(gain);

export function strongestFirst<T extends Component>(components: readonly T[]): T[] {
  return [...components].sort((a, b) => energyOf(b) - energyOf(a));
}

/** The same wave at another point or through another sounder: what an element of unit weight receives is kept. */
export function withPoint<T extends Component>(sounder: Sounder, path: T, point: Point): T & { jacobian: undefined } {
  const vector = steeringVector(sounder, point);
  const factor = vector.norm / path.vector.norm;
  return { ...path, vector, gain: { re: factor * path.gain.re, im: factor * path.gain.im }, jacobian: undefined };
}

export const withoutSpectrum = (sounder: Sounder, vector: SteeringVector): SteeringVector =>
  vector.spectrum ? steeringVector(sounder, { ...vector.point, spectrum: undefined }) : vector;
