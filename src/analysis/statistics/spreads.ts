import { type Angles, anglesOf, direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { decibels, sum } from '../../math/numbers.ts';
import { dot } from '../../math/vector.ts';
import type { Path } from '../../model/path/path.ts';
import { measuresDepartureAngle, measuresDepartures } from '../departures.ts';
import { meanPower } from '../visibility.ts';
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
 * transmitting port and one polarisation, those of a link are absent.
 */
export interface Spreads extends Partial<LinkSpreads> {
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

const finite = (x: number): number | null => (Number.isFinite(x) ? x : null);

/** The power-weighted mean over the paths. */
function weightedMean(paths: readonly Path[], of: (path: Path) => number): number {
  return sum(paths.map((path) => meanPower(path) * of(path))) / sum(paths.map(meanPower));
}

function circularSpread(paths: readonly Path[], angleDeg: (path: Path) => number): number | null {
  const cos = weightedMean(paths, (path) => Math.cos(angleDeg(path) * RADIANS_PER_DEGREE));
  const sin = weightedMean(paths, (path) => Math.sin(angleDeg(path) * RADIANS_PER_DEGREE));
  const length = Math.hypot(cos, sin);
  return length > 1e-12 ? Math.sqrt(Math.max(0, -2 * Math.log(length))) / RADIANS_PER_DEGREE : null;
}

/**
 * `direct` is the path that the K-factor refers to: one of `paths`. As in TR 38.901, the cross-polarisation ratio is
 * that of the others, since a direct path keeps its polarisation.
 */
export function spreads(paths: readonly Path[], direct: Path | undefined = directPath(paths)): Spreads {
  const others = paths.filter((path) => path !== direct);
  const meanDelayNs = weightedMean(paths, (path) => path.delayNs);
  const ofDeparture = (angle: keyof Angles): number | null =>
    measuresDepartureAngle(paths, angle) ? circularSpread(paths, (path) => Number(path.departure?.[angle])) : null;
  return {
    powerDb: finite(decibels(sum(paths.map(meanPower)))),
    meanDelayNs: finite(meanDelayNs),
    delaySpreadNs: finite(Math.sqrt(weightedMean(paths, (path) => (path.delayNs - meanDelayNs) ** 2))),
    azimuthSpreadDeg: circularSpread(paths, (path) => path.azimuthDeg),
    elevationSpreadDeg: circularSpread(paths, (path) => path.elevationDeg),
    kFactorDb: direct ? finite(decibels(meanPower(direct) / sum(others.map(meanPower)))) : null,
    ...(paths.some((path) => path.departure ?? path.polarisation) && {
      txAzimuthSpreadDeg: ofDeparture('azimuthDeg'),
      txElevationSpreadDeg: ofDeparture('elevationDeg'),
      ...xprMoments(others),
    }),
  };
}

/** The direction of the power-weighted mean of the paths' unit vectors: those of arrival, unless `end` picks others. */
export function meanDirection(paths: readonly Path[], end: (path: Path) => Angles = (path) => path): Angles {
  const along = (axis: number): number => sum(paths.map((path) => meanPower(path) * direction(end(path))[axis]));
  return anglesOf([along(0), along(1), along(2)]);
}

/**
 * The direct path, where no room says which it is: the first to arrive of those within 30 dB of the strongest.
 * A poor model splits one arrival into several, so a stronger path within 10 degrees and 1 ns of it takes its place.
 */
export function directPath<P extends Path>(paths: readonly P[], sameDelayNs = 1): P | undefined {
  const byPower = paths.toSorted((a, b) => meanPower(b) - meanPower(a));
  const [first] = byPower
    .filter((path) => meanPower(path) >= 1e-3 * meanPower(byPower[0]))
    .sort((a, b) => a.delayNs - b.delayNs);
  return byPower.find((path) => arrivesWith(path, first, 10, sameDelayNs));
}

/** Whether two paths are within that delay of each other, and within that angle at each end that measures one. */
export function arrivesWith(a: Path, b: Path, angleDeg: number, delayNs: number): boolean {
  const isNear = (p: Angles, q: Angles): boolean =>
    dot(direction(p), direction(q)) >= Math.cos(angleDeg * RADIANS_PER_DEGREE);
  const leavesApart = a.departure && b.departure && measuresDepartures([a, b]) && !isNear(a.departure, b.departure);
  return isNear(a, b) && !leavesApart && Math.abs(a.delayNs - b.delayNs) <= delayNs;
}
