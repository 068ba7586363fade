import { methodOf, soundingNumbers } from '../../analysis/campaign/soundings.ts';
import { type Measurement, statisticsOf } from '../../analysis/statistics/sounding-statistics.ts';
import { sortWarnings } from '../../analysis/warnings.ts';
import type { Facts } from './task.ts';

/** Between the warnings, or the notes, in one cell. */
export const SEPARATOR = ' | ';

/** The cells of the summary that follow from a result: the fit, the strongest path and the statistics. */
export function factsOf(measurement: Measurement, dynamicRangeDb?: number): Facts {
  const { estimate } = measurement;
  const statistics = statisticsOf(measurement, dynamicRangeDb);
  const { azimuthDeg, elevationDeg, distanceM, delayNs, powerDb } = estimate.paths[0] ?? {};
  const { warnings, arrayLimits } = sortWarnings([...estimate.warnings, ...statistics.notes]);
  return {
    ...soundingNumbers(estimate, statistics),
    ...{ azimuthDeg, elevationDeg, distanceM, delayNs, powerDb },
    dynamicRangeDb: statistics.dynamicRangeDb,
    backend: estimate.backend.kind,
    adapter: estimate.backend.adapter,
    settings: methodOf(estimate),
    warnings: warnings.join(SEPARATOR),
    arrayLimits: arrayLimits.join(SEPARATOR),
  };
}
