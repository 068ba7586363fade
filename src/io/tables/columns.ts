// What the columns of a table mean, by their headings.
import { InputError } from '../../errors.ts';
import { printable } from '../messages.ts';
import type { Column, Measured, TableFile } from '../source.ts';
import { angleScale, frequencyScale, type Scale, unitIn, wordsOf } from '../units.ts';

export type Part = 're' | 'im' | 'db' | 'mag' | 'deg' | 'rad' | 'phase';

// In order of precedence: "Phase (deg)" is in degrees, and "Log Mag (dB)" in decibels.
const PARTS: readonly (readonly [Part, RegExp])[] = [
  ['re', /^(re|real|realteil|i)$/],
  ['im', /^(im|imag|imaginary|imagin[aä]rteil|q)$/],
  ['db', /^(db|dbi|dbm|log|logmag|logm|mlog)$/],
  ['rad', /^(rad|radians?)$/],
  ['deg', /^(deg|degrees?|grad|°|ang)$/],
  ['phase', /^(phase|pha|phs|ph|angle|arg)$/],
  ['mag', /^(mag|magnitude|lin|linear|linmag|mlin|abs|amp|ampl|amplitude|betrag)$/],
];
const FILLER = /^(part|gain|value|u|v|in)$/;

const ROLES = {
  frequency: /^(f|fre[qck]\p{L}*|fréq\p{L}*|stimulus|[kmgt]?hz)( |$)|(^| )freq(uency)?( [kmgt]?hz)?$/u,
  time: /^(t|time|delay|tau|zeit)( |$)/,
  element:
    /^((element|elem|el|antenna|ant|position|pos|port|channel|ch|rx|sensor|mic)( (id|no|nr|num|number|index|idx))?|m)$/,
  index: /^(|index|idx|id|no|nr|n|k|row|point|pnt|sample|unnamed 0)$/,
  x: /^((pos|position|rx|element|coord) )?x(pos|coord)?( \p{L}+)*$/u,
  y: /^((pos|position|rx|element|coord) )?y(pos|coord)?( \p{L}+)*$/u,
  z: /^((pos|position|rx|element|coord) )?(z(pos|coord)?|height)( \p{L}+)*$/u,
  azimuth: /^(az|azim|azimuth?|phi|φ|turntable|rotation)( |$)/,
  elevation: /^(el|elev|elevation)( (deg\p{L}*|rad\p{L}*|°|angle|in)|$)/u,
  zenith: /^(zenith|theta|θ)( |$)/,
  radius: /^(r|radius|rho)( \p{L}+)*$/u,
} as const;

export type Role = keyof typeof ROLES;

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
    const words = wordsOf(column.name);
    const text = words.join(' ');
    const byValues =
      role === 'frequency' ? frequencyScale(column.unit) : role === 'index' && text === 'i' && isCounting(column.re);
    const named = ROLES[role].test(text) || byValues;
    return named && !words.some((word) => /^(re|real|im|imag|db|mag|phase)$/.test(word)) && isReal(column);
  });
  // "Angle" alone is a turntable's if it comes before the values, and a phase if it comes after them.
  const angle = table.columns.findIndex(({ name }) =>
    /^(angle|winkel)( (deg\p{L}*|rad\p{L}*|°))?$/u.test(wordsOf(name).join(' ')),
  );
  const leading =
    angle >= 0 && !table.columns.slice(0, angle).some(({ name }) => /^(db|mag)$/.test(partOf(name).part ?? ''));
  return role === 'azimuth' && fits.length === 0 && leading ? [table.columns[angle]] : fits;
}

/** A column with the unit that its cells, its heading or a title above the table states. */
export function measured(table: TableFile, column: Column, scale: Scale): Measured {
  const inTitles = table.preamble.flatMap((line) =>
    [...line.matchAll(/(?:\bin |\bunits?\W+|[([])(\p{L}+)(?=[)\]]|\W*$)/giu)].map((match) => match[1]).filter(scale),
  );
  const titled = new Set(inTitles.map(scale)).size === 1 ? inTitles[0] : undefined;
  const label = column.name ? `${table.name}: ${printable(column.name)}` : table.name;
  return { label, values: column.re, unit: column.unit ?? unitIn(column.name, scale) ?? titled };
}

/** A column of angles in degrees. Without a unit, only values that radians would not reach are taken for degrees. */
export function degreesOf({ label, values, unit }: Measured): Float64Array {
  const scale = angleScale(unit);
  if (scale) return values.map((value) => value * scale);
  if (unit === undefined && values.some((value) => Math.abs(value) > 6.3)) return values;
  if (unit === undefined && values.every((value) => Number.isInteger(value))) return values;
  throw new InputError(`${label} may be in degrees or in radians. Put deg or rad in its name, as in azimuth_deg.`);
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

/** The rows by their element numbers, if the table has been sorted by something else. */
export function inElementOrder(table: TableFile, notes: string[]): TableFile {
  const ids = [...columnsFor(table, 'element'), ...columnsFor(table, 'index')][0]?.re;
  if (!ids || isCounting(ids) || !isCounting(ids.toSorted())) return table;
  notes.push(`${table.name}: took the rows in the order of their element numbers.`);
  const order = [...ids.keys()].sort((a, b) => ids[a] - ids[b]);
  const sorted = (values: Float64Array): Float64Array => Float64Array.from(order, (row) => values[row]);
  return {
    ...table,
    columns: table.columns.map((column) => ({ ...column, re: sorted(column.re), im: column.im && sorted(column.im) })),
  };
}

/** 'S21(DB)' is the part 'db' of the trace 's21'. */
export function partOf(heading: string): { part?: Part; key: string } {
  const words = wordsOf(heading.replace(/^(re|im|db|mag|ang)(?=s\d)/i, '$1 '));
  const part = PARTS.find(([, pattern]) => words.some((word) => pattern.test(word)))?.[0];
  const rest = words.filter((word) => !FILLER.test(word) && !PARTS.some(([, pattern]) => pattern.test(word)));
  return { part, key: rest.join('') };
}
