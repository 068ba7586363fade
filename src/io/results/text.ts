// A result as JSON and as CSV.
import { visibleShare } from '../../analysis/visibility.ts';
import { withoutLargeTables } from '../../estimate/large-tables.ts';
import type { Estimate, EstimatedDeparture, EstimatedPath, Settings } from '../../estimate/types.ts';
import { hasArrival } from '../../model/path/reciprocal.ts';
import { factorColumns } from './factor-columns.ts';
import { LINK_COLUMNS, MATRIX_COLUMNS, matrixValues } from './link-columns.ts';

/**
 * JSON has no Infinity or NaN. An endless distance and a deviation that cannot be stated are null, as the format
 * defines. Any other such number becomes the text "Infinity", "-Infinity" or "NaN", which no one can take for a value.
 */
export function resultJson(estimate: Estimate): string {
  const finite = (value: number | null): number | null => (Number.isFinite(value) ? value : null);
  const plainRange = (range: Settings['distanceM']) => range && [range[0], finite(range[1])];
  const plainEnd = (end: EstimatedPath | EstimatedDeparture) => ({
    ...end,
    distanceM: end.distanceM === Number.POSITIVE_INFINITY ? null : end.distanceM,
    std: Object.fromEntries(
      Object.entries(end.std).map(([key, value]) => [key, Array.isArray(value) ? value.map(finite) : finite(value)]),
    ),
  });
  const { paths, settings } = withoutLargeTables(estimate);
  return jsonText({
    ...estimate,
    // A spectrum comes last, so that the path's short fields are near the start of the file.
    paths: paths.map(({ spectrum, ...path }) => ({
      ...plainEnd(path),
      departure: path.departure && plainEnd(path.departure),
      spectrum,
    })),
    settings: { ...settings, distanceM: plainRange(settings.distanceM), txDistanceM: plainRange(settings.txDistanceM) },
  });
}

/** The text of a JSON file. */
export const jsonText = (value: unknown): string => `${indented(value, '')}\n`;

/** As JSON.stringify with indents, but a list of real or complex numbers stays on one line: it may hold thousands. */
function indented(value: unknown, margin: string): string {
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  const inner = `${margin}  `;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const items = Array.from(value as unknown[]);
    const texts = items.map((item) => indented(item, inner));
    if (items.every((item) => typeof item === 'number' || item === null)) return `[${texts.join(', ')}]`;
    if (items.every((item) => Object.keys(item ?? {}).join() === 're,im'))
      return `[${texts.join(',').replace(/\s+/g, '')}]`;
    return `[\n${inner}${texts.join(`,\n${inner}`)}\n${margin}]`;
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{${entries.map(([key, item]) => `\n${inner}${JSON.stringify(key)}: ${indented(item, inner)}`).join(',')}\n${margin}}`;
}

/** A path's plain numbers, by their names in CSV, .mat and .npz. A plane wave is at Infinity; what is unknown is NaN. */
export const PATH_COLUMNS: Readonly<Record<string, (path: EstimatedPath) => number>> = {
  azimuthDeg: (path) => path.azimuthDeg ?? Number.NaN,
  elevationDeg: (path) => path.elevationDeg ?? Number.NaN,
  distanceM: (path) => path.distanceM ?? (hasArrival(path) ? Number.POSITIVE_INFINITY : Number.NaN),
  delayNs: (path) => path.delayNs,
  powerDb: (path) => path.powerDb,
  snrDb: (path) => path.snrDb,
  stdAzimuthDeg: (path) => path.std.azimuthDeg ?? Number.NaN,
  stdElevationDeg: (path) => path.std.elevationDeg ?? Number.NaN,
  stdDistanceM: (path) => path.std.distanceM ?? Number.NaN,
  stdDelayNs: (path) => path.std.delayNs ?? Number.NaN,
};

/** Columns that came later. They follow all others, so that those keep their places. */
export const LATER_COLUMNS: typeof PATH_COLUMNS = { stdPowerDb: (path) => path.std.powerDb ?? Number.NaN };

/** These come last, in a sounding with times. */
export const DOPPLER_COLUMNS: typeof PATH_COLUMNS = {
  dopplerHz: (path) => path.dopplerHz ?? Number.NaN,
  stdDopplerHz: (path) => path.std.dopplerHz ?? Number.NaN,
};

/** One cell of CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function csvCell(value: number | string): string {
  if (typeof value === 'number') return String(value).replace('Infinity', 'Inf');
  const text = /^[\s=+\-@]/.test(value) ? `'${value}` : value;
  return /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The x, y and z of a path's source at one end; NaN if it has none. */
export const sourceValues = (end?: Pick<EstimatedPath, 'sourceM'>): readonly number[] =>
  end?.sourceM ?? [Number.NaN, Number.NaN, Number.NaN];

/** Headings, and a path's cells under them. */
type Columns = readonly [headings: readonly string[], cells: (path: EstimatedPath) => readonly (number | string)[]];

const numbered = (columns: typeof PATH_COLUMNS): Columns => [
  Object.keys(columns),
  (path) => Object.values(columns).map((column) => column(path)),
];

const CSV_COLUMNS: readonly Columns[] = [
  numbered(PATH_COLUMNS),
  [['gainRe', 'gainIm'], ({ gain }) => [gain.re, gain.im]],
  [['sourceXM', 'sourceYM', 'sourceZM'], sourceValues],
  [['suspect', 'visibleShare'], (path) => [path.suspect ?? '', visibleShare(path)]],
];

const LINK_CSV_COLUMNS: readonly Columns[] = [
  [['kind'], ({ kind }) => [kind ?? '']],
  numbered(LINK_COLUMNS),
  [['txSourceXM', 'txSourceYM', 'txSourceZM'], ({ departure }) => sourceValues(departure)],
  [MATRIX_COLUMNS, ({ polarisation }) => matrixValues(polarisation)],
];

export function resultCsv({ paths, sounding }: Estimate): string {
  const columns = [
    ...CSV_COLUMNS,
    ...(sounding.transmitter ? LINK_CSV_COLUMNS : []),
    numbered({ ...LATER_COLUMNS, ...factorColumns(sounding.transmitter !== undefined) }),
    ...(sounding.time ? [numbered(DOPPLER_COLUMNS)] : []),
  ];
  const rows = [
    ['path', ...columns.flatMap(([headings]) => headings)],
    ...paths.map((path, i) => [i + 1, ...columns.flatMap(([, cells]) => cells(path))]),
  ];
  return rows.map((row) => `${row.map(csvCell).join(',')}\n`).join('');
}
