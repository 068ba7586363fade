// The likelihood at one point of a track, with its gradient, for any size of group.
import { TRACK_TAPS } from '../../compute/backend.ts';
import type { Complex } from '../../math/complex.ts';
import { phasor } from '../../math/phasor.ts';
import { lookUpFields } from '../../model/antenna/sampled-pattern.ts';
import type { Point } from '../../model/path/steering-vector.ts';
import { blankWavefront, type Wavefront, wavefront } from '../../model/path/wavefront.ts';
import { type Chart, chartAt, DELAY, PARAMETERS } from '../chart.ts';
import { delayGap } from '../domain.ts';
import type { Floor } from '../fit/significance.ts';
import type { Job } from '../job.ts';
import { groupStart } from './groups.ts';
import type { Track } from './track.ts';

/** What a track holds at one point. */
export interface Reading {
  readonly point: Point;
  /** The groups' matched-filter powers added up; |z|^2 of eq. (12) for one group. */
  readonly power: number;
  /** That, less what the elements would give if they added at random, and its deviation if they did. */
  readonly excess: number;
  readonly deviation: number;
  /** z of eq. (12), for one group. */
  readonly gain: Complex;
  /** What is left on the track without such a path, for one group. */
  readonly floor: Floor;
}

export interface Slope extends Reading {
  readonly chart: Chart;
  /** The power, scaled so that it peaks where the groups' weights match the data's. */
  readonly merit: number;
  /** Half the gradient of the power, and the metric as a 4 x 4 matrix. */
  readonly gradient: Float64Array;
  readonly metric: Float64Array;
}

/** For each element: its weight squared, the weighted profile and its slope in delay, and d extra / d step. */
const [SHARE, VALUE, SLOPE, TURN, STRIDE] = [0, 1, 3, 5, 8];

interface Scratch {
  readonly front: Wavefront;
  readonly fields: Float64Array;
  readonly rows: Float64Array;
}

const scratches = new WeakMap<Job, Scratch>();
const turn = new Float64Array(2);

function scratchOf(job: Job): Scratch {
  let scratch = scratches.get(job);
  if (!scratch) {
    const { elements } = job.sounder;
    const fields = new Float64Array(2 * elements);
    lookUpFields(undefined, [1, 0, 0], fields);
    scratch = { front: blankWavefront(elements), fields, rows: new Float64Array(STRIDE * elements) };
    scratches.set(job, scratch);
  }
  return scratch;
}

export function readTrack(job: Job, track: Track, point: Point, groups: number): Slope {
  const { sounder, domain } = job;
  const scratch = scratchOf(job);
  const chart = chartAt(domain, point);
  wavefront(sounder.positionsM, point.e, point.curvature, scratch.front);
  if (sounder.antenna) lookUpFields(sounder.antenna.sampled, point.e, scratch.fields);
  fillRows(job, track, track.delayS + delayGap(domain, point.delayS, track.delayS), chart, scratch);
  return { point, chart, ...sumGroups(job, track, scratch.rows, groups) };
}

