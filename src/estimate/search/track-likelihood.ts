// The likelihood at one point of a track, and its gradient, with the array split into any number of groups.
// The elements of a group add coherently, and the groups add by power. One group gives |z|^2 of eq. (12).
import { TRACK_TAPS } from '../../compute/backend.ts';
import type { Complex } from '../../math/complex.ts';
import { energy } from '../../math/complex.ts';
import { dotProduct, sum } from '../../math/numbers.ts';
import { phasor } from '../../math/phasor.ts';
import { lookUpFields } from '../../model/antenna/sampled-pattern.ts';
import { applyElementErrors, extraLengths, faultAmplitudes } from '../../model/path/element-errors.ts';
import type { Point } from '../../model/path/point.ts';
import { LEAST_AMPLITUDE } from '../../model/path/point.ts';
import type { Wavefront } from '../../model/path/wavefront.ts';
import { blankWavefront, wavefront } from '../../model/path/wavefront.ts';
import type { Floor } from '../fit/floor.ts';
import { delayGap } from '../space/domain.ts';
import { groupStart } from '../space/groups.ts';
import type { LocalCoordinates, Slopes } from '../space/parameters.ts';
import { blankSlopes, coordinatesAt, DELAY, fillSlopes, isFixed, PARAMETERS } from '../space/parameters.ts';
import type { Setup } from '../space/setup.ts';
import type { Track } from './track.ts';

export interface TrackLikelihood {
  readonly point: Point;
  /** The groups' matched-filter powers added up, scaled so that a lone path gives its energy. */
  readonly power: number;
  /** That, less what the elements would give if they added at random; and its deviation if they did. */
  readonly excess: number;
  readonly deviation: number;
  /** The power, scaled so that it peaks where the groups' weights match the data's. It judges steps. */
  readonly merit: number;
  /** With one group: z of eq. (12), and what such a path would leave on the track. */
  readonly gain: Complex;
  readonly floor: Floor;
}

export interface TrackSlope extends TrackLikelihood {
  readonly local: LocalCoordinates;
  /** Half the gradient of the power, by each parameter, with the elements' amplitudes held as they are. */
  readonly gradient: Float64Array;
  /** The square matrix F: a step d from a peak loses the share d.F d of the power. */
  readonly metric: Float64Array;
}

type TrackModel = Pick<Setup, 'sounder' | 'domain' | 'groups'>;

/** One evaluation's arrays. Those of groups are as long as those of elements, of which they use a part. */
interface Scratch {
  readonly front: Wavefront;
  readonly fields: Float64Array;
  /** For each element: its weight squared; its weighted profile, and the slope of that in delay, as [re, im]. */
  readonly shares: Float64Array;
  readonly values: Float64Array;
  readonly rates: Float64Array;
  /** For each group: the sums of its shares and of its values, and the power that the values would give at random. */
  readonly weights: Float64Array;
  readonly sums: Float64Array;
  readonly randoms: Float64Array;
  readonly slopes: readonly Slopes[];
}

/** This is the search's innermost loop, so the arrays are made only once. */
let scratch = blankScratch(0);

function blankScratch(elements: number): Scratch {
  const [reals, complexes] = [1, 2].map((size) => (): Float64Array => new Float64Array(size * elements));
  return {
    front: blankWavefront(elements),
    fields: complexes(),
    shares: reals(),
    values: complexes(),
    rates: complexes(),
    weights: reals(),
    sums: complexes(),
    randoms: reals(),
    slopes: Array.from({ length: PARAMETERS }, () => blankSlopes(elements)),
  };
}

export function likelihoodAt(model: TrackModel, track: Track, point: Point, groups: number): TrackLikelihood {
  const { sounder, domain } = model;
  if (scratch.fields.length !== 2 * sounder.elements) scratch = blankScratch(sounder.elements);
  wavefront(sounder.positionsM, point.e, point.curvature, scratch.front);
  lookUpFields(sounder.antenna?.sampled, point.e, scratch.fields);
  applyElementErrors(sounder, point, scratch.front, scratch.fields);
  const delayS = track.delayS + delayGap(domain, point.delayS, track.delayS);
  fillRows(track, delayS, extraLengths(sounder, point, scratch.front), sounder.waveSpeed);
  fillSums(model.groups.order, groups);
  const [weights, randoms] = [scratch.weights.subarray(0, groups), scratch.randoms.subarray(0, groups)];
  const { sums } = scratch;
  const [total, concentration] = [sum(weights) || 1, energy(weights) || 1];
  const [power, random] = [energy(sums.subarray(0, 2 * groups)), sum(randoms)];
  // Each group counts by its share of the weight, so that those which cannot hear the path add no noise.
  const scale = total / concentration;
  return {
    point,
    power: scale * power,
    excess: scale * (power - random),
    deviation: scale * Math.sqrt(energy(randoms)),
    merit: power / Math.sqrt(concentration),
    gain: { re: sums[0] / Math.sqrt(total), im: sums[1] / Math.sqrt(total) },
    floor: groups === 1 ? floorLeft(total) : { power: random / total, freedom: 1 },
  };
}

