// The lines above a table: titles, comments, the columns' names and their units.
import { InputError } from '../../errors.ts';
import { printable } from '../messages.ts';
import { isTwoFaced, parseCell, splitCells } from './cells.ts';
import { type Dialect, numericCells } from './dialect.ts';
import type { Line } from './text.ts';

/** What spreadsheets and scripts write in place of a number. */
export const NO_VALUE = /^(#(N\/A|NV|[A-Z/0]+[!?]|##+)|n\/?a|null|none|-+)$/i;

const COMMENT = /^\s*"?(?:#(?!N\/A|NV\b|[A-Z/0]+[!?]|##+[,;\t])|[%!]|\/\/)/;
const UNIT_CELL = /^[([]?([kmgt]?hz|[cmuµ]?m|in|ft|[pnuµm]?s|deg(rees?)?|rad(ians?)?|°|dbi?|u|v|-|)[)\]]?$/i;
/** What the corner above a matrix says when the rest of that row labels its columns with numbers. */
const CORNER = /^(f|t)\b|freq|time|delay|elem|angle|azim|pos|index|hz/i;

export function isComment({ text }: Line): boolean {
  return COMMENT.test(text);
}

export function badCell(name: string, line: Line, cells: readonly string[], place: number): InputError {
  const [where, text] = [`${name}, line ${line.number}`, cells[place]];
  if (text === undefined) return new InputError(`${where} ends before column ${place + 1}. Is the file cut off?`);
  if (text === '') return new InputError(`${where}: column ${place + 1} is empty.`);
  if (!isTwoFaced(text))
    return new InputError(`${where}: "${printable(text)}" in column ${place + 1} is not a number.`);
  return new InputError(
    `${where}: "${text}" may be a decimal or hold a thousands mark. Save the numbers with decimal points and no grouping.`,
  );
}

/** pandas heads unnamed columns with 0, 1, 2 ... */
export function isColumnNumbers(cells: readonly string[]): boolean {
  return cells.every((cell, place) => cell === String(place));
}

/** The line's cells, if they can be the names of the columns of `firstRow`. */
function namesIn(line: Line, { delimiter, numeric }: Dialect, firstRow: readonly string[]): string[] | undefined {
  const bare = line.text.replace(/^\s*(?:[#%!]+|\/\/)(?![,;\t])(\s*(DATA|columns:) )?/i, '');
  // np.savetxt takes its header as free text, which often has another delimiter than the data.
  const ways = (isComment(line) ? [delimiter, ',', ' '] : [delimiter]).map((each) => splitCells(bare, each));
  const loose = !isComment(line) && delimiter !== ' ' && ways[0].length >= numeric.length;
  const cells = ways.find(({ length }) => length === firstRow.length) ?? (loose ? ways[0] : undefined);
  if (!cells || NO_VALUE.test(line.text.trim()) || cells.every((cell) => NO_VALUE.test(cell) && cell !== '-'))
    return undefined;
  const numbers = cells.flatMap((cell) => parseCell(cell, '.') ?? []);
  if (numbers.length === 0 || isColumnNumbers(cells)) return cells;
  if (numbers.length < 2 || numbers.some(({ im }) => im !== undefined)) return undefined;
  // Under an empty corner, real numbers could be a row of data that lacks its first cell.
  const unlikeData = firstRow.some((cell) => parseCell(cell, '.')?.im !== undefined) || isColumnNumbers(cells.slice(1));
  return CORNER.test(cells[0]) || (cells[0] === '' && unlikeData) ? cells : undefined;
}

export interface Heading {
  /** Empty if the table has none. */
  readonly names: readonly string[];
  readonly preamble: readonly string[];
}

export function readHeading(
  name: string,
  above: readonly Line[],
  dialect: Dialect,
  firstRow: readonly string[],
): Heading {
  const namesOf = (line?: Line): string[] | undefined => line && namesIn(line, dialect, firstRow);
  const plain = above.filter((line) => !isComment(line));
  // Names stand just above the data, but a FieldFox keeps them in a comment further up.
  const found = [plain.at(-1), above.at(-1), above.find(({ text }) => /^! DATA Freq/.test(text))].find(namesOf);
  const before = found && above[above.indexOf(found) - 1];
  const [lower = [], upper] = [namesOf(found), namesOf(before)];
  const twoRows = upper && lower.every((cell) => UNIT_CELL.test(cell));
  const unitOf = (cell = ''): string => cell.replace(/[-()[\]]/g, '');
  const names = twoRows ? upper.map((cell, i) => (unitOf(lower[i]) ? `${cell} (${unitOf(lower[i])})` : cell)) : lower;

  checkTitles(name, found ? plain.filter(({ number }) => number > found.number) : plain, dialect, firstRow);
  const stray = found ? -1 : firstRow.findIndex((cell, i) => !dialect.numeric[i] && /^[-+(]?[.,]?\d/.test(cell));
  if (stray >= 0) {
    throw new InputError(
      `${name}: column ${stray + 1} begins with "${printable(firstRow[stray])}" but does not hold a number in each row. If it is not data, give the columns headings.`,
    );
  }
  const titles = above.filter((line) => line !== found && !(twoRows && line === before));
  return { names, preamble: titles.map(({ text }) => text.trim()) };
}

/** A row of data with a fault in it must not pass for a title. */
function checkTitles(name: string, titles: readonly Line[], dialect: Dialect, firstRow: readonly string[]): void {
  const { delimiter, numeric } = dialect;
  titles.forEach((line, i) => {
    const cells = splitCells(line.text, delimiter);
    const numbers = numericCells(cells);
    const broken = numeric.findIndex((wanted, place) => wanted && !numbers[place]);
    const underNames = i > 0 && namesIn(titles[i - 1], dialect, firstRow) !== undefined;
    const rowLike = numbers.includes(true) && (numeric.length > 2 || cells[0] === '' || underNames);
    if (numbers[0] || (cells.length >= numeric.length && (rowLike || NO_VALUE.test(cells[broken])))) {
      throw badCell(name, line, cells, broken);
    }
  });
}
