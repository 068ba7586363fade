import { type DecimalMark, markShownBy, parseCell, splitCells } from './cells.ts';

/** How a table is written. */
export interface Dialect {
  /** ' ' stands for any run of blanks. */
  readonly delimiter: string;
  readonly mark: DecimalMark;
  /** Which cells of an ordinary row are numbers, up to the last one that is. */
  readonly numeric: readonly boolean[];
}

/** No line holds a line feed, so splitting at one leaves a table of one column whole. */
const NO_DELIMITER = '\n';
const DELIMITERS = ['\t', ';', '|', ',', ' ', NO_DELIMITER];

export function numericCells(cells: readonly string[]): boolean[] {
  const numeric = cells.map((cell) => parseCell(cell, '.') !== undefined);
  return numeric.slice(0, numeric.lastIndexOf(true) + 1);
}

/** Finds the dialect under which a sample of lines is most nearly all numbers; nothing if none has a number. */
export function detectDialect(sample: readonly string[]): Dialect | undefined {
  const lines = sample.filter((line) => /\d/.test(line));
  let best: { delimiter: string; score: number; rows: string[][]; numeric: boolean[] } | undefined;
  // Under the heading "channel,phase", the row 1,10 is two cells, even if more rows would pass as one decimal.
  const listsNames = /\S,\S/.test(headingIn(sample) ?? '');
  for (const delimiter of DELIMITERS) {
    if (delimiter === NO_DELIMITER && listsNames && best?.delimiter === ',') break;
    const { rows, numeric } = commonestRows(lines.map((line) => splitCells(line, delimiter)));
    // A delimiter that occurs in no row is no candidate, or "28,5" would pass as one column of a tab-separated table.
    const ending = lines.filter((line) => line.endsWith(delimiter)).length >= rows.length;
    if (delimiter !== NO_DELIMITER && !ending && !rows.some((cells) => cells.length > 1)) continue;
    const filled = rows.flat().filter(Boolean).length;
    const share = (rows.length * numeric.filter(Boolean).length) / Math.max(1, filled);
    // Tabs and semicolons seldom occur by chance, so they hold even in a table with much text.
    const score = rows.length * (share + (share > 0 && '\t;|'.includes(delimiter) ? 0.25 : 0));
    if (score > (best?.score ?? 0)) best = { delimiter, score, rows, numeric };
  }
  if (!best) return undefined;
  if (best.delimiter === ',' && isOneDecimalColumn(sample, best.rows))
    return { delimiter: NO_DELIMITER, mark: ',', numeric: [true] };
  const unproved = best.delimiter === ';' && best.rows.flat().some((cell) => /\d,\d/.test(cell)) ? ',' : 'none';
  return { delimiter: best.delimiter, mark: markIn(best.rows.flat()) ?? unproved, numeric: best.numeric };
}

/** The decimal mark that some of the cells prove; nothing if none does. */
export function markIn(cells: readonly string[]): DecimalMark | undefined {
  const marks = new Set(cells.map(markShownBy));
  return marks.has('.') ? (marks.has(',') ? 'both' : '.') : marks.has(',') ? ',' : undefined;
}

/** The rows that share the commonest pattern of numbers. Of two that are as common, the later is the data. */
function commonestRows(all: readonly string[][]): { rows: string[][]; numeric: boolean[] } {
  const groups = new Map<string, { rows: string[][]; numeric: boolean[] }>();
  let commonest = { rows: [] as string[][], numeric: [] as boolean[] };
  // A long list of settings above a short table must not outvote it, so wide rows count for more.
  const weight = ({ rows, numeric }: typeof commonest) => rows.length * numeric.filter(Boolean).length;
  for (const cells of all) {
    const numeric = numericCells(cells);
    const key = numeric.map(Number).join('');
    const group = groups.get(key) ?? { rows: [], numeric };
    groups.set(key, group);
    group.rows.push(cells);
    if (weight(group) >= weight(commonest)) commonest = group;
  }
  return commonest;
}

function headingIn(sample: readonly string[]): string | undefined {
  return sample.findLast((line) => /^\s*"?\p{L}/u.test(line));
}

/** "28,05" is two cells or one. It is one if its second half begins with a zero, or under a heading with no comma. */
function isOneDecimalColumn(sample: readonly string[], rows: readonly string[][]): boolean {
  const halves = rows.every(([a, b, c]) => /^[-+]?\d+$/.test(a) && /^\d+(e[-+]?\d+)?$/i.test(b) && c === undefined);
  if (!halves || sample.some((line) => /\d, /.test(line))) return false;
  const heading = headingIn(sample);
  return heading === undefined ? rows.some(([, b]) => /^0\d/.test(b)) : !heading.includes(',');
}
