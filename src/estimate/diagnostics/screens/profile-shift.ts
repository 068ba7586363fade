// How far one row's power delay profile is shifted from another's, and whether fading could have done that.
//
// The profiles are matched at their best shift, and at the best allowed one. The ratio of the two misfits is the evidence.
// Fading also moves a pulse by a part of a resolution cell, but tilts its spectrum as much. With the tilt counted as misfit,
// the ratio is then 1 plus the square of a Cauchy variable. A longer shift must match by chance, and profiles of n peaks
// are taken to reach a ratio r with a chance of n / r^n, which overstates it in simulated fading.
import { range } from 'd3-array';
import { energy, multiplied } from '../../../math/complex.ts';
import { fft, powerOfTwo } from '../../../math/fft.ts';
import { argmax } from '../../../math/numbers.ts';
import { delayPeriodNs, delayResolutionNs, fourierPair } from '../../../model/band/fourier-pair.ts';
import type { Sounding } from '../../../model/sounding.ts';
import { rowOf, type Stretch } from './excerpt.ts';

/** Shifts are tried at so many places in a resolution cell, or up to twice as many. */
const OVERSAMPLING = 4;
/** In resolution cells: how far beyond the geometry a shift must lie to count at all, and to count whatever the tilt. */
const MARGIN = { near: 0.05, far: 1 / 3 };
/** A misfit counts as no less than this, which is what interpolating between the shifts leaves. */
const LEAST_MISFIT = 1e-3;

export interface Pair {
  readonly rows: readonly number[];
  /** How much later the first row may be than the second. */
  readonly allowedNs: readonly [from: number, to: number];
}

export interface Shift {
  readonly ns: number;
  /** Minus the logarithm of the chance that fading gives as good a match; 0 for an allowed shift. */
  readonly surprise: number;
}

export function matcher(sounding: Sounding, { frequenciesHz, cut }: Stretch): (pair: Pair) => Shift {
  const [periodNs, cellNs] = [delayPeriodNs(frequenciesHz), delayResolutionNs(frequenciesHz)];
  const count = powerOfTwo((OVERSAMPLING * periodNs) / cellNs);
  const stepNs = periodNs / count;
  const { toDelay } = fourierPair(frequenciesHz, { first: -periodNs / 8, step: stepNs, count });
  return ({ rows, allowedNs }) => {
    const [a, b] = rows.map((row) => cut(rowOf(sounding, row)));
    const [p, q] = [a, b].map((row) => powersOf(toDelay(row)));
    const peaks = Math.max(1, (Math.min(breadthOf(p), breadthOf(q)) * stepNs) / cellNs);
    const likeness = likenessOf(p, q);
    const best = peakOf(likeness);
    const misfitAt = (shift: number): number => Math.max(1 - interpolated(likeness, shift), LEAST_MISFIT);
    const allowedMisfit = (marginCells: number): number => {
      const [from, to] = [allowedNs[0] - marginCells * cellNs, allowedNs[1] + marginCells * cellNs].map(
        (ns) => ns / stepNs,
      );
      if (to - from >= count || (((best - from) % count) + count) % count <= to - from) return 0;
      return Math.min(...[from, ...range(Math.ceil(from), to), to].map(misfitAt));
    };
    const misfit = misfitAt(best);
    // A band's rms width is 1 / sqrt(12) of it, so that a tilt which moves its centre by this share misfits by 3 tilt^2.
    const tilt = (centreOf(a, frequenciesHz) - centreOf(b, frequenciesHz)) * cellNs * 1e-9;
    const near = Math.max(1, allowedMisfit(MARGIN.near) / (misfit + 3 * tilt ** 2));
    const far = Math.max(1, allowedMisfit(MARGIN.far) / misfit);
    const chance = Math.min((2 / Math.PI) * Math.asin(1 / Math.sqrt(near)), peaks / far ** peaks);
    return { ns: best * stepNs, surprise: -Math.log(chance) };
  };
}

/** A delay profile's power, as complex values. */
const powersOf = (taps: Float64Array): Float64Array => multiplied(taps, taps, true);

/** How many of a power profile's values carry its correlation with another. */
function breadthOf(powers: Float64Array): number {
  let [squares, fourths] = [0, 0];
  for (let i = 0; i < powers.length; i += 2) {
    const square = powers[i] * powers[i];
    squares += square;
    fourths += square * square;
  }
  return (squares * squares) / fourths || 0;
}

/** The squared correlation of two power profiles at each circular shift, less their means. It overwrites both. */
function likenessOf(p: Float64Array, q: Float64Array): Float64Array {
  for (const powers of [p, q]) {
    fft(powers, -1);
    powers.fill(0, 0, 2);
  }
  const [crossed, whole, likeness] = [multiplied(p, q, true), energy(p) * energy(q), new Float64Array(p.length / 2)];
  fft(crossed, 1);
  for (let n = 0; n < likeness.length; n++) if (crossed[2 * n] > 0) likeness[n] = crossed[2 * n] ** 2 / whole;
  return likeness;
}

/** A row's mean frequency, weighted by power; 0 for a dead one. */
function centreOf(row: Float64Array, frequenciesHz: Float64Array): number {
  let moment = 0;
  for (let i = 0; i < row.length; i++) moment += row[i] * row[i] * frequenciesHz[i >> 1];
  return moment / energy(row) || 0;
}

/** The parabola through the three values round a place in a circular list, whose length is a power of two. */
function parabolaAt(values: Float64Array, index: number): [value: number, slope: number, bend: number] {
  const [before, value, after] = [-1, 0, 1].map((step) => values[(index + step) & (values.length - 1)]);
  return [value, (after - before) / 2, (after + before) / 2 - value];
}

function interpolated(values: Float64Array, place: number): number {
  const [value, slope, bend] = parabolaAt(values, Math.round(place));
  const off = place - Math.round(place);
  return value + off * (slope + off * bend);
}

/** Where such a list is greatest, within half its length of 0. */
function peakOf(values: Float64Array): number {
  const index = argmax(values);
  const [, slope, bend] = parabolaAt(values, index);
  return (2 * index < values.length ? index : index - values.length) - (slope / (2 * bend) || 0);
}
