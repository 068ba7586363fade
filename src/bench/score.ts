import { energy } from '../math/complex.ts';
import { sum } from '../math/numbers.ts';
import type { ModelOptions } from '../model/options.ts';
import { matchPaths } from '../model/path/match.ts';
import type { Path } from '../model/path/path.ts';
import { synthesize } from '../model/path/synthesize.ts';
import type { Sampling } from '../model/sounding.ts';

export interface Score {
  readonly missed: number;
  readonly extra: number;
  /** The model's error over the Cramér-Rao floor, which is half a noise power for each of a path's real numbers. */
  readonly excess: number;
}

/** A direction, a distance, a delay and a gain. A departure adds three, and a polarisation matrix three more gains. */
const unknownsOf = ({ departure, polarisation }: Path): number => 6 + (departure ? 3 : 0) + (polarisation ? 6 : 0);

/** `fittedFaults` are the sounder's faults as the estimate has them, where they are not the model's. */
export function score(
  sampling: Sampling,
  truth: readonly Path[],
  paths: readonly Path[],
  { noisePower = 1, ...model }: ModelOptions & { readonly noisePower?: number } = {},
  fittedFaults = model.faults,
): Score {
  const found = matchPaths(truth, paths, sampling, model).filter((index) => index >= 0).length;
  const wanted = synthesize(truth, sampling, model);
  const error = energy(synthesize(paths, sampling, { ...model, faults: fittedFaults }).map((x, i) => x - wanted[i]));
  return {
    missed: truth.length - found,
    extra: paths.length - found,
    excess: (2 * error) / (Math.max(6, sum(truth.map(unknownsOf))) * noisePower),
  };
}

export function describeScore({ missed, extra, excess }: Score): string {
  return `${missed} missed, ${extra} false, error ${Number(excess.toPrecision(2))}x the floor`;
}
