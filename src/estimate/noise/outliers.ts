// Finds bad samples: whole frequencies (spurs, interferers, junk carriers), single samples (glitches), and whole rows
// (noisy or dead elements). It looks at a residual, or at a sounding itself, where only gross ones stand out.

import { range } from 'd3-array';
import { energy } from '../../math/complex.ts';
import { fft, powerOfTwo } from '../../math/fft.ts';
import { clamp, medianOf, sum } from '../../math/numbers.ts';
import type { ModelOptions } from '../../model/options.ts';
import type { Sounding } from '../../model/sounding.ts';
import type { BadPlaces } from '../fit/path-fit.ts';
import { OUTLIER } from '../tuning.ts';

/** A matrix of rows by frequencies, as far as the tests read it. */
export interface Powers {
  /** The mean power at each frequency. */
  readonly columns: Float64Array;
  /** The power of each row at one frequency. */
  column(k: number): Promise<Float64Array>;
  /** Powers below this are noise, however they differ. */
  readonly least: number;
}

/** The places of the mean powers, of `count` samples each, that lie far above all and well above their neighbours. */
export function outliersOf(powers: Float64Array, count: number, least: number): { at: number; usual: number }[] {
  // The cube root of a mean power is nearly Gaussian. Paths that are not fitted widen its scatter.
  const roots = powers.map(Math.cbrt);
  const median = medianOf(roots);
  const middle = Math.max(Math.cbrt(least), median);
  const scatter = Math.max(1.48 * medianOf(roots.map((x) => Math.abs(x - median))), middle / (3 * Math.sqrt(count)));
  const limit = (middle + OUTLIER.deviations * scatter) ** 3;
  const outliers: number[] = [];
  for (let first = 0, end = 0; first < powers.length; first = ++end) {
    while (powers[end] > limit) end++;
    // What a poor fit leaves rises smoothly, above all towards the band's edges. Bad samples begin with a step.
    const isStep = (at: number): boolean => Math.abs(Math.log(powers[at] / powers[at - 1])) > Math.log(OUTLIER.ratio);
    if (end > first && range(first, end + 1).some(isStep)) outliers.push(...range(first, end));
  }
  return outliers
    .map((at) => ({ at, usual: Math.max(least, usualNear(powers, at)) }))
    .filter(({ at, usual }) => powers[at] > OUTLIER.ratio * usual);
}

/** The median of the powers round one of them. */
export function usualNear(powers: Float64Array, at: number): number {
  const reach = Math.max(OUTLIER.neighbours, Math.ceil(powers.length / OUTLIER.neighbours));
  const first = clamp(at - reach, 0, Math.max(0, powers.length - 2 * reach - 1));
  return medianOf(powers.subarray(first, first + 2 * reach + 1));
}

/** The frequencies that stand out, or the few samples of each that make it do so. */
export async function badFrequencies(
  { columns: means, column, least }: Powers,
  rows: number,
): Promise<Omit<BadPlaces, 'rows'>> {
  const [columns, singles]: number[][] = [[], []];
  for (const { at, usual } of outliersOf(means, rows, least)) {
    const powers = await column(at);
    // An exponential value reaches this once in so many soundings.
    const limit = Math.max(usual, medianOf(powers) / Math.LN2) * Math.log(OUTLIER.soundings * rows * means.length);
    const wild = range(rows).filter((row) => powers[row] > limit);
    const rest = sum(powers.filter((power) => power <= limit)) / rows;
    if (rest > OUTLIER.ratio * usual) columns.push(at);
    else singles.push(...wild.map((row) => row * means.length + at));
  }
  return { columns, singles };
}

/** Whether a row's `excess` of power is white noise, as the quietest quarter of its delay profile under a raised cosine shows. */
export function isNoisy(samples: Float64Array, excess: number): boolean {
  const points = samples.length / 2;
  const profile = new Float64Array(2 * powerOfTwo(points));
  for (let i = 0; i < samples.length; i++)
    profile[i] = samples[i] * Math.sin((Math.PI * ((i >> 1) + 1)) / (points + 1)) ** 2;
  fft(profile, 1);
  const powers = new Float64Array(profile.length / 2)
    .map((_, n) => profile[2 * n] ** 2 + profile[2 * n + 1] ** 2)
    .sort();
  return powers[powers.length >> 2] / Math.log(4 / 3) / ((3 * (points + 1)) / 8) > excess / OUTLIER.ratio;
}

/** The samples that are bad by the sounding alone, before any path is fitted. An estimate finds fainter ones too. */
export async function badPlacesIn(sounding: Sounding, { antenna, txAntenna }: ModelOptions = {}): Promise<BadPlaces> {
  const [{ samples }, points] = [sounding, sounding.frequenciesHz.length];
  const rows = samples.length / 2 / points;
  const powerAt = (at: number): number => samples[2 * at] ** 2 + samples[2 * at + 1] ** 2;
  const means = new Float64Array(points);
  for (let at = 0; at < rows * points; at++) means[at % points] += powerAt(at) / rows;
  const column = async (k: number): Promise<Float64Array> =>
    new Float64Array(rows).map((_, row) => powerAt(row * points + k));
  const { columns, singles } = await badFrequencies({ columns: means, column, least: 0 }, rows);

  const rowAt = (row: number): Float64Array => samples.subarray(2 * row * points, 2 * (row + 1) * points);
  const powers = new Float64Array(rows).map((_, row) => energy(rowAt(row)) / points);
  const hasGlitch = (row: number): boolean => singles.some((at) => Math.floor(at / points) === row);
  const noisy = outliersOf(powers, points, 0).filter(
    ({ at, usual }) => !hasGlitch(at) && isNoisy(rowAt(at), powers[at] - usual),
  );
  const typical = medianOf(powers);
  // An antenna that faces its own way may hear nothing, and be well.
  const isTurned = [antenna, txAntenna].some((each) => typeof (each?.facingDeg ?? 0) !== 'number');
  const dead = range(isTurned ? 0 : rows).filter(
    (row) => OUTLIER.dead * powers[row] < typical && OUTLIER.dead * powers[row] < usualNear(powers, row),
  );
  return { columns, singles, rows: [...noisy.map(({ at }) => at), ...dead].sort((a, b) => a - b) };
}
