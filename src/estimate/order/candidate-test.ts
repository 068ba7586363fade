// The false-alarm test for a path that the search has located, before it is fitted with the others.
import { squared } from '../../math/complex.ts';
import type { Band } from '../../model/band/band.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { Component, SteeringVector } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector, strongestFirst } from '../../model/path/steering-vector.ts';
import { leftover } from '../fit/floor.ts';
import type { PathFit } from '../fit/path-fit.ts';
import type { Wanted } from '../search/arrivals.ts';
import { isNear } from '../space/domain.ts';
import { BEAM_FLOOR, CALIBRATION, CROWD, ON_TRIAL, SAME_PLACE } from '../tuning.ts';
import { beamFloor } from './beam-floor.ts';
import { requiredEnergy, requiredOf } from './significance.ts';

export interface CandidateRules {
  readonly noise: number;
  readonly maxPaths: number;
  /** Paths that an earlier round found and then dropped. */
  readonly rejected: readonly Component[];
  /** Waives the false-alarm test. */
  readonly everyPeak: boolean;
}

/** Makes the test for one round. Candidates are located within `band`, and their energies are those within it. */
export function candidateTest(fit: PathFit, band: Band, rules: CandidateRules): Wanted['accept'] {
  const { noise, maxPaths, rejected, everyPeak } = rules;
  const { sounder, domain, tables, threshold } = fit.setup;
  const bandShare = (band.norm / sounder.band.norm) ** 2;
  // Once the list is full, a candidate must beat its weakest path. A crowd may hold tangles that go only once it is complete.
  const last = maxPaths > CROWD.paths ? undefined : strongestFirst(fit.paths)[maxPaths - 1];
  const toBeat = Math.max(fit.leastEnergy, last ? bandShare * energyOf(last) : 0);
  let onTrial = fit.paths.filter((path) => energyOf(path) < requiredOf(fit, path, noise)).length;

  const wasRejected = (energy: number, { point }: SteeringVector): boolean =>
    rejected.some(
      (old) =>
        energy < 2 * bandShare * energyOf(old) &&
        squared(overlap(tables[0], old.vector, steeringVector(sounder, point))) > SAME_PLACE,
    );

  const strongest = Math.max(0, ...fit.paths.map(energyOf));

  return async ({ power: energy, floor }, { vector }) => {
    if (energy <= toBeat || wasRejected(energy, vector)) return false;
    if (everyPeak) return true;
    const isSignificant = energy >= requiredEnergy(fit, floor, noise);
    // On a small array, paths at one delay raise each other's floor until all are found. So a few candidates that
    // stand out from the noise alone are taken on trial, and the final test decides.
    const deservesTrial =
      !isNear(domain, vector.point) &&
      energy > threshold * noise &&
      energy > ON_TRIAL.share * leftover(floor) &&
      onTrial < ON_TRIAL.paths;
    if (!isSignificant && !deservesTrial) return false;
    if (energy / bandShare < strongest / BEAM_FLOOR.below) {
      const inBeam = await beamFloor(fit, vector.point);
      if (inBeam > CALIBRATION.quickExcess * noise && energy / bandShare < threshold * inBeam) return false;
    }
    if (!isSignificant) onTrial++;
    return true;
  };
}
