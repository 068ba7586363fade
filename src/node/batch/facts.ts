import { greatest } from 'd3-array';
import { methodOf, soundingNumbers } from '../../analysis/campaign/soundings.ts';
import { type Measurement, statisticsOf } from '../../analysis/statistics/sounding-statistics.ts';
import { meanPower } from '../../analysis/visibility.ts';
import { sortWarnings } from '../../analysis/warnings.ts';
import { decibels } from '../../math/numbers.ts';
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
    ...strongestOf(estimate.paths),
    dynamicRangeDb: statistics.dynamicRangeDb,
    backend: estimate.backend.kind,
    adapter: estimate.backend.adapter,
    settings: methodOf(estimate),
    warnings: warnings.join(SEPARATOR),
    arrayLimits: arrayLimits.join(SEPARATOR),
  };
}

/** The path with the greatest mean power over the array, and that power. */
function strongestOf(paths: Measurement['estimate']['paths']): Facts {
  const path = greatest(paths, meanPower);
  if (!path) return {};
  const { azimuthDeg, elevationDeg, distanceM, delayNs } = path;
  const powerDb = path.visibility ? decibels(meanPower(path)) : path.powerDb;
  return { azimuthDeg, elevationDeg, distanceM, delayNs, powerDb };
}
