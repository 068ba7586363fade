// A transmitter at one place measures no departure, and yet its antenna's pattern depends on one. Where both ends' positions
// share their coordinates, geometry gives the departure of the direct path and of each that bounced once.
import { dot, minus, scaled, unit } from '../../math/vector.ts';
import type { Point } from '../../model/path/point.ts';
import { energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import { covarianceOf } from '../fit/fisher.ts';
import { disturbance, floorOf } from '../fit/floor.ts';
import { matchedGain } from '../fit/jacobian.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { withMatrix } from '../search/departures.ts';
import { CURVATURE } from '../space/parameters.ts';
import { SINGLE_BOUNCE } from '../tuning.ts';

/** Gives those paths their departure, and with it their gain or matrix free of the transmitter's pattern; true if any. */
export async function inferDepartures(fit: PathFit, noise: number): Promise<boolean> {
  const { setup, state } = fit;
  if (!setup.sounder.link?.ports[1][0].pattern || setup.domain.departure) return false;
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

/** The delay and the direction put a single bounce at one distance. This gives its departure if the wavefront agrees. */
function departureByGeometry({ setup, paths }: PathFit, path: FittedPath, noise: number): Point | undefined {
  const { waveSpeed, band, link } = setup.sounder;
  const { e, curvature, delayS } = path.vector.point;
  const transmitter = link?.offsetM ?? [0, 0, 0];
  const [lengthM, apartM] = [waveSpeed * delayS, Math.hypot(...transmitter)];
  const cellM = waveSpeed / band.widthHz;
  const isDirect = Math.abs(lengthM - apartM) < cellM / 2 && lengthM - dot(e, transmitter) < cellM / 2;
  if (!(apartM > 0 && (isDirect || lengthM > apartM))) return undefined;
  const distanceM = isDirect ? apartM : (lengthM ** 2 - apartM ** 2) / (2 * (lengthM - dot(e, transmitter)));
  const variance = covarianceOf(setup, path, paths, disturbance(floorOf(path), noise))?.[CURVATURE][CURVATURE];
  const tolerance =
    SINGLE_BOUNCE.deviations * Math.sqrt(variance || Number.POSITIVE_INFINITY) + SINGLE_BOUNCE.slack / distanceM;
  const agrees = Math.abs(curvature - 1 / distanceM) < tolerance;
  // A wavefront that is too flat to measure would agree with anything.
  if (!agrees || !(isDirect || tolerance * distanceM < SINGLE_BOUNCE.widest)) return undefined;
  const leaving = isDirect ? scaled(transmitter, -1) : minus(scaled(e, distanceM), transmitter);
  return { e: unit(leaving), curvature: 1 / Math.hypot(...leaving), delayS: 0 };
}
