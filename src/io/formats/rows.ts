// The one reader of CSV and text tables: from lines to a heading and rows of cells.
import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { printable } from '../messages.ts';
import { parseCell, splitCells } from './cells.ts';
import { type Dialect, detectDialect, markIn, numericCells } from './dialect.ts';
import { type Heading, isColumnNumbers, isComment, isRule, NO_VALUE, readHeading, uncommented } from './heading.ts';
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

const isPlain = (line: Line): boolean => !isComment(line) && !isRule(line);

function takeSample(name: string, lines: Iterator<Line>): Line[] {
  const sample: Line[] = [];
  let [count, characters] = [0, 0];
  while (count < SAMPLE.lines && (characters <= SAMPLE.characters || count <= 8)) {
    const { done, value: line } = lines.next();
    if (done) break;
    checkLimit('length', sample.push(line), name);
    if (isPlain(line)) [count, characters] = [count + 1, characters + line.text.length];
  }
  return sample;
}

function dialectUnderNames(
  sample: readonly Line[],
  isRequired: (heading: string) => boolean,
): { dialect: Dialect; names: string[] } | undefined {
  for (const [at, line] of sample.entries()) {
    for (const delimiter of [',', ';', '\t', '|', ' ']) {
      const names = splitCells(uncommented(line), delimiter);
      const required = names.map(isRequired);
      if (required.filter(Boolean).length < 2) continue;
      const rows = sample.slice(at + 1).filter(isPlain);
      const cells = rows.flatMap(({ text }) => splitCells(text, delimiter));
      const mark = markIn(cells) ?? (delimiter === ',' ? '.' : 'none');
      return { dialect: { delimiter, mark, numeric: required.slice(0, required.lastIndexOf(true) + 1) }, names };
    }
  }
  return undefined;
}

function* rowsFrom(name: string, next: () => Line | undefined, dialect: Dialect, width: number): Generator<Row> {
  let footer: Line | undefined;
  let comments: string[] | undefined;
  for (let line = next(); line; line = next()) {
    if (isComment(line)) {
      comments ??= [];
      comments.push(line.text.trim());
      continue;
    }
    const cells = splitCells(line.text, dialect.delimiter);
    if (cells.length === 0) continue;
    if (isFooter(line, cells, dialect, footer !== undefined)) footer ??= line;
    else if (footer) {
      throw new InputError(
        `${name}, line ${footer.number}: "${printable(footer.text.trim())}" is not a row of numbers, yet more follow it. A file holds one table.`,
      );
    } else if (cells.length > width && numericCells(cells.slice(width)).length > 0) {
      throw new InputError(
        `${name}, line ${line.number} has ${cells.length} cells under ${width} headings or columns.`,
      );
    } else {
      yield { line, cells, comments };
      comments = undefined;
    }
  }
}

/** A total, a closing rule, or words that are too few to be a row of data gone wrong. */
function isFooter(line: Line, cells: readonly string[], { numeric }: Dialect, begun: boolean): boolean {
  if (FOOTER.test(cells[0])) return true;
  if (cells.some((cell) => parseCell(cell, '.'))) return false;
  if (begun || (isRule(line) && !/[,;\t]/.test(line.text))) return true;
  return cells.length < numeric.length && !NO_VALUE.test(cells[cells.length - 1].replace(/^-+$/, ''));
}
