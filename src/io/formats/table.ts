// A text table as columns of numbers and columns of text.
import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import type { InputFile } from '../options.ts';
import type { Column, TableFile } from '../source.ts';
import { blocksOf, joinBlocks } from './blocks.ts';
import { parseCell } from './cells.ts';
import { badCell } from './heading.ts';
import { openRows, type Row, type Rows } from './rows.ts';
import { type Growing, growing, type Line } from './text.ts';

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

export function readTable(file: InputFile): TableFile {
  return joinBlocks(Array.from(blocksOf(file), (lines) => readBlock(file.name, lines)));
}

function readBlock(name: string, lines: Iterable<Line>): TableFile {
  const table = openRows(name, lines);
  if (!table) throw new InputError(`${name} holds no table of numbers.`);
  const { delimiter, mark, numeric } = table.dialect;
  const { names, preamble } = table.heading;
  const columns = numeric.flatMap((wanted, place): GrowingColumn[] => (wanted ? [{ place, re: growing(name) }] : []));
  const texts = range(table.width).flatMap((place) => (numeric[place] ? [] : [{ place, cells: [] as string[] }]));
  const sections: (readonly string[])[] = [];
  for (const row of table.rows) {
    checkLimit('values', (columns[0].re.length() + 1) * table.width, name);
    addRow(name, columns, row, table);
    for (const { place, cells } of texts) cells.push(row.cells[place] ?? '');
    if (row.comments) sections.push(row.comments);
  }
  if (columns[0].re.length() === 0) throw new InputError(`${name} holds no table of numbers.`);
  return {
    kind: 'table',
    name,
    format: `text${DELIMITER_NAMES[delimiter] ? ` with ${DELIMITER_NAMES[delimiter]}` : ''}${mark === ',' ? ' (decimal commas)' : ''}`,
    columns: columns.map(
      ({ place, re, im, unit }): Column => ({ name: names[place] ?? '', unit, re: re.values(), im: im?.values() }),
    ),
    textColumns: texts
      .filter(({ place, cells }) => names[place] || cells.some(Boolean))
      .map(({ place, cells }) => ({ name: names[place] || `column ${place + 1}`, cells })),
    preamble,
    sectionTitles: sectionTitlesOf(preamble, sections),
    alternatives: preamble.some((line) => /^(BEGIN\b|!\s*IF.BANDWIDTH)/i.test(line)),
  };
}

/** The first section's title is the last of the lines above the table. Only lines with a number can be labels. */
function sectionTitlesOf(preamble: readonly string[], later: readonly (readonly string[])[]): string[] | undefined {
  const titles = [preamble, ...later].map((lines) => lines.filter((line) => /\d/.test(line)));
  const count = titles[1]?.length;
  return count ? titles.map((lines) => lines.slice(-count).join(' ').replace(/^\W+/, '')) : undefined;
}

function addRow(name: string, columns: GrowingColumn[], { line, cells }: Row, { dialect, heading }: Rows): void {
  const rows = columns[0].re.length();
  for (const column of columns) {
    const cell = parseCell(cells[column.place] ?? '', dialect.mark);
    if (!cell) throw badCell(name, line, cells, column.place, heading.names);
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
