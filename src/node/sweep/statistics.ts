import { mean, median, sum } from 'd3-array';
import type { Deviations } from '../../estimate/types.ts';
import { wrapDegrees } from '../../math/angles.ts';
import { matchPaths } from '../../model/path/match.ts';
import type { Path } from '../../model/path/path.ts';
import { boundOf, PARAMETERS } from './bound.ts';
import type { Trial } from './cell.ts';
import { type Cell, sceneOf } from './design.ts';
import { type Interval, rateInterval, rmsInterval } from './intervals.ts';
import { isSize, type Point, type Variable } from './variables.ts';

type ByParameter<T = number> = Readonly<Record<keyof Deviations, T | null>>;

/** What a cell's trials come to. */
export interface Row {
  readonly point: Point;
  readonly method: string;
  /** As it was asked for; `adapter` is what ran. */
  readonly backend: string;
  readonly adapter: string;
  readonly repeats: number;
  /** Medians over the trials. */
  readonly seconds: number;
  readonly peakMemoryMb: number;
  readonly addedMemoryMb: number;
  /** The share of the true paths that were found; null where there are none. */
  readonly detectionRate: number | null;
  /** The share of the trials with any false path. */
  readonly falseAlarmRate: number;
  /** The mean for a trial. */
  readonly falsePaths: number;
  /** The share of the paths found that were given as plane waves, and so are not in the distance's error. */
  readonly planeWaveRate: number | null;
  /** Root mean squares over the paths that were found: of the error, its bound, and the deviation reported. */
  readonly error: ByParameter;
  readonly bound: ByParameter;
  readonly std: ByParameter;
  /** 95 % confidence intervals of the fields with the same names. */
  readonly intervals: {
    readonly detectionRate: Interval | null;
    readonly falseAlarmRate: Interval | null;
    readonly error: ByParameter<Interval>;
  };
}

const finite = (value: number | undefined): number | null => (Number.isFinite(value) ? (value as number) : null);
const rms = (values: readonly number[]): number | null => finite(Math.sqrt(mean(values, (x) => x ** 2) ?? Number.NaN));

function errorOf(key: keyof Deviations, { found, truth }: { found: Path; truth: Path }): number | null {
  const [a, b] = [found[key], truth[key]];
  if (a === null || b === null) return null;
  if (key === 'elevationDeg') return Math.abs(a) - Math.abs(b); // a ring does not tell up from down
  return key === 'azimuthDeg' ? wrapDegrees(a - b) : a - b;
}

export function rowOf({ point, settings, backend }: Cell, trials: readonly Trial[]): Row {
  const hitsByTrial = trials.map(({ seed, paths }) => {
    const scene = sceneOf(point, seed);
    return matchPaths(scene.paths, paths, scene).flatMap((f, t) =>
      f < 0 ? [] : [{ found: paths[f], truth: scene.paths[t], bound: boundOf(scene.paths[t], scene) }],
    );
  });
  const hits = hitsByTrial.flat();
  const falses = trials.map(({ paths }, i) => paths.length - hitsByTrial[i].length);
  const alarms = falses.filter((count) => count > 0).length;
  /** Reduces, for each parameter, what `of` gives for the paths found. A plane wave is left out of the distance. */
  const byParameter = <T>(
    of: (key: keyof Deviations, hit: (typeof hits)[number]) => number | null,
    reduce: (values: number[]) => T | null,
  ): ByParameter<T> => {
    const valuesOf = (key: keyof Deviations): number[] =>
      hits.flatMap((hit) => (hit.found[key] === null ? [] : (of(key, hit) ?? [])));
    return Object.fromEntries(PARAMETERS.map((key) => [key, reduce(valuesOf(key))])) as ByParameter<T>;
  };
  const typical = (key: 'seconds' | 'peakBytes' | 'addedBytes'): number => median(trials, (trial) => trial[key]) ?? 0;
  return {
    point,
    method: settings.method,
    backend: backend.kind,
    adapter: [...new Set(trials.map((trial) => trial.backend.adapter))].join(' and '),
    repeats: trials.length,
    seconds: typical('seconds'),
    peakMemoryMb: typical('peakBytes') / 1e6,
    addedMemoryMb: typical('addedBytes') / 1e6,
    detectionRate: finite(hits.length / (point.paths * trials.length)),
    falseAlarmRate: alarms / trials.length,
    falsePaths: sum(falses) / trials.length,
    planeWaveRate: finite(mean(hits, ({ found }) => Number(found.distanceM === null))),
    error: byParameter(errorOf, rms),
    bound: byParameter((key, { bound }) => bound[key], rms),
    std: byParameter((key, { found }) => found.std[key], rms),
    intervals: {
      detectionRate: rateInterval(hits.length, point.paths * trials.length),
      falseAlarmRate: rateInterval(alarms, trials.length),
      error: byParameter(errorOf, rmsInterval),
    },
  };
}

/** The p of y = c x^p, by least squares on the logarithms of the positive pairs; null if they are too few. */
export function exponentOf(pairs: readonly (readonly [x: number, y: number])[]): number | null {
  const logs = pairs.filter(([x, y]) => x > 0 && y > 0).map(([x, y]) => [Math.log(x), Math.log(y)]);
  const [meanX, meanY] = [0, 1].map((axis) => mean(logs, (pair) => pair[axis]) ?? 0);
  return finite(sum(logs, ([x, y]) => (x - meanX) * (y - meanY)) / sum(logs, ([x]) => (x - meanX) ** 2));
}

/** One method on one backend, over the points. */
export interface Curve {
  readonly label: string;
  readonly rows: readonly Row[];
  /** Null where the variable is no size, as SNR and distance are not. */
  readonly timeExponent: number | null;
  readonly memoryExponent: number | null;
}

export function curvesOf(rows: readonly Row[], varied: Variable): Curve[] {
  const labelOf = ({ method, backend }: Row): string => `${method}, ${backend}`;
  return [...new Set(rows.map(labelOf))].map((label) => {
    const own = rows.filter((row) => labelOf(row) === label);
    const exponent = (key: 'seconds' | 'addedMemoryMb'): number | null =>
      isSize(varied) ? exponentOf(own.map((row) => [row.point[varied], row[key]])) : null;
    return { label, rows: own, timeExponent: exponent('seconds'), memoryExponent: exponent('addedMemoryMb') };
  });
}
