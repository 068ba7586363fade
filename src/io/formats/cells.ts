/** What a cell of a table holds, if it is a number. */
export interface Cell {
  readonly re: number;
  readonly im?: number;
  readonly unit?: string;
}

/** The decimal mark, which decides what 1,234 and 1.234 mean. With 'both' or 'none', the file does not tell. */
export type DecimalMark = '.' | ',' | 'both' | 'none';

const DIGITS = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?`;
const SIZE = `(?:${DIGITS}|nan|inf(?:inity)?)`;
const ORDINARY = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const ORDINARY_COMPLEX = /^\(?(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)([-+]\d+(?:\.\d+)?(?:e[-+]\d+)?)[ij]\)?$/;
const REAL = new RegExp(`^[-+]?${SIZE}$`, 'i');
/** a+bi, a+bj, a+b*I, a+jb and Julia's a+bim, or the imaginary part alone. Older NumPy writes a+-bj. */
const COMPLEX = new RegExp(
  String.raw`^(?:([-+]?${SIZE})(?=[-+]))?\+?([-+]?)(?:(${SIZE})\*?(?:[ij]|im)|(?<=[-+])[ij]\*?(${DIGITS})?)$`,
  'i',
);
const WITH_UNIT = /^(.*\d) ?([kmgt]?hz|[cmuµ]?m|[pnuµm]?s|deg|rad|°|db)$/i;
const GROUPED = /^([-+]?[1-9]\d{0,2}([ '.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const MOST_CHARACTERS = 200;

/** A number as programs write it, with Fortran's D exponent, NaN and Inf. */
export function plainNumber(text: string): number | undefined {
  if (ORDINARY.test(text)) return Number(text);
  if (!REAL.test(text)) return undefined;
  if (/inf/i.test(text)) return text[0] === '-' ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  return Number(text.replace(/d/i, 'e'));
}

/** Whether the cell could be a whole number with a thousands mark as well as a decimal. */
export function isTwoFaced(text: string): boolean {
  return /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
}

/** The decimal mark that one cell proves, if it proves any. */
export function markShownBy(text: string): '.' | ',' | undefined {
  if (isTwoFaced(text) || !/[.,]/.test(text) || !parseCell(text, '.')) return undefined;
  const [, , group, fraction] = GROUPED.exec(text) ?? [];
  if (group === '.') return ',';
  if (group === ',') return '.';
  return group && !fraction ? undefined : text.includes(',') ? ',' : '.';
}

/** Reads a trimmed cell. It gives nothing for text, nor for 1,234 where the mark is in doubt. */
export function parseCell(text: string, mark: DecimalMark): Cell | undefined {
  if (text.length > MOST_CHARACTERS) return undefined;
  const usual = mark === '.' || mark === 'none';
  if (usual && ORDINARY.test(text)) return { re: Number(text) };
  const [, re, im] = ORDINARY_COMPLEX.exec(text) ?? [];
  if (re) return { re: Number(re), im: Number(im) };
  if (isTwoFaced(text)) {
    if (mark === 'both' || mark === 'none') return undefined;
    return { re: Number(text.includes(mark) ? text.replace(',', '.') : text.replace(/[.,]/, '')) };
  }
  const grouped = GROUPED.exec(text);
  if (grouped) return { re: Number(`${grouped[1].replaceAll(grouped[2], '')}.${grouped[3] ?? 0}`) };
  const bare = text
    .replace(/^\((.*[ij])\)$|^'(.*)$/, '$1$2')
    .replace(/ *([-+*]) */g, '$1')
    .replaceAll(',', '.');
  const complex = COMPLEX.exec(bare);
  if (complex) {
    const size = plainNumber(complex[3] ?? complex[4] ?? '1') ?? Number.NaN;
    return { re: plainNumber(complex[1] ?? '0') ?? Number.NaN, im: complex[2] === '-' ? -size : size };
  }
  const real = plainNumber(bare);
  if (real !== undefined) return { re: real };
  const [, number, unit] = WITH_UNIT.exec(text) ?? [];
  const cell = number ? parseCell(number, mark) : undefined;
  return cell && cell.im === undefined ? { re: cell.re, unit } : undefined;
}

/** Splits a line at a delimiter, or at runs of blanks for ' '. Quotes protect delimiters; empty cells at the end go. */
export function splitCells(text: string, delimiter: string): string[] {
  let cells: string[];
  if (delimiter === ' ') {
    // "1 + 2i" is one cell, and so is a heading with its unit, "x (mm)".
    const joined = text.replace(/(?<=\d) ([-+]) +(?=[\d.])/g, '$1').replace(/(?<=[a-z]) (?=[([][a-zµ°]+[)\]])/gi, '');
    cells = (joined.match(/"[^"]*"|\S+/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, '$1').trim());
  } else if (text.includes('"')) cells = splitQuoted(text, delimiter);
  else cells = text.split(delimiter).map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function splitQuoted(text: string, delimiter: string): string[] {
  const cells: string[] = [];
  let [cell, quoted] = ['', false];
  for (let i = 0; i < text.length; i++) {
    if (text[i] === '"' && quoted && text[i + 1] === '"') cell += text[i++];
    else if (text[i] === '"') quoted = !quoted;
    else if (text[i] === delimiter && !quoted) {
      cells.push(cell.trim());
      cell = '';
    } else cell += text[i];
  }
  return [...cells, cell.trim()];
}
