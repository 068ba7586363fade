// Is it the sounder, or the room? A fault distorts every path alike, while a neighbour that has not been found yet
// distorts only one. So each path's own estimate z of some coefficients is modelled as
//
//     z[path][n] = common[n] + clutter[path][n]
//
// with one variance for the common part and one for each path's clutter, all learnt from the estimates themselves.
import { energy } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';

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
  const squaresOf = ({ estimates, controlSquares }: Witness): number => {
    let squares = controlSquares;
    for (let n = 0; n < count; n++) squares += (estimates[n] - common[n]) ** 2;
    return squares;
  };
  const cluttersFor = (uncertainty: number): number[] =>
    witnesses.map((each) => Math.max(each.noise, (squaresOf(each) + count * uncertainty) / (count + each.controls)));
  const logLikelihood = (clutters: readonly number[]): number =>
    -sum(witnesses.map((each, l) => (count + each.controls) * Math.log(clutters[l]) + squaresOf(each) / clutters[l])) /
    2;

  let clutters = cluttersFor(0);
  const withoutCommon = logLikelihood(clutters);
  let [variance, precision] = [0, 0];
  // Expectation and maximisation, from a prior that holds nothing back.
  for (let pass = 0; pass < 6; pass++) {
    precision = sum(clutters.map((clutter) => 1 / clutter));
    common.fill(0);
    witnesses.forEach(({ estimates }, l) => {
      for (let n = 0; n < count; n++) common[n] += estimates[n] / (clutters[l] * precision);
    });
    variance = energy(common) / count - 1 / precision;
    if (!(variance > 0)) return { evidence: 0, variance: 0 };
    for (let n = 0; n < count; n++) common[n] *= variance / (variance + 1 / precision);
    if (pass < 5) clutters = cluttersFor(1 / (precision + 1 / variance));
  }
  const occam = (energy(common) / variance + count * Math.log1p(variance * precision)) / 2;
  return { evidence: logLikelihood(clutters) - occam - withoutCommon, variance };
}
