import { z } from 'zod';
import { InputError } from '../../errors.ts';
import { AMPLITUDE_LAWS } from '../../estimate/types.ts';
import { RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import type { Path } from '../../model/path/path.ts';
import type { Scene } from '../../simulate/simulate.ts';
import { markShownBy, parseCell, splitCells } from '../formats/cells.ts';
import { linesOf, textOf } from '../formats/text.ts';
import { printable } from '../messages.ts';
import type { InputFile } from '../options.ts';

export type PathList = Pick<Scene, 'paths' | 'waveSpeed' | 'amplitudeLaw'>;

const FIELDS = [
  'azimuthDeg',
  'elevationDeg',
  'distanceM',
  'delayNs',
  'gainRe',
  'gainIm',
  'powerDb',
  'phaseDeg',
] as const;
type Field = (typeof FIELDS)[number];
type Entry = Partial<Record<Field, unknown>>;

/** A spreadsheet's #N/A and its kin are broken data, not comments. */
const COMMENT = /^\s*(%|#(?![A-Z#]))/;

const NEEDS =
  'A path has azimuthDeg, delayNs, and either powerDb or a gain; elevationDeg, distanceM and phaseDeg may follow.';

/** 'Azimuth (°)' and 'azimuth_deg' are both azimuthDeg. */
function fieldOf(name: string): Field | undefined {
  const letters = name
    .toLowerCase()
    .replace(/°|degrees/, 'deg')
    .replace(/[^a-z]/g, '');
  return FIELDS.find((field) => field.toLowerCase() === letters);
}

/** The paths of a JSON list, a result or truth file, or a CSV table with the same names as headings. */
export function readPathList(file: InputFile): PathList {
  const text = textOf(file).trim();
  if (!/^[[{]/.test(text)) return { paths: tableEntries(file).map(([entry, where]) => pathOf(entry, where)) };
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${file.name} is not valid JSON: ${(error as Error).message}`);
  }
  const settings = z.object({ waveSpeed: z.number().optional(), amplitudeLaw: z.enum(AMPLITUDE_LAWS).optional() });
  const schema = z.object({ paths: z.array(z.record(z.string(), z.unknown())), settings: settings.optional() });
  const { data } = schema.safeParse(Array.isArray(value) ? { paths: value } : value);
  if (!data) throw new InputError(`${file.name} must be a list of paths, or hold one as "paths". ${NEEDS}`);
  const paths = data.paths.map((record, i) => {
    const where = `${file.name}, path ${i + 1}`;
    const gain =
      record.gain === undefined
        ? []
        : [
            ['gainRe', Object(record.gain).re ?? 'missing'],
            ['gainIm', Object(record.gain).im ?? 'missing'],
          ];
    const values = Object.values(record);
    const named = fieldsOf(
      Object.keys(record).map((key) => (key === 'gain' ? '' : key)),
      where,
    );
    return pathOf(Object.fromEntries([...named.map(([field, at]) => [field, values[at]]), ...gain]), where);
  });
  return { paths, ...data.settings };
}

/** Each known name with its place. A quantity in another unit or none is refused, as passing over it would change the path. */
function fieldsOf(names: readonly string[], where: string): [Field, number][] {
  const known = names.flatMap((name, at): [Field, number][] => {
    const field = fieldOf(name);
    return field ? [[field, at]] : [];
  });
  for (const name of names.filter((each) => !fieldOf(each) && !/std/i.test(each))) {
    const start = name
      .trim()
      .toLowerCase()
      .replace(/^zenith/, 'elevation')
      .replace(/^range/, 'distance')
      .slice(0, 2);
    const meant = FIELDS.find((field) => field.startsWith(start) && start.length === 2);
    if (meant && !known.some(([field]) => field === meant)) {
      throw new InputError(`${where}: "${printable(name)}" is not known. Is it ${meant}? Names carry their units.`);
    }
  }
  return known;
}

function tableEntries(file: InputFile): [Entry, where: string][] {
  const lines = [...linesOf(file)].filter(({ text }) => /[^\s,;"]/.test(text));
  const headings = lines.flatMap(({ text }, row) =>
    [',', ';', '\t', '|', ' '].map((delimiter) => ({
      row,
      delimiter,
      names: splitCells(text.replace(/^\s*[#%]/, ''), delimiter),
    })),
  );
  const heading = headings.find(({ names }) => names.filter(fieldOf).length > 1);
  if (!heading) throw new InputError(`${file.name} has no row of headings that name a path's values. ${NEEDS}`);
  const { row, delimiter, names } = heading;
  const fields = fieldsOf(names, file.name);
  const rows = lines
    .slice(row + 1)
    .filter(({ text }) => !COMMENT.test(text))
    .map(({ text, number }) => ({ number, cells: splitCells(text, delimiter) }));
  const shown = rows.flatMap(({ cells }) => fields.map(([, at]) => markShownBy(cells[at] ?? '')));
  const mark = shown.includes(',')
    ? shown.includes('.')
      ? 'both'
      : ','
    : shown.includes('.') || delimiter === ','
      ? '.'
      : 'none';
  return rows.map(({ cells, number }) => {
    const where = `${file.name}, line ${number}`;
    if (cells.length > names.length)
      throw new InputError(`${where} has ${cells.length} cells under ${names.length} headings.`);
    const values = fields.map(([field, at]) => {
      const [text, cell] = [cells[at] ?? '', parseCell(cells[at] ?? '', mark)];
      if (field === 'distanceM' && /^(|null|plane)$/i.test(text)) return [field, null];
      return [field, cell && cell.im === undefined && !cell.unit ? cell.re : text];
    });
    return [Object.fromEntries(values), where];
  });
}

function pathOf(entry: Entry, where: string): Path {
  const number = (field: Field, otherwise?: number): number => {
    const value = entry[field] === undefined ? otherwise : entry[field];
    if (value === undefined) throw new InputError(`${where} lacks ${field}. ${NEEDS}`);
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw new InputError(`${where}: ${field} must be a plain number, not "${printable(String(value))}".`);
  };
  const polar = (): Path['gain'] => {
    const [size, phase] = [10 ** (number('powerDb') / 20), number('phaseDeg', 0) * RADIANS_PER_DEGREE];
    return { re: size * Math.cos(phase), im: size * Math.sin(phase) };
  };
  const plane = [undefined, null, Infinity].includes(entry.distanceM as number);
  return {
    azimuthDeg: wrapDegrees(number('azimuthDeg')),
    elevationDeg: number('elevationDeg', 0),
    distanceM: plane ? null : number('distanceM'),
    delayNs: number('delayNs'),
    gain: 'gainRe' in entry || 'gainIm' in entry ? { re: number('gainRe'), im: number('gainIm') } : polar(),
  };
}
