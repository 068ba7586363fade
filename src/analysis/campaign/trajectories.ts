// Follows paths from one snapshot to the next, so that a path keeps its number while its rank by power changes.
import { median, pairs, sum } from 'd3-array';
import { fromTransmitter, measuresArrivals, measuresDepartures } from '../../estimate/totals/departures.ts';
import type { EstimatedPath } from '../../estimate/types.ts';
import { RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import { clamp } from '../../math/numbers.ts';

/** One of the soundings that were repeated in time. */
export interface Snapshot {
  /** Counted from 1. Numbers may be missing. */
  readonly snapshot: number;
  /** Strongest first. */
  readonly paths: readonly EstimatedPath[];
}

interface Sighting {
  readonly snapshot: number;
  readonly path: EstimatedPath;
}

/** A value that a path is followed in, and the end that sees it. */
interface Parameter {
  readonly key: 'azimuthDeg' | 'elevationDeg' | 'delayNs';
  readonly end: (path: EstimatedPath) => Pick<EstimatedPath, 'azimuthDeg' | 'elevationDeg' | 'delayNs' | 'std'>;
}

/** With how far the value may stray. */
type Gated = Parameter & { readonly gate: number };

const anglesAt = (end: Parameter['end']): Parameter[] => [
  { key: 'azimuthDeg', end },
  { key: 'elevationDeg', end },
];
const DELAY: Parameter = { key: 'delayNs', end: (path) => path };

/** A trajectory ends when its path has been missing from more snapshots in a row than this. */
const LONGEST_GAP = 3;
/** A trajectory's speed is its mean over this many of its latest sightings. */
const SPEED_SIGHTINGS = 4;
/** A change of power by this much counts against a match as much as a miss by a whole gate. It never rules one out. */
const POWER_STEP_DB = 30;

/**
 * For each snapshot and path, the number of its trajectory, counted from 1 in the order in which they begin; null for a
 * suspect path. Each trajectory is carried on at constant speed, and the nearest pairs of trajectory and path are
 * joined first. `cellNs` is the delay resolution.
 */
export function followPaths(snapshots: readonly Snapshot[], cellNs: number): (number | null)[][] {
  const gates = gatesOf(snapshots, cellNs);
  let open: { number: number; seen: Sighting[] }[] = [];
  let count = 0;
  return snapshots.map(({ snapshot, paths }) => {
    open = open.filter(({ seen }) => snapshot - seen[0].snapshot <= LONGEST_GAP + 1);
    const matches = open.flatMap((trajectory) =>
      paths.flatMap((path) => {
        const miss = path.suspect ? Infinity : missOf(trajectory.seen, { snapshot, path }, gates);
        const fading = (path.powerDb - trajectory.seen[0].path.powerDb) / POWER_STEP_DB;
        return miss <= 1 ? [{ trajectory, path, cost: Math.hypot(miss, fading) }] : [];
      }),
    );
    const numbers = new Map<EstimatedPath, number>();
    for (const { trajectory, path } of matches.sort((a, b) => a.cost - b.cost)) {
      if (numbers.has(path) || trajectory.seen[0].snapshot === snapshot) continue;
      numbers.set(path, trajectory.number);
      trajectory.seen = [{ snapshot, path }, ...trajectory.seen.slice(0, SPEED_SIGHTINGS - 1)];
    }
    return paths.map((path) => {
      if (path.suspect || numbers.has(path)) return numbers.get(path) ?? null;
      open.push({ number: ++count, seen: [{ snapshot, path }] });
      return count;
    });
  });
}

function change(from: EstimatedPath, to: EstimatedPath, { key, end }: Parameter): number {
  const step = end(to)[key] - end(from)[key];
  return key === 'azimuthDeg' ? wrapDegrees(step) : step;
}

/**
 * How far a path may stray from where it is expected: 10 degrees and two delay cells, or more where the strongest path
 * shows that the channel moves faster, as a new trajectory has no speed yet.
 */
function gatesOf(snapshots: readonly Snapshot[], cellNs: number): Gated[] {
  const steps = pairs(snapshots.filter(({ paths }) => paths.length > 0));
  const all = snapshots.flatMap(({ paths }) => paths);
  return [
    ...(measuresArrivals(all) ? anglesAt((path) => path) : []),
    DELAY,
    ...(measuresDepartures(all) ? anglesAt(fromTransmitter) : []),
  ].map((parameter) => {
    const [least, most] = parameter.key === 'delayNs' ? [2 * cellNs, 20 * cellNs] : [10, 30];
    const step = median(
      steps,
      ([a, b]) => Math.abs(change(a.paths[0], b.paths[0], parameter)) / (b.snapshot - a.snapshot),
    );
    return { ...parameter, gate: clamp(2.5 * (step ?? 0), least, most) };
  });
}

/** The distance, in gates, from where the sightings (latest first) lead. An uncertain value widens its gate. */
function missOf(seen: readonly Sighting[], { snapshot, path }: Sighting, gates: readonly Gated[]): number {
  const [latest, earliest] = [seen[0], seen[seen.length - 1]];
  const squares = sum(gates, (parameter) => {
    const { key, end, gate } = parameter;
    const speed = change(earliest.path, latest.path, parameter) / (latest.snapshot - earliest.snapshot || 1);
    const off = change(latest.path, path, parameter) - speed * (snapshot - latest.snapshot);
    const std = Math.hypot(end(path).std[key] ?? 0, end(latest.path).std[key] ?? 0);
    // Near the zenith, a step in azimuth is a small change of direction.
    const scale = key === 'azimuthDeg' ? Math.cos(end(path).elevationDeg * RADIANS_PER_DEGREE) : 1;
    return ((scale * off) / (gate + Math.min(3 * std, 2 * gate))) ** 2;
  });
  return Math.sqrt(squares);
}
