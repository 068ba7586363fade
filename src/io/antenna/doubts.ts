// Warnings about a table that can be read, but may not be what its user thinks.
import { max, pairs } from 'd3-array';
import { direction } from '../../math/angles.ts';
import { extent } from '../../math/numbers.ts';
import { bandText, hertzText } from '../messages.ts';
import { type Frame, frameText, inFileAxes, nearestAxis, parseFrame, scatterAtPoles } from './frame.ts';
import { missesBoresight, type Peak } from './main-lobe.ts';
import type { NamedTable } from './ports.ts';
import { componentsOf, type Table } from './tables.ts';

/** A polarised table may leave out this much round a pole, and between two azimuths, before that is reported. */
const [MOST_CAP_DEG, MOST_GAP_DEG] = [10, 45];
/** A pattern of one frequency is reported if the band lies further from it than this share. */
const MOST_DETUNING = 0.2;
/** As a share of the greatest component. Idealised patterns have some scatter, in their weak parts. */
const MOST_SCATTER = 0.5;

/** Directions that the table lacks, in its file's axes. */
export function gapWarnings({ label, table }: NamedTable): string[] {
  const warnings: string[] = [];
  const { azimuthDeg, elevationDeg } = table;
  const span = azimuthDeg[azimuthDeg.length - 1] - azimuthDeg[0];
  if (azimuthDeg.length > 1 && span + 2 * (span / (azimuthDeg.length - 1)) < 359)
    warnings.push(`warning: the pattern spans ${span} degrees of azimuth only, and is read linearly across the rest.`);
  if (table.kind === 'table') return warnings;
  const [low, high] = extent(elevationDeg);
  if (90 - Math.min(-low, high) > MOST_CAP_DEG)
    warnings.push(`warning: ${label} covers elevations from ${low} to ${high} only, and is held constant beyond.`);
  const gapDeg = max(pairs(azimuthDeg, (a, b) => b - a)) ?? 360;
  if (gapDeg > MOST_GAP_DEG)
    warnings.push(`warning: ${label} has ${gapDeg} degrees between two azimuths, and is read linearly across them.`);
  return warnings;
}

/** For a table that is about to be turned, which relies on its components being theta and phi. */
export function poleWarnings({ label, table }: NamedTable): string[] {
  if (table.kind === 'table') return [];
  const size = 2 * table.azimuthDeg.length * table.elevationDeg.length;
  const peak = max(componentsOf(table), (values) => max(values.slice(0, size), (value) => Math.abs(value))) ?? 0;
  if (scatterAtPoles(table) <= MOST_SCATTER * peak) return [];
  return [
    `warning: the field of ${label} at a pole changes with azimuth, so its components may not be those along theta and phi.`,
  ];
}

/** `table` is in the antenna's frame already. A boresight that is stated to be +x is taken on trust. */
export function lobeWarnings({ label, table }: NamedTable, peak: Peak, frame: Frame | undefined): string[] {
  const lobe = direction(peak);
  if (frame?.ahead[0] === 1 || nearestAxis(lobe) === '+x' || !missesBoresight(table, peak)) return [];
  const axis = nearestAxis(frame ? inFileAxes(frame, lobe) : lobe);
  const taken = frame ? `--boresight names ${nearestAxis(frame.ahead)}` : 'nearpath takes +x';
  return [
    `warning: the pattern ${label} points along ${axis}, but ${taken} as boresight. Give --boresight ${frameText(parseFrame(axis))}, where the second axis is the one that is up.`,
  ];
}

export function bandWarnings({ frequenciesHz: stated }: Table, bandHz: Float64Array): string[] {
  const [[first, last], [low, high]] = [extent(stated), extent(bandHz)];
  if (stated.length > 1 && (low < 0.999 * first || high > 1.001 * last))
    return [`warning: the pattern covers ${bandText(Float64Array.from(stated))} only, and is held constant beyond.`];
  if (first > 0 && (low > (1 + MOST_DETUNING) * last || high < (1 - MOST_DETUNING) * first))
    return [`warning: the pattern is that of ${hertzText(first)}, but the band is ${bandText(bandHz)}.`];
  return [];
}