export function slopeAt(model: TrackModel, track: Track, point: Point, groups: number): TrackSlope {
  const { sounder } = model;
  const { carrierHz, meanHz, spreadHz } = track.band;
  const likelihood = likelihoodAt(model, track, point, groups);
  const local = coordinatesAt(model.domain, point);
  const { slopes, shares } = scratch;
  const radiansPerM = (frequencyHz: number): number => (2 * Math.PI * frequencyHz) / sounder.waveSpeed;
  const weights = scratch.weights.subarray(0, groups);
  const [total, concentration] = [sum(weights), energy(weights)];
  const gradient = new Float64Array(PARAMETERS);
  const metric = new Float64Array(PARAMETERS ** 2);
  const groupMeans: Float64Array[] = [];
  for (let i = 0; i < PARAMETERS; i++) {
    if (isFixed(local, i)) continue;
    fillSlopes(sounder, scratch.front, local, i, slopes[i]);
    groupMeans[i] = new Float64Array(groups);
    const carrier = i === DELAY ? 0 : 2 * Math.PI * carrierHz;
    const rise = powerSlope(model.groups.order, slopes[i].lengthM, carrier, groupMeans[i]);
    gradient[i] = (total / (concentration || 1)) * (rise / sounder.waveSpeed);
    for (let j = 0; j <= i; j++) {
      if (!groupMeans[j]) continue;
      // The pulse moves with the whole change of length. The carrier's phase counts only within each group.
      const whole = weightedProduct(shares, slopes[i].lengthM, slopes[j].lengthM);
      const within = i === DELAY || j === DELAY ? 0 : whole - dotProduct(groupMeans[i], groupMeans[j]);
      const loss = radiansPerM(spreadHz) ** 2 * whole + radiansPerM(carrierHz + meanHz) ** 2 * within;
      metric[PARAMETERS * i + j] = metric[PARAMETERS * j + i] = loss / (total || 1);
    }
  }
  return { ...likelihood, local, gradient, metric };
}

/** [group][re, im]: each group's share of the matched filter towards a point. */
export function groupOutputs(model: TrackModel, track: Track, point: Point, groups: number): Float64Array {
  likelihoodAt(model, track, point, groups);
  return scratch.sums.slice(0, 2 * groups);
}

/** For each element, the amplitude that its group hears from a point. The largest is about 1. */
export function groupAmplitudes(model: TrackModel, track: Track, point: Point, groups: number): Float64Array {
  const { order } = model.groups;
  likelihoodAt(model, track, { ...point, amplitudes: undefined }, groups);
  const { sums, weights, front } = scratch;
  const heard = Array.from({ length: groups }, (_, g) => Math.hypot(sums[2 * g], sums[2 * g + 1]) / (weights[g] || 1));
  const amplitudes = faultAmplitudes(model.sounder, point, front);
  const loudest = Math.max(...heard) || 1;
  heard.forEach((amplitude, g) => {
    for (const m of order.subarray(groupStart(g, groups, order.length), groupStart(g + 1, groups, order.length))) {
      amplitudes[m] *= Math.max(LEAST_AMPLITUDE, amplitude / loudest);
    }
  });
  return amplitudes;
}

const turn = new Float64Array(2);

