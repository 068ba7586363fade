import { max, min, range } from 'd3-array';
import type { Analysis } from '../analysis/analyse.ts';
import { edgeSlopeDeg, spectrumRangeDb } from '../analysis/factors.ts';
import { inView } from '../analysis/profiles/view.ts';
import type { TracedRay } from '../analysis/rays/trace.ts';
import { isXprNoiseLimited, xprOf } from '../analysis/statistics/polarisation.ts';
import { visibilityText } from '../analysis/visibility.ts';
import { fromTransmitter } from '../estimate/totals/departures.ts';
import type { Deviations, EstimatedPath } from '../estimate/types.ts';
import { clamp } from '../math/numbers.ts';
import type { Departure } from '../model/path/path.ts';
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

export const FACTOR_TABLE_GUIDE =
  "A spectrum's range runs from its lowest gain to its highest, and its exponent is the power of frequency that it " +
  "follows, if it follows one. An edge's wave has two radii: to the edge, and to the source behind it. The slope is " +
  "the edge's angle from the x-y plane.";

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

/** A value of null is infinite. */
type Measured = readonly [value: number | null, std: number | null | undefined];

/** Cells of "value ±deviation" in units of `unit`. Finer deviations get more decimals. What is undefined gets a dash. */
function measuredCells(values: readonly (Measured | undefined)[], document: Document, unit = 1): Child[] {
  const deviations = values.map((each) => each?.[1] ?? null).map((std) => std && std / unit);
  const decimals = clamp(-Math.floor(Math.log10(min(deviations, (std) => std) ?? 0.01)), 2, 4);
  const texts = deviations.map((std) => ` ±${deviationText(std)}`);
  // Deviations of one width keep the values' decimal points in line.
  const style = `--width:${max(texts, (text) => text.length - 1)}ch`;
  return values.map((each, i) => {
    if (!each) return NONE;
    const [value] = each;
    if (value === null) return '∞';
    const deviation = html(document, 'small', { class: 'np-std', style }, texts[i]);
    return html(document, 'span', {}, fixed(value / unit, decimals), deviation);
  });
}

function measuredColumn(
  paths: readonly (EstimatedPath | undefined)[],
  key: keyof Deviations,
  unit: number,
  document: Document,
): Child[] {
  return measuredCells(
    paths.map((path) => path && [path[key], path.std[key]]),
    document,
    unit,
  );
}

type Column = readonly [heading: string, cells: readonly Child[], isWords?: true];

const leavingOf = (paths: readonly EstimatedPath[]): (EstimatedPath | undefined)[] =>
  paths.map((path) => path.departure && fromTransmitter(path));

const headingAt = (heading: string, isOfDeparture?: boolean): string =>
  isOfDeparture ? `Departure ${heading.toLowerCase()}` : heading;

function placeColumns(
  ends: readonly (EstimatedPath | undefined)[],
  isOfDeparture: boolean | undefined,
  document: Document,
): Column[] {
  return [
    [headingAt('Azimuth (°)', isOfDeparture), measuredColumn(ends, 'azimuthDeg', 1, document)],
    [headingAt('Elevation (°)', isOfDeparture), measuredColumn(ends, 'elevationDeg', 1, document)],
    [headingAt('Distance (m)', isOfDeparture), measuredColumn(ends, 'distanceM', 1, document)],
  ];
}

/** The departure beside an arrival, the kind and the cross-polarisation ratio, as far as any path has them. */
function linkColumns({ estimate: { paths }, view }: Analysis, document: Document): Column[] {
  const leaving = view.isOfDeparture ? [] : leavingOf(paths);
  const kind: Column = ['Kind', paths.map((path) => path.kind ?? NONE), true];
  const xpr: Column = [
    'XPR (dB)',
    paths.map((path) => `${isXprNoiseLimited(path) ? '≥ ' : ''}${fixed(xprOf(path), 1)}`),
  ];
  return [
    ...(leaving.some(Boolean) ? placeColumns(leaving, true, document) : []),
    ...(paths.some((path) => path.kind) ? [kind] : []),
    ...(paths.some((path) => path.polarisation) ? [xpr] : []),
  ];
}

