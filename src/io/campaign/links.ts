// The table of each sounding's distance and line-of-sight label.
import type { Link } from '../../analysis/campaign/types.ts';
import { InputError } from '../../errors.ts';
import { recordsOf } from '../formats/blocks.ts';
import { parseCell } from '../formats/cells.ts';
import { badCell } from '../formats/heading.ts';
import { openRows, openTextRows } from '../formats/rows.ts';
import { listed, printable } from '../messages.ts';
import type { InputFile } from '../options.ts';
import { lengthScale, unitIn, wordsOf } from '../units.ts';

export interface LinkRow extends Link {
  /** A sounding's name or its input's path, or the end of either. */
  readonly name: string;
  /** Undefined where the row holds for all the snapshots of its input. */
  readonly snapshot?: number;
}

interface Column {
  readonly name: string;
  /** Among a row's cells. */
  readonly place: number;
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

/** How people and programs leave a cell without a value. */
const NO_VALUE = /^(|-+|\?|nan|#?n\/?a)$/i;

const EXAMPLE = 'It needs the headings name, distance (m) and, if you have the labels, los.';

type Role = keyof typeof HEADINGS;

const wordsIn = (heading: string): string => wordsOf(heading.replace(/LoS/g, 'LOS')).join(' ');
const hasRole = (headings: readonly string[], role: Role): boolean =>
  headings.some((heading) => HEADINGS[role].some((pattern) => pattern.test(wordsIn(heading))));

/** `note` hears what was assumed, and which columns were not used. */
export function readLinks(file: InputFile, note: (text: string) => void = () => {}): LinkRow[] {
  const table =
    openTextRows(file.name, recordsOf(file), (names) => hasRole(names, 'name') && hasRole(names, 'distance')) ??
    openRows(file.name, recordsOf(file));
  const names = table?.heading.names ?? [];
  const isSummary = names.includes('powerExtraction');
  const columns = columnsOf(names, isSummary);
  const [name, distance, condition, snapshot] = (['name', 'distance', 'condition', 'snapshot'] as const).map((role) =>
    columnFor(role, columns, file.name),
  );
  if (!table || !name || !distance) {
    const has = isSummary
      ? ": a summary's own distanceM is that of the strongest path's source"
      : `; it has ${listed(names.filter(Boolean)) || 'no headings'}`;
    throw new InputError(`${file.name} has no column of ${name ? 'distances' : 'names'}${has}. ${EXAMPLE}`);
  }
  const unused = columns.filter((column) => ![name, distance, condition, snapshot].includes(column));
  if (unused.length > 0) note(`Not used in ${file.name}: ${listed(unused.map((column) => column.name))}.`);

  // A summary also lists the soundings that failed or are pending, which need no distance.
  const status = isSummary ? names.indexOf('status') : -1;
  const rows = [...table.rows].filter(({ cells }) => status < 0 || cells[status] === 'done' || cells[distance.place]);
  const lengths = rows.map(({ line, cells }) => {
    const text = cells[distance.place] ?? '';
    if (NO_VALUE.test(text.trim())) return undefined;
    const cell = parseCell(text, table.dialect.mark);
    if (!cell || cell.im !== undefined) throw badCell(file.name, line, cells, distance.place, names);
    return cell;
  });
  const units = [...new Set(lengths.flatMap((cell) => (cell ? [cell.unit] : [])))];
  if (units.length > 1)
    throw new InputError(`${file.name}: ${printable(distance.name)} changes its unit. Keep to one.`);
  const metres = metresPerUnit(distance.name, units[0], file.name, note);

  return rows.map(({ cells }, row) => {
    const textIn = (column?: Column): string => cells[column?.place ?? -1] ?? '';
    const where = `${file.name}, row ${printable(textIn(name))}`;
    const length = lengths[row];
    const distanceM = length && metres * length.re;
    if (distanceM !== undefined && !(distanceM > 0 && Number.isFinite(distanceM))) {
      throw new InputError(`${where}: the distance must be a number above 0, not "${printable(textIn(distance))}".`);
    }
    const number = textIn(snapshot) ? Number(textIn(snapshot)) : undefined;
    if (number !== undefined && !(Number.isInteger(number) && number >= 1)) {
      throw new InputError(
        `${where}: snapshots are counted from 1, so there is no snapshot ${printable(textIn(snapshot))}.`,
      );
    }
    const label = condition && conditionIn(condition.name, textIn(condition), where);
    return { name: textIn(name), snapshot: number, distanceM, condition: label };
  });
}

function columnsOf(names: readonly string[], isSummary: boolean): Column[] {
  // In a batch's summary, the distanceM beside the angles is that of the strongest path's source, and not of the link.
  const ofSource = isSummary ? names.indexOf('distanceM', names.indexOf('elevationDeg') + 1) : -1;
  return names.flatMap((name, place) => (name && place !== ofSource ? [{ name, place }] : []));
}

function columnFor(role: Role, columns: readonly Column[], fileName: string): Column | undefined {
  for (const pattern of HEADINGS[role]) {
    const found = columns.filter(({ name }) => pattern.test(wordsIn(name)));
    if (found.length === 1) return found[0];
    if (found.length > 1) {
      throw new InputError(
        `${fileName}: ${listed(found.map(({ name }) => name))} could each be the ${role}. Keep one of them.`,
      );
    }
  }
  return undefined;
}

function metresPerUnit(
  name: string,
  inCells: string | undefined,
  fileName: string,
  note: (text: string) => void,
): number {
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

function conditionIn(name: string, text: string, where: string): Link['condition'] {
  const cell = text.toLowerCase().replace(/[-_ ]/g, '');
  if (cell === '') return undefined;
  if (/^(los|lineofsight)$/.test(cell)) return 'los';
  if (/^([no]los|nonlos|nonlineofsight|obstructed|blocked)$/.test(cell)) return 'nlos';
  // Yes and no mean something only under a heading that asks one question.
  const heading = name.toLowerCase();
  const [asksClear, asksBlocked] = [/(?<!n)los|sight/.test(heading), /nlos|obstructed/.test(heading)];
  const answer = /^(1|y|yes|true)$/.test(cell) ? true : /^(0|n|no|false)$/.test(cell) ? false : undefined;
  if (answer !== undefined && asksClear !== asksBlocked) return answer === asksClear ? 'los' : 'nlos';
  throw new InputError(`${where}: "${printable(text)}" under ${printable(name)} must be LOS or NLOS, or empty.`);
}
