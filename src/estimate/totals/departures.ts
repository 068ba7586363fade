// Which ends measured directions. An end at one place measures none, though geometry may suggest some: those have no
// deviations, and count in no statistic.

import type { Departure, Path } from '../../model/path/path.ts';
import { hasArrival } from '../../model/path/reciprocal.ts';
import type { Estimate, EstimatedDeparture, EstimatedPath } from '../types.ts';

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

/** Whether the transmitter has the only array. Whatever concerns one array then concerns the departures. */
export const transmitsAlone = ({ blindAxes, transmitter }: Estimate['sounding']): boolean =>
  blindAxes.length === 3 && transmitter !== undefined && transmitter.blindAxes.length < 3;

/** The opposite, as far as the paths alone show it. A receiver at one place may have arrivals that geometry suggests. */
export function measuresArrivals(paths: readonly (Path & Partial<Pick<EstimatedPath, 'std'>>)[]): boolean {
  const isSuggested = paths.every(({ std }) => std?.azimuthDeg === null && std.elevationDeg === null);
  return paths.every(hasArrival) && !(isSuggested && measuresDepartures(paths));
}

/** A path that has a departure, with all that the transmitter sees of it in place of what the receiver does. */
export function fromTransmitter<P extends Path & Partial<Pick<EstimatedPath, 'std'>>>(path: P): P {
  const { departure, std }: WithDeparture & Pick<P, 'std'> = path;
  const unseen = {
    visibility: null,
    radiiM: null,
    edgeAxis: undefined,
    clearance: undefined,
    taperDb: undefined,
    departure: undefined,
  };
  return { ...path, ...unseen, ...departure, std: std && { ...std, radiiM: undefined, ...departure?.std } };
}

/** The paths as the receiving array sees them or, if there is none, the transmitting one. */
export const atArray = <P extends Path>(paths: readonly P[]): readonly P[] =>
  measuresArrivals(paths) ? paths : paths.map(fromTransmitter);
