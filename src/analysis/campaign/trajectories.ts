// Follows paths from one snapshot to the next, so that a path keeps its number while its rank by power changes.
import { median, pairs, sum } from 'd3-array';
import { fromTransmitter, measuresArrivals, measuresDepartures } from '../../estimate/totals/departures.ts';
import type { Estimate, EstimatedPath } from '../../estimate/types.ts';
import { RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import { clamp } from '../../math/numbers.ts';

/** One of the soundings that were repeated in time. */
export interface Snapshot {
  /** Counted from 1. Numbers may be missing. */
  readonly snapshot: number;
  /** Strongest first. */
  readonly paths: readonly EstimatedPath[];
  /** Where its paths have Doppler shifts. */
  readonly clock?: Clock;
}

export interface Clock {
  /** The time at which the paths are stated. */
  readonly meanS: number;
  /** The resolution in Doppler shift. */
  readonly cellHz: number;
  /** How fast a shift of 1 Hz shortens a delay, in ns a second. It is 0 where shifts and delays are only relative. */
  readonly rate: number;
}

export function clockOf({
  sounding: { time, bandHz },
  settings,
}: Pick<Estimate, 'sounding' | 'settings'>): Clock | undefined {
  const rate = settings.unsynced === 'snapshot' ? 0 : 2e9 / (bandHz[0] + bandHz[1]);
  return time && { meanS: time.meanS, cellHz: 1 / time.durationS, rate };
}

interface Sighting extends Omit<Snapshot, 'paths'> {
  readonly path: EstimatedPath;
}

/** A value that a path is followed in, and the end that sees it. */
interface Parameter {
  readonly key: 'azimuthDeg' | 'elevationDeg' | 'delayNs' | 'dopplerHz';
  readonly end: (path: EstimatedPath) => Pick<EstimatedPath, Parameter['key'] | 'std'>;
}

/** With how far the value may stray. */
type Gated = Parameter & { readonly gate: number };

const anglesAt = (end: Parameter['end']): Parameter[] => [
  { key: 'azimuthDeg', end },
  { key: 'elevationDeg', end },
];
const DELAY: Parameter = { key: 'delayNs', end: (path) => path };
const DOPPLER: Parameter = { key: 'dopplerHz', end: (path) => path };

/** A trajectory ends when its path has been missing from more snapshots in a row than this. */
const LONGEST_GAP = 3;
/** A trajectory's speed is its mean over this many of its latest sightings. */
const SPEED_SIGHTINGS = 4;
/** A change of power by this much counts against a match as much as a miss by a whole gate. It never rules one out. */
const POWER_STEP_DB = 30;

/**
 * For each snapshot and path, the number of its trajectory, counted from 1 in the order in which they begin; null for a
 * suspect path. Each trajectory is carried on at constant speed, and in delay by its Doppler shift too. The nearest
 * pairs of trajectory and path are joined first. `cellNs` is the delay resolution.
 */
export function followPaths(snapshots: readonly Snapshot[], cellNs: number): (number | null)[][] {
  const gates = gatesOf(snapshots, cellNs);
  let open: { number: number; seen: Sighting[] }[] = [];
  let count = 0;
  return snapshots.map(({ snapshot, paths, clock }) => {
    open = open.filter(({ seen }) => snapshot - seen[0].snapshot <= LONGEST_GAP + 1);
    const matches = open.flatMap((trajectory) =>
      paths.flatMap((path) => {
        const miss = path.suspect ? Infinity : missOf(trajectory.seen, { snapshot, clock, path }, gates);
        const fading = (path.powerDb - trajectory.seen[0].path.powerDb) / POWER_STEP_DB;
        return miss <= 1 ? [{ trajectory, path, cost: Math.hypot(miss, fading) }] : [];
      }),
    );
    const numbers = new Map<EstimatedPath, number>();
    for (const { trajectory, path } of matches.sort((a, b) => a.cost - b.cost)) {
      if (numbers.has(path) || trajectory.seen[0].snapshot === snapshot) continue;
      numbers.set(path, trajectory.number);
      trajectory.seen = [{ snapshot, clock, path }, ...trajectory.seen.slice(0, SPEED_SIGHTINGS - 1)];
    }
    return paths.map((path) => {
      if (path.suspect || numbers.has(path)) return numbers.get(path) ?? null;
      open.push({ number: ++count, seen: [{ snapshot, clock, path }] });
      return count;
    });
  });
}

/** A delay's change is counted from what the Doppler shifts foretell. */
function change(from: Sighting, to: Sighting, { key, end }: Parameter): number {
  const step = (end(to.path)[key] ?? 0) - (end(from.path)[key] ?? 0);
  if (key === 'azimuthDeg') return wrapDegrees(step);
  if (key !== 'delayNs' || !from.clock || !to.clock) return step;
  const shiftHz = ((from.path.dopplerHz ?? 0) + (to.path.dopplerHz ?? 0)) / 2;
  return step + shiftHz * to.clock.rate * (to.clock.meanS - from.clock.meanS);
}

/**
 * How far a path may stray from where it is expected: 10 degrees and two cells of delay or Doppler, or more where the
 * strongest path shows that the channel moves faster, as a new trajectory has no speed yet.
 */
function gatesOf(snapshots: readonly Snapshot[], cellNs: number): Gated[] {
  const steps = pairs(snapshots.flatMap(({ paths: [path], ...when }) => (path ? [{ ...when, path }] : [])));
  const cells = { delayNs: cellNs, dopplerHz: median(snapshots, ({ clock }) => clock?.cellHz) ?? 0 };
  const all = snapshots.flatMap(({ paths }) => paths);
  return [
    ...(measuresArrivals(all) ? anglesAt((path) => path) : []),
    DELAY,
    ...(snapshots.every(({ clock }) => clock?.rate) ? [DOPPLER] : []),
    ...(measuresDepartures(all) ? anglesAt(fromTransmitter) : []),
  ].map((parameter) => {
    const { key } = parameter;
    const [least, most] = key === 'delayNs' || key === 'dopplerHz' ? [2 * cells[key], 20 * cells[key]] : [10, 30];
    const step = median(steps, ([a, b]) => Math.abs(change(a, b, parameter)) / (b.snapshot - a.snapshot));
    return { ...parameter, gate: clamp(2.5 * (step ?? 0), least, most) };
  });
}

/** The distance, in gates, from where the sightings (latest first) lead. An uncertain value widens its gate. */
function missOf(seen: readonly Sighting[], now: Sighting, gates: readonly Gated[]): number {
  const { snapshot, path } = now;
  const [latest, earliest] = [seen[0], seen[seen.length - 1]];
  const squares = sum(gates, (parameter) => {
    const { key, end, gate } = parameter;
    const speed = change(earliest, latest, parameter) / (latest.snapshot - earliest.snapshot || 1);
    const off = change(latest, now, parameter) - speed * (snapshot - latest.snapshot);
    const std = Math.hypot(end(path).std[key] ?? 0, end(latest.path).std[key] ?? 0);
    // Near the zenith, a step in azimuth is a small change of direction.
    const scale = key === 'azimuthDeg' ? Math.cos(end(path).elevationDeg * RADIANS_PER_DEGREE) : 1;
    return ((scale * off) / (gate + Math.min(3 * std, 2 * gate))) ** 2;
  });
  return Math.sqrt(squares);
}
