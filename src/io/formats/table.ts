import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { printable } from '../messages.ts';
import type { InputFile } from '../options.ts';
import type { Column, TableFile } from '../source.ts';
import { isTwoFaced, parseCell, splitCells } from './cells.ts';
import { type Dialect, detectDialect, numericCells } from './dialect.ts';
import { type Growing, growing, type Line, linesOf } from './text.ts';

/** A spreadsheet's #N/A and its kin are broken data, not comments. */
const COMMENT = /^\s*"?(?:#(?!N\/A|NV|[A-Z/0]+[!?]|##+[,;\t])|[%!]|\/\/)/;
const UNIT_CELL = /^[([]?([kmgt]?hz|[cmuµ]?m|in|ft|[pnuµm]?s|deg(rees?)?|rad(ians?)?|°|dbi?|u|v|-|)[)\]]?$/i;
/** What the corner above a matrix says when the rest of that row numbers its columns. */
const CORNER = /^$|^(f|t)\b|freq|time|delay|elem|angle|azim|pos|index|hz/i;
const FOOTER = /^(end|total|sum|count|mean|average|rows?|generated|exported|source|note)\b/i;
const SAMPLE = { lines: 400, characters: 2 ** 18 };
const DELIMITER_NAMES: Record<string, string> = {
  ',': 'commas',
  ';': 'semicolons',
  '\t': 'tabs',
  '|': 'bars',
  ' ': 'blanks',
};

/**
 * Reads one table of numbers from CSV or text. Titles above it, comments, blank rows, columns of text and a footer are
 * passed over. Any other line that does not fit is an error, so that no row of data is ever lost silently.
 */
export function readTable(file: InputFile): TableFile {
  const { name } = file;
  const dialect = detectDialect(sampleOf(file));
  if (!dialect) throw new InputError(`${name} holds no table of numbers.`);
  const { delimiter, mark, numeric } = dialect;
  const places = [...numeric.keys()].filter((place) => numeric[place]);
  const columns = places.map((): { re: Growing; im?: Growing; unit?: string } => ({ re: growing(name) }));
  const above: Line[] = [];
  let heading: { names: string[]; preamble: string[] } | undefined;
  let footer: Line | undefined;
  let rows = 0;
  for (const line of linesOf(file)) {
    const cells = COMMENT.test(line.text) ? undefined : splitCells(line.text, delimiter);
    if (cells?.length === 0) continue;
    if (!heading) {
      if (
        !cells ||
        !places.every((place) => parseCell(cells[place] ?? '', '.')) ||
        isColumnNumbers(cells, above, dialect)
      ) {
        checkLimit('variables', above.push(line), `The heading of ${name}`);
        continue;
      }
      heading = readHeading(name, above, dialect, cells);
    }
    if (!cells) continue;
    if (footer && !numericCells(cells).includes(true)) continue;
    if (FOOTER.test(cells[0]) || !numericCells(cells.slice(0, places[0] + 3)).includes(true)) {
      if (!isData(cells, dialect)) {
        footer ??= line;
        continue;
      }
    }
    if (footer) {
      throw new InputError(
        `${name}, line ${footer.number}: "${printable(footer.text.trim())}" is not a row of numbers, yet more follow it. A file holds one table.`,
      );
    }
    checkWidth(name, line, cells, Math.max(numeric.length, heading.names.length));
    checkLimit('values', (rows + 1) * places.length, name);
    for (let i = 0; i < places.length; i++) {
      const [cell, column] = [parseCell(cells[places[i]] ?? '', mark), columns[i]];
      if (!cell) throw badCell(name, line, cells, places[i]);
      if (rows > 0 && cell.unit !== column.unit) {
        throw new InputError(`${name}, line ${line.number}: column ${places[i] + 1} changes its unit. Keep to one.`);
      }
      column.unit = cell.unit;
      if (cell.im !== undefined && !column.im) {
        column.im = growing(name);
        for (let row = 0; row < rows; row++) column.im.push(0);
      }
      column.re.push(cell.re);
      column.im?.push(cell.im ?? 0);
    }
    rows++;
  }
  if (!heading || rows === 0) throw new InputError(`${name} holds no table of numbers.`);
  const { names, preamble } = heading;
  return {
    kind: 'table',
    name,
    format: `text${DELIMITER_NAMES[delimiter] ? ` with ${DELIMITER_NAMES[delimiter]}` : ''}${mark === ',' ? ' (decimal commas)' : ''}`,
    columns: columns.map(
      ({ re, im, unit }, i): Column => ({ name: names[places[i]] ?? '', unit, re: re.values(), im: im?.values() }),
    ),
    textColumns: Array.from({ length: Math.max(names.length, numeric.length) }, (_, place) =>
      numeric[place] ? '' : (names[place] ?? ''),
    ).filter(Boolean),
    preamble,
  };
}

