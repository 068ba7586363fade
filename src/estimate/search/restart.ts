// Finds given paths again, such as those of the last burst of a recording, without a scan.
import { clamp } from '../../math/numbers.ts';
import type { Departure, Path } from '../../model/path/path.ts';
import { type Point, pointOf } from '../../model/path/point.ts';
import { hasArrival } from '../../model/path/reciprocal.ts';
import { type Component, energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { type Domain, place, placeDelay } from '../space/domain.ts';
import type { Setup } from '../space/setup.ts';
import { findDelays } from './delay-search.ts';
import { withMatrix } from './departures.ts';
import { heardIn } from './heard.ts';
import { atPeakShift } from './shifts.ts';

/** Those of the paths that have more than `least` energy in the residual, each read less those before it. */
export async function findAgain(fit: PathFit, paths: readonly Path[], least: number): Promise<Component[]> {
  const { setup } = fit;
  const cellS = 1 / setup.sounder.band.widthHz;
  const found: Component[] = [];
  for (const given of paths.flatMap((path) => pointIn(setup, path) ?? [])) {
    const residual = fit.residualLess(found);
    const steered = steeringVector(setup.sounder, await withMatrix(setup, residual, given));
    const [moments] = (await residual.correlate([steered])).moments;
    const [{ vector }] = await findDelays(
      { setup, residual },
      [atPeakShift(setup, steered.point, moments)],
      ({ delayS }) => [delayS - cellS / 2, delayS + cellS / 2],
    );
    const { gain } = await heardIn(residual, vector);
    if (energyOf({ gain }) > least) found.push({ vector, gain });
    await fit.run.pause();
  }
  return found;
}

/** The nearest point of the domain, as a plain sphere. Undefined if the path lacks an end at which there is an array. */
function pointIn({ sounder, domain }: Setup, path: Path): Point | undefined {
  const ends = [hasArrival(path) ? path : undefined, path.departure];
  const [first, second] = sounder.link?.isReversed ? ends.toReversed() : ends;
  if (!first || (domain.departure && !second)) return undefined;
  const within = (own: Domain, view: Departure): Point => {
    const { e, curvature } = pointOf({ ...view, delayNs: 0 });
    return { e: place(own, e), curvature: clamp(curvature, ...own.curvature), delayS: 0 };
  };
  return {
    ...within(domain, first),
    delayS: placeDelay(domain, path.delayNs / 1e9),
    dopplerHz: sounder.schedule && clamp(path.dopplerHz ?? 0, ...sounder.schedule.roomHz),
    departure: domain.departure && second && within(domain.departure, second),
  };
}
