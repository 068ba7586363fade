// A sounder whose response wavers over the sweep scatters a strong path over all delays, in that path's own beam.
// The elements' profiles hardly show it, since it adds up coherently as a path does.
import { squared } from '../../math/complex.ts';
import { overlap } from '../../model/path/overlap.ts';
import {
  type Component,
  energyOf,
  type SteeringVector,
  steeringVector,
  strongestFirst,
} from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { type BeamProfile, beamProfile } from '../search/delay-search.ts';
import type { Setup } from '../space/setup.ts';

/** Only paths 30 dB below one of the strongest few are judged so; above that, a crowded beam is more likely real. */
const [RIPPLE_DOWN, MOST_CAUSES] = [1000, 4];
/** The beam's power is the median over so many resolution cells on either side. */
const REACH_CELLS = 16;
/** The beam's nearer sidelobes carry its ripple too. */
const LEAST_LIKENESS = 0.005;

/** The share of a path's power that the beam towards another receives, whatever their delays. */
export function beamLikeness(setup: Setup, strong: SteeringVector, other: SteeringVector): number {
  const aligned = steeringVector(setup.sounder, { ...other.point, delayS: strong.point.delayS });
  return squared(overlap(setup.tables[0], strong, aligned));
}

/** Makes a function that gives the ripple's power at a candidate, for as long as the residual stays as it is. */
export function rippleMeter(fit: PathFit): (vector: SteeringVector, energy: number) => Promise<number> {
  const { setup } = fit;
  const causes = strongestFirst(fit.paths).slice(0, MOST_CAUSES);
  const profiles = new Map<Component, BeamProfile>();
  return async (vector, energy) => {
    let ripple = 0;
    for (const cause of causes.filter((path) => energyOf(path) > RIPPLE_DOWN * energy)) {
      const likeness = beamLikeness(setup, cause.vector, vector);
      if (likeness < LEAST_LIKENESS) continue;
      const steered = steeringVector(setup.sounder, { ...cause.vector.point, delayS: 0 });
      const profile = profiles.get(cause) ?? beamProfile(setup, (await fit.residual.steer([steered]))[0]);
      profiles.set(cause, profile);
      const reachS = REACH_CELLS / setup.sounder.band.widthHz;
      const powers = profile.over([vector.point.delayS - reachS, vector.point.delayS + reachS]).sort();
      ripple = Math.max(ripple, (likeness * powers[powers.length >> 1]) / Math.LN2);
    }
    return ripple;
  };
}
