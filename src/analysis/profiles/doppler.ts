// A sounding's power by Doppler shift, with no model of paths.
import { extent, range } from 'd3-array';
import { addScaled, polar } from '../../math/complex.ts';
import { clamp } from '../../math/numbers.ts';
import { phasor } from '../../math/phasor.ts';
import { delayResolutionNs, fourierPair } from '../../model/band/fourier-pair.ts';
import { rowTimes } from '../../model/schedule.ts';
import { centreFrequency, rowCount, type Sounding, snapshotCount } from '../../model/sounding.ts';
import { thinned } from './ports.ts';
import {
  affordableDelays,
  MOST_CELLS,
  type Profile,
  plainProfile,
  pool,
  type Span,
  taperOf,
  valueAt,
} from './profiles.ts';

/** Its rows are Doppler shifts in Hz. A large sounding is thinned to keep the work near a second; these fields say how. */
export interface DopplerProfile extends Profile {
  /** A run in the middle. */
  readonly snapshotsUsed: number;
  readonly pairsUsed: number;
  /** The share of the band that was used, about its middle. */
  readonly bandUsed: number;
}

const MOST_TERMS = 2e8;
const MOST_SNAPSHOTS = 256;
/** With fewer, a window leaves no resolution to speak of. */
const LEAST_SNAPSHOTS = 4;

/**
 * The power delay-Doppler profile: each pair of ports' impulse responses, transformed over their own times with a
 * Hamming window, and the mean of the pairs' powers. Null without times, or with too few snapshots.
 */
export function dopplerProfile(sounding: Sounding, spans: { delayNs: Span; dopplerHz: Span }): DopplerProfile | null {
  const [f, all, timesS] = [sounding.frequenciesHz, snapshotCount(sounding), rowTimes(sounding)];
  if (!timesS || all < LEAST_SNAPSHOTS) return null;
  const pairs = rowCount(sounding) / all;
  const snapshotsUsed = Math.min(all, MOST_SNAPSHOTS);
  const starts = range(snapshotsUsed).map((s) => (s + ((all - snapshotsUsed) >> 1)) * pairs);
  const startsS = Float64Array.from(starts, (row) => timesS[row]);
  const [earliestS = 0, latestS = 0] = extent(startsS);
  if (earliestS === latestS) return null;
  const [from, to] = spans.dopplerHz;
  const count = clamp(Math.ceil(2 * (to - from) * (latestS - earliestS)), 96, 4 * MOST_CELLS);
  const shifts = { first: from + (to - from) / count / 2, step: (to - from) / count, count };
  const { delays, bandUsed } = affordableDelays(spans.delayNs, delayResolutionNs(f));
  const used = thinned(range(pairs), Math.ceil(MOST_TERMS / (snapshotsUsed * count * delays.count)));

  const transform = fourierPair(f, delays, taperOf(f, bandUsed));
  const window = taperOf(startsS);
  const [power, spectrum] = [new Float64Array(count * delays.count), new Float64Array(2 * delays.count)];
  for (const pair of used) {
    const rows = starts.map((start) => start + pair);
    const responses = rows.map((row) =>
      transform.toDelay(sounding.samples.subarray(2 * row * f.length, 2 * (row + 1) * f.length)).slice(),
    );
    for (let d = 0; d < count; d++) {
      spectrum.fill(0);
      for (const [s, row] of rows.entries())
        addScaled(spectrum, responses[s], polar(window[s], -valueAt(shifts, d) * timesS[row]));
      for (let i = 0; i < spectrum.length; i++) power[d * delays.count + (i >> 1)] += spectrum[i] ** 2 / used.length;
    }
  }
  const profile = pool(shifts, delays);
  for (let i = 0; i < power.length; i++) profile.set(Math.floor(i / delays.count), i % delays.count, power[i]);
  return { ...plainProfile(profile), snapshotsUsed, pairsUsed: used.length, bandUsed };
}

/** The mean of the snapshots, each turned back by that shift: one sweep, in which a path that has the shift stands still. */
export function stilled(sounding: Sounding, dopplerHz = 0): Sounding {
  const { snapshots = 1, timesS: _, samples: given, ...sampling } = sounding;
  const timesS = rowTimes(sounding);
  if (!timesS && snapshots === 1) return sounding;
  const f = sounding.frequenciesHz;
  const [samples, turn, fc] = [new Float64Array(given.length / snapshots), new Float64Array(2), centreFrequency(f)];
  for (let row = 0, at = 0; at < given.length; row++) {
    for (let k = 0, to = at % samples.length; k < f.length; k++, at += 2, to += 2) {
      phasor((-dopplerHz * (timesS?.[row] ?? 0) * f[k]) / fc, turn);
      samples[to] += (given[at] * turn[0] - given[at + 1] * turn[1]) / snapshots;
      samples[to + 1] += (given[at] * turn[1] + given[at + 1] * turn[0]) / snapshots;
    }
  }
  return { ...sampling, samples };
}
