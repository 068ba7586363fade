// The one reader of CSV and text tables: from lines to a heading and rows of cells.
import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { printable } from '../messages.ts';
import { parseCell, splitCells } from './cells.ts';
import { type Dialect, detectDialect, markIn, numericCells } from './dialect.ts';
import {
  type Heading,
  isColumnNumbers,
  isComment,
  isRule,
  isUnitRow,
  NO_VALUE,
  readHeading,
  uncommented,
  withUnits,
} from './heading.ts';
import type { Line } from './text.ts';

const FOOTER = /^\W*(end|total|sum|count|mean|average|rows?|generated|exported|source|note)\b/i;
/** How much of a file is looked at to find its dialect. */
const SAMPLE = { lines: 400, characters: 2 ** 18 };

export interface Row {
  readonly line: Line;
  /** Without the empty ones at the end. */
  readonly cells: readonly string[];
  /** The comments between this row and the one before it. */
  readonly comments?: readonly string[];
}

export interface Rows {
  readonly dialect: Dialect;
  readonly heading: Heading;
  /** How many cells a row may have. */
  readonly width: number;
  /** They are read as they are asked for, and only once. */
  readonly rows: Iterable<Row>;
}

/**
 * Finds the table in some lines; nothing if they hold none. Titles above it, comments, blank rows and a footer are
 * passed over. Any other line that does not fit is an error, so that no row of data is ever lost silently.
 *
 * A caller that knows two or more headings which its table must have gives `isRequired`. Only those columns need
 * then hold a number in every row, and the table may have no rows at all.
 */
export function openRows(
  name: string,
  all: Iterable<Line>,
  isRequired?: (heading: string) => boolean,
): Rows | undefined {
  const iterator = all[Symbol.iterator]();
  const sample = takeSample(name, iterator);
  const named = isRequired && dialectUnderNames(sample, isRequired);
  const dialect = isRequired ? named?.dialect : detectDialect(sample.filter(isPlain).map(({ text }) => text));
  if (!dialect && !isRequired && sample.filter(isPlain).length === SAMPLE.lines) {
    throw new InputError(
      `${name} holds no table of numbers in its first ${SAMPLE.lines} lines, which is the limit for titles that are not comments.`,
    );
  }
  if (!dialect) return undefined;
  const { delimiter, numeric } = dialect;
  checkLimit('columns', numeric.length, name);

  sample.reverse();
  const next = (): Line | undefined => sample.pop() ?? iterator.next().value;
  const above: Line[] = [];
  let line = next();
  for (; line; line = next()) {
    const cells = isComment(line) ? undefined : splitCells(line.text, delimiter);
    if (cells?.length === 0) continue;
    // Three numbers that count from 0 could be a position, so it takes four to make a heading.
    const numbered = cells && above.length === 0 && numeric.length > 3 && isColumnNumbers(cells);
    if (cells && !numbered && numeric.every((wanted, place) => !wanted || parseCell(cells[place] ?? '', '.'))) break;
    checkLimit('titles', above.push(line), name);
  }
  const firstRow = named?.names.map(() => '') ?? (line && splitCells(line.text, delimiter));
  if (!firstRow) return undefined;
  const heading = readHeading(name, above, dialect, firstRow);
  if (line) sample.push(line);
  const width = Math.max(numeric.length, heading.names.length);
  return { dialect, heading, width: Math.max(width, firstRow.length), rows: rowsFrom(name, next, dialect, width) };
}

/**
 * Finds a table that lists things by name, under the first row of headings that `fits`. Its cells are all left as text,
 * so that a name such as 1.10 stays as it is, and a column that the caller does not use may hold anything.
 */
export function openTextRows(
  name: string,
  all: Iterable<Line>,
  fits: (headings: readonly string[]) => boolean,
): Rows | undefined {
  const iterator = all[Symbol.iterator]();
  const sample = takeSample(name, iterator);
  const found = findNames(sample, fits);
  if (!found) return undefined;
  const { at, delimiter, mark } = found;
  checkLimit('columns', found.names.length, name);
  const below = sample.slice(at + 1).filter((line) => isPlain(line) && splitCells(line.text, delimiter).length > 0);
  const hasUnits = below.length > 0 && isUnitRow(splitCells(below[0].text, delimiter));
  const names = withUnits(found.names, hasUnits ? splitCells(below[0].text, delimiter) : []);
  const rest = below.slice(Number(hasUnits)).reverse();
  // A row has at least a name and one more cell, which tells it from a closing remark.
  const dialect = { delimiter, mark, numeric: [false, false] };
  return {
    dialect,
    heading: { names, preamble: sample.slice(0, at).map(({ text }) => text.trim()) },
    width: names.length,
    rows: rowsFrom(name, () => rest.pop() ?? iterator.next().value, dialect, names.length),
  };
}

