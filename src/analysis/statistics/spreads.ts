import { anglesOf, direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { decibels, sum } from '../../math/numbers.ts';
import { dot } from '../../math/vector.ts';
import type { Path } from '../../model/path/path.ts';
import { meanPower } from '../visibility.ts';

/** The large-scale parameters of 3GPP TR 38.901. Each is null where there are too few paths to define it. */
export interface Spreads {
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

/** `direct` is the path that the K-factor refers to: one of `paths`. */
export function spreads(paths: readonly Path[], direct: Path | undefined = directPath(paths)): Spreads {
  const total = sum(paths.map(meanPower));
  const mean = (of: (path: Path) => number): number => sum(paths.map((path) => meanPower(path) * of(path))) / total;
  const circular = (angle: 'azimuthDeg' | 'elevationDeg'): number | null => {
    const cos = mean((path) => Math.cos(path[angle] * RADIANS_PER_DEGREE));
    const sin = mean((path) => Math.sin(path[angle] * RADIANS_PER_DEGREE));
    const length = Math.hypot(cos, sin);
    return length > 1e-12 ? Math.sqrt(Math.max(0, -2 * Math.log(length))) / RADIANS_PER_DEGREE : null;
  };
  const meanDelayNs = mean((path) => path.delayNs);
  const others = sum(paths.filter((path) => path !== direct).map(meanPower));
  return {
    powerDb: finite(decibels(total)),
    meanDelayNs: finite(meanDelayNs),
    delaySpreadNs: finite(Math.sqrt(mean((path) => (path.delayNs - meanDelayNs) ** 2))),
    azimuthSpreadDeg: circular('azimuthDeg'),
    elevationSpreadDeg: circular('elevationDeg'),
    kFactorDb: direct ? finite(decibels(meanPower(direct) / others)) : null,
  };
}

/** The direction of the power-weighted mean of the paths' unit vectors. */
export function meanDirection(paths: readonly Path[]): Pick<Path, 'azimuthDeg' | 'elevationDeg'> {
  const along = (axis: number): number => sum(paths.map((path) => meanPower(path) * direction(path)[axis]));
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

/** Whether two paths are within that angle and that delay of each other. */
export function arrivesWith(a: Path, b: Path, angleDeg: number, delayNs: number): boolean {
  const near = dot(direction(a), direction(b)) >= Math.cos(angleDeg * RADIANS_PER_DEGREE);
  return near && Math.abs(a.delayNs - b.delayNs) <= delayNs;
}
