// What a strong path leaves in its beam adds up over the array as a path does, so the elements' own floor hardly shows
// it. With paths from one direction only, no calibration can take it out. It is read from the beam itself instead.
import { median } from 'd3-array';
import type { Point } from '../../model/path/point.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { beamProfile } from '../search/delay-search.ts';
import { BEAM_FLOOR } from '../tuning.ts';

/** The residual's typical power in the beam towards a point, at the delays round it. A few echoes do not raise it. */
export async function beamFloor(fit: PathFit, point: Point): Promise<number> {
  const { sounder } = fit.setup;
  const [beam] = await fit.residual.steer([steeringVector(sounder, { ...point, delayS: 0 })]);
  const reachS = BEAM_FLOOR.cells / sounder.band.widthHz;
  const powers = beamProfile(fit.setup, beam).over([point.delayS - reachS, point.delayS + reachS]);
  return (median(powers) ?? 0) / Math.LN2; // the mean of an exponential distribution with that median
}
