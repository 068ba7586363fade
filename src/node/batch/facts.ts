import { greatest } from 'd3-array';
import { methodOf, soundingNumbers } from '../../analysis/campaign/soundings.ts';
import { type Measurement, statisticsOf } from '../../analysis/statistics/sounding-statistics.ts';
import { isPartlyVisible } from '../../analysis/visibility.ts';
import { sortWarnings } from '../../analysis/warnings.ts';
import { measuresDepartures } from '../../estimate/totals/departures.ts';
import { decibels } from '../../math/numbers.ts';
import { meanPower } from '../../model/path/path.ts';
import type { Facts } from './task.ts';

/** Between the warnings, or the notes, in one cell. */
export const SEPARATOR = ' | ';

/** The cells of the summary that follow from a result: the fit, the strongest path and the statistics. */
export function factsOf(measurement: Measurement, dynamicRangeDb?: number): Facts {
  const { estimate } = measurement;
  const statistics = statisticsOf(measurement, dynamicRangeDb);
  const { warnings, arrayLimits } = sortWarnings([...estimate.warnings, ...statistics.notes]);
  return {
    ...soundingNumbers(estimate, statistics),
    ...strongestOf(estimate),
    spectrumPaths: estimate.paths.filter(({ spectrum }) => spectrum).length,
    edgePaths: estimate.paths.filter((path) => [path, path.departure].some((end) => end?.radiiM ?? end?.clearance))
      .length,
    dynamicRangeDb: statistics.dynamicRangeDb,
    backend: estimate.backend.kind,
    adapter: estimate.backend.adapter,
    settings: methodOf(estimate),
    warnings: warnings.join(SEPARATOR),
    arrayLimits: arrayLimits.join(SEPARATOR),
    findings: (estimate.selfCalibration?.findings ?? []).join(SEPARATOR),
  };
}

/** The path with the greatest mean power over the array, and that power. */
function strongestOf({ paths, sounding }: Measurement['estimate']): Facts {
  const path = greatest(paths, meanPower);
  if (!path) return {};
  const { azimuthDeg, elevationDeg, distanceM, delayNs, departure, kind = null, xprDb = null } = path;
  const powerDb = isPartlyVisible(path) ? decibels(meanPower(path)) : path.powerDb;
  const arrival = {
    azimuthDeg,
    elevationDeg,
    distanceM,
    delayNs,
    powerDb,
    ...(sounding.time && { dopplerHz: path.dopplerHz ?? null }),
  };
  if (!sounding.transmitter) return arrival;
  // The summary has no deviations by which to tell an inferred departure from a measured one.
  const leaving = measuresDepartures(paths) ? departure : undefined;
  return {
    ...arrival,
    txAzimuthDeg: leaving?.azimuthDeg ?? null,
    txElevationDeg: leaving?.elevationDeg ?? null,
    txDistanceM: leaving?.distanceM ?? null,
    kind,
    xprDb,
  };
}
