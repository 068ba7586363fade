// How far a refinement is taken: roughly between rounds of search, and to the end before a fit is reported.
import { FINE, ROUGH } from '../tuning.ts';
import type { PathFit } from './path-fit.ts';

export interface Effort {
  /** A step that would gain less energy than this is not taken. */
  tolerance(residualEnergy: number): number;
  /** Nor does a path move for less than this share of the floor along it. */
  readonly floorShare: number;
  readonly steps: number;
}

/** Good enough to search on: what is left of each path is far below the strongest that is yet to be found. */
export function rough({ samples, leastEnergy }: PathFit, noise: number): Effort {
  const tolerance = (energy: number): number =>
    Math.max(energy / samples, ROUGH.shareOfUnexplained * (energy - noise * samples), leastEnergy / 100);
  return { tolerance, floorShare: 1, steps: ROUGH.steps };
}

/** Good enough to report: what is left to gain is far below what the noise of one sample changes. */
export function fine({ samples, leastEnergy }: PathFit): Effort {
  const tolerance = (energy: number): number => Math.max((FINE.shareOfNoise * energy) / samples, leastEnergy / 1e4);
  return { tolerance, floorShare: FINE.shareOfNoise, steps: FINE.steps };
}

/** For a move on trial, which must yet explain the energy `lacking`. Steps that gain far less than that could not save it. */
export const onTrial = (effort: Effort, lacking: () => number): Effort => ({
  ...effort,
  tolerance: (energy) => Math.max(effort.tolerance(energy), lacking() / (5 * FINE.steps)),
});

/** For a move that takes turns. Asked after each, this tells whether those that are left could save it, at twice the pace of the last. */
export function hopeOf(lacking: () => number): (turnsLeft: number) => boolean {
  let last = Number.POSITIVE_INFINITY;
  return (turnsLeft) => {
    const before = last;
    last = lacking();
    return last < 0 || last < 2 * turnsLeft * Math.max(0, before - last);
  };
}
