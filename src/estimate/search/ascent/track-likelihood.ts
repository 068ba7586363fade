// The likelihood at one point of a track, and its gradient, with the array split into any number of groups.
// The elements of a group add coherently, and the groups add by power. One group gives |z|^2 of eq. (12).

import type { Complex } from '../../../math/complex.ts';
import { paddedLists } from '../../../math/heap.ts';
import { memo } from '../../../math/memo.ts';
import { roundUp } from '../../../math/numbers.ts';
import { lookUpFields } from '../../../model/antenna/sampled-pattern.ts';
import { applyElementErrors, faultAmplitudes, normalCosineOf } from '../../../model/path/element-errors.ts';
import type { Point } from '../../../model/path/point.ts';
import { LEAST_AMPLITUDE } from '../../../model/path/point.ts';
import { wavefront } from '../../../model/path/wavefront.ts';
import type { Sounder } from '../../../model/sounder.ts';
import type { Floor } from '../../fit/floor.ts';
import { isBlindInDistance } from '../../space/cells.ts';
import { coverageOf } from '../../space/coverage.ts';
import { delayGap } from '../../space/domain.ts';
import { groupStart } from '../../space/groups.ts';
import type { LocalCoordinates } from '../../space/parameters.ts';
import { CURVATURE, coordinatesAt, DELAY, isFixed, PARAMETERS, slopeOf } from '../../space/parameters.ts';
import type { Setup } from '../../space/setup.ts';
import { addPatternSlope } from './pattern-slope.ts';
import { loadTrack, type Track } from './track.ts';
import { trackKernels } from './track-kernels.ts';

export interface TrackLikelihood {
  readonly point: Point;
  /** The groups' matched-filter powers added up, scaled so that a lone path gives its energy. */
  readonly power: number;
  /** That, less what the elements would give if they added at random, unless too few hear a wave; and its deviation if they did. */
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
  /** Half the gradient of the power, by each parameter. Of the elements' amplitudes, only patterns that steer count. */
  readonly gradient: readonly number[];
  /** The square matrix F: a step d from a peak loses the share d.F d of the power. */
  readonly metric: readonly number[];
}

type TrackModel = Pick<Setup, 'sounder' | 'domain' | 'groups' | 'metric'>;

/** What the kernels have read at a point. The addresses hold until the next reading. */
interface Reading {
  readonly array: number;
  readonly lists: number;
  /** [group][share, re, im, random power]. */
  readonly sums: number;
  /** The sum of the groups' shares of the weight, and of their squares. */
  readonly total: number;
  readonly concentration: number;
  readonly likelihood: TrackLikelihood;
}

/** The lists that track.as.ts reads of a track: the shares and the values come first. Two for each parameter follow. */
const READ_LISTS = 7;

const arrays = memo<Sounder, Float32Array>();

/** The lists that track.as.ts takes of an array. */
function listsOf({ sounder, groups: { order } }: TrackModel): Float32Array {
  const { positionsM, faults, waveSpeed } = sounder;
  return paddedLists(5, order.length, (list, i) => {
    if (list < 3) return positionsM[3 * order[i] + list];
    return list === 3 ? (faults?.warp?.offsetsM[order[i]] ?? 0) : 1e-9 * waveSpeed * (faults?.delayNs?.[order[i]] ?? 0);
  });
}

/** [element][re, im]: what the antennas, the faults, and the path's and the track's own amplitudes do to it. */
function fieldsAt(sounder: Sounder, point: Point, { amplitudes }: Track): Float64Array {
  const fields = new Float64Array(2 * sounder.elements);
  lookUpFields(sounder.antenna?.sampled, point.e, fields);
  if (sounder.faults || point.amplitudes) {
    applyElementErrors(sounder, point, wavefront(sounder.positionsM, point.e, point.curvature), fields);
  }
  for (let i = 0; amplitudes && i < fields.length; i++) fields[i] *= amplitudes[i >> 1];
  return fields;
}

function read(model: TrackModel, track: Track, point: Point, groups: number): Reading {
  const { sounder, domain } = model;
  const { elements, waveSpeed, faults } = sounder;
  const { order } = model.groups;
  const { call, blocks } = trackKernels();
  const length = roundUp(elements, 4);
  const array = blocks.table('array', sounder, () => arrays(sounder, () => listsOf(model)));
  const lists = blocks.room('lists', 4 * length * (READ_LISTS + 2 * PARAMETERS));
  const sums = blocks.room('sums', 16 * length);
  const totals = blocks.room('totals', 40);
  const { values, firsts } = loadTrack(track);
  const isPlain = !(sounder.antenna || faults || point.amplitudes || track.amplitudes);
  const sample = (track.delayS + delayGap(domain, point.delayS, track.delayS)) / track.stepS;
  call.read(
    array,
    blocks.table('order', order, () => new Int32Array(length).map((_, i) => order[i] ?? 0)),
    elements,
    values,
    firsts,
    isPlain ? 0 : blocks.copy('fields', fieldsAt(sounder, point, track)),
    point.e[0],
    point.e[1],
    point.e[2],
    point.curvature,
    faults?.warp ? normalCosineOf(point, faults.warp.normal) : 0,
    Math.floor(sample),
    sample - Math.floor(sample),
    1 / (track.stepS * waveSpeed),
    track.band.carrierHz / waveSpeed,
    lists,
  );
  call.addGroups(lists, elements, groups, sums, totals);

  const { f64, f32 } = blocks.heap;
  const total = f64[totals / 8] || 1;
  const concentration = f64[totals / 8 + 1] || 1;
  const power = f64[totals / 8 + 2];
  const random = f64[totals / 8 + 3];
  const re = f32[sums / 4 + 1];
  const im = f32[sums / 4 + 2];
  // Each group counts by its share of the weight, so that those which cannot hear the path add no noise.
  const scale = total / concentration;
  const likelihood = {
    point,
    power: scale * power,
    excess: scale * (coverageOf(sounder)?.isSparse ? power : power - random),
    deviation: scale * Math.sqrt(f64[totals / 8 + 4]),
    merit: power / Math.sqrt(concentration),
    gain: { re: re / Math.sqrt(total), im: im / Math.sqrt(total) },
    floor: {
      power: (groups === 1 ? call.powerLeft(lists, elements, re / total, im / total) : random) / total,
      freedom: groups === 1 ? (total * total) / (call.squaredShares(lists, elements) || 1) : 1,
    },
  };
  return { array, lists, sums, total, concentration, likelihood };
}

