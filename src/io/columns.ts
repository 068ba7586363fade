// What the columns of a table mean, by their headings.
import { InputError } from '../errors.ts';
import { ChoiceError, listed, printable } from './messages.ts';
import type { Pairing } from './options.ts';
import type { Column, Measured, TableFile } from './source.ts';
import { joinPairs } from './tensor.ts';
import { angleScale, frequencyScale, type Scale, unitIn, wordsOf } from './units.ts';

type Part = 're' | 'im' | 'db' | 'mag' | 'deg' | 'rad' | 'phase';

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
  frequency: /^(f|fre[qck]\p{L}*|fréq\p{L}*|stimulus|[kmgt]?hz)( |$)|(^| )freq\p{L}*( |$)/u,
  time: /^(t|time|delay|tau|zeit)( |$)/,
  element:
    /^((element|elem|el|antenna|ant|position|pos|port|channel|ch|rx|sensor|mic)( (id|no|nr|num|number|index|idx))?|m)$/,
  index: /^(|index|idx|id|no|nr|n|k|row|point|sample|unnamed 0)$/,
  x: /^((pos|position|rx|element|coord) )?x( |$)/,
  y: /^((pos|position|rx|element|coord) )?y( |$)/,
  z: /^((pos|position|rx|element|coord) )?(z|height)( |$)/,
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

/** The real columns whose heading says that they play this role. */
export function columnsFor(table: TableFile, role: Role): Column[] {
  if (!hasHeadings(table)) return [];
  const fits = table.columns.filter((column) => {
    const words = wordsOf(column.name);
    const named = ROLES[role].test(words.join(' ')) || (role === 'frequency' && frequencyScale(column.unit));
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
function partOf(heading: string): { part?: Part; key: string } {
  const words = wordsOf(heading.replace(/^(re|im|db|mag|ang)(?=s\d)/i, '$1 '));
  const part = PARTS.find(([, pattern]) => words.some((word) => pattern.test(word)))?.[0];
  const rest = words.filter((word) => !FILLER.test(word) && !PARTS.some(([, pattern]) => pattern.test(word)));
  return { part, key: rest.join('') };
}

/** One complex quantity of a table. */
export interface Trace {
  /** In lower case, letters and digits only. */
  readonly key: string;
  readonly name: string;
  /** Whether the table gives no phase for it. */
  readonly phaseless: boolean;
  /** As [re, im] pairs. */
  readonly values: () => Float64Array;
}

/** Joins labelled columns into traces. `rest` holds the real columns that are no part of one. */
export function tracesOf(
  table: TableFile,
  columns: readonly Column[],
  pairs?: string,
): { traces: Trace[]; rest: Column[] } {
  const parts = columns.map((column) => ({ column, ...partOf(`${column.name} ${column.unit ?? ''}`), used: false }));
  const traces: Trace[] = [];
  parts.forEach((first, i) => {
    const { column, key, part } = first;
    const zeros = (): Float64Array => new Float64Array(column.re.length);
    if (column.im) {
      first.used = true;
      const values = () => joinPairs(column.re, column.im ?? zeros(), 'ri');
      traces.push({ key: wordsOf(column.name).join(''), name: column.name, phaseless: false, values });
    } else if (part === 're' || part === 'db' || part === 'mag') {
      const fits = (other: (typeof parts)[number] | undefined): boolean =>
        !!other &&
        !other.used &&
        !other.column.im &&
        (part === 're' ? other.part === 'im' : /^(deg|rad|phase)$/.test(other.part ?? ''));
      const beside = fits(parts[i + 1]) && [key, ''].includes(parts[i + 1].key) ? parts[i + 1] : undefined;
      const second = beside ?? parts.find((other) => other.key === key && fits(other));
      first.used = true;
      if (second) second.used = true;
      const values = (): Float64Array => {
        const size = part === 'mag' && pairs?.startsWith('db') ? 'db' : part;
        if (size === 'mag' && column.re.some((value) => value < 0)) {
          const message = `${table.name}: ${printable(column.name)} is negative in places. If it is in dB, give --pairs db-deg or db-rad.`;
          throw new ChoiceError(message, 'pairs', ['db-deg', 'db-rad']);
        }
        const unit = second?.part === 'phase' ? phaseUnit(table, second.column, size, pairs) : (second?.part ?? 'deg');
        return joinPairs(
          column.re,
          second?.column.re ?? zeros(),
          size === 're' ? 'ri' : (`${size}-${unit}` as Pairing),
        );
      };
      traces.push({ key, name: key.toUpperCase() || column.name, phaseless: !second, values });
    }
  });
  return { traces, rest: parts.filter(({ used }) => !used).map(({ column }) => column) };
}

/** Wrapped radians stay within 2 pi, and unwrapped ones never jump by more than pi. What does both is degrees. */
function phaseUnit(table: TableFile, { name, re }: Column, size: string, pairs?: string): string {
  if (pairs?.includes('-')) return pairs.slice(-3);
  if (re.every((value) => value === 0)) return 'deg';
  if (re.some((value) => Math.abs(value) > 6.3) && re.some((value, i) => Math.abs(value - re[i - 1]) > 6.3))
    return 'deg';
  const choices = [`${size}-deg`, `${size}-rad`];
  throw new ChoiceError(
    `${table.name}: ${printable(name)} may be in degrees or in radians. Give --pairs ${listed(choices, 'or')}.`,
    'pairs',
    choices,
  );
}
