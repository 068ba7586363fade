// What the columns of a table mean, by their headings.
import { InputError } from '../../errors.ts';
import { isMagnitude, meaningOf, namesRole, type Role } from '../headings.ts';
import { listed, printable } from '../messages.ts';
import type { Column, Measured, TableFile } from '../source.ts';
import { angleScale, frequencyScale, type Scale, unitIn, wordsOf } from '../units.ts';

export function isReal({ im }: Column): boolean {
  return !im || im.every((value) => value === 0);
}

export function hasHeadings({ columns }: TableFile): boolean {
  return columns.some(({ name }) => name !== '');
}

export function columnNamed({ columns }: TableFile, heading: string | undefined): Column | undefined {
  return columns.find(({ name }) => name !== '' && name.toLowerCase() === heading?.toLowerCase());
}

/** The real columns whose heading says that they play this role. */
export function columnsFor(table: TableFile, role: Role): Column[] {
  if (!hasHeadings(table)) return [];
  const fits = table.columns.filter((column) => {
    const name = column.name.trim().toLowerCase();
    // Beside an azimuth, "el" is the elevation and not the element.
    if (name === 'el' && (role === 'element' || role === 'elevation'))
      return (role === 'elevation') === columnsFor(table, 'azimuth').length > 0;
    const byValues =
      role === 'frequency' ? frequencyScale(column.unit) : role === 'index' && name === 'i' && isCounting(column.re);
    return (namesRole(column.name, role) || byValues) && isReal(column);
  });
  if (role !== 'azimuth' || fits.length > 0) return fits;
  // "Angle" alone is a turntable's if it comes before the values, and a phase if it comes after them.
  const angle = table.columns.findIndex(({ name }) =>
    /^(angle|winkel)( (deg\p{L}*|rad\p{L}*|°))?$/u.test(wordsOf(name).join(' ')),
  );
  const leading = angle >= 0 && !table.columns.slice(0, angle).some(({ name }) => isMagnitude(meaningOf(name).part));
  return leading ? [table.columns[angle]] : [];
}

/** Names the columns that played no part, but for those that number the rows. Any that is `grave` makes it a warning. */
export function noteUnused(
  table: TableFile,
  used: readonly (Column | undefined)[],
  notes: string[],
  grave: (column: Column) => boolean = () => false,
): void {
  const known = new Set(
    [...used, ...columnsFor(table, 'element'), ...columnsFor(table, 'index')].map((column) => column?.re),
  );
  const unused = table.columns.filter(({ re }) => !known.has(re));
  const names = [...unused, ...table.textColumns].map(({ name }) => name || 'a column with no heading');
  if (names.length > 0)
    notes.push(`${unused.some(grave) ? 'warning: ' : ''}${table.name}: did not use ${listed(names)}.`);
}

/** A column with the unit that its cells, its heading or a title above the table states. */
export function measured(table: TableFile, column: Column, scale: Scale): Measured {
  const inTitles = table.preamble.flatMap((line) => {
    const words = wordsOf(line);
    if (words.length > 1 && words.every((word) => word === words[0] && scale(word))) return [words[0]];
    return [...line.matchAll(/(?:\bin |\bunits?\W+|[([])(\p{L}+)(?=[)\]]|\W*$)/giu)]
      .map((match) => match[1])
      .filter(scale);
  });
  const titled = new Set(inTitles.map(scale)).size === 1 ? inTitles[0] : undefined;
  const label = column.name ? `${table.name}: ${printable(column.name)}` : table.name;
  return { label, name: column.name, values: column.re, unit: column.unit ?? unitIn(column.name, scale) ?? titled };
}

/** A column of angles in degrees. Without a unit, only values that radians would not reach are taken for degrees. */
export function degreesOf({ label, values, unit }: Measured): Float64Array {
  const scale = angleScale(unit);
  if (scale) return values.map((value) => value * scale);
  if (unit === undefined && values.some((value) => Math.abs(value) > 6.3)) return values;
  if (unit === undefined && values.every((value) => Number.isInteger(value))) return values;
  throw new InputError(`${label} may be in degrees or in radians. Put deg or rad in its name, as in azimuth_deg.`);
}

/**
 * 90 degrees less each angle down from +z. Some write theta for the elevation and most for the zenith angle, so a
 * theta is taken only if it has values that no elevation has.
 */
export function elevationsOf(zenith: Measured, notes: string[]): Float64Array {
  const degrees = degreesOf(zenith);
  const sure =
    /zenith|colatitude/i.test(zenith.name ?? '') ||
    degrees.some((angle) => Math.abs(angle) > 90.001) ||
    degrees.every((angle) => angle === 90);
  if (!sure) {
    throw new InputError(
      `${zenith.label} may be measured down from +z or up from the x-y plane. Name it elevation or zenith.`,
    );
  }
  notes.push(`${zenith.label} was taken as the angle down from +z.`);
  return degrees.map((angle) => 90 - angle);
}

export function isMonotonic(values: ArrayLike<number>): boolean {
  const sign = Math.sign(values[1] - values[0]);
  for (let i = 1; i < values.length; i++) if (!((values[i] - values[i - 1]) * sign > 0)) return false;
  return values.length > 1;
}

/** 0, 1, 2 ... or 1, 2, 3 ... */
export function isCounting(values: Float64Array): boolean {
  return (values[0] === 0 || values[0] === 1) && values.every((value, i) => value === values[0] + i);
}