export function likelihoodAt(model: TrackModel, track: Track, point: Point, groups: number): TrackLikelihood {
  return read(model, track, point, groups).likelihood;
}

export function slopeAt(model: TrackModel, track: Track, point: Point, groups: number): TrackSlope {
  const { sounder } = model;
  const { elements, waveSpeed } = sounder;
  const { carrierHz, meanHz, spreadHz } = track.band;
  const { call, blocks } = trackKernels();
  const { array, lists, sums, total, concentration, likelihood } = read(model, track, point, groups);
  const free = coordinatesAt(model.domain, point);
  const fixed = (rooms: readonly number[]): number[] => rooms.with(CURVATURE, 0);
  const local = isBlindInDistance(model, point.e) ? { ...free, low: fixed(free.low), high: fixed(free.high) } : free;
  const perHertz = (2 * Math.PI) / waveSpeed;
  const perMetre = 1 / (track.stepS * waveSpeed);
  const gradient: number[] = new Array(PARAMETERS).fill(0);
  const metric: number[] = new Array(PARAMETERS ** 2).fill(0);
  for (let i = 0; i < PARAMETERS; i++) {
    if (isFixed(local, i)) continue;
    const { turn, bend, warp, common } = slopeOf(sounder, local, i);
    const carrier = i === DELAY ? 0 : perHertz * carrierHz;
    gradient[i] =
      (total / concentration) *
      call.rise(
        array,
        lists,
        elements,
        groups,
        sums,
        i,
        turn[0],
        turn[1],
        turn[2],
        bend,
        warp,
        common,
        perMetre,
        carrier,
      );
    for (let j = 0; j <= i; j++) {
      if (isFixed(local, j)) continue;
      // The pulse moves with the whole change of length. The carrier's phase counts only within each group.
      const whole = call.wholeProduct(lists, elements, i, j);
      const hasPhase = i !== DELAY && j !== DELAY && groups < elements;
      const within = hasPhase ? whole - call.meanProduct(lists, elements, groups, i, j) : 0;
      const loss = (perHertz * spreadHz) ** 2 * whole + (perHertz * (carrierHz + meanHz)) ** 2 * within;
      metric[PARAMETERS * i + j] = metric[PARAMETERS * j + i] = loss / total;
    }
  }
  if (groups === 1 && sounder.antenna && coverageOf(sounder)?.steers) {
    const list = (i: number): Float32Array => blocks.heap.readF32(lists + 4 * roundUp(elements, 4) * i, elements);
    const [shares, re, im] = [0, 1, 2].map(list);
    const changes = gradient.map((_, i) => (isFixed(local, i) || i === DELAY ? undefined : list(READ_LISTS + 2 * i)));
    const heard = { order: model.groups.order, shares, re, im, changes, radiansPerMetre: perHertz * carrierHz };
    addPatternSlope(sounder.antenna.sampled, local, heard, { gradient, metric });
  }
  return Object.assign(likelihood, { local, gradient, metric });
}

/** [group][share, re, im, random power]. */
function groupSums(model: TrackModel, track: Track, point: Point, groups: number): Float32Array {
  const { sums } = read(model, track, point, groups);
  return trackKernels().blocks.heap.readF32(sums, 4 * groups);
}

/** [group][re, im]: each group's share of the matched filter towards a point. */
export function groupOutputs(model: TrackModel, track: Track, point: Point, groups: number): Float64Array {
  const sums = groupSums(model, track, point, groups);
  return new Float64Array(2 * groups).map((_, i) => sums[4 * (i >> 1) + 1 + (i & 1)]);
}

/** For each element, the amplitude that its group hears from a point. The largest is about 1. */
export function groupAmplitudes(model: TrackModel, track: Track, point: Point, groups: number): Float64Array {
  const {
    sounder,
    groups: { order },
  } = model;
  const sums = groupSums(model, track, { ...point, amplitudes: undefined }, groups);
  const heard = Array.from(
    { length: groups },
    (_, g) => Math.hypot(sums[4 * g + 1], sums[4 * g + 2]) / (sums[4 * g] || 1),
  );
  const amplitudes = faultAmplitudes(sounder, point, wavefront(sounder.positionsM, point.e, point.curvature));
  const loudest = Math.max(...heard) || 1;
  heard.forEach((amplitude, g) => {
    for (const m of order.subarray(groupStart(g, groups, order.length), groupStart(g + 1, groups, order.length))) {
      amplitudes[m] *= Math.max(LEAST_AMPLITUDE, amplitude / loudest);
    }
  });
  return amplitudes;
}
