import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { printable } from '../messages.ts';
import type { InputFile } from '../options.ts';
import type { Column, TableFile } from '../source.ts';
import { parseCell, splitCells } from './cells.ts';
import { type Dialect, detectDialect, numericCells } from './dialect.ts';
import { badCell, type Heading, isColumnNumbers, isComment, NO_VALUE, readHeading } from './heading.ts';
import { type Growing, growing, type Line, linesOf } from './text.ts';

const FOOTER = /^\W*(end|total|sum|count|mean|average|rows?|generated|exported|source|note)\b/i;
const SAMPLE = { lines: 400, characters: 2 ** 18 };
const MOST_LINES_IN_A_CELL = 20;
const DELIMITER_NAMES: Record<string, string> = {
  ',': 'commas',
  ';': 'semicolons',
  '\t': 'tabs',
  '|': 'bars',
  ' ': 'blanks',
};

interface GrowingColumn {
  /** Among a row's cells. */
  readonly place: number;
  readonly re: Growing;
  im?: Growing;
  unit?: string;
}

/**
 * Reads one table of numbers from CSV or text. Titles above it, comments, blank rows, columns of text and a footer are
 * passed over. Any other line that does not fit is an error, so that no row of data is ever lost silently.
 */
export function readTable(file: InputFile): TableFile {
  const { name } = file;
  const dialect = detectDialect(sampleOf(file));
  if (!dialect) throw new InputError(`${name} holds no table of numbers.`);
  const { delimiter, mark, numeric } = dialect;
  checkLimit('columns', numeric.length, name);
  const columns = numeric.flatMap((wanted, place): GrowingColumn[] => (wanted ? [{ place, re: growing(name) }] : []));
  const above: Line[] = [];
  let heading: Heading | undefined;
  let footer: Line | undefined;
  for (const line of recordsOf(file)) {
    const cells = isComment(line) ? undefined : splitCells(line.text, delimiter);
    if (cells?.length === 0) continue;
    if (!heading) {
      // Three numbers that count from 0 could be a position, so it takes four to make a heading.
      const numbered = cells && above.length === 0 && numeric.length > 3 && isColumnNumbers(cells);
      if (!cells || numbered || !columns.every(({ place }) => parseCell(cells[place] ?? '', '.'))) {
        checkLimit('titles', above.push(line), name);
        continue;
      }
      heading = readHeading(name, above, dialect, cells);
    }
    if (!cells) continue;
    if (isFooter(cells, dialect, footer !== undefined)) footer ??= line;
    else if (footer) {
      throw new InputError(
        `${name}, line ${footer.number}: "${printable(footer.text.trim())}" is not a row of numbers, yet more follow it. A file holds one table.`,
      );
    } else addRow(name, columns, line, cells, dialect, Math.max(numeric.length, heading.names.length));
  }
  if (!heading || columns[0].re.length() === 0) throw new InputError(`${name} holds no table of numbers.`);
  const { names, preamble } = heading;
  const others = Array.from({ length: Math.max(names.length, numeric.length) }, (_, place) => place).filter(
    (place) => !numeric[place],
  );
  return {
    kind: 'table',
    name,
    format: `text${DELIMITER_NAMES[delimiter] ? ` with ${DELIMITER_NAMES[delimiter]}` : ''}${mark === ',' ? ' (decimal commas)' : ''}`,
    columns: columns.map(
      ({ place, re, im, unit }): Column => ({ name: names[place] ?? '', unit, re: re.values(), im: im?.values() }),
    ),
    textColumns: others.map((place) => names[place] || `column ${place + 1}`),
    preamble,
  };
}

/** The lines, but a quoted cell that holds a line break stays in its row. */
function* recordsOf(file: InputFile): Generator<Line> {
  let held: Line[] = [];
  for (const line of linesOf(file)) {
    const odd = line.text.includes('"') && line.text.split('"').length % 2 === 0;
    if (held.length === 0 && !(odd && /(^|[,;\t])"[^"]*$/.test(line.text.replaceAll('""', '')))) yield line;
    else if (held.push(line) > 1 && odd) {
      yield { number: held[0].number, text: held.map(({ text }) => text).join(' ') };
      held = [];
    } else if (held.length > MOST_LINES_IN_A_CELL) yield* held.splice(0);
  }
  yield* held;
}

function sampleOf(file: InputFile): string[] {
  const sample: string[] = [];
  let characters = 0;
  for (const line of recordsOf(file)) {
    if (isComment(line)) continue;
    characters += line.text.length;
    if (sample.push(line.text) >= SAMPLE.lines || (characters > SAMPLE.characters && sample.length > 8)) break;
  }
  return sample;
}

/** A total, or words that are too few to be a row of data gone wrong. */
function isFooter(cells: readonly string[], { numeric }: Dialect, begun: boolean): boolean {
  if (FOOTER.test(cells[0])) return true;
  if (cells.some((cell) => parseCell(cell, '.'))) return false;
  return begun || (cells.length < numeric.length && !NO_VALUE.test(cells[cells.length - 1].replace(/^-+$/, '')));
}

function addRow(
  name: string,
  columns: GrowingColumn[],
  line: Line,
  cells: readonly string[],
  { mark }: Dialect,
  width: number,
): void {
  if (cells.length > width && numericCells(cells.slice(width)).length > 0) {
    throw new InputError(`${name}, line ${line.number} has ${cells.length} cells, where other rows have ${width}.`);
  }
  const rows = columns[0].re.length();
  checkLimit('values', (rows + 1) * columns.length, name);
  for (const column of columns) {
    const cell = parseCell(cells[column.place] ?? '', mark);
    if (!cell) throw badCell(name, line, cells, column.place);
    if (rows > 0 && cell.unit !== column.unit) {
      throw new InputError(`${name}, line ${line.number}: column ${column.place + 1} changes its unit. Keep to one.`);
    }
    column.unit = cell.unit;
    if (cell.im !== undefined && !column.im) {
      column.im = growing(name);
      for (let row = 0; row < rows; row++) column.im.push(0);
    }
    column.re.push(cell.re);
    column.im?.push(cell.im ?? 0);
  }
}