function sampleOf(file: InputFile): string[] {
  const sample: string[] = [];
  let characters = 0;
  for (const { text } of linesOf(file)) {
    if (COMMENT.test(text)) continue;
    characters += text.length;
    if (sample.push(text) >= SAMPLE.lines || (characters > SAMPLE.characters && sample.length > 8)) break;
  }
  return sample;
}

/** Whether a row that looks like a footer is data after all: one with its own label, or one of error values. */
function isData(cells: readonly string[], { numeric }: Dialect): boolean {
  if (/^(#|n\/?a$|null$|-+$)/i.test(cells[numeric.indexOf(true)] ?? '') && cells.length >= numeric.length) return true;
  return !FOOTER.test(cells[0]) && numericCells(cells).includes(true);
}

/** pandas heads unnamed columns with 0, 1, 2 ... Three of them could be a position, so it takes four. */
function isColumnNumbers(cells: readonly string[], above: readonly Line[], { numeric }: Dialect): boolean {
  return above.length === 0 && numeric.length > 3 && cells.every((cell, place) => cell === String(place));
}

function checkWidth(name: string, line: Line, cells: readonly string[], width: number): void {
  if (cells.length > width && numericCells(cells.slice(width)).length > 0) {
    throw new InputError(`${name}, line ${line.number} has ${cells.length} cells, where other rows have ${width}.`);
  }
}

function badCell(name: string, line: Line, cells: readonly string[], place: number): InputError {
  const [where, text] = [`${name}, line ${line.number}`, cells[place]];
  if (text === undefined) return new InputError(`${where} ends before column ${place + 1}. Is the file cut off?`);
  if (text === '') return new InputError(`${where}: column ${place + 1} is empty.`);
  if (!isTwoFaced(text))
    return new InputError(`${where}: "${printable(text)}" in column ${place + 1} is not a number.`);
  return new InputError(
    `${where}: "${text}" may be a decimal or hold a thousands mark. Save the numbers with decimal points and no grouping.`,
  );
}

/** The columns' names among the lines above the first row of data, and the titles that remain. */
function readHeading(
  name: string,
  above: readonly Line[],
  { delimiter, numeric }: Dialect,
  firstRow: readonly string[],
): { names: string[]; preamble: string[] } {
  const split = ({ text }: Line): string[] => {
    const bare = text.replace(/^\s*(?:[#%!]+|\/\/)(?![,;\t])/, '');
    const cells = splitCells(bare, delimiter);
    // np.savetxt takes its header as free text, which often has another delimiter than the data.
    const others = bare === text ? [] : [',', ' '].map((other) => splitCells(bare, other));
    return [cells, ...others].find(({ length }) => length === firstRow.length) ?? cells;
  };
  const isNames = (line: Line): boolean => {
    const cells = split(line);
    const numbers = numericCells(cells).filter(Boolean).length;
    if (cells.length < numeric.length || (COMMENT.test(line.text) && cells.length !== firstRow.length)) return false;
    if (delimiter === ' ' && cells.length !== firstRow.length) return false;
    return numbers === 0 || (numbers > 1 && CORNER.test(cells[0])) || cells.every((cell, i) => cell === String(i));
  };
  const plain = above.filter(({ text }) => !COMMENT.test(text));
  const candidates = plain.length > 0 && isNames(plain[plain.length - 1]) ? plain : above;
  const [before, last] = [candidates.at(-2), candidates.at(-1)];
  const found = last && isNames(last) ? last : undefined;
  let names = found ? split(found) : [];
  let used = [found];
  if (before && found && isNames(before) && names.every((cell) => UNIT_CELL.test(cell))) {
    const units = names;
    names = split(before).map((cell, i) => (units[i] ? `${cell} (${units[i].replace(/[()[\]]/g, '')})` : cell));
    used = [before, found];
  }
  // A row of data with a fault in it must not pass for a title.
  for (const line of plain.slice(Math.max(0, plain.indexOf(found as Line)))) {
    const cells = splitCells(line.text, delimiter);
    const numbers = numericCells(cells);
    const broken = numeric.findIndex((wanted, place) => wanted && !numbers[place]);
    const dataLike = numbers[0] || (cells.length >= numeric.length && numbers.includes(true) && numeric.length > 2);
    if (line !== found && dataLike) throw badCell(name, line, cells, broken);
  }
  if (!found) {
    const place = firstRow.findIndex((cell, i) => !numeric[i] && /^[-+(]?[.,]?\d/.test(cell));
    if (place >= 0) {
      throw new InputError(
        `${name}: column ${place + 1} holds "${printable(firstRow[place])}", which is not a number. Give the columns headings if it is not data.`,
      );
    }
  }
  return { names, preamble: above.filter((line) => !used.includes(line)).map(({ text }) => text.trim()) };
}