/** Reads each element's profile at the delay that it sees, and multiplies that by the conjugate of its weight. */
function fillRows(track: Track, delayS: number, extraM: Float64Array, waveSpeed: number): void {
  const { front, fields, shares, values: weighted, rates } = scratch;
  const { spread } = front;
  const { values, firsts } = track;
  const perSecond = 1 / track.stepS;
  const ceiling = track.equalised ?? Number.POSITIVE_INFINITY;
  const stepsPerMetre = perSecond / waveSpeed;
  const turnsPerMetre = track.band.carrierHz / waveSpeed;
  const taps = TRACK_TAPS;
  for (let m = 0; m < firsts.length; m++) {
    phasor(turnsPerMetre * extraM[m], turn);
    const field = fields[2 * m] * fields[2 * m] + fields[2 * m + 1] * fields[2 * m + 1];
    const size = field > ceiling ? (spread[m] * ceiling) / field : spread[m];
    const place = delayS * perSecond + extraM[m] * stepsPerMetre - firsts[m];
    const inside = place >= 1 && place < taps - 2;
    const wRe = inside ? size * (fields[2 * m] * turn[0] + fields[2 * m + 1] * turn[1]) : 0;
    const wIm = inside ? size * (fields[2 * m] * turn[1] - fields[2 * m + 1] * turn[0]) : 0;
    const tap = inside ? Math.floor(place) : 1;
    const t = inside ? place - tap : 0;
    const at = 2 * (m * taps + tap - 1);
    // The cubic B-spline through four samples, as a polynomial in t.
    const re1 = (values[at + 4] - values[at]) / 2;
    const im1 = (values[at + 5] - values[at + 1]) / 2;
    const re2 = (values[at] + values[at + 4]) / 2 - values[at + 2];
    const im2 = (values[at + 1] + values[at + 5]) / 2 - values[at + 3];
    const re3 = (values[at + 6] - values[at]) * (1 / 6) + (values[at + 2] - values[at + 4]) / 2;
    const im3 = (values[at + 7] - values[at + 1]) * (1 / 6) + (values[at + 3] - values[at + 5]) / 2;
    const hRe = values[at + 2] + re2 * (1 / 3) + t * (re1 + t * (re2 + t * re3));
    const hIm = values[at + 3] + im2 * (1 / 3) + t * (im1 + t * (im2 + t * im3));
    const dRe = perSecond * (re1 + t * (2 * re2 + 3 * t * re3));
    const dIm = perSecond * (im1 + t * (2 * im2 + 3 * t * im3));
    shares[m] = size * spread[m] * field;
    weighted[2 * m] = wRe * hRe - wIm * hIm;
    weighted[2 * m + 1] = wRe * hIm + wIm * hRe;
    rates[2 * m] = wRe * dRe - wIm * dIm;
    rates[2 * m + 1] = wRe * dIm + wIm * dRe;
  }
}

function fillSums(order: Int32Array, groups: number): void {
  const { shares, values, weights, sums, randoms } = scratch;
  for (let g = 0, i = 0; g < groups; g++) {
    let weight = 0;
    let re = 0;
    let im = 0;
    let random = 0;
    for (const end = groupStart(g + 1, groups, order.length); i < end; i++) {
      const m = order[i];
      weight += shares[m];
      re += values[2 * m];
      im += values[2 * m + 1];
      random += values[2 * m] * values[2 * m] + values[2 * m + 1] * values[2 * m + 1];
    }
    weights[g] = weight;
    sums[2 * g] = re;
    sums[2 * g + 1] = im;
    randoms[g] = random;
  }
}

/**
 * Half the rise of the groups' powers when each element's delay grows by `change`, at a carrier of that many radians
 * a second. Writes each group's weighted sum of the change, over the root of its weight, to `means`.
 */
function powerSlope(order: Int32Array, change: Float64Array, carrier: number, means: Float64Array): number {
  const { shares, values, rates, weights, sums } = scratch;
  let rise = 0;
  for (let g = 0, i = 0; g < means.length; g++) {
    let mean = 0;
    let re = 0;
    let im = 0;
    for (const end = groupStart(g + 1, means.length, order.length); i < end; i++) {
      const m = order[i];
      const x = change[m];
      mean += x * shares[m];
      re += x * (rates[2 * m] - carrier * values[2 * m + 1]);
      im += x * (rates[2 * m + 1] + carrier * values[2 * m]);
    }
    rise += sums[2 * g] * re + sums[2 * g + 1] * im;
    means[g] = mean / Math.sqrt(weights[g] || 1);
  }
  return rise;
}

function weightedProduct(shares: Float64Array, a: Float64Array, b: Float64Array): number {
  let product = 0;
  for (let m = 0; m < a.length; m++) product += shares[m] * a[m] * b[m];
  return product;
}

/** The floor on the track once the one group's best path is taken from it. */
function floorLeft(total: number): Floor {
  const { shares, values, sums } = scratch;
  const [re, im] = [sums[0] / total, sums[1] / total];
  let left = 0;
  let concentration = 0;
  for (let m = 0; m < shares.length; m++) {
    left += (values[2 * m] - shares[m] * re) ** 2 + (values[2 * m + 1] - shares[m] * im) ** 2;
    concentration += shares[m] ** 2;
  }
  return { power: left / total, freedom: (total * total) / (concentration || 1) };
}
