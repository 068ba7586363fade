import { directPath } from '../../estimate/totals/direct-path.ts';
import { type DopplerMoments, dopplerMoments } from '../../estimate/totals/doppler.ts';
import { momentsOf } from '../../estimate/totals/total.ts';
import { type Angles, anglesOf, direction } from '../../math/angles.ts';
import { sum } from '../../math/numbers.ts';
import { meanPower, type Path } from '../../model/path/path.ts';
import { xprMoments } from './polarisation.ts';

/** What a transmitting array or two polarisations add. Each is null where the ports cannot measure it. */
export interface LinkSpreads {
  /** The spreads of departure, ASD and ZSD, defined as those of arrival are. */
  readonly txAzimuthSpreadDeg: number | null;
  readonly txElevationSpreadDeg: number | null;
  /** The mean and the standard deviation of the paths' cross-polarisation ratios in dB. */
  readonly xprMeanDb: number | null;
  readonly xprStdDb: number | null;
}

export const UNMEASURED_LINK: LinkSpreads = {
  txAzimuthSpreadDeg: null,
  txElevationSpreadDeg: null,
  xprMeanDb: null,
  xprStdDb: null,
};

/**
 * The large-scale parameters of 3GPP TR 38.901. Each is null where there are too few paths to define it. With one
 * transmitting port and one polarisation, those of a link are absent, and without times so are those of Doppler.
 */
export interface Spreads extends Partial<LinkSpreads>, Partial<DopplerMoments> {
  /** The sum of the paths' powers, each averaged over the array. */
  readonly powerDb: number | null;
  readonly meanDelayNs: number | null;
  /** The power-weighted standard deviation of delay. */
  readonly delaySpreadNs: number | null;
  /** Annex A's circular spread, sqrt(-2 ln |sum P exp(j angle) / sum P|). Null if the angles cancel. */
  readonly azimuthSpreadDeg: number | null;
  readonly elevationSpreadDeg: number | null;
  /** The direct path's power over that of all the others. */
  readonly kFactorDb: number | null;
}

/**
 * `direct` is the path that the K-factor refers to: one of `paths`, or null for none. As in TR 38.901, the
 * cross-polarisation ratio is that of the others, since a direct path keeps its polarisation.
 */
export function spreads(paths: readonly Path[], direct: Path | null | undefined = directPath(paths)): Spreads {
  const { txAzimuthSpreadDeg, txElevationSpreadDeg, ...ofArrival } = momentsOf(paths, [], direct ?? undefined);
  return {
    ...ofArrival,
    ...(paths.some((path) => path.departure ?? path.polarisation) && {
      txAzimuthSpreadDeg,
      txElevationSpreadDeg,
      ...xprMoments(paths.filter((path) => path !== direct)),
    }),
    ...(paths.some((path) => path.dopplerHz !== undefined) && dopplerMoments(paths)),
  };
}

/** The direction of the power-weighted mean of the paths' unit vectors: those of arrival, unless `end` picks others. */
export function meanDirection(paths: readonly Path[], end: (path: Path) => Angles = (path) => path): Angles {
  const along = (axis: number): number => sum(paths.map((path) => meanPower(path) * direction(end(path))[axis]));
  return anglesOf([along(0), along(1), along(2)]);
}
