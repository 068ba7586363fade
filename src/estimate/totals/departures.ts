// Which departures were measured. A transmitter at one place measures none, though geometry may suggest some: those
// have no deviations, and count in no statistic.

import type { Departure } from '../../model/path/path.ts';
import type { EstimatedDeparture, EstimatedPath } from '../types.ts';

/** A true path states no deviations, and all of its departure is known. */
export interface WithDeparture {
  readonly departure?: Departure & Partial<Pick<EstimatedDeparture, 'std'>>;
}

/** Whether every path has a departure, and the transmitter measured that angle of at least one. */
export function measuresDepartureAngle(paths: readonly WithDeparture[], angle: 'azimuthDeg' | 'elevationDeg'): boolean {
  return paths.every(({ departure }) => departure) && paths.some(({ departure }) => departure?.std?.[angle] !== null);
}

/** The same for either angle. */
export function measuresDepartures(paths: readonly WithDeparture[]): boolean {
  return measuresDepartureAngle(paths, 'azimuthDeg') || measuresDepartureAngle(paths, 'elevationDeg');
}

/** A path that has a departure, with the direction, the source and the visibility of that in place of the arrival's. */
export function fromTransmitter(path: EstimatedPath): EstimatedPath {
  const { std, visibility = null, ...departure } = path.departure as EstimatedDeparture;
  return { ...path, ...departure, visibility, std: { ...std, delayNs: path.std.delayNs } };
}
