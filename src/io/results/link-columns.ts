// What a result of both ends adds to the tables: the departure, the kind of path and its polarisation.
import { visibleShare } from '../../analysis/visibility.ts';
import type { EstimatedPath } from '../../estimate/types.ts';

/** A path's further numbers, by their names in CSV, .mat and .npz. A plane wave is at Infinity; what is unknown is NaN. */
export const LINK_COLUMNS: Readonly<Record<string, (path: EstimatedPath) => number>> = {
  txAzimuthDeg: ({ departure }) => departure?.azimuthDeg ?? Number.NaN,
  txElevationDeg: ({ departure }) => departure?.elevationDeg ?? Number.NaN,
  txDistanceM: ({ departure }) => (departure ? (departure.distanceM ?? Number.POSITIVE_INFINITY) : Number.NaN),
  stdTxAzimuthDeg: ({ departure }) => departure?.std.azimuthDeg ?? Number.NaN,
  stdTxElevationDeg: ({ departure }) => departure?.std.elevationDeg ?? Number.NaN,
  stdTxDistanceM: ({ departure }) => departure?.std.distanceM ?? Number.NaN,
  txVisibleShare: ({ departure }) => visibleShare(departure ?? {}),
  rollDeg: ({ specular }) => specular?.rollDeg ?? Number.NaN,
  parity: ({ specular }) => specular?.parity ?? Number.NaN,
  xprDb: ({ xprDb }) => xprDb ?? Number.NaN,
};

/** The parts of a polarisation matrix, row by row. The arrival's polarisation is named first. */
export const MATRIX_COLUMNS = (['thetaTheta', 'thetaPhi', 'phiTheta', 'phiPhi'] as const).flatMap(
  (entry) => [`${entry}Re`, `${entry}Im`] as const,
);

/** The values of `MATRIX_COLUMNS`, with NaN for an entry that is unknown. */
export function matrixValues(matrix: EstimatedPath['polarisation']): number[] {
  const entries = matrix?.flat() ?? [null, null, null, null];
  return entries.flatMap((entry) => (entry ? [entry.re, entry.im] : [Number.NaN, Number.NaN]));
}
