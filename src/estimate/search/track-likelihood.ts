// The likelihood at one point of a track, and its gradient, with the array split into any number of groups.
// The elements of a group add coherently, and the groups add by power. One group gives |z|^2 of eq. (12).
import { TRACK_TAPS } from '../../compute/backend.ts';
import type { Complex } from '../../math/complex.ts';
import { dotProduct } from '../../math/numbers.ts';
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

/** For each element: its weight squared; its weighted profile, and the slope of that in delay, as [re, im]. */
const [SHARE, VALUE, SLOPE, STRIDE] = [0, 1, 3, 5];
/** For each group: the sum of its shares and of its values, and the power that the values would give at random. */
const [WEIGHT, SUM, RANDOM, SUMS] = [0, 1, 3, 4];

/** The arrays of the latest evaluation. This is the search's innermost loop, so they are made only once. */
let scratch = blankScratch(0);

function blankScratch(elements: number): {
  front: Wavefront;
  fields: Float64Array;
  rows: Float64Array;
  sums: Float64Array;
  slopes: Slopes[];
} {
  return {
    front: blankWavefront(elements),
    fields: new Float64Array(2 * elements),
    rows: new Float64Array(STRIDE * elements),
    sums: new Float64Array(SUMS * elements),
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
  const { sums } = scratch;
  let [total, power, random, variance, concentration] = [0, 0, 0, 0, 0];
  for (let at = 0; at < SUMS * groups; at += SUMS) {
    total += sums[at + WEIGHT];
    power += sums[at + SUM] ** 2 + sums[at + SUM + 1] ** 2;
    random += sums[at + RANDOM];
    variance += sums[at + RANDOM] ** 2;
    concentration += sums[at + WEIGHT] ** 2;
  }
  total ||= 1;
  // Each group counts by its share of the weight, so that those which cannot hear the path add no noise.
  const scale = total / (concentration || 1);
  return {
    point,
    power: scale * power,
    excess: scale * (power - random),
    deviation: scale * Math.sqrt(variance),
    merit: power / Math.sqrt(concentration || 1),
    gain: { re: sums[SUM] / Math.sqrt(total), im: sums[SUM + 1] / Math.sqrt(total) },
    floor: groups === 1 ? floorLeft(total) : { power: random / total, freedom: 1 },
  };
}

export function slopeAt(model: TrackModel, track: Track, point: Point, groups: number): TrackSlope {
  const { sounder } = model;
  const { carrierHz, meanHz, spreadHz } = track.band;
  const likelihood = likelihoodAt(model, track, point, groups);
  const local = coordinatesAt(model.domain, point);
  const { sums, slopes } = scratch;
  const radiansPerM = (frequencyHz: number): number => (2 * Math.PI * frequencyHz) / sounder.waveSpeed;
  let [total, concentration] = [0, 0];
  for (let at = WEIGHT; at < SUMS * groups; at += SUMS) {
    total += sums[at];
    concentration += sums[at] ** 2;
  }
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
      const whole = weightedProduct(slopes[i].lengthM, slopes[j].lengthM);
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
  return new Float64Array(2 * groups).map((_, i) => scratch.sums[SUMS * (i >> 1) + SUM + (i & 1)]);
}

/** For each element, the amplitude that its group hears from a point. The largest is about 1. */
export function groupAmplitudes(model: TrackModel, track: Track, point: Point, groups: number): Float64Array {
  const { order } = model.groups;
  likelihoodAt(model, track, { ...point, amplitudes: undefined }, groups);
  const { sums, front } = scratch;
  const heard = Array.from(
    { length: groups },
    (_, g) => Math.hypot(sums[SUMS * g + SUM], sums[SUMS * g + SUM + 1]) / (sums[SUMS * g + WEIGHT] || 1),
  );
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
  const { front, fields, rows } = scratch;
  const { spread } = front;
  const { values, firsts } = track;
  const perSecond = 1 / track.stepS;
  const ceiling = track.equalised ?? Number.POSITIVE_INFINITY;
  const stepsPerMetre = perSecond / waveSpeed;
  const turnsPerMetre = track.band.carrierHz / waveSpeed;
  for (let m = 0, row = 0; m < firsts.length; m++, row += STRIDE) {
    phasor(turnsPerMetre * extraM[m], turn);
    const field = fields[2 * m] * fields[2 * m] + fields[2 * m + 1] * fields[2 * m + 1];
    const size = field > ceiling ? (spread[m] * ceiling) / field : spread[m];
    const place = delayS * perSecond + extraM[m] * stepsPerMetre - firsts[m];
    const inside = place >= 1 && place < TRACK_TAPS - 2;
    const wRe = inside ? size * (fields[2 * m] * turn[0] + fields[2 * m + 1] * turn[1]) : 0;
    const wIm = inside ? size * (fields[2 * m] * turn[1] - fields[2 * m + 1] * turn[0]) : 0;
    const tap = inside ? Math.floor(place) : 1;
    const t = inside ? place - tap : 0;
    const at = 2 * (m * TRACK_TAPS + tap - 1);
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
    rows[row + SHARE] = size * spread[m] * field;
    rows[row + VALUE] = wRe * hRe - wIm * hIm;
    rows[row + VALUE + 1] = wRe * hIm + wIm * hRe;
    rows[row + SLOPE] = wRe * dRe - wIm * dIm;
    rows[row + SLOPE + 1] = wRe * dIm + wIm * dRe;
  }
}

function fillSums(order: Int32Array, groups: number): void {
  const { rows, sums } = scratch;
  for (let g = 0, i = 0; g < groups; g++) {
    let weight = 0;
    let re = 0;
    let im = 0;
    let random = 0;
    for (const end = groupStart(g + 1, groups, order.length); i < end; i++) {
      const row = STRIDE * order[i];
      weight += rows[row + SHARE];
      re += rows[row + VALUE];
      im += rows[row + VALUE + 1];
      random += rows[row + VALUE] * rows[row + VALUE] + rows[row + VALUE + 1] * rows[row + VALUE + 1];
    }
    sums[SUMS * g + WEIGHT] = weight;
    sums[SUMS * g + SUM] = re;
    sums[SUMS * g + SUM + 1] = im;
    sums[SUMS * g + RANDOM] = random;
  }
}

/**
 * Half the rise of the groups' powers when each element's delay grows by `change`, at a carrier of that many radians
 * a second. Writes each group's weighted sum of the change, over the root of its weight, to `means`.
 */
function powerSlope(order: Int32Array, change: Float64Array, carrier: number, means: Float64Array): number {
  const { rows, sums } = scratch;
  let rise = 0;
  for (let g = 0, i = 0; g < means.length; g++) {
    let mean = 0;
    let re = 0;
    let im = 0;
    for (const end = groupStart(g + 1, means.length, order.length); i < end; i++) {
      const row = STRIDE * order[i];
      const x = change[order[i]];
      mean += x * rows[row + SHARE];
      re += x * (rows[row + SLOPE] - carrier * rows[row + VALUE + 1]);
      im += x * (rows[row + SLOPE + 1] + carrier * rows[row + VALUE]);
    }
    rise += sums[SUMS * g + SUM] * re + sums[SUMS * g + SUM + 1] * im;
    means[g] = mean / Math.sqrt(sums[SUMS * g + WEIGHT] || 1);
  }
  return rise;
}

function weightedProduct(a: Float64Array, b: Float64Array): number {
  const { rows } = scratch;
  let product = 0;
  for (let m = 0; m < a.length; m++) product += rows[STRIDE * m + SHARE] * a[m] * b[m];
  return product;
}

/** The floor on the track once the one group's best path is taken from it. */
function floorLeft(total: number): Floor {
  const { rows, sums } = scratch;
  const [re, im] = [sums[SUM] / total, sums[SUM + 1] / total];
  let left = 0;
  let concentration = 0;
  for (let row = 0; row < rows.length; row += STRIDE) {
    left += (rows[row + VALUE] - rows[row + SHARE] * re) ** 2 + (rows[row + VALUE + 1] - rows[row + SHARE] * im) ** 2;
    concentration += rows[row + SHARE] ** 2;
  }
  return { power: left / total, freedom: (total * total) / (concentration || 1) };
}
