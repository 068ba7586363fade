import { max, min } from 'd3-array';
import type { Analysis } from '../analysis/analyse.ts';
import type { TracedRay } from '../analysis/rays/trace.ts';
import { visibilityText } from '../analysis/visibility.ts';
import type { Deviations, EstimatedPath } from '../estimate/types.ts';
import { clamp } from '../math/numbers.ts';
import { type Child, html, tableOf } from './dom.ts';
import { delayUnit, fixed, NONE } from './text.ts';

export const PATH_TABLE_GUIDE =
  'Azimuth runs from +x towards +y, and elevation up from the x-y plane. Each ± is one Cramér-Rao standard ' +
  'deviation, and ±? means that the array cannot measure the value. Select a row or a mark to find that path in ' +
  'every figure.';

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

/** One parameter's cells, as "value ±deviation" in units of `unit`. Finer deviations get more decimals. */
function measuredColumn(
  paths: readonly EstimatedPath[],
  key: keyof Deviations,
  unit: number,
  document: Document,
): Child[] {
  const deviations = paths.map(({ std }) => (std[key] === null ? null : std[key] / unit));
  const decimals = clamp(-Math.floor(Math.log10(min(deviations, (std) => std) ?? 0.01)), 2, 4);
  const texts = deviations.map((std) => ` ±${deviationText(std)}`);
  // Deviations of one width keep the values' decimal points in line.
  const style = `--width:${max(texts, (text) => text.length - 1)}ch`;
  return paths.map(({ [key]: value }, i) => {
    if (value === null) return '∞';
    const deviation = html(document, 'small', { class: 'np-std', style }, texts[i]);
    return html(document, 'span', {}, fixed(value / unit, decimals), deviation);
  });
}

/** Every path with its deviations. Each row has its path's `data-path`. */
export function pathTableOf(
  { estimate: { paths }, clusters, tracks, view }: Analysis,
  document: Document,
): HTMLElement {
  if (paths.length === 0) return html(document, 'p', {}, 'No path was found.');
  const unit = delayUnit(view.delayNs);
  const remarks = paths.map(({ suspect, visibility }, i) =>
    [
      tracks && trackText(tracks[i]),
      visibility && `partly visible: ${visibilityText({ visibility })}`,
      suspect && `suspect: ${suspect}`,
    ]
      .filter(Boolean)
      .join('; '),
  );
  const columns: [heading: string, cells: Child[]][] = [
    ['Path', paths.map((_, i) => String(i + 1))],
    ['Azimuth (°)', measuredColumn(paths, 'azimuthDeg', 1, document)],
    ['Elevation (°)', measuredColumn(paths, 'elevationDeg', 1, document)],
    ['Distance (m)', measuredColumn(paths, 'distanceM', 1, document)],
    [`Delay (${unit.name})`, measuredColumn(paths, 'delayNs', unit.ns, document)],
    ['Power (dB)', paths.map(({ powerDb }) => fixed(powerDb, 1))],
    ['SNR (dB)', paths.map(({ snrDb }) => fixed(snrDb, 1))],
    ['Cluster', paths.map((_, i) => String(clusters.findIndex(({ members }) => members.includes(i)) + 1 || NONE))],
  ];
  const words = [columns.length];
  if (remarks.some(Boolean)) columns.push([tracks ? 'Track' : 'Remark', remarks]);
  const table = {
    label: 'Path table',
    head: columns.map(([heading]) => heading),
    rows: paths.map((_, i) => columns.map(([, cells]) => cells[i])),
    words,
    rowAttributes: (i: number) => ({ 'data-path': i, tabindex: 0 }),
  };
  return tableOf(table, document);
}
