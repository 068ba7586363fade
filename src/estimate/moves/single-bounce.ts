// A transmitter at one place measures no departure, and yet its antenna's pattern depends on one. Where both ends' positions
// share their coordinates, geometry gives the departure of the direct path and of each that bounced once.
import { distance, dot, minus, scaled, unit, type Vector3 } from '../../math/vector.ts';
import type { Point } from '../../model/path/point.ts';
import { energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import { covarianceOf } from '../fit/fisher.ts';
import { disturbance, floorOf } from '../fit/floor.ts';
import { matchedGain } from '../fit/jacobian.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { withMatrix } from '../search/departures.ts';
import { CURVATURE } from '../space/parameters.ts';
import type { Setup } from '../space/setup.ts';
import { SINGLE_BOUNCE } from '../tuning.ts';

/** Gives those paths their departure, and with it their gain or matrix free of the transmitter's pattern; true if any. */
export async function inferDepartures(fit: PathFit, noise: number): Promise<boolean> {
  const { setup, state } = fit;
  if (!setup.sounder.link?.ports[1][0].pattern || setup.domain.departure) return false;
  // Only the direct path, where the positions put it, shows that both ends share their coordinates.
  if (!fit.paths.some((path) => isDirect(setup, path))) return false;
  const inferred = fit.paths.map((path) => ({ path, departure: departureByGeometry(fit, path, noise) }));
  for (const { path, departure } of inferred) {
    if (!departure) continue;
    const { energy } = fit;
    await fit.attempt(async () => {
      fit.remove([path]);
      const vector = steeringVector(
        setup.sounder,
        await withMatrix(setup, fit.residual, { ...path.vector.point, departure }),
      );
      const [moments] = (await fit.residual.correlate([vector])).moments;
      await fit.update(fit.paths, [{ vector, gain: matchedGain(moments), origin: path.origin }]);
      // The antenna may send nothing that way.
      return fit.energy < energy + setup.threshold * noise + SINGLE_BOUNCE.loss * energyOf(path);
    });
  }
  return fit.state !== state;
}

const transmitterOf = ({ sounder }: Setup): Vector3 => sounder.link?.offsetM ?? [0, 0, 0];

/** Whether a path lies within half a beam and half a cell of the transmitter, which must stand outside the array. */
function isDirect(setup: Setup, { vector: { point } }: FittedPath): boolean {
  const { waveSpeed, band, apertureM } = setup.sounder;
  const transmitter = transmitterOf(setup);
  const apartM = Math.hypot(...transmitter);
  return (
    apartM > apertureM &&
    Math.abs(point.delayS - apartM / waveSpeed) * band.widthHz < 1 / 2 &&
    (distance(point.e, unit(transmitter)) * apertureM * band.carrierHz) / waveSpeed < 1 / 2
  );
}

/** The delay and the direction put a single bounce at one distance. This gives its departure if the wavefront agrees. */
function departureByGeometry({ setup, paths }: PathFit, path: FittedPath, noise: number): Point | undefined {
  const { e, curvature, delayS } = path.vector.point;
  const transmitter = transmitterOf(setup);
  const towards = (place: Vector3): Point => {
    const leaving = minus(place, transmitter);
    return { e: unit(leaving), curvature: 1 / Math.hypot(...leaving), delayS: 0 };
  };
  if (isDirect(setup, path)) return towards([0, 0, 0]);
  const lengthM = setup.sounder.waveSpeed * delayS;
  const distanceM = (lengthM ** 2 - dot(transmitter, transmitter)) / (2 * (lengthM - dot(e, transmitter)));
  const variance = covarianceOf(setup, path, paths, disturbance(floorOf(path), noise))?.[CURVATURE][CURVATURE];
  if (!variance || lengthM < Math.hypot(...transmitter)) return undefined;
  // As a share of the curvature. A wavefront that is too flat to measure would agree with anything.
  const tolerance = SINGLE_BOUNCE.deviations * Math.sqrt(variance) * distanceM + SINGLE_BOUNCE.slack;
  const agrees = tolerance < SINGLE_BOUNCE.widest && Math.abs(curvature * distanceM - 1) < tolerance;
  return agrees ? towards(scaled(e, distanceM)) : undefined;
}
