import { max, min } from 'd3-array';
import type { Analysis } from '../analysis/analyse.ts';
import type { TracedRay } from '../analysis/rays/trace.ts';
import { isXprNoiseLimited, xprOf } from '../analysis/statistics/polarisation.ts';
import { visibilityText } from '../analysis/visibility.ts';
import { fromTransmitter } from '../estimate/totals/departures.ts';
import type { Deviations, EstimatedPath } from '../estimate/types.ts';
import { clamp } from '../math/numbers.ts';
import { type Child, html, tableOf } from './dom.ts';
import { delayUnit, fixed, NONE } from './text.ts';

export const PATH_TABLE_GUIDE =
  'Azimuth runs from +x towards +y, and elevation up from the x-y plane. Each ± is one Cramér-Rao standard ' +
  'deviation, and ±? means that the array cannot measure the value. Select a row or a mark to find that path in ' +
  'every figure.';

export const LINK_TABLE_GUIDE =
  "A departure is in the coordinates of the transmitter's positions, and its distance is to the first bounce, or for " +
  "a specular path to the receiver's image. A dash is what the data cannot tell, and ≥ marks a cross-polarisation " +
  'ratio (XPR) that the noise limits.';

function trackText({ mechanism, bounces, mirrored }: TracedRay): string {
  const objects = mechanism === 'unexplained' ? [] : bounces.toReversed().filter((name) => name !== null);
  return `${mechanism}${objects.length ? `: ${objects.join(', ')}` : ''}${mirrored ? ' (mirrored)' : ''}`;
}

/** Two significant digits, however small the deviation is. */
function deviationText(std: number | null): string {
  if (std === null || !Number.isFinite(std)) return '?';
  const text = std < 1e-4 ? std.toExponential(1) : std < 10 ? std.toPrecision(2) : std.toFixed(0);
  return text.replace('-', '−');
}

/**
 * One parameter's cells, as "value ±deviation" in units of `unit`. Finer deviations get more decimals. A path that is
 * undefined gets a dash.
 */
function measuredColumn(
  paths: readonly (EstimatedPath | undefined)[],
  key: keyof Deviations,
  unit: number,
  document: Document,
): Child[] {
  const deviations = paths.map((path) => path?.std[key] ?? null).map((std) => std && std / unit);
  const decimals = clamp(-Math.floor(Math.log10(min(deviations, (std) => std) ?? 0.01)), 2, 4);
  const texts = deviations.map((std) => ` ±${deviationText(std)}`);
  // Deviations of one width keep the values' decimal points in line.
  const style = `--width:${max(texts, (text) => text.length - 1)}ch`;
  return paths.map((path, i) => {
    if (!path) return NONE;
    const value = path[key];
    if (value === null) return '∞';
    const deviation = html(document, 'small', { class: 'np-std', style }, texts[i]);
    return html(document, 'span', {}, fixed(value / unit, decimals), deviation);
  });
}

type Column = readonly [heading: string, cells: readonly Child[], isWords?: true];

/** The departure, the kind and the cross-polarisation ratio, as far as any path has them. */
function linkColumns(paths: readonly EstimatedPath[], document: Document): Column[] {
  const leaving = paths.map((path) => path.departure && fromTransmitter(path));
  const departure: Column[] = [
    ['Departure azimuth (°)', measuredColumn(leaving, 'azimuthDeg', 1, document)],
    ['Departure elevation (°)', measuredColumn(leaving, 'elevationDeg', 1, document)],
    ['Departure distance (m)', measuredColumn(leaving, 'distanceM', 1, document)],
  ];
  const kind: Column = ['Kind', paths.map((path) => path.kind ?? NONE), true];
  const xpr: Column = [
    'XPR (dB)',
    paths.map((path) => `${isXprNoiseLimited(path) ? '≥ ' : ''}${fixed(xprOf(path), 1)}`),
  ];
  return [
    ...(leaving.some(Boolean) ? departure : []),
    ...(paths.some((path) => path.kind) ? [kind] : []),
    ...(paths.some((path) => path.polarisation) ? [xpr] : []),
  ];
}

/** What there is to say of a path beyond its numbers; empty if nothing. */
export function remarkOn({ estimate, tracks }: Analysis, index: number): string {
  const { suspect, visibility, departure } = estimate.paths[index];
  return [
    tracks && trackText(tracks[index]),
    visibility && `partly visible: ${visibilityText({ visibility })}`,
    departure?.visibility && `partly visible at the transmitter: ${visibilityText(departure)}`,
    departure && Object.values(departure.std).every((std) => std === null) && 'the departure is not measured',
    suspect && `suspect: ${suspect}`,
  ]
    .filter(Boolean)
    .join('; ');
}

/**
 * Every path with its deviations. Each row has its path's `data-path`. A brief table has no clusters and no remarks, and
 * so has room for the columns of `linkTableOf`.
 */
export function pathTableOf(analysis: Analysis, document: Document, { brief = false } = {}): HTMLElement {
  const {
    estimate: { paths },
    clusters,
    tracks,
    view,
  } = analysis;
  if (paths.length === 0) return html(document, 'p', {}, 'No path was found.');
  const unit = delayUnit(view.delayNs);
  const columns: Column[] = [
    ['Azimuth (°)', measuredColumn(paths, 'azimuthDeg', 1, document)],
    ['Elevation (°)', measuredColumn(paths, 'elevationDeg', 1, document)],
    ['Distance (m)', measuredColumn(paths, 'distanceM', 1, document)],
    [`Delay (${unit.name})`, measuredColumn(paths, 'delayNs', unit.ns, document)],
    ['Power (dB)', paths.map(({ powerDb }) => fixed(powerDb, 1))],
    ['SNR (dB)', paths.map(({ snrDb }) => fixed(snrDb, 1))],
    ...(brief ? linkColumns(paths, document) : []),
  ];
  if (!brief) {
    const remarks = paths.map((_, i) => remarkOn(analysis, i));
    columns.push([
      'Cluster',
      paths.map((_, i) => String(clusters.findIndex(({ members }) => members.includes(i)) + 1 || NONE)),
    ]);
    if (remarks.some(Boolean)) columns.push([tracks ? 'Track' : 'Remark', remarks, true]);
  }
  return numberedTable('Path table', columns, document);
}

/** What a transmitting array or two polarisations add to the path table; undefined if nothing. */
export function linkTableOf({ estimate: { paths } }: Analysis, document: Document): HTMLElement | undefined {
  const columns = linkColumns(paths, document);
  return columns.length > 0 ? numberedTable('Departure and polarisation', columns, document) : undefined;
}

function numberedTable(label: string, columns: readonly Column[], document: Document): HTMLElement {
  const table = {
    label,
    head: ['Path', ...columns.map(([heading]) => heading)],
    rows: columns[0][1].map((_, i) => [String(i + 1), ...columns.map(([, cells]) => cells[i])]),
    words: columns.flatMap(([, , isWords], i) => (isWords ? [i + 1] : [])),
    rowAttributes: (i: number) => ({ 'data-path': i, tabindex: 0 }),
  };
  return tableOf(table, document);
}