const isPlain = (line: Line): boolean => !isComment(line) && !isRule(line);

function takeSample(name: string, lines: Iterator<Line>): Line[] {
  const sample: Line[] = [];
  let [count, characters] = [0, 0];
  while (count < SAMPLE.lines && (characters <= SAMPLE.characters || count <= 8)) {
    const { done, value: line } = lines.next();
    if (done) break;
    checkLimit('lines', sample.push(line), name);
    if (isPlain(line)) [count, characters] = [count + 1, characters + line.text.length];
  }
  return sample;
}

function dialectUnderNames(
  sample: readonly Line[],
  isRequired: (heading: string) => boolean,
): { dialect: Dialect; names: string[] } | undefined {
  const found = findNames(sample, (names) => names.filter(isRequired).length >= 2);
  if (!found) return undefined;
  const { names, delimiter, mark } = found;
  const required = names.map(isRequired);
  return { dialect: { delimiter, mark, numeric: required.slice(0, required.lastIndexOf(true) + 1) }, names };
}

/** The first line whose cells fit as headings, with its place in the sample and the marks that the table uses. */
function findNames(
  sample: readonly Line[],
  fits: (names: readonly string[]) => boolean,
): (Omit<Dialect, 'numeric'> & { names: string[]; at: number }) | undefined {
  for (const [at, line] of sample.entries()) {
    for (const delimiter of [',', ';', '\t', '|', ' ']) {
      const names = splitCells(uncommented(line), delimiter);
      if (!fits(names)) continue;
      const rows = sample.slice(at + 1).filter(isPlain);
      const cells = rows.flatMap(({ text }) => splitCells(text, delimiter));
      return { names, at, delimiter, mark: markIn(cells) ?? (delimiter === ',' ? '.' : 'none') };
    }
  }
  return undefined;
}

function* rowsFrom(name: string, next: () => Line | undefined, dialect: Dialect, width: number): Generator<Row> {
  const hasNumbers = dialect.numeric.includes(true);
  const footer: Row[] = [];
  let comments: string[] | undefined;
  for (let line = next(); line; line = next()) {
    if (isComment(line)) {
      comments ??= [];
      comments.push(line.text.trim());
      continue;
    }
    const cells = splitCells(line.text, dialect.delimiter);
    if (cells.length === 0) continue;
    if (isFooter(line, cells, dialect, hasNumbers && footer.length > 0))
      checkLimit('lines', footer.push({ line, cells }), name);
    else if (hasNumbers && footer.length > 0) {
      throw new InputError(
        `${name}, line ${footer[0].line.number}: "${printable(footer[0].line.text.trim())}" is not a row of numbers, yet more follow it. A file holds one table.`,
      );
    } else if (cells.length > width && numericCells(cells.slice(width)).length > 0) {
      throw new InputError(
        `${name}, line ${line.number} has ${cells.length} cells under ${width} headings or columns.`,
      );
    } else {
      // In a table of text, a name that stands alone is a row if more rows follow it.
      if (footer.length > 0) yield* footer.splice(0);
      yield { line, cells, comments };
      comments = undefined;
    }
  }
}

/** A total, a closing rule, or words that are too few to be a row of data gone wrong. */
function isFooter(line: Line, cells: readonly string[], { numeric }: Dialect, begun: boolean): boolean {
  // In a table of text, "row-3" or "end of hall" is a name like any other.
  if (FOOTER.test(cells[0]) && (numeric.includes(true) || cells.length === 1)) return true;
  if (cells.some((cell) => parseCell(cell, '.'))) return false;
  if (begun || (isRule(line) && !/[,;\t]/.test(line.text))) return true;
  return cells.length < numeric.length && !NO_VALUE.test(cells[cells.length - 1].replace(/^-+$/, ''));
}
