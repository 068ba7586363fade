// From pattern files to one table in the antenna's frame, and back to a file.
import { InputError } from '../../errors.ts';
import { checkForm } from '../../model/antenna/antenna.ts';
import { counted } from '../../plural.ts';
import { openSource } from '../formats/open.ts';
import { encodeArrays, vector } from '../formats/save.ts';
import { isZip, openZip } from '../formats/zip.ts';
import { hertzText, rounded, shapeText } from '../messages.ts';
import { inNaturalOrder } from '../names.ts';
import type { InputFile, ReadOptions } from '../options.ts';
import type { Reference } from '../select/input.ts';
import { withoutLitter } from '../select/series-files.ts';
import { leafOf } from '../select/variables.ts';
import type { Variable } from '../source.ts';
import { rankOf } from '../tensor.ts';
import { gapWarnings, lobeWarnings, poleWarnings } from './doubts.ts';
import { frameText, keepsZenith, parseFrame, turned } from './frame.ts';
import { peakOf } from './main-lobe.ts';
import type { KnownPorts } from './pattern-axes.ts';
import { gridOf } from './pattern-grid.ts';
import { notAGain, polarisedColumns, polarisedVariables } from './polarised-values.ts';
import { joinedPorts, type NamedTable } from './ports.ts';
import { scalarColumns, scalarVariables } from './scalar-values.ts';
import { isFarField } from './solvers/far-field.ts';
import { openFarField } from './solvers/open.ts';
import { componentsOf, middleFrequency, plain, portCount, type Table } from './tables.ts';

/** One of the files of a pattern, read. */
export interface Part extends NamedTable {
  /** Whether it holds theta or phi components. */
  readonly component: boolean;
}

/** `ports` are those of the array, where that is known. */
export type PatternOptions = ReadOptions & KnownPorts;

/** A file, and the variable or column of it that is meant. */
interface NamedFile {
  readonly file: InputFile;
  readonly selector?: string;
}

/** The patterns in these files, of which a zip holds a file for each port. Each is read, and then let go. */
export async function partsIn(files: readonly NamedFile[], options: PatternOptions, notes: string[]): Promise<Part[]> {
  const [waiting, parts, said] = [[...files], [] as Part[], new Set<string>()];
  for (let next = waiting.shift(); next; next = waiting.shift()) {
    // Its bytes may be read afresh at each use.
    const [file, { selector }] = [next.file.parts ? next.file : { ...next.file }, next];
    if (isZipOfFiles(file)) {
      const members = inNaturalOrder(withoutLitter(await openZip(file)));
      if (members.length === 0) throw new InputError(`${file.name} is an empty zip.`);
      if (members.some(({ name }) => /\.zip$/i.test(name)))
        throw new InputError(`${file.name} holds another zip. Unpack that first.`);
      waiting.unshift(...members.map((member) => ({ file: member, selector })));
      continue;
    }
    const own: string[] = [];
    parts.push(partOf({ source: openFarField(file, own) ?? (await openSource(file)), selector }, options, own));
    // What holds for every port is said of the first.
    for (const note of own) {
      if (!said.has(note.replaceAll(file.name, ''))) notes.push(note);
      said.add(note.replaceAll(file.name, ''));
    }
  }
  return parts;
}

/** Whether a file of variables holds a pattern and no channel, or a zip holds solvers' far fields. */
export async function isPatternFile(file: InputFile): Promise<boolean> {
  if (isZipOfFiles(file)) return withoutLitter(await openZip(file)).every(({ name }) => /\.ff[des]$/i.test(name));
  const source = await openSource(file);
  const matrices =
    source.kind === 'variables'
      ? source.variables.filter(({ shape, type }) => rankOf(shape) > 1 || type === 'complex')
      : [];
  const isField = ({ name }: Variable): boolean => /^(pattern|e_?theta|e_?phi)$/i.test(leafOf(name));
  return matrices.some(isField) && matrices.every((each) => isField(each) || each.type !== 'complex');
}

