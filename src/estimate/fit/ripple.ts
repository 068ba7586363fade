// A sounder whose response wavers over the sweep scatters a strong path over all delays, in that path's own beam.
// The elements' profiles hardly show it, since it adds up coherently as a path does.
import { squared } from '../../math/complex.ts';
import { overlap } from '../../model/path/overlap.ts';
import { type Atom, type Component, energyOf, makeAtom, strongestFirst } from '../../model/path/steering-vector.ts';
import type { Job } from '../job.ts';
import { type BeamProfile, beamProfile } from '../search/widen.ts';

/** Only paths 30 dB below one of the strongest few are judged so; above that, a crowded beam is more likely real. */
const [RIPPLE_DOWN, MOST_CAUSES] = [1000, 4];
/** The beam's power is the median over so many resolution cells on either side. */
const REACH_CELLS = 16;
/** The beam's nearer sidelobes carry its ripple too. */
const LEAST_LIKENESS = 0.005;

/** The share of a path's power that the beam towards another receives, whatever their delays. */
export function beamLikeness(job: Job, strong: Atom, other: Atom): number {
  const aligned = makeAtom(job.sounder, { ...other.point, delayS: strong.point.delayS });
  return squared(overlap(job.tables[0], strong, aligned));
}

/** Makes a function that gives the ripple's power at a candidate, for as long as the residual stays as it is. */
export function rippleMeter(job: Job, paths: readonly Component[]): (atom: Atom, energy: number) => Promise<number> {
  const causes = strongestFirst(paths).slice(0, MOST_CAUSES);
  const profiles = new Map<Component, BeamProfile>();
  return async (atom, energy) => {
    let ripple = 0;
    for (const cause of causes.filter((path) => energyOf(path) > RIPPLE_DOWN * energy)) {
      const likeness = beamLikeness(job, cause.atom, atom);
      if (likeness < LEAST_LIKENESS) continue;
      const steered = makeAtom(job.sounder, { ...cause.atom.point, delayS: 0 });
      const profile = profiles.get(cause) ?? beamProfile(job, (await job.residual.steer([steered]))[0]);
      profiles.set(cause, profile);
      const reachS = REACH_CELLS / job.sounder.band.widthHz;
      const powers = profile.over([atom.point.delayS - reachS, atom.point.delayS + reachS]).sort();
      ripple = Math.max(ripple, (likeness * powers[powers.length >> 1]) / Math.LN2);
    }
    return ripple;
  };
}
