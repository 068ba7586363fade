import { type Cell, csvOf } from '../files/csv.ts';
import { columns } from '../terminal/table.ts';
import { PARAMETERS } from './bound.ts';
import type { Interval } from './intervals.ts';
import type { Curve, Row } from './statistics.ts';
import type { Variable } from './variables.ts';

export interface Sweep {
  readonly varied: Variable;
  readonly curves: readonly Curve[];
  readonly seed: number;
  /** The arguments that repeat it. */
  readonly flags: readonly string[];
}

/** 'azimuthDeg' and 'Error' as 'azimuthErrorDeg'. */
const columnOf = (parameter: string, kind: string): string => parameter.replace(/[A-Z]/, `${kind}$&`);

/** The columns of a row's intervals: 'detectionRateLow', 'azimuthErrorHighDeg' and so on. */
function intervalColumns({ detectionRate, falseAlarmRate, error }: Row['intervals']): Record<string, Cell> {
  const ends = (nameOf: (end: string) => string, interval: Interval | null): [string, Cell][] =>
    ['Low', 'High'].map((end, i) => [nameOf(end), interval?.[i]]);
  return Object.fromEntries([
    ...ends((end) => `detectionRate${end}`, detectionRate),
    ...ends((end) => `falseAlarmRate${end}`, falseAlarmRate),
    ...PARAMETERS.flatMap((key) => ends((end) => columnOf(key, `Error${end}`), error[key])),
  ]);
}

export function sweepCsv({ curves, seed }: Sweep): string {
  const records = curves.flatMap(({ rows, timeExponent, memoryExponent }) =>
    rows.map(
      ({
        point,
        method,
        backend,
        adapter,
        repeats,
        error,
        bound,
        std,
        intervals,
        ...measured
      }): Record<string, Cell> => {
        const { elements, frequencies, snr: snrDb, distance: distanceM, paths } = point;
        const accuracy = PARAMETERS.flatMap((key) => [
          [columnOf(key, 'Error'), error[key]],
          [columnOf(key, 'Bound'), bound[key]],
          [columnOf(key, 'Std'), std[key]],
        ]);
        const design = { method, backend, elements, frequencies, snrDb, distanceM, paths, repeats, seed };
        const rest = { timeExponent, memoryExponent, adapter, ...intervalColumns(intervals) };
        return { ...design, ...measured, ...Object.fromEntries(accuracy), ...rest };
      },
    ),
  );
  return csvOf(Object.keys(records[0]), records);
}

const brief = (value: number | null, digits = 3): string =>
  value === null ? '-' : String(Number(value.toPrecision(digits)));

/** The rms error over its bound, with the interval: "1.04 (0.83-1.39)". */
function overBound(row: Row, key: (typeof PARAMETERS)[number]): string {
  const [error, bound, interval] = [row.error[key], row.bound[key], row.intervals.error[key]];
  if (error === null || !bound) return '-';
  const ratio = (value: number): string => (value / bound).toFixed(2);
  return ratio(error) + (interval ? ` (${interval.map(ratio).join('-')})` : '');
}

/** The heading and the rows of the table that the terminal and the report show. */
export function sweepCells({ varied, curves }: Sweep): string[][] {
  const head = [
    'method, backend',
    varied,
    'seconds',
    'peak MB',
    'found',
    'false',
    'azimuth',
    'elevation',
    'distance',
    'delay',
  ];
  const cells = curves.flatMap(({ label, rows }) =>
    rows.map((row) => [
      label,
      String(row.point[varied]),
      ...[row.seconds, row.peakMemoryMb, row.detectionRate, row.falsePaths].map((value) => brief(value)),
      ...PARAMETERS.map((key) => overBound(row, key)),
    ]),
  );
  return [head, ...cells];
}

export const TABLE_KEY =
  'found: the share of the true paths. false: false paths in a trial. ' +
  'The last four columns: rms error over the Cramér-Rao bound, with its 95 % confidence interval.';

export function growthOf({ varied, curves }: Sweep): string[] {
  return curves.flatMap(({ label, timeExponent, memoryExponent }) => {
    if (timeExponent === null) return [];
    const memory = memoryExponent === null ? '' : ` and added memory as ${varied}^${memoryExponent.toFixed(2)}`;
    return [`${label}: time grows as ${varied}^${timeExponent.toFixed(2)}${memory}.`];
  });
}

export function sweepTable(sweep: Sweep): string {
  return `${columns(sweepCells(sweep), [0])}\n${[TABLE_KEY, ...growthOf(sweep)].join('\n')}\n`;
}
