// The one cost by which the default method decides, in nats:
//
//     the residual's energy / the power of the noise where it changes  +  a price for each path and factor  +  the price of the faults and offsets
//
// A path's price is the false-alarm threshold, so that noise pays it as rarely as the user asked.

import { energy, squared } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { amplitudesAt } from '../calibration/ends.ts';
import { priceOfFactors } from '../factors/proposers.ts';
import type { FitState } from '../fit/path-fit.ts';
import type { Effect } from '../space/faults/effects.ts';
import { arraysOf } from '../space/setup.ts';
import { CALIBRATION, VISIBILITY } from '../tuning.ts';

/** What a state pays for its parameters, where the noise has that power. */
export function penaltyOf(state: FitState, power: number): number {
  const { setup, paths } = state;
  const shadows = arraysOf(setup).flatMap(({ sounder: { elements } }, end) =>
    paths
      .filter(({ vector }) => amplitudesAt(vector.point, end))
      .map((path) => priceOf(Math.min(VISIBILITY.groups, elements / 4), energyOf(path) / power)),
  );
  return priceOfPaths(state) + sum(shadows) + faultsPrice(state, power) + offsetsPrice(state, power);
}

/** An offset is equally likely anywhere, and pays the logarithm of how much the data have narrowed that. */
function offsetsPrice({ offsets }: FitState, power: number): number {
  if (!offsets) return 0;
  const unknowns = offsets.values.delayNs ? 2 : 1;
  return sum(offsets.strengths.map((strength) => (unknowns / 2) * Math.log1p((4 * Math.PI * strength) / power)));
}

export const priceOfPaths = ({ setup: { threshold }, paths }: FitState): number =>
  sum(paths.map(({ vector }) => threshold + priceOfFactors(vector.point, threshold)));

export const costOf = (state: FitState, power: number): number => state.energy / power + penaltyOf(state, power);

/**
 * The price of so many real unknowns with a Gaussian prior that suits them, when together they explain `nats`: half a
 * nat each for the prior, and the logarithm of how much the data have narrowed it.
 */
export const priceOf = (unknowns: number, nats: number): number =>
  unknowns && (unknowns / 2) * (1 + Math.log1p((2 * nats) / unknowns));

function faultsPrice({ setup, faults: { blocks, independent, response }, paths }: FitState, power: number): number {
  const signal = sum(paths.map(energyOf)) / power;
  const ofEffect = (effect: Effect, unknowns: number, meanSquare: number): number => {
    const { amplitude, phase, pulse } = effect.change(setup.sounder);
    return priceOf(unknowns, signal * meanSquare * (amplitude ** 2 + phase ** 2 + pulse ** 2));
  };
  const taps = [...response.taps.values()];
  const free = response.independent ?? [];
  const prices = [
    ...blocks.map(({ unknowns: [{ effect }], values, source }) =>
      ofEffect(effect, values.length, energy(values) * (source.isScale ? setup.sounder.radiusM ** 2 : 1)),
    ),
    ...[...independent].map(([effect, { values }]) => ofEffect(effect, values.length, energy(values) / values.length)),
    priceOf(2 * taps.length, signal * sum(taps.map(squared))),
    priceOf(free.length, (2 * signal * energy(free)) / free.length),
  ];
  return sum(prices) + (sum(prices) > 0 ? CALIBRATION.evidence : 0);
}

/**
 * If a move changes the noise of n samples from power a to b, the log det changes by n log(b / a), and their energy by
 * n (b - a). So the energy's change over this mean of the two powers is that of the log det.
 */
export const logarithmicMean = (a: number, b: number): number =>
  Math.abs(a / b - 1) < 1e-6 ? a : (a - b) / Math.log(a / b);
