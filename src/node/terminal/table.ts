import { visibilityText } from '../../analysis/visibility.ts';
import type { Deviations, Estimate, EstimatedPath } from '../../estimate/types.ts';
import { decibels } from '../../math/numbers.ts';
import { counted } from '../../plural.ts';

/** Lines of cells in columns: to the right, but for the columns listed in `left`. */
export function columns(rows: readonly (readonly string[])[], left: readonly number[] = []): string {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const pad = (cell: string, i: number): string =>
    left.includes(i) ? cell.padEnd(widths[i]) : cell.padStart(widths[i]);
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

/** With that many decimals, and never "-0.00". */
export function fixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '');
}

/** Two significant figures, so that a small deviation is never shown as 0. */
function deviation(value: number | null): string {
  if (value === null || !Number.isFinite(value)) return '-';
  return value >= 1e-4 && value < 1e5 ? String(Number(value.toPrecision(2))) : value.toExponential(0);
}

const PARAMETERS: readonly (readonly [key: keyof Deviations, title: string, unit: string, decimals: number])[] = [
  ['azimuthDeg', 'azimuth', 'deg', 2],
  ['elevationDeg', 'elevation', 'deg', 2],
  ['distanceM', 'distance', 'm', 2],
  ['delayNs', 'delay', 'ns', 3],
];

function rowOf(path: EstimatedPath, index: number): string[] {
  const parameters = PARAMETERS.flatMap(([key, , , decimals]) => {
    const value = path[key];
    return [value === null ? 'plane' : fixed(value, decimals), deviation(path.std[key])];
  });
  const marks = (path.suspect ? '?' : '') + (path.visibility ? '*' : '');
  return [`${index + 1}`, ...parameters, fixed(path.powerDb, 1), fixed(path.snrDb, 1), marks];
}

/** The paths with their standard deviations, the fit and the sounder's faults, as text for a terminal. */
export function pathTable(estimate: Estimate): string {
  const { paths, powerExtraction, noisePower, diffuse, stopReason, selfCalibration } = estimate;
  const heading = [
    ['path', ...PARAMETERS.flatMap(([, title]) => [title, 'std']), 'power', 'SNR', ''],
    ['', ...PARAMETERS.flatMap(([, , unit]) => [unit, '']), 'dB', 'dB', ''],
  ];
  const lines = paths.flatMap(({ suspect }, i) => (suspect ? [`? Path ${i + 1} is suspect: ${suspect}`] : []));
  lines.push(
    ...paths.flatMap((path, i) =>
      path.visibility ? [`* Path ${i + 1} is partly visible: ${visibilityText(path)}`] : [],
    ),
  );
  const share = `${fixed(100 * powerExtraction, 2)}% of the power`;
  const found = paths.length === 0 ? 'No path was found' : `${counted(paths.length, 'path')} with ${share}`;
  lines.push(`${found}. Noise: ${fixed(decibels(noisePower), 1)} dB a sample.`);
  if (diffuse) {
    const decay = diffuse.decayNs === null ? '' : `, decaying in ${fixed(diffuse.decayNs, 1)} ns`;
    const power = `${fixed(100 * diffuse.fraction, 2)}% of the power`;
    lines.push(`Diffuse part: ${power}, from ${fixed(diffuse.onsetNs, 1)} ns${decay}.`);
  }
  lines.push(`Stopped: ${stopReason}`);
  const findings = selfCalibration?.findings ?? [];
  if (findings.length > 0) lines.push('', 'Self-calibration found:', ...findings.map((finding) => `- ${finding}`));
  return `${paths.length > 0 ? `${columns([...heading, ...paths.map(rowOf)])}\n` : ''}${lines.join('\n')}\n`;
}
