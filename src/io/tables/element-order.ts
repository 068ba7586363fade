// Tables with one row for each element: which column labels the rows, and the order that it gives them.
import { rank } from 'd3-array';
import { namesRole } from '../headings.ts';
import { matchLabels, orderByLabels } from '../labels.ts';
import { listed } from '../messages.ts';
import { counterIn } from '../names.ts';
import type { Column, TableFile, TextColumn } from '../source.ts';
import { columnsFor } from './columns.ts';

const DATE_OR_TIME = /\d[:/]\d|\d{4}-\d\d|\d\.\d+\.\d{2}/;

/** A column that tells the rows apart, and its cells as labels. */
interface Labelling {
  readonly column: Column | TextColumn;
  readonly labels: readonly string[];
}

/**
 * The columns of text that may label elements, the likeliest first. Any other heading, such as "cable", counts only
 * over cells that are named like elements.
 */
export function labelColumns({ textColumns }: TableFile): TextColumn[] {
  const kinds = [
    ({ name }: TextColumn) => namesRole(name, 'element'),
    ({ name }: TextColumn) => /^column \d+$|name|label|\bid\b|file|index|unnamed/i.test(name),
    ({ cells }: TextColumn) => namesRole(cells[0].replace(/\d.*/, ''), 'element'),
  ];
  const filled = textColumns.filter(({ cells }) => cells.some(Boolean) && !DATE_OR_TIME.test(cells[0]));
  return [...new Set(kinds.flatMap((kind) => filled.filter(kind)))];
}

/** A spreadsheet may name each element only in its first row. */
export function filledDown({ name, cells }: TextColumn): TextColumn {
  const filled: string[] = [];
  for (const cell of cells) filled.push(cell || (filled.at(-1) ?? ''));
  return { name, cells: filled };
}

function rowLabels(table: TableFile, notes: string[]): Labelling | undefined {
  const numbered = (column: Column): Labelling => ({
    column,
    labels: Array.from(column.re, (number) => `${column.name.replace(/\P{L}+/gu, ' ').trim() || 'row'} ${number}`),
  });
  // A script that saves a sorted table counts its rows anew, so a plain index comes last.
  const indices = columnsFor(table, 'index').map(numbered);
  const ids = indices.filter(({ column }) => /^(id|no|nr)\b/i.test(column.name));
  const elements = columnsFor(table, 'element').map(numbered);
  const texts = labelColumns(table).map((column) => ({ column, labels: column.cells }));
  const counts = ({ labels }: Labelling): boolean => counterIn(labels) !== undefined;
  const distinct = ({ labels }: Labelling): boolean => new Set(labels).size === labels.length;
  const shuffles = (each: Labelling): boolean =>
    counts(each) && counterIn(each.labels)?.some((n, i, all) => n < all[i - 1]) === true;

  const [first, ...others] = [...elements, ...ids, ...texts].filter(counts);
  const orderOf = ({ labels }: Labelling): string => String(rank(counterIn(labels) ?? []));
  const rival = others.find((other) => orderOf(other) !== orderOf(first));
  if (rival) {
    notes.push(
      `warning: ${table.name}: ${listed([first.column.name, rival.column.name])} put the rows in different orders. The first was followed.`,
    );
  }
  return first ?? elements.find(distinct) ?? indices.find(shuffles) ?? texts.find(distinct) ?? elements[0] ?? texts[0];
}

/**
 * The table with its rows in the order of the elements, and their labels. `wanted` is what the sounding calls its
 * elements: rows with those same labels are matched to them, and any others go by the numbers in their labels.
 */
export function inElementOrder(
  table: TableFile,
  notes: string[],
  wanted?: readonly string[],
): TableFile & { readonly labels?: readonly string[] } {
  const found = rowLabels(table, notes);
  if (!found) return table;
  const { column, labels } = found;
  const matched = matchLabels(labels, wanted);
  if (matched?.some((row, i) => row !== i))
    notes.push(`${table.name}: the rows were matched to the sounding's elements by their labels.`);
  const order = matched ?? orderByLabels(labels, `${table.name}: the rows`, notes) ?? [...labels.keys()];
  if (!matched && !labels.some((label) => /\d/.test(label)) && order.every((row, i) => row === i))
    notes.push(`${table.name}: the rows were taken as they stand: ${listed(labels, 'and', 4)}.`);
  const sorted = (values: Float64Array): Float64Array => Float64Array.from(order, (row) => values[row]);
  return {
    ...table,
    columns: table.columns.map((each) => ({ ...each, re: sorted(each.re), im: each.im && sorted(each.im) })),
    textColumns: table.textColumns
      .filter((each) => each !== column)
      .map(({ name, cells }) => ({ name, cells: order.map((row) => cells[row]) })),
    labels: order.map((row) => labels[row]),
  };
}
