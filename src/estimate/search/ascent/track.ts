// A track follows a candidate's pulse across the array (not over time). It is a few samples of each element's
// delay profile around that pulse: all that it takes to locate a path.

import { TRACK_TAPS } from '../../../compute/backend.ts';
import { energy } from '../../../math/complex.ts';
import type { Band } from '../../../model/band/band.ts';
import type { LagTable } from '../../../model/band/lag-table.ts';
import type { Point } from '../../../model/path/point.ts';
import type { Component } from '../../../model/path/steering-vector.ts';
import { blankWavefront, wavefront } from '../../../model/path/wavefront.ts';
import type { Sounder } from '../../../model/sounder.ts';
import type { Profiles } from '../../fit/path-fit.ts';
import { trackKernels } from './track-kernels.ts';

export interface Track {
  readonly band: Band;
  readonly stepS: number;
  /** The delay that the track was cut for. */
  readonly delayS: number;
  /** Each element's first sample. */
  readonly firsts: Int32Array;
  /** [element][tap][re, im]. Only `cancel` may change them. */
  readonly values: Float32Array;
  /** How strongly each element holds every wave, if they differ: a layer of a link may lack some. */
  readonly amplitudes?: Float64Array;
}

/** Reads the track of each point from the profiles, which are those of `band`. */
export async function readTracks(
  sounder: Sounder,
  band: Band,
  profiles: Profiles,
  points: readonly Point[],
): Promise<Track[]> {
  const { stepS } = profiles.transform;
  const firsts = points.map((point) => trackFirsts(sounder, point, stepS));
  const values = await profiles.tracks(firsts);
  return points.map(({ delayS }, i) => ({ band, stepS, delayS, firsts: firsts[i], values: values[i] }));
}

let front = blankWavefront(0);

/** The first samples that centre a track on a point. */
function trackFirsts({ positionsM, elements, waveSpeed }: Sounder, point: Point, stepS: number): Int32Array {
  if (front.extraM.length !== elements) front = blankWavefront(elements);
  const { extraM } = wavefront(positionsM, point.e, point.curvature, front);
  const [middle, perMetre] = [point.delayS / stepS - (TRACK_TAPS / 2 - 1), 1 / (waveSpeed * stepS)];
  const firsts = new Int32Array(elements);
  for (let m = 0; m < elements; m++) firsts[m] = Math.floor(middle + extraM[m] * perMetre);
  return firsts;
}

/** Whether a track holds every element's pulse from a point. */
export function covers(sounder: Sounder, { firsts, stepS, delayS }: Track, point: Point): boolean {
  // A point whose delay has wrapped round is the same point.
  const periodS = 1 / sounder.spacing.stepHz;
  const unwrapped = { ...point, delayS: point.delayS - periodS * Math.round((point.delayS - delayS) / periodS) };
  return trackFirsts(sounder, unwrapped, stepS).every((first, m) => Math.abs(first - firsts[m]) <= TRACK_TAPS / 2 - 2);
}

/** The track of a single frequency, which is the same at every delay. */
export function steadyTrack(band: Band, column: ArrayLike<number>): Track {
  const values = new Float32Array(TRACK_TAPS * column.length);
  for (let i = 0; i < values.length; i++) values[i] = column[2 * Math.floor(i / (2 * TRACK_TAPS)) + (i & 1)];
  return {
    band,
    stepS: Number.POSITIVE_INFINITY,
    delayS: 0,
    firsts: new Int32Array(column.length / 2).fill(-3),
    values,
  };
}

/** The addresses of a track in the kernels' memory, where it stays until another is loaded. */
export function loadTrack({ values, firsts }: Track): { values: number; firsts: number } {
  const { blocks } = trackKernels();
  return { values: blocks.table('track', values, () => values), firsts: blocks.table('firsts', firsts, () => firsts) };
}

/** A path's weights as a track holds it, again of unit norm. */
function onTrack({ amplitudes }: Track, weights: Float64Array): Float64Array {
  if (!amplitudes) return weights;
  const held = weights.map((x, i) => x * amplitudes[i >> 1]);
  const size = Math.sqrt(energy(held)) || 1;
  return held.map((x) => x / size);
}

/** Eq. (13) on a track. `pulses` is the profile of a path at zero delay. */
export function cancel(track: Track, pulses: LagTable, paths: readonly Component[]): void {
  if (paths.length === 0) return;
  const { call, blocks } = trackKernels();
  const { values, firsts } = loadTrack(track);
  const { perSecond, mask } = pulses;
  const table = blocks.table('pulses', pulses, () => new Float32Array(pulses.values));
  for (const { vector, gain } of paths) {
    const [weights, delays] = [
      blocks.copy('weights', onTrack(track, vector.weights)),
      blocks.copy('delays', vector.delaysS),
    ];
    const count = track.firsts.length;
    call.cancel(
      values,
      firsts,
      count,
      weights,
      delays,
      gain.re,
      gain.im,
      table,
      mask,
      perSecond,
      track.stepS * perSecond,
    );
  }
  track.values.set(blocks.heap.f32.subarray(values / 4, values / 4 + track.values.length));
}
