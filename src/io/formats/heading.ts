// The lines above a table: titles, comments, rules of dashes, the columns' names and their units.
import { greatest } from 'd3-array';
import { InputError } from '../../errors.ts';
import { isKnownHeading } from '../headings.ts';
import { printable } from '../messages.ts';
import { isUnit } from '../units.ts';
import { isTwoFaced, parseCell, splitCells } from './cells.ts';
import { type Dialect, numericCells } from './dialect.ts';
import type { Line } from './text.ts';

/** What spreadsheets and scripts write in place of a number. */
export const NO_VALUE = /^(#(N\/A|NV|[A-Z/0]+[!?]|##+)|n\/?a|null|none|-+)$/i;

const COMMENT = /^\s*"?(?:#(?!N\/A|NV\b|[A-Z/0]+[!?]|##+[,;\t])|[%!]|\/\/)/;
/** What the corner above a matrix says when the rest of that row labels its columns with numbers. */
const CORNER = /^(f|t)\b|freq|time|delay|elem|angle|azim|pos|index|hz/i;
/** How far above the data the names of the columns are looked for. */
const MOST_LINES_BELOW_NAMES = 50;

export function isComment({ text }: Line): boolean {
  return COMMENT.test(text);
}

/** A line of dashes or the like, as it underlines headings. */
export function isRule({ text }: Line): boolean {
  return /^[-=_*~+|:#%!/\s,;"\u2014\u2500]+$/.test(text) && /[-=_*~\u2014\u2500]{2}/.test(text);
}

export function badCell(
  name: string,
  line: Line,
  cells: readonly string[],
  place: number,
  names: readonly string[] = [],
): InputError {
  const [where, text] = [`${name}, line ${line.number}`, cells[place]];
  const column = names[place] ? printable(names[place]) : `column ${place + 1}`;
  if (text === undefined) return new InputError(`${where} ends before ${column}. Is the file cut off?`);
  if (text === '') return new InputError(`${where}: ${column} is empty.`);
  if (!isTwoFaced(text)) return new InputError(`${where}: ${column} must be a plain number, not "${printable(text)}".`);
  return new InputError(
    `${where}: "${text}" may be a decimal or hold a thousands mark. Save the numbers with decimal points and no grouping.`,
  );
}

/** pandas heads unnamed columns with 0, 1, 2 ... */
export function isColumnNumbers(cells: readonly string[]): boolean {
  return cells.every((cell, place) => cell === String(place));
}

const knownIn = (cells: readonly string[]): number => cells.slice(0, 64).filter(isKnownHeading).length;
const isMostlyKnown = (cells: readonly string[]): boolean => 2 * knownIn(cells) > Math.min(64, cells.length);
const unitOf = (cell = ''): string => cell.replace(/^[-([]+|[)\]]+$/g, '').trim();

/** "mm mm deg" is a row of units, but "in mm" is a remark. */
export function isUnitRow(cells: readonly string[]): boolean {
  const remark = cells.length === 2 && /^in$/i.test(cells[0]) && !/^in$/i.test(cells[1]);
  return !remark && cells.every((cell) => /^[uv]?$/i.test(unitOf(cell)) || isUnit(unitOf(cell)));
}

/** Each name with its cell of the row of units in brackets. */
export function withUnits(names: readonly string[], units: readonly string[] = []): string[] {
  return names.map((name, i) => (unitOf(units[i]) ? `${name} (${unitOf(units[i])})` : name));
}

/** A line without the mark that makes it a comment. */
export function uncommented({ text }: Line): string {
  return text.replace(/^\s*(?:[#%!]+|\/\/)(?![,;\t])(\s*(DATA|columns:) )?/i, '');
}

/** Headings are free text, so they are often split otherwise than the data, and may hold blanks of their own. */
function otherSplits(text: string): string[][] {
  const bare = text.replace(/^[\w ]{1,30}:\s/, '').replace(/,?( all)? in (\p{L}+)\s*$/u, ' ($2)');
  return [
    ...[',', ';', '\t', ' '].map((delimiter) => splitCells(bare, delimiter)),
    splitCells(bare.replaceAll(' / ', '/'), ' '),
    splitCells(bare.trim().replace(/\s{2,}/g, '\t'), '\t'),
    splitCells(bare.replaceAll(']', ']\t'), '\t'),
  ];
}

/** The line's cells, if they can be the names of the columns of `firstRow`, or their units. */
function namesIn(line: Line, { delimiter, numeric }: Dialect, firstRow: readonly string[]): string[] | undefined {
  const text = uncommented(line);
  const fits = ({ length }: readonly string[]): boolean => length === firstRow.length;
  const usual = (isComment(line) ? [delimiter, ',', ' '] : [delimiter]).map((each) => splitCells(text, each));
  // Where cells may be empty, a row of headings may be longer than the data, and a row of units shorter.
  const ragged = delimiter !== ' ' && !isComment(line) && (usual[0].length >= numeric.length || isUnitRow(usual[0]));
  const ways = [
    ...usual.filter(fits),
    ...(ragged ? [usual[0]] : otherSplits(text).filter((cells) => fits(cells) && isMostlyKnown(cells))),
  ];
  const cells = greatest(ways, knownIn);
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
  /** With their units in brackets, where a row of units gives them. Empty if the table has no headings. */
  readonly names: readonly string[];
  readonly preamble: readonly string[];
}

/** A line above the data that has a cell for each column. */
interface Candidate {
  readonly line: Line;
  readonly cells: readonly string[];
}

/** Tells the names of the columns from the other lines above `firstRow`, the first row of numbers. */
export function readHeading(
  name: string,
  lines: readonly Line[],
  dialect: Dialect,
  firstRow: readonly string[],
): Heading {
  const above = lines.filter((line) => !isRule(line));
  const plain = above.filter((line) => !isComment(line));
  const candidates = above.flatMap((line, i): Candidate[] => {
    const near = i >= above.length - MOST_LINES_BELOW_NAMES || line === plain.at(-1) || isFieldFoxNames(line);
    const cells = near ? namesIn(line, dialect, firstRow) : undefined;
    return cells ? [{ line, cells }] : [];
  });
  const found = chooseNames(candidates, above, dialect);
  const below = found ? candidates.slice(candidates.indexOf(found) + 1) : [];
  // In a spreadsheet, a second row of words can only qualify the first, even if it holds no unit that is known.
  const isCells = ({ line }: Candidate): boolean => !isComment(line) && dialect.delimiter !== ' ';
  const units = below.find((row) => isUnitRow(row.cells) || (found && isCells(found) && isCells(row)));
  const groups = found && above[above.indexOf(found.line) - 1];
  const own = withUnits(found?.cells ?? [], units?.cells);
  const names = withGroups(own, groups ? splitCells(uncommented(groups), dialect.delimiter) : []);

  const unclaimed = plain.filter((line) => line.number > (found?.line.number ?? 0) && line !== units?.line);
  checkTitles(name, unclaimed, dialect, firstRow, names);
  const stray = found ? -1 : firstRow.findIndex((cell, i) => !dialect.numeric[i] && /^[-+(]?[.,]?\d/.test(cell));
  if (stray >= 0) {
    throw new InputError(
      `${name}: column ${stray + 1} begins with "${printable(firstRow[stray])}" but does not hold a number in each row. If it is not data, give the columns headings.`,
    );
  }
  // "Positions in mm" over three columns passes for their names, but may be a title that gives their unit.
  const taken = found && knownIn(found.cells) > 0 ? [found.line, units?.line] : [];
  return { names, preamble: above.filter((line) => !taken.includes(line)).map(({ text }) => text.trim()) };
}

/** A FieldFox analyser keeps the names in a comment, far above the data. */
function isFieldFoxNames({ text }: Line): boolean {
  return /^! DATA Freq/.test(text);
}

/**
 * The names usually stand just above the data or its row of units. But a remark with as many words as there are
 * columns may stand there too, so a line further up is taken if it reads more like headings.
 */
function chooseNames(
  candidates: readonly Candidate[],
  above: readonly Line[],
  dialect: Dialect,
): Candidate | undefined {
  const at = (line?: Line): Candidate | undefined => candidates.find((candidate) => candidate.line === line);
  const last = [above.findLast((line) => !isComment(line)), above.at(-1), above.find(isFieldFoxNames)].map(at);
  let near = last.find(Boolean);
  if (near && isUnitRow(near.cells)) near = at(above[above.indexOf(near.line) - 1]) ?? near;
  const known = near && !isUnitRow(near.cells) ? knownIn(near.cells) : 0;
  if (near && !isComment(near.line) && dialect.delimiter !== ' ' && (known > 0 || /\d/.test(near.line.text)))
    return near;
  const likely = candidates.filter(({ cells }) => !isUnitRow(cells) && isMostlyKnown(cells));
  const best = greatest(likely.toReversed(), ({ cells }) => knownIn(cells));
  return best && knownIn(best.cells) > known ? best : near;
}

/** Joins two levels of headings, as in ",ant1,,ant2," over "freq,re,im,re,im", if that tells repeated names apart. */
function withGroups(names: readonly string[], upper: readonly string[]): readonly string[] {
  const repeated = new Set<string>();
  const seen = new Set<string>();
  for (const name of names) (seen.has(name) ? repeated : seen).add(name);
  if (repeated.size === 0 || upper.length > names.length) return names;
  let group = '';
  const joined = names.map((name, i) => {
    group = upper[i] || group;
    return repeated.has(name) ? `${group} ${name}`.trim() : name;
  });
  return new Set(joined).size === names.length ? joined : names;
}

/** A row of data with a fault in it must not pass for a title. */
function checkTitles(
  name: string,
  titles: readonly Line[],
  dialect: Dialect,
  firstRow: readonly string[],
  names: readonly string[],
): void {
  const { delimiter, numeric } = dialect;
  titles.forEach((line, i) => {
    const cells = splitCells(line.text, delimiter);
    const numbers = numericCells(cells);
    const broken = numeric.findIndex((wanted, place) => wanted && !numbers[place]);
    const underNames = i > 0 ? namesIn(titles[i - 1], dialect, firstRow) !== undefined : names.length > 0;
    const rowLike = numbers.includes(true) && (numeric.length > 2 || cells[0] === '' || underNames);
    if (numbers[0] || (cells.length >= numeric.length && (rowLike || NO_VALUE.test(cells[broken])))) {
      throw badCell(name, line, cells, broken, names);
    }
  });
}
