// Is it the sounder, or the room? A fault distorts every path alike, while a neighbour that has not been found yet
// distorts only one. So each path's own estimate z of some coefficients is modelled as
//
//     z[path][n] = common[n] + clutter[path][n]
//
// with one variance for the common part and one for each path's clutter, all learnt from the estimates themselves.
import { addMultiple, energy } from '../../math/complex.ts';

/** What one path says about the coefficients. */
export interface Witness {
  readonly estimates: ArrayLike<number>;
  /** Further readings that hold only this path's clutter, as their number and their sum of squares. */
  readonly controls: number;
  readonly controlSquares: number;
  /** The variance that noise alone gives an estimate. */
  readonly noise: number;
}

export interface Agreement {
  /** The logarithm of the Bayes factor for a common part. */
  readonly evidence: number;
  /** The variance of the common part. */
  readonly variance: number;
}

export function agreementOf(witnesses: readonly Witness[]): Agreement {
  const count = witnesses[0]?.estimates.length ?? 0;
  if (count === 0) return { evidence: 0, variance: 0 };
  const common = new Float64Array(count);
  const clutters = witnesses.map(({ noise }) => noise);
  const withoutCommon = fitClutters(witnesses, common, clutters, 0);
  // Expectation and maximisation, from a prior that holds nothing back.
  for (let pass = 1; ; pass++) {
    let precision = 0;
    for (const clutter of clutters) precision += 1 / clutter;
    common.fill(0);
    for (let l = 0; l < clutters.length; l++)
      addMultiple(common, witnesses[l].estimates, 1 / (clutters[l] * precision));
    const variance = energy(common) / count - 1 / precision;
    if (!(variance > 0)) return { evidence: 0, variance: 0 };
    for (let n = 0; n < count; n++) common[n] *= variance / (variance + 1 / precision);
    if (pass === PASSES) {
      const occam = (energy(common) / variance + count * Math.log1p(variance * precision)) / 2;
      return { evidence: fitClutters(witnesses, common, clutters) - occam - withoutCommon, variance };
    }
    fitClutters(witnesses, common, clutters, 1 / (precision + 1 / variance));
  }
}

const PASSES = 6;

/**
 * The log-likelihood of the witnesses about a common part. Given the variance that is left in that, it first learns their
 * clutters' variances again.
 */
function fitClutters(
  witnesses: readonly Witness[],
  common: Float64Array,
  clutters: number[],
  uncertainty?: number,
): number {
  let logLikelihood = 0;
  for (let l = 0; l < witnesses.length; l++) {
    const { estimates, controls, controlSquares, noise } = witnesses[l];
    const readings = common.length + controls;
    let squares = controlSquares;
    for (let n = 0; n < common.length; n++) squares += (estimates[n] - common[n]) * (estimates[n] - common[n]);
    if (uncertainty !== undefined) clutters[l] = Math.max(noise, (squares + common.length * uncertainty) / readings);
    logLikelihood -= (readings * Math.log(clutters[l]) + squares / clutters[l]) / 2;
  }
  return logLikelihood;
}