/** An .npz is a zip too. */
const isZipOfFiles = (file: InputFile): boolean => /\.zip$/i.test(file.name) && isZip(file.bytes);

/** The pattern whose ports are those of `parts`, turned as `options.boresight` says. */
export function readPattern(parts: readonly Part[], options: PatternOptions, notes: string[]): NamedTable {
  const frame = options.boresight === undefined ? undefined : parseFrame(String(options.boresight));
  const isTilted = frame !== undefined && !keepsZenith(frame);
  const lone = parts.find(({ table, component }) => component && table.kind === 'table');
  if (lone && isTilted) {
    throw new InputError(
      `${lone.label} gives a theta or phi component alone, which has no meaning once it is turned. Give --boresight a file with both, and no :NAME.`,
    );
  }
  const whole = joinedPorts(parts);
  const { label } = whole;
  notes.push(...gapWarnings(whole), ...(isTilted ? parts.flatMap(poleWarnings) : []));
  const table = plain(frame ? turned(whole.table, frame, label) : whole.table);
  if (frame) notes.push(`The axes ${frameText(frame)} of ${label} were taken as boresight and up.`);
  const peak = peakOf(table);
  const count = counted(portCount(table), 'port');
  const ports =
    table.kind === 'polarised' ? `both polarisations of ${count} at ` : portCount(table) > 1 ? `${count} at ` : '';
  const at = middleFrequency(table) > 0 ? ` at ${hertzText(middleFrequency(table))}` : '';
  notes.push(
    `The pattern ${label} has ${ports}${shapeText(shapeOf(table).toReversed())} azimuths, elevations and frequencies, and peaks at ${rounded(Math.round(100 * peak.gainDb) / 100, 3)} dB towards azimuth ${rounded(peak.azimuthDeg)}, elevation ${rounded(peak.elevationDeg)}${at}.`,
    ...(frame || !isOfWholeArray(table, options) ? lobeWarnings({ label, table }, peak, frame) : []),
  );
  return { label, table };
}

/** More ports than one element has are an array's, which was measured in its own axes and need not look along +x. */
export const isOfWholeArray = (table: Table, { ports = portCount(table) }: KnownPorts): boolean =>
  portCount(table) === ports && ports > 2;

/** A selector names one scalar pattern. Without one, a file that has both polarisations gives both. */
export function partOf({ source, selector }: Reference, options: PatternOptions, notes: string[]): Part {
  if (source.kind === 'network') throw new InputError(`${source.name} is a Touchstone file, not an antenna pattern.`);
  if (selector !== undefined && isFarField(source)) notes.push(notAGain(`${source.name}:${selector}`));
  const isWhole = selector === undefined;
  const scattered =
    source.kind === 'table'
      ? (isWhole && polarisedColumns(source, options, notes)) || scalarColumns(source, selector, options, notes)
      : (isWhole && polarisedVariables(source, options, notes)) || scalarVariables(source, selector, options, notes);
  const table = gridOf(scattered, options, notes);
  checkForm({ pattern: table }, { positionsM: new Float64Array(3 * portCount(table)) });
  return { label: scattered.label, table, component: scattered.component };
}

const shapeOf = (table: Table): number[] =>
  [table.frequenciesHz, table.elevationDeg, table.azimuthDeg].map(({ length }) => length);

/** The variables that `readPattern` reads back as the same table. */
export function encodePattern(format: 'npz' | 'mat', table: Table): Uint8Array {
  const names = table.kind === 'table' ? ['pattern'] : ['Etheta', 'Ephi'];
  const shape = [...(table.ports ? [table.ports] : []), ...shapeOf(table)];
  const fields = componentsOf(table).map((values, i) => [
    names[i],
    { shape, values: values instanceof Float32Array ? values : Float64Array.from(values), complex: true },
  ]);
  return encodeArrays(format, {
    ...Object.fromEntries(fields),
    azimuthDeg: vector(table.azimuthDeg),
    elevationDeg: vector(table.elevationDeg),
    ...(table.frequenciesHz.some(Boolean) && { f: vector(table.frequenciesHz) }),
  });
}