function fillRows({ sounder, order }: Job, track: Track, delayS: number, chart: Chart, scratch: Scratch): void {
  const { positionsM: r, waveSpeed } = sounder;
  const { front, fields, rows } = scratch;
  const { values, firsts } = track;
  const { 0: ax, 1: ay, 2: az } = chart.tangents[0];
  const { 0: bx, 1: by, 2: bz } = chart.tangents[1];
  const perSecond = 1 / track.stepS;
  const ceiling = track.equalised ?? Number.POSITIVE_INFINITY;
  const stepsPerMetre = perSecond / waveSpeed;
  const turnsPerMetre = track.band.carrierHz / waveSpeed;
  for (let i = 0, row = 0; i < order.length; i++, row += STRIDE) {
    const m = order[i];
    const extra = front.extraM[m];
    const spread = front.spread[m];
    phasor(turnsPerMetre * extra, turn);
    const field = fields[2 * m] * fields[2 * m] + fields[2 * m + 1] * fields[2 * m + 1];
    const size = field > ceiling ? (spread * ceiling) / field : spread;
    const wRe = size * (fields[2 * m] * turn[0] + fields[2 * m + 1] * turn[1]);
    const wIm = size * (fields[2 * m] * turn[1] - fields[2 * m + 1] * turn[0]);
    const place = delayS * perSecond + extra * stepsPerMetre - firsts[m];
    const inside = place >= 1 && place < TRACK_TAPS - 2;
    const tap = inside ? Math.floor(place) : 1;
    const t = place - tap;
    const at = 2 * (m * TRACK_TAPS + tap - 1);
    rows[row + SHARE] = size * spread * field;
    let hRe = 0;
    let hIm = 0;
    let dRe = 0;
    let dIm = 0;
    if (inside) {
      // The cubic B-spline, as a polynomial in t.
      const re1 = (values[at + 4] - values[at]) / 2;
      const im1 = (values[at + 5] - values[at + 1]) / 2;
      const re2 = (values[at] + values[at + 4]) / 2 - values[at + 2];
      const im2 = (values[at + 1] + values[at + 5]) / 2 - values[at + 3];
      const re3 = (values[at + 6] - values[at]) * (1 / 6) + (values[at + 2] - values[at + 4]) / 2;
      const im3 = (values[at + 7] - values[at + 1]) * (1 / 6) + (values[at + 3] - values[at + 5]) / 2;
      hRe = values[at + 2] + re2 * (1 / 3) + t * (re1 + t * (re2 + t * re3));
      hIm = values[at + 3] + im2 * (1 / 3) + t * (im1 + t * (im2 + t * im3));
      dRe = perSecond * (re1 + t * (2 * re2 + 3 * t * re3));
      dIm = perSecond * (im1 + t * (2 * im2 + 3 * t * im3));
    }
    rows[row + VALUE] = wRe * hRe - wIm * hIm;
    rows[row + VALUE + 1] = wRe * hIm + wIm * hRe;
    rows[row + SLOPE] = wRe * dRe - wIm * dIm;
    rows[row + SLOPE + 1] = wRe * dIm + wIm * dRe;
    const x = r[3 * m];
    const y = r[3 * m + 1];
    const z = r[3 * m + 2];
    const slowness = spread / waveSpeed;
    rows[row + TURN] = -slowness * (ax * x + ay * y + az * z);
    rows[row + TURN + 1] = -slowness * (bx * x + by * y + bz * z);
    rows[row + TURN + 2] = (slowness * (x * x + y * y + z * z - extra * extra)) / 2;
  }
}

/** One group's sums. */
const [WEIGHT, SUM, RANDOM, MEAN, DERIVATIVE, SUMS] = [0, 1, 3, 4, 7, 15];
const sums = new Float64Array(SUMS);

function sumGroup(rows: Float64Array, start: number, end: number, carrier: number): void {
  sums.fill(0);
  for (let row = STRIDE * start; row < STRIDE * end; row += STRIDE) {
    const share = rows[row + SHARE];
    const re = rows[row + VALUE];
    const im = rows[row + VALUE + 1];
    const rateRe = rows[row + SLOPE] - carrier * im;
    const rateIm = rows[row + SLOPE + 1] + carrier * re;
    const a = rows[row + TURN];
    const b = rows[row + TURN + 1];
    const c = rows[row + TURN + 2];
    sums[WEIGHT] += share;
    sums[SUM] += re;
    sums[SUM + 1] += im;
    sums[RANDOM] += re * re + im * im;
    sums[MEAN] += share * a;
    sums[MEAN + 1] += share * b;
    sums[MEAN + 2] += share * c;
    sums[DERIVATIVE] += a * rateRe;
    sums[DERIVATIVE + 1] += a * rateIm;
    sums[DERIVATIVE + 2] += b * rateRe;
    sums[DERIVATIVE + 3] += b * rateIm;
    sums[DERIVATIVE + 4] += c * rateRe;
    sums[DERIVATIVE + 5] += c * rateIm;
    sums[DERIVATIVE + 6] += rows[row + SLOPE];
    sums[DERIVATIVE + 7] += rows[row + SLOPE + 1];
  }
}

