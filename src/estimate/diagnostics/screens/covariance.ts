// How the samples at nearby frequencies go together, as the rows' mean delay profile says. The spacing may be uneven.
import { range } from 'd3-array';
import { factorise, inverseOf } from '../../../math/cholesky.ts';
import { delayPeriodNs, delayResolutionNs, fourierPair } from '../../../model/band/fourier-pair.ts';
import { runsOf } from './excerpt.ts';

/** The points in a window. Each half can follow a few paths. */
export const WINDOW = 12;
/** More steps than this between two points are a gap. One missing point is none. */
export const GAP_STEPS = 2.5;
/** The covariance is trusted to this share of the power, and a frequency to this share of a step. */
const TOLERANCE = 1e-3;

/**
 * For the window from each point on, the inverse of its covariance at unit power, as a real matrix over [point][re, im].
 * A window that is spaced like the one before it shares its matrix. There is none where the profile is empty.
 */
export function precisionsOf(rows: readonly Float64Array[], f: Float64Array): (Float64Array | undefined)[] {
  const distinct = [0];
  const matrixOf = range(f.length - WINDOW + 1).map((start) => {
    if (!areSpacedAlike(f, start, distinct[distinct.length - 1])) distinct.push(start);
    return distinct.length - 1;
  });
  const lagsHz = distinct.flatMap((start) => LOWER.map(([i, j]) => f[start + i] - f[start + j]));
  const covariances = covariancesAt(Float64Array.from(lagsHz), rows, f);
  const inverses = distinct.map((_, n) => inverseOfLower(covariances.subarray(2 * LOWER.length * n)));
  return matrixOf.map((n) => inverses[n]);
}

/** The row and column of each entry of a window's lower triangle. */
const LOWER = range(WINDOW).flatMap((i) => range(i + 1).map((j) => [i, j]));

function areSpacedAlike(f: Float64Array, a: number, b: number): boolean {
  for (let i = 1; i < WINDOW; i++) {
    if (Math.abs(f[a + i] - f[a] - (f[b + i] - f[b])) > TOLERANCE * (f[a + 1] - f[a])) return false;
  }
  return true;
}

/** The first and the last lag must be 0, since the transform counts frequencies from midway between them. */
function covariancesAt(lagsHz: Float64Array, rows: readonly Float64Array[], f: Float64Array): Float64Array {
  const periodNs = delayPeriodNs(f);
  const count = Math.ceil(periodNs / delayResolutionNs(f));
  const delaysNs = { first: -periodNs / 8, step: periodNs / count, count };
  const { toDelay } = fourierPair(f, delaysNs, taperOf(f));
  const profile = new Float64Array(2 * count);
  for (const row of rows) {
    const taps = toDelay(row);
    for (let i = 0; i < taps.length; i++) profile[i & ~1] += taps[i] * taps[i];
  }
  return fourierPair(lagsHz, delaysNs).toFrequency(profile);
}

/** A Hann window between each two gaps, whose edges would else spread every path over all delays. */
function taperOf(f: Float64Array): Float64Array {
  const hann = (run: readonly number[]): number[] => {
    const [lowHz, widthHz] = [f[run[0]], f[run[run.length - 1]] - f[run[0]]];
    return run.map((k) => Math.sin((Math.PI * (f[k] - lowHz)) / widthHz) ** 2 || 0);
  };
  return Float64Array.from(runsOf(f, GAP_STEPS).flatMap(hann));
}

function inverseOfLower(entries: Float64Array): Float64Array | undefined {
  const size = 2 * WINDOW;
  const matrix = new Float64Array(size * size);
  LOWER.forEach(([i, j], n) => {
    const at = 2 * (i * size + j);
    matrix[at] = matrix[at + size + 1] = entries[2 * n] / entries[0] + (i === j ? TOLERANCE : 0);
    matrix[at + size] = entries[2 * n + 1] / entries[0];
    matrix[at + 1] = -matrix[at + size];
  });
  return entries[0] > 0 && factorise(matrix, size) ? inverseOf(matrix, size) : undefined;
}
