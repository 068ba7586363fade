// The table of each sounding's distance and line-of-sight label.
import type { Link } from '../../analysis/campaign/types.ts';
import { InputError } from '../../errors.ts';
import { readTable } from '../formats/table.ts';
import { listed, printable } from '../messages.ts';
import type { InputFile } from '../options.ts';
import type { TableFile } from '../source.ts';
import { lengthScale, unitIn, wordsOf } from '../units.ts';

export interface LinkRow extends Link {
  /** A sounding's name or its input's path, or the end of either. */
  readonly name: string;
  /** Undefined where the row holds for all the snapshots of its input. */
  readonly snapshot?: number;
}

/** A column with its cells as text, whether they are numbers or not. */
interface Column {
  readonly name: string;
  readonly unit?: string;
  readonly cells: readonly string[];
  readonly values?: Float64Array;
}

/** For each column, the headings that name it, as lower-case words. An earlier pattern is preferred. */
const HEADINGS = {
  name: [
    /^(sounding( name)?|name)$/,
    /^(file ?(name)?|input|path)$/,
    /^(measurement|run|pos|position|point|location|rx|id)( (name|id|no))?$/,
  ],
  distance: [/^(?!.*\b2 d\b)((tx rx|t r|link|3 d) )?(distance|dist|d|range|separation)( 3 d)?( in)?( \p{L}+)?$/u],
  condition: [
    /^((is|has) )?(los|nlos|los nlos|line of sight|obstructed)( (flag|label|state|condition))?$/,
    /^(condition|label|state|type|scenario)$/,
  ],
  snapshot: [/^snapshot( (no|number))?$/],
} as const;

const EXAMPLE = 'It needs the headings name, distance (m) and, if you have the labels, los.';

/** `note` hears what was assumed, and which columns were not used. */
export function readLinks(file: InputFile, note: (text: string) => void = () => {}): LinkRow[] {
  const columns = columnsOf(readTable(file));
  const [name, distance, condition, snapshot] = (['name', 'distance', 'condition', 'snapshot'] as const).map((role) =>
    columnFor(role, columns, file.name),
  );
  if (!name || !distance) {
    const headings = listed(columns.map((column) => column.name).filter(Boolean));
    throw new InputError(
      `${file.name} has no column of ${name ? 'distances' : 'names'}; it has ${headings}. ${EXAMPLE}`,
    );
  }
  const unused = columns.filter((column) => ![name, distance, condition, snapshot].includes(column));
  if (unused.length > 0) note(`Not used in ${file.name}: ${listed(unused.map((column) => column.name))}.`);
  const metres = metresPerUnit(distance, file.name, note);

  return name.cells.map((cell, row) => {
    const where = `${file.name}, row ${printable(cell)}`;
    const distanceM = metres * (distance.values?.[row] ?? Number.NaN);
    if (!(distanceM > 0 && Number.isFinite(distanceM))) {
      throw new InputError(`${where}: the distance must be a number above 0, not "${printable(distance.cells[row])}".`);
    }
    const number = snapshot?.cells[row] ? Number(snapshot.cells[row]) : undefined;
    if (number !== undefined && !(Number.isInteger(number) && number >= 1)) {
      throw new InputError(
        `${where}: snapshots are counted from 1, so there is no snapshot ${printable(String(snapshot?.cells[row]))}.`,
      );
    }
    return { name: cell, snapshot: number, distanceM, condition: condition && conditionIn(condition, row, where) };
  });
}

function columnsOf({ columns, textColumns }: TableFile): Column[] {
  const all = [
    ...textColumns,
    ...columns.map(({ name, unit, re }) => ({ name, unit, values: re, cells: Array.from(re, String) })),
  ];
  // In a batch's summary, distanceM is that of the strongest path's source, and not of the link.
  const isSummary = all.some(({ name }) => name === 'powerExtraction');
  return all.filter(({ name }) => !(isSummary && name === 'distanceM'));
}

function columnFor(role: keyof typeof HEADINGS, columns: readonly Column[], fileName: string): Column | undefined {
  for (const pattern of HEADINGS[role]) {
    const found = columns.filter(({ name }) => pattern.test(wordsOf(name.replace(/LoS/g, 'LOS')).join(' ')));
    if (found.length === 1) return found[0];
    if (found.length > 1) {
      throw new InputError(
        `${fileName}: ${listed(found.map(({ name }) => name))} could each be the ${role}. Keep one of them.`,
      );
    }
  }
  return undefined;
}

function metresPerUnit({ name, unit: inCells }: Column, fileName: string, note: (text: string) => void): number {
  const scaleOf = (unit?: string): number | undefined =>
    /^(km|kilomet(er|re)s?)$/i.test(unit ?? '') ? 1000 : lengthScale(unit);
  // Any last word other than the name of the quantity is its unit, so that an unknown unit is refused.
  const last = wordsOf(name).findLast((word) => !/^(tx|rx|t|r|link|3|d|distance|dist|range|separation|in)$/.test(word));
  const unit = inCells ?? unitIn(name, scaleOf) ?? last;
  if (unit === undefined) note(`The distances in ${fileName} are taken as metres.`);
  const scale = scaleOf(unit ?? 'm');
  if (scale) return scale;
  throw new InputError(
    `${fileName}: "${printable(String(unit))}" in the heading ${printable(name)} is no unit of length. Write distance (m).`,
  );
}

function conditionIn({ name, cells }: Column, row: number, where: string): Link['condition'] {
  const cell = cells[row].toLowerCase().replace(/[-_ ]/g, '');
  if (cell === '') return undefined;
  if (/^(los|lineofsight)$/.test(cell)) return 'los';
  if (/^([no]los|nonlos|nonlineofsight|obstructed|blocked)$/.test(cell)) return 'nlos';
  // Yes and no mean something only under a heading that asks one question.
  const heading = name.toLowerCase();
  const [asksClear, asksBlocked] = [/(?<!n)los|sight/.test(heading), /nlos|obstructed/.test(heading)];
  const answer = /^(1|y|yes|true)$/.test(cell) ? true : /^(0|n|no|false)$/.test(cell) ? false : undefined;
  if (answer !== undefined && asksClear !== asksBlocked) return answer === asksClear ? 'los' : 'nlos';
  throw new InputError(`${where}: "${printable(cells[row])}" under ${printable(name)} must be LOS or NLOS, or empty.`);
}
