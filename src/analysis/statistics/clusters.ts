import { deviation, mean } from 'd3-array';
import { InputError } from '../../errors.ts';
import { measuresArrivals, measuresDepartures } from '../../estimate/totals/departures.ts';
import { arrivesWith, directPath } from '../../estimate/totals/direct-path.ts';
import { type Angles, direction } from '../../math/angles.ts';
import { argmax, extent, sum } from '../../math/numbers.ts';
import type { Path } from '../../model/path/path.ts';
import { meanPower } from '../../model/path/path.ts';
import { NO_ARRIVAL } from '../../model/path/reciprocal.ts';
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

export interface ClusterOptions {
  /** Chosen automatically unless given. */
  readonly count?: number;
  /** Zeta, the weight of delay against direction in the multipath component distance; 3 unless given. */
  readonly delayWeight?: number;
  /** The one of the paths that its cluster's cross-polarisation ratio leaves out; the first arrival unless given. */
  readonly direct?: Path;
}

/** Half of each end's unit vector, and a scaled delay. The multipath component distance is Euclidean between these. */
type Point = readonly number[];

const MOST_CLUSTERS = 20;

function gap(a: Point, b: Point): number {
  let squares = 0;
  for (let i = 0; i < a.length; i++) squares += (a[i] - b[i]) ** 2;
  return Math.sqrt(squares);
}

const arrivalOf = (path: Path): Angles => path;
const departureOf = (path: Path): Angles => path.departure as Angles;

/** Groups paths by KPowerMeans, strongest cluster first. The count is the one with the best mean silhouette. */
export function clusterPaths(paths: readonly Path[], options: ClusterOptions = {}): Cluster[] {
  const { count, delayWeight = 3, direct = directPath(paths) } = options;
  if (count !== undefined && !(Number.isInteger(count) && count >= 1)) {
    throw new InputError(`The number of clusters is a whole number from 1, not ${count}.`);
  }
  if (!(Number.isFinite(delayWeight) && delayWeight >= 0)) {
    throw new InputError(`The weight of delay is 0 or more, not ${delayWeight}.`);
  }
  if (paths.length === 0) return [];
  const [byArrival, byDeparture] = [measuresArrivals(paths), measuresDepartures(paths)];
  const points = toPoints(
    paths,
    [...(byArrival ? [arrivalOf] : []), ...(byDeparture ? [departureOf] : [])],
    delayWeight,
  );
  const meanArrival = (some: readonly Path[]): Angles =>
    byArrival ? meanDirection(some) : { azimuthDeg: NO_ARRIVAL.azimuthDeg, elevationDeg: NO_ARRIVAL.elevationDeg };
  const powers = paths.map((path) => meanPower(path) || Number.MIN_VALUE);
  const most = Math.max(2, Math.min(MOST_CLUSTERS, Math.ceil(paths.length / 2)));
  const counts = count === undefined ? Array.from({ length: most - 1 }, (_, i) => i + 2) : [count];
  // Starts weighted by power find the strong groups, and unweighted ones the weak groups that lie far off.
  const trials = counts.flatMap((k) => [1, 0.25, 0].map((bias) => kPowerMeans(points, powers, k, bias)));
  const gaps = points.map((a) => points.map((b) => gap(a, b)));
  const scores = trials.map((labels) => silhouette(gaps, labels));
  const chosen = argmax(scores);

  // The silhouette cannot choose a single cluster, and the distance scales delays by their own range, so even one
  // compact group would be cut in two. Paths from one direction with no clear break in delay are therefore kept
  // together.
  const departure = byDeparture ? { ...meanDirection(paths, departureOf), distanceM: null } : undefined;
  const centre = { ...paths[0], ...meanArrival(paths), departure };
  const [first, last] = extent(paths.map((path) => path.delayNs));
  const unbroken = scores[chosen] < 0.75 || last - first < 0.2 * first;
  const compact = unbroken && paths.every((path) => arrivesWith(path, centre, 20, Infinity));
  const labels = count === undefined && compact ? paths.map(() => 0) : trials[chosen];
  return [...new Set(labels)]
    .map((label) => {
      const members = labels.flatMap((own, i) => (own === label ? [i] : []));
      const group = members.map((i) => paths[i]);
      const { kFactorDb: _, ...moments } = spreads(group, direct);
      const leaving = byDeparture && meanDirection(group, departureOf);
      return {
        members,
        ...meanArrival(group),
        ...(leaving && { txAzimuthDeg: leaving.azimuthDeg, txElevationDeg: leaving.elevationDeg }),
        ...moments,
      };
    })
    .sort((a, b) => (b.powerDb ?? -1e9) - (a.powerDb ?? -1e9));
}

/**
 * MCD^2 = the sum over the ends of |e_i - e_j|^2 / 4, plus (zeta |delay_i - delay_j| std / range^2)^2, with the std and
 * range of all delays.
 */
function toPoints(paths: readonly Path[], ends: readonly ((path: Path) => Angles)[], delayWeight: number): Point[] {
  const delays = paths.map((path) => path.delayNs);
  const [first, last] = extent(delays);
  const std = (deviation(delays) ?? 0) * Math.sqrt(1 - 1 / delays.length); // over n, not n - 1
  const scale = last > first ? (delayWeight * std) / (last - first) ** 2 : 0;
  return paths.map((path) => [
    ...ends.flatMap((end) => direction(end(path))).map((x) => x / 2),
    (path.delayNs - first) * scale,
  ]);
}

/** Each point's cluster. It starts from the strongest path, then each farthest one, weighted by power^bias. */
function kPowerMeans(points: readonly Point[], powers: readonly number[], count: number, bias: number): number[] {
  let centres = [points[argmax(powers)]];
  let nearest = points.map((point) => gap(point, centres[0]));
  while (centres.length < Math.min(count, points.length)) {
    const next = points[argmax(nearest.map((d, i) => d * powers[i] ** bias))];
    centres.push(next);
    nearest = nearest.map((d, i) => Math.min(d, gap(points[i], next)));
  }
  let labels: number[] = [];
  for (let pass = 0; pass < 100; pass++) {
    const next = points.map((point) => argmax(centres.map((centre) => -gap(point, centre))));
    if (next.every((label, i) => label === labels[i])) break;
    labels = next;
    centres = centres.map((centre, label) => {
      const weights = powers.map((power, i) => (labels[i] === label ? power : 0));
      const total = sum(weights);
      return total > 0 ? centre.map((_, axis) => sum(points.map((p, i) => (weights[i] / total) * p[axis]))) : centre;
    });
  }
  return labels;
}

/** From -1 to 1: how much nearer a point is to its own cluster than to the next, on average. A lone point scores 0. */
function silhouette(gaps: readonly (readonly number[])[], labels: readonly number[]): number {
  const sizes = new Array<number>(extent(labels)[1] + 1).fill(0);
  for (const label of labels) sizes[label]++;
  const scores = labels.map((own, i) => {
    const totals = sizes.map(() => 0);
    labels.forEach((label, j) => {
      totals[label] += gaps[i][j];
    });
    const inside = totals[own] / (sizes[own] - 1);
    const [outside] = extent(totals.map((total, label) => (label === own ? Infinity : total / sizes[label])));
    return (outside - inside) / Math.max(outside, inside) || 0;
  });
  return mean(scores) ?? 0;
}
