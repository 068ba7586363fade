// The paths that `simulate` takes, from JSON or from a table.
import { z } from 'zod';
import { InputError } from '../../errors.ts';
import { AMPLITUDE_LAWS } from '../../estimate/types.ts';
import { RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import type { Path } from '../../model/path/path.ts';
import type { Scene } from '../../simulate/simulate.ts';
import { recordsOf } from '../formats/blocks.ts';
import { parseCell } from '../formats/cells.ts';
import { openRows } from '../formats/rows.ts';
import { textOf } from '../formats/text.ts';
import { listed, printable } from '../messages.ts';
import type { InputFile } from '../options.ts';
import { FAULTS } from '../results/faults-schema.ts';
import { type Field, fieldsOf, isRequired } from './path-fields.ts';

export type PathList = Pick<Scene, 'paths' | 'waveSpeed' | 'amplitudeLaw' | 'faults'>;

type Entry = Partial<Record<Field, unknown>>;

const NEEDS =
  'A path has azimuthDeg, delayNs, and either powerDb or a gain; elevationDeg, distanceM and phaseDeg may follow.';

const SETTINGS = z.object({
  waveSpeed: z.number().optional(),
  amplitudeLaw: z.enum(AMPLITUDE_LAWS).optional(),
  faults: z.unknown().optional(),
  fittedFaults: z.unknown().optional(),
});

/** What a path has in JSON only. */
const ALONG_ARRAY = z.object({ visibility: z.array(z.number()).nullish(), normalCosine: z.number().optional() });

/**
 * The paths of a JSON list, a result or truth file, or a CSV table with the same names as headings. A truth file also
 * gives its sounder's faults. A result does not, since its paths are the channel without them.
 */
export function readPathList(file: InputFile, note?: (text: string) => void): PathList {
  const text = textOf(file).trim();
  if (!/^[[{]/.test(text)) return { paths: tableEntries(file, note).map(([entry, where]) => pathOf(entry, where)) };
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${file.name} is not valid JSON: ${(error as Error).message}`);
  }
  const schema = z.object({
    kind: z.unknown().optional(),
    paths: z.array(z.record(z.string(), z.unknown())),
    settings: SETTINGS.optional(),
  });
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
    const names = Object.keys(record).map((key) => (key === 'gain' ? '' : key));
    const named = fieldsOf(names, where);
    const alongArray = ALONG_ARRAY.safeParse(record).data;
    if (!alongArray) {
      throw new InputError(`${where}: visibility is null or a list of numbers, and normalCosine is a number.`);
    }
    const path = pathOf(
      Object.fromEntries([
        ...named.map(({ field, place, convert }) => [
          field,
          typeof values[place] === 'number' ? convert(values[place]) : values[place],
        ]),
        ...gain,
      ]),
      where,
    );
    return { ...path, ...alongArray };
  });
  const { faults, fittedFaults, ...model } = data.settings ?? {};
  if (data.kind !== 'truth' || !faults) {
    if (fittedFaults ?? faults) note?.(`${file.name}: took the paths, and left out the sounder's faults.`);
    return { paths, ...model };
  }
  const parsed = FAULTS.safeParse(faults);
  if (!parsed.success) throw new InputError(`${file.name}: "settings.faults" does not describe a sounder's faults.`);
  return { paths, ...model, faults: parsed.data };
}

function tableEntries(file: InputFile, note?: (text: string) => void): [Entry, where: string][] {
  const table = openRows(file.name, recordsOf(file), isRequired);
  if (!table) throw new InputError(`${file.name} has no row of headings that name a path's values. ${NEEDS}`);
  const { names } = table.heading;
  const fields = fieldsOf(names, file.name);
  const unused = names.filter((name, at) => name && !fields.some(({ place }) => place === at));
  if (unused.length > 0) note?.(`${file.name}: did not use ${listed(unused)}.`);
  return Array.from(table.rows, ({ cells, line }) => {
    const values = fields.map(({ field, place, convert }) => {
      const text = cells[place] ?? '';
      const cell = parseCell(text, table.dialect.mark);
      if (field === 'distanceM' && /^(|null|plane)$/i.test(text)) return [field, null];
      return [field, cell && cell.im === undefined && !cell.unit ? convert(cell.re) : text];
    });
    return [Object.fromEntries(values), `${file.name}, line ${line.number}`];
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
