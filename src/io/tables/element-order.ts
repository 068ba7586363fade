// Tables with one row for each element: which column labels the rows, and the order that it gives them.
import { namesRole } from '../headings.ts';
import { matchLabels, orderByLabels } from '../labels.ts';
import { listed } from '../messages.ts';
import { counterIn } from '../names.ts';
import type { Column, TableFile, TextColumn } from '../source.ts';
import { columnsFor } from './columns.ts';

const DATE_OR_TIME = /\d[:/]\d|\d{4}-\d\d|\d\.\d+\.\d{2}/;

/** The columns of text that may label elements, the likeliest first. */
export function labelColumns({ textColumns }: TableFile): TextColumn[] {
  const rank = ({ name }: TextColumn): number => (namesRole(name, 'element') ? 0 : /name|label|id/i.test(name) ? 1 : 2);
  return textColumns
    .filter(({ name, cells }) => cells.every(Boolean) && !DATE_OR_TIME.test(cells[0]) && !/time|date/i.test(name))
    .sort((a, b) => rank(a) - rank(b));
}

/** The column that tells the rows apart, and its cells as labels. */
function rowLabels(table: TableFile): { column: Column | TextColumn; labels: readonly string[] } | undefined {
  const numbered = (column: Column) => ({
    column,
    labels: Array.from(column.re, (number) => `${column.name.replace(/\d/g, '') || 'row'} ${number}`),
  });
  const texts = labelColumns(table).map((column) => ({ column, labels: column.cells }));
  const declared = [
    ...columnsFor(table, 'element').map(numbered),
    ...texts.filter(({ column }) => namesRole(column.name, 'element')),
  ];
  const indices = columnsFor(table, 'index').map(numbered);
  const counts = ({ labels }: { labels: readonly string[] }): boolean => counterIn(labels) !== undefined;
  const distinct = ({ labels }: { labels: readonly string[] }): boolean => new Set(labels).size === labels.length;
  // A script that saves a sorted table numbers its rows anew, so an index yields to names that count.
  return declared.find(distinct) ?? texts.find(counts) ?? indices.find(counts) ?? texts.find(distinct) ?? declared[0];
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
  const found = rowLabels(table);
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
