// A track follows a candidate's pulse across the array (not over time). It is a few samples of each element's
// delay profile around that pulse: all that it takes to locate a path.
import { TRACK_TAPS } from '../../compute/backend.ts';
import type { Band } from '../../model/band/band.ts';
import type { LagTable } from '../../model/band/lag-table.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { wavefront } from '../../model/path/wavefront.ts';
import type { Sounder } from '../../model/sounder.ts';
import type { Profiles } from '../fit/path-fit.ts';

export interface Track {
  readonly band: Band;
  readonly stepS: number;
  /** The delay that the track was cut for. */
  readonly delayS: number;
  /** Each element's first sample. */
  readonly firsts: Int32Array;
  /** [element][tap][re, im]. */
  readonly values: Float32Array;
  /** If given, elements whose field's power is above this are weighted down to count no more than those at it. */
  readonly equalised?: number;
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

/** The first samples that centre a track on a point. */
function trackFirsts(sounder: Sounder, { e, curvature, delayS }: Point, stepS: number): Int32Array {
  const { extraM } = wavefront(sounder.positionsM, e, curvature);
  const firsts = new Int32Array(extraM.length);
  for (let m = 0; m < firsts.length; m++) {
    firsts[m] = Math.floor((delayS + extraM[m] / sounder.waveSpeed) / stepS) - (TRACK_TAPS / 2 - 1);
  }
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

/** Eq. (13) on a track. `pulses` is the profile of a path at zero delay. */
export function cancel({ firsts, values, stepS }: Track, pulses: LagTable, { vector, gain }: Component): void {
  const { weights, delaysS } = vector;
  const { re: gainRe, im: gainIm } = gain;
  const { values: table, perSecond, mask } = pulses;
  const [perTap, width] = [stepS * perSecond, 2 * TRACK_TAPS];
  for (let m = 0, at = 0; m < firsts.length; m++) {
    const re = gainRe * weights[2 * m] - gainIm * weights[2 * m + 1];
    const im = gainRe * weights[2 * m + 1] + gainIm * weights[2 * m];
    // This is `lookUp`, written out since it is a tenth of the host's time. A whole turn of the table keeps it positive.
    let place = firsts[m] * perTap - delaysS[m] * perSecond;
    place -= (mask + 1) * Math.floor(place / (mask + 1));
    for (const end = at + width; at < end; at += 2, place += perTap) {
      const share = place - (place | 0);
      const i = (place & mask) << 1;
      const pulseRe = table[i] + share * (table[i + 2] - table[i]);
      const pulseIm = table[i + 1] + share * (table[i + 3] - table[i + 1]);
      values[at] -= re * pulseRe - im * pulseIm;
      values[at + 1] -= re * pulseIm + im * pulseRe;
    }
  }
}
