// From pattern files to one table in the antenna's frame, and back to a file.
import { InputError } from '../../errors.ts';
import { checkAntenna } from '../../model/antenna/antenna.ts';
import { counted } from '../../plural.ts';
import { openSource } from '../formats/open.ts';
import { encodeArrays, vector } from '../formats/save.ts';
import { hertzText, rounded, shapeText } from '../messages.ts';
import type { InputFile, ReadOptions } from '../options.ts';
import type { Reference } from '../select/input.ts';
import type { Source } from '../source.ts';
import { gapWarnings, interpolationWarnings, lobeWarnings, poleWarnings } from './doubts.ts';
import { frameText, keepsZenith, parseFrame, turned } from './frame.ts';
import { peakOf } from './main-lobe.ts';
import { gridOf } from './pattern-grid.ts';
import { notAGain, polarisedColumns, polarisedVariables } from './polarised-values.ts';
import { joinedPorts, type NamedTable } from './ports.ts';
import { scalarColumns, scalarVariables } from './scalar-values.ts';
import { isFarField } from './solvers/far-field.ts';
import { openFarField } from './solvers/open.ts';
import { componentsOf, middleFrequency, portCount, type Table } from './tables.ts';

/** `openSource`, with the formats that only patterns have. */
export async function openPatternFile(file: InputFile, notes: string[]): Promise<Source> {
  return openFarField(file, notes) ?? openSource(file);
}

/** The pattern whose ports are those of `references`, turned as `options.boresight` says. */
export function readPattern(references: readonly Reference[], options: ReadOptions, notes: string[]): NamedTable {
  const frame = options.boresight === undefined ? undefined : parseFrame(String(options.boresight));
  const isTilted = frame !== undefined && !keepsZenith(frame);
  const parts = references.map((reference) => tableOf(reference, options, notes));
  const lone = parts.find(({ table, component }) => component && table.kind === 'table');
  if (lone && isTilted) {
    throw new InputError(
      `${lone.label} gives a theta or phi component alone, which has no meaning once it is turned. Give --boresight a file with both, and no :NAME.`,
    );
  }
  const whole = joinedPorts(parts);
  const { label } = whole;
  notes.push(...gapWarnings(whole), ...interpolationWarnings(whole), ...(isTilted ? parts.flatMap(poleWarnings) : []));
  const table = frame ? turned(whole.table, frame, label) : whole.table;
  if (frame) notes.push(`The axes ${frameText(frame)} of ${label} were taken as boresight and up.`);
  const peak = peakOf(table);
  const ports = table.kind === 'polarised' ? `both polarisations of ${counted(table.ports, 'port')} at ` : '';
  const at = middleFrequency(table) > 0 ? ` at ${hertzText(middleFrequency(table))}` : '';
  notes.push(
    `The pattern ${label} has ${ports}${shapeText(shapeOf(table).toReversed())} azimuths, elevations and frequencies, and peaks at ${rounded(Math.round(100 * peak.gainDb) / 100, 3)} dB towards azimuth ${rounded(peak.azimuthDeg)}, elevation ${rounded(peak.elevationDeg)}${at}.`,
    ...lobeWarnings({ label, table }, peak, frame),
  );
  return { label, table };
}

/** A selector names one scalar pattern. Without one, a file that has both polarisations gives both. */
function tableOf(
  { source, selector }: Reference,
  options: ReadOptions,
  notes: string[],
): NamedTable & { readonly component: boolean } {
  if (source.kind === 'network') throw new InputError(`${source.name} is a Touchstone file, not an antenna pattern.`);
  if (selector !== undefined && isFarField(source)) notes.push(notAGain(`${source.name}:${selector}`));
  const isWhole = selector === undefined;
  const scattered =
    source.kind === 'table'
      ? (isWhole && polarisedColumns(source, options, notes)) || scalarColumns(source, selector, options, notes)
      : (isWhole && polarisedVariables(source)) || scalarVariables(source, selector, notes);
  const { layers, ...axes } = gridOf(scattered, options, notes);
  const ports = layers.length / 2;
  const table: Table =
    layers.length === 1
      ? { kind: 'table', ...axes, values: layers[0] }
      : { kind: 'polarised', ...axes, ports, theta: layers.slice(0, ports).flat(), phi: layers.slice(ports).flat() };
  checkAntenna({ pattern: table }, { positionsM: new Float64Array(3 * portCount(table)) });
  return { label: scattered.label, table, component: scattered.component };
}

const shapeOf = (table: Table): number[] =>
  [table.frequenciesHz, table.elevationDeg, table.azimuthDeg].map(({ length }) => length);

/** The variables that `readPattern` reads back as the same table. */
export function encodePattern(format: 'npz' | 'mat', table: Table): Uint8Array {
  const [names, shape] =
    table.kind === 'table'
      ? [['pattern'], shapeOf(table)]
      : [
          ['Etheta', 'Ephi'],
          [table.ports, ...shapeOf(table)],
        ];
  const fields = componentsOf(table).map((values, i) => [
    names[i],
    { shape, values: Float64Array.from(values), complex: true },
  ]);
  return encodeArrays(format, {
    ...Object.fromEntries(fields),
    azimuthDeg: vector(table.azimuthDeg),
    elevationDeg: vector(table.elevationDeg),
    ...(table.frequenciesHz.some(Boolean) && { f: vector(table.frequenciesHz) }),
  });
}
