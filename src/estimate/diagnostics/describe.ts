// A fitted path as users see it, with all that the fit knows of its reliability.

import { direction } from '../../math/angles.ts';
import { decibels } from '../../math/numbers.ts';
import { along, type Vector3 } from '../../math/vector.ts';
import type { Departure } from '../../model/path/path.ts';
import { crossPolarisationDb, pathPower } from '../../model/path/path.ts';
import { pathOf } from '../../model/path/path-of.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import type { FaultFit } from '../calibration/fault-fit.ts';
import type { OffsetUncertainty } from '../calibration/offset-uncertainty.ts';
import { faultUncertainty } from '../calibration/uncertainty.ts';
import { covarianceOf } from '../fit/fisher.ts';
import type { FittedPath, PathFit } from '../fit/path-fit.ts';
import { kindOf } from '../moves/kinds.ts';
import { keptInformation } from '../noise/bad-samples.ts';
import type { Noise } from '../noise/noise.ts';
import type { EstimatedPath } from '../types.ts';
import { deviationsOf } from './deviations.ts';
import { heldShiftCovariances } from './motion.ts';
import { spectrumDeviations } from './spectra.ts';
import { suspicionsOf } from './suspects.ts';

export interface Circumstances {
  readonly noise: Noise;
  /** Of the receiver and of the transmitter, each in its own coordinates. */
  readonly centroidsM: readonly Vector3[];
  readonly blends?: readonly FittedPath[];
  /** Whether the search ended because its paths only imitated one wave. */
  readonly isImitating: boolean;
  readonly faults?: FaultFit;
  readonly offsets?: OffsetUncertainty;
}

/** The fit's paths, strongest first. */
export async function describePaths(fit: PathFit, circumstances: Circumstances): Promise<EstimatedPath[]> {
  const { noise: model, centroidsM, faults, offsets, blends, isImitating } = circumstances;
  const { setup, scale, paths: fitted } = fit;
  const noise = model.white;
  const fromFaults = faults && faultUncertainty(fit, faults, noise);
  const listed = fitted
    .map((component) => ({ component, path: pathOf(component, setup.sounder, scale) }))
    .sort((a, b) => pathPower(b.path) - pathPower(a.path));
  const components = listed.map(({ component }) => component);
  const powers = await model.powersAlong(components);
  const suspicions = suspicionsOf(fit, components, noise, { blends, isImitating });
  const sourceOf = (view: Departure, end: number): Vector3 | null =>
    view.distanceM === null ? null : along(centroidsM[end], direction(view), view.distanceM);
  return listed.map(({ component, path: { departure, ...path } }, index) => {
    const level = powers[index] / keptInformation(fit);
    const ofSpectrum = component.vector.spectrum && spectrumDeviations(setup, component, level);
    const deviations = deviationsOf(component, [
      covarianceOf(setup, component, fitted, level),
      ...(fromFaults?.(component) ?? []),
      ...(offsets ? [offsets.ofPath(component)] : []),
      ...heldShiftCovariances(setup, component),
    ]);
    const [arriving, leaving] = setup.sounder.link?.isReversed ? deviations.ends.toReversed() : deviations.ends;
    return {
      ...path,
      powerDb: decibels(pathPower(path)),
      snrDb: decibels(energyOf(component) / noise),
      std: {
        ...arriving,
        delayNs: deviations.delayNs,
        ...(setup.sounder.schedule && { dopplerHz: deviations.dopplerHz }),
        powerDb: deviations.powerDb && Math.hypot(deviations.powerDb, ofSpectrum?.powerDb ?? 0),
        ...(typeof path.spectrumExponent === 'number' && { spectrumExponent: ofSpectrum?.exponent }),
      },
      sourceM: sourceOf(path, 0),
      suspect: suspicions[index],
      ...(departure && {
        departure: { ...departure, std: leaving, sourceM: sourceOf(departure, 1) },
        kind: kindOf(setup, component, noise),
      }),
      ...(path.polarisation && { xprDb: crossPolarisationDb(path) }),
    };
  });
}