function edgeText({ radiiM, clearance, taperDb }: Departure, where = ''): string | undefined {
  const words = [
    radiiM && "an edge's wave",
    clearance && "a knife edge's fringes",
    taperDb && "the elements' taper",
  ].filter(Boolean);
  return words.length > 0 ? `${words.join(' with ')}${where}` : undefined;
}

/** What there is to say of a path beyond its numbers; empty if nothing. */
export function remarkOn({ estimate, tracks }: Analysis, index: number): string {
  const path = estimate.paths[index];
  const { suspect, visibility, departure, spectrum } = path;
  return [
    tracks && trackText(tracks[index]),
    spectrum && `its gain varies by ${fixed(spectrumRangeDb(path), 1)} dB over the band`,
    edgeText(path),
    departure && edgeText(departure, ' at the transmitter'),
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
    estimate: { paths, sounding },
    clusters,
    tracks,
    view,
  } = analysis;
  if (paths.length === 0) return html(document, 'p', {}, 'No path was found.');
  const unit = delayUnit(view.delayNs);
  const shifts = paths.map(({ dopplerHz = 0, std }): Measured => [dopplerHz, std.dopplerHz]);
  const columns: Column[] = [
    ...placeColumns(inView(paths, view), view.isOfDeparture, document),
    [`Delay (${unit.name})`, measuredColumn(paths, 'delayNs', unit.ns, document)],
    ...(sounding.time ? [['Doppler (Hz)', measuredCells(shifts, document)] as const] : []),
    ['Power (dB)', paths.map(({ powerDb }) => fixed(powerDb, 1))],
    ['SNR (dB)', paths.map(({ snrDb }) => fixed(snrDb, 1))],
    ...(brief ? linkColumns(analysis, document) : []),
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
export function linkTableOf(analysis: Analysis, document: Document): HTMLElement | undefined {
  const columns = linkColumns(analysis, document);
  return columns.length > 0 ? numberedTable('Departure and polarisation', columns, document) : undefined;
}

/** The paths that have a spectrum or come from an edge; undefined if none does. */
export function factorTableOf({ estimate }: Analysis, document: Document): HTMLElement | undefined {
  const paths = estimate.paths.filter(({ spectrum, radiiM, departure }) => spectrum || radiiM || departure?.radiiM);
  if (paths.length === 0) return undefined;
  const exponents = paths.map(({ spectrumExponent: exponent, std }): Measured | undefined =>
    typeof exponent === 'number' ? [exponent, std.spectrumExponent] : undefined,
  );
  const spectra: Column[] = [
    ["Spectrum's range (dB)", paths.map((path) => (path.spectrum ? fixed(spectrumRangeDb(path), 1) : NONE))],
    ['Exponent', measuredCells(exponents, document)],
  ];
  const edges = [paths, leavingOf(paths)].flatMap((ends, atTransmitter): Column[] => {
    const radii = (i: number): Child[] =>
      measuredCells(
        ends.map((end) => (end?.radiiM ? [end.radiiM[i], end.std.radiiM?.[i]] : undefined)),
        document,
      );
    const columns: Column[] = [
      ['Radius to the edge (m)', radii(0)],
      ['Radius to the source (m)', radii(1)],
      ['Slope of the edge (°)', ends.map((end) => fixed(end?.edgeAxis && edgeSlopeDeg(end.edgeAxis), 0))],
    ];
    return ends.some((end) => end?.radiiM)
      ? columns.map(([heading, cells]) => [headingAt(heading, atTransmitter > 0), cells])
      : [];
  });
  const columns = [...(paths.some(({ spectrum }) => spectrum) ? spectra : []), ...edges];
  return numberedTable(
    'Spectra and edges',
    columns,
    document,
    paths.map((path) => estimate.paths.indexOf(path)),
  );
}

/** `indices` are those of the rows' paths. */
function numberedTable(
  label: string,
  columns: readonly Column[],
  document: Document,
  indices = range(columns[0][1].length),
): HTMLElement {
  const table = {
    label,
    head: ['Path', ...columns.map(([heading]) => heading)],
    rows: indices.map((index, i) => [String(index + 1), ...columns.map(([, cells]) => cells[i])]),
    words: columns.flatMap(([, , isWords], i) => (isWords ? [i + 1] : [])),
    rowAttributes: (i: number) => ({ 'data-path': indices[i], tabindex: 0 }),
  };
  return tableOf(table, document);
}
