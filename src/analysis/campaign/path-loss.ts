// The two usual models of path loss against distance, fitted by least squares in dB.
import { mean, sum } from 'd3-array';
import { LIGHT_SPEED } from '../../model/options.ts';

export interface LossSample {
  readonly distanceM: number;
  readonly pathLossDb: number;
}

/** PL(d) = interceptDb + 10 exponent log10(d / 1 m), with normal shadow fading about it. */
export interface PathLossFit {
  readonly count: number;
  readonly exponent: number;
  /** The exponent's standard error, if the soundings' shadow fading is independent. */
  readonly stdExponent: number;
  /** The loss at 1 m. */
  readonly interceptDb: number;
  /** The root mean square of the residuals. */
  readonly shadowFadingDb: number;
}

/** Friis: 20 log10(4 pi d f / c). */
export function freeSpaceLossDb(distanceM: number, frequencyHz: number): number {
  return 20 * Math.log10((4 * Math.PI * distanceM * frequencyHz) / LIGHT_SPEED);
}

export function fittedLossDb(
  { interceptDb, exponent }: Pick<PathLossFit, 'interceptDb' | 'exponent'>,
  distanceM: number,
): number {
  return interceptDb + 10 * exponent * Math.log10(distanceM);
}

/** The line through the free-space loss at 1 m. Null for fewer than two samples, or if all are at 1 m. */
export function fitCloseIn(samples: readonly LossSample[], frequencyHz: number): PathLossFit | null {
  return fitThrough(samples, { distanceM: 1, pathLossDb: freeSpaceLossDb(1, frequencyHz) }, 1);
}

/**
 * The line with a free intercept, which passes through the samples' mean. Null for fewer than three, or one distance.
 */
export function fitFloatingIntercept(samples: readonly LossSample[]): PathLossFit | null {
  const distanceM = 10 ** (mean(samples, (sample) => Math.log10(sample.distanceM)) ?? 0);
  return fitThrough(samples, { distanceM, pathLossDb: mean(samples, (sample) => sample.pathLossDb) ?? 0 }, 2);
}

/** The best line through one point. `parameters` is how many values the model takes from the samples. */
function fitThrough(samples: readonly LossSample[], pivot: LossSample, parameters: number): PathLossFit | null {
  const count = samples.length;
  const x = (sample: LossSample): number => 10 * Math.log10(sample.distanceM / pivot.distanceM);
  const leverage = sum(samples, (sample) => x(sample) ** 2);
  if (count <= parameters || leverage < 1e-12) return null;
  const exponent = sum(samples, (sample) => x(sample) * (sample.pathLossDb - pivot.pathLossDb)) / leverage;
  const line = { exponent, interceptDb: pivot.pathLossDb - 10 * exponent * Math.log10(pivot.distanceM) };
  const squares = sum(samples, (sample) => (sample.pathLossDb - fittedLossDb(line, sample.distanceM)) ** 2);
  const stdExponent = Math.sqrt(squares / (count - parameters) / leverage);
  return { count, exponent, stdExponent, interceptDb: line.interceptDb, shadowFadingDb: Math.sqrt(squares / count) };
}