/** The weighted sums of products of d delay / d step, as a 4 x 4 matrix. */
function sumProducts(rows: Float64Array): Float64Array {
  const out = new Float64Array(16);
  for (let row = 0; row < rows.length; row += STRIDE) {
    const share = rows[row + SHARE];
    const a = rows[row + TURN];
    const b = rows[row + TURN + 1];
    const c = rows[row + TURN + 2];
    out[0] += share * a * a;
    out[1] += share * a * b;
    out[2] += share * a * c;
    out[3] += share * a;
    out[5] += share * b * b;
    out[6] += share * b * c;
    out[7] += share * b;
    out[10] += share * c * c;
    out[11] += share * c;
    out[15] += share;
  }
  for (let i = 1; i < 4; i++) for (let j = 0; j < i; j++) out[4 * i + j] = out[4 * j + i];
  return out;
}

function sumGroups(
  { order }: Job,
  { band }: Track,
  rows: Float64Array,
  groups: number,
): Omit<Slope, 'point' | 'chart'> {
  const gradient = new Float64Array(PARAMETERS);
  const products = sumProducts(rows);
  const within = products.slice();
  const total = products[15] || 1;
  let [power, random, variance, concentration] = [0, 0, 0, 0];
  for (let g = 0; g < groups; g++) {
    sumGroup(
      rows,
      groupStart(g, groups, order.length),
      groupStart(g + 1, groups, order.length),
      2 * Math.PI * band.carrierHz,
    );
    // Each group counts by its share of the weight, so that deaf ones add no noise.
    power += sums[SUM] ** 2 + sums[SUM + 1] ** 2;
    random += sums[RANDOM];
    variance += sums[RANDOM] ** 2;
    concentration += sums[WEIGHT] ** 2;
    for (let i = 0; i < PARAMETERS; i++) {
      gradient[i] += sums[SUM] * sums[DERIVATIVE + 2 * i] + sums[SUM + 1] * sums[DERIVATIVE + 2 * i + 1];
      for (let j = 0; i < DELAY && j < DELAY; j++)
        within[4 * i + j] -= (sums[MEAN + i] * sums[MEAN + j]) / (sums[WEIGHT] || 1);
    }
  }
  const [phase, envelope] = [(2 * Math.PI * (band.carrierHz + band.meanHz)) ** 2, (2 * Math.PI * band.spreadHz) ** 2];
  const metric = products.map((x, i) => (envelope * x + (i < 12 && i % 4 < DELAY ? phase * within[i] : 0)) / total);
  const scale = total / (concentration || 1);
  const gain = { re: sums[SUM] / Math.sqrt(total), im: sums[SUM + 1] / Math.sqrt(total) };
  return {
    power: scale * power,
    merit: power / Math.sqrt(concentration || 1),
    excess: scale * (power - random),
    deviation: scale * Math.sqrt(variance),
    gradient: gradient.map((x) => scale * x),
    metric,
    gain,
    floor: groups === 1 ? floorLeft(rows, total) : { power: random / total, freedom: 1 },
  };
}

function floorLeft(rows: Float64Array, total: number): Floor {
  const [re, im] = [sums[SUM] / total, sums[SUM + 1] / total];
  let left = 0;
  let concentration = 0;
  for (let row = 0; row < rows.length; row += STRIDE) {
    left += (rows[row + VALUE] - rows[row + SHARE] * re) ** 2 + (rows[row + VALUE + 1] - rows[row + SHARE] * im) ** 2;
    concentration += rows[row + SHARE] ** 2;
  }
  return { power: left / total, freedom: (total * total) / (concentration || 1) };
}
