// A result as JSON and as CSV.
import { visibleShare } from '../../analysis/visibility.ts';
import type { Estimate, EstimatedPath } from '../../estimate/types.ts';

/**
 * JSON has no Infinity or NaN. An endless distance and a deviation that cannot be stated are null, as the format
 * defines. Any other such number becomes the text "Infinity", "-Infinity" or "NaN", which no one can take for a value.
 */
export function resultJson(estimate: Estimate): string {
  const finite = (value: number | null): number | null => (Number.isFinite(value) ? value : null);
  const { distanceM } = estimate.settings;
  const plain = {
    ...estimate,
    paths: estimate.paths.map((path) => ({
      ...path,
      distanceM: path.distanceM === Number.POSITIVE_INFINITY ? null : path.distanceM,
      std: Object.fromEntries(Object.entries(path.std).map(([key, value]) => [key, finite(value)])),
    })),
    settings: { ...estimate.settings, distanceM: distanceM && [distanceM[0], finite(distanceM[1])] },
  };
  return jsonText(plain);
}

/** The text of a JSON file. */
export const jsonText = (value: unknown): string => `${indented(value, '')}\n`;

/** As JSON.stringify with indents, but a list of numbers stays on one line: a pattern table holds thousands. */
function indented(value: unknown, margin: string): string {
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  const inner = `${margin}  `;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const items = Array.from(value as unknown[]);
    const texts = items.map((item) => indented(item, inner));
    if (items.every((item) => typeof item === 'number' || item === null)) return `[${texts.join(', ')}]`;
    return `[\n${inner}${texts.join(`,\n${inner}`)}\n${margin}]`;
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{${entries.map(([key, item]) => `\n${inner}${JSON.stringify(key)}: ${indented(item, inner)}`).join(',')}\n${margin}}`;
}

/** A path's plain numbers, by their names in CSV, .mat and .npz. A plane wave is at Infinity; what is unknown is NaN. */
export const PATH_COLUMNS: Readonly<Record<string, (path: EstimatedPath) => number>> = {
  azimuthDeg: (path) => path.azimuthDeg,
  elevationDeg: (path) => path.elevationDeg,
  distanceM: (path) => path.distanceM ?? Number.POSITIVE_INFINITY,
  delayNs: (path) => path.delayNs,
  powerDb: (path) => path.powerDb,
  snrDb: (path) => path.snrDb,
  stdAzimuthDeg: (path) => path.std.azimuthDeg ?? Number.NaN,
  stdElevationDeg: (path) => path.std.elevationDeg ?? Number.NaN,
  stdDistanceM: (path) => path.std.distanceM ?? Number.NaN,
  stdDelayNs: (path) => path.std.delayNs ?? Number.NaN,
};

/** One cell of CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function csvCell(value: number | string): string {
  if (typeof value === 'number') return String(value).replace('Infinity', 'Inf');
  const text = /^[\s=+\-@]/.test(value) ? `'${value}` : value;
  return /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function resultCsv({ paths }: Estimate): string {
  const headings = [
    'path',
    ...Object.keys(PATH_COLUMNS),
    'gainRe',
    'gainIm',
    'sourceXM',
    'sourceYM',
    'sourceZM',
    'suspect',
    'visibleShare',
  ];
  const rows = paths.map((path, i) => [
    i + 1,
    ...Object.values(PATH_COLUMNS).map((column) => column(path)),
    path.gain.re,
    path.gain.im,
    ...(path.sourceM ?? [Number.NaN, Number.NaN, Number.NaN]),
    path.suspect ?? '',
    visibleShare(path),
  ]);
  return [headings, ...rows].map((row) => `${row.map(csvCell).join(',')}\n`).join('');
}
