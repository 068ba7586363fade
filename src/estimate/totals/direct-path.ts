import { type Angles, direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { dot } from '../../math/vector.ts';
import { meanPower, type Path } from '../../model/path/path.ts';
import { measuresArrivals, measuresDepartures } from './departures.ts';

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
  const arrivesApart = measuresArrivals([a, b]) && !isNear(a, b);
  return !arrivesApart && !leavesApart && Math.abs(a.delayNs - b.delayNs) <= delayNs;
}
