// Clusters of paths. Their size is set in degrees and nanoseconds, so a path that comes or goes changes only its own.
import { InputError } from '../../errors.ts';
import { measuresArrivals, measuresDepartures } from '../../estimate/totals/departures.ts';
import { directPath } from '../../estimate/totals/direct-path.ts';
import { type Angles, direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { meanPower, type Path } from '../../model/path/path.ts';
import { NO_ARRIVAL } from '../../model/path/reciprocal.ts';
import { agglomerate } from './agglomerate.ts';
import { meanDirection, type Spreads, spreads } from './spreads.ts';

export interface Cluster extends Omit<Spreads, 'kFactorDb'> {
  /** Indices into the paths that were given, ascending. */
  readonly members: readonly number[];
  /** Of the power-weighted mean direction. Like a path's, they are null with an array at the transmitter alone. */
  readonly azimuthDeg: number;
  readonly elevationDeg: number;
  /** The same of the departure, where that was measured. */
  readonly txAzimuthDeg?: number;
  readonly txElevationDeg?: number;
}

/** Two groups of paths are one cluster if (angle / angleDeg)^2 + (delay / delayNs)^2 between their centres is at most 1. */
export interface Clustering {
  /** 35 unless given. With both ends, it bounds the rms of their two angles. */
  readonly angleDeg?: number;
  /** Unless given: 10, or a fifth of the paths' delay spread if that is more, as it is outdoors and for sound. */
  readonly delayNs?: number;
  /** Join the nearest groups until there are so many, however far apart they are. */
  readonly count?: number;
}

export interface ClusterOptions extends Clustering {
  /** Divides `delayNs` by a third of this, so 3 changes nothing and 0 groups by direction alone. */
  readonly delayWeight?: number;
  /** The one of the paths that its cluster's cross-polarisation ratio leaves out; the first arrival unless given. */
  readonly direct?: Path;
}

/** Enough to hold an indoor cluster of TR 38.901, with rays to about 30 degrees from its centre, and over 10 ns. */
const USUAL_CLUSTER = { angleDeg: 35, delayNs: 10 } as const;

export function checkClustering({ count, angleDeg, delayNs }: Clustering = {}): void {
  if (count !== undefined && !(Number.isInteger(count) && count >= 1)) {
    throw new InputError(`The number of clusters is a whole number from 1, not ${count}.`);
  }
  if (angleDeg !== undefined && !(angleDeg > 0 && angleDeg <= 180)) {
    throw new InputError(`A cluster's angle is above 0 and at most 180 degrees, not ${angleDeg}.`);
  }
  if (delayNs !== undefined && !(Number.isFinite(delayNs) && delayNs > 0)) {
    throw new InputError(`A cluster's delay is a positive number of ns, not ${delayNs}.`);
  }
}

/** The rule in words, to state beside the results. */
export function clusteringText({ count, angleDeg = USUAL_CLUSTER.angleDeg, delayNs }: Clustering): string {
  const delay = delayNs
    ? `${delayNs} ns`
    : `${USUAL_CLUSTER.delayNs} ns (or a fifth of the delay spread, if that is more)`;
  const until = count ? `until ${count} are left, on scales of` : 'while their centres lie within';
  return `The nearest groups of paths are joined ${until} ${angleDeg}° and ${delay}.`;
}

const arrivalOf = (path: Path): Angles => path;
const departureOf = (path: Path): Angles => path.departure as Angles;

/** Groups paths by their multipath component distance, strongest cluster first. */
export function clusterPaths(paths: readonly Path[], options: ClusterOptions = {}): Cluster[] {
  checkClustering(options);
  const { count, angleDeg = USUAL_CLUSTER.angleDeg, delayWeight = 3, direct = directPath(paths) } = options;
  if (!(Number.isFinite(delayWeight) && delayWeight >= 0)) {
    throw new InputError(`The weight of delay is 0 or more, not ${delayWeight}.`);
  }
  const delayNs = options.delayNs ?? Math.max(USUAL_CLUSTER.delayNs, (spreads(paths, null).delaySpreadNs ?? 0) / 5);
  const [byArrival, byDeparture] = [measuresArrivals(paths), measuresDepartures(paths)];
  const ends = [...(byArrival ? [arrivalOf] : []), ...(byDeparture ? [departureOf] : [])];
  const chord = 2 * Math.sin((angleDeg * RADIANS_PER_DEGREE) / 2) * Math.sqrt(ends.length);
  const points = paths.map((path) => [
    ...ends.flatMap((end) => direction(end(path))).map((x) => x / chord),
    ((delayWeight / 3) * path.delayNs) / delayNs,
  ]);
  const powers = paths.map((path) => meanPower(path) || Number.MIN_VALUE);
  return agglomerate(points, powers, count)
    .map((members) => {
      const group = members.map((i) => paths[i]);
      const { kFactorDb: _, ...moments } = spreads(group, direct);
      const { azimuthDeg, elevationDeg } = byArrival ? meanDirection(group) : NO_ARRIVAL;
      const leaving = byDeparture && meanDirection(group, departureOf);
      return {
        ...{ members, azimuthDeg, elevationDeg },
        ...(leaving && { txAzimuthDeg: leaving.azimuthDeg, txElevationDeg: leaving.elevationDeg }),
        ...moments,
      };
    })
    .sort((a, b) => (b.powerDb ?? -1e9) - (a.powerDb ?? -1e9));
}
