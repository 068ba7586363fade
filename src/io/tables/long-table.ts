// A table with one row for each element and frequency.
import { group, range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { namesRole } from '../headings.ts';
import { orderByLabels } from '../labels.ts';
import { listed } from '../messages.ts';
import type { Column, Measured, TableFile, TextColumn } from '../source.ts';
import { interleaved, type Tensor } from '../tensor.ts';
import { columnsFor } from './columns.ts';
import { labelColumns } from './element-order.ts';

export interface Regrouped {
  readonly tensor: Tensor;
  /** Each frequency once. */
  readonly axis: Measured;
  /** The columns of `places`, with one row for each element. */
  readonly table: TableFile;
  readonly labels?: readonly string[];
  /** The column of text that gave the labels. */
  readonly labelColumn?: TextColumn;
}

/** The rows of one element. */
interface Sweep {
  readonly key: string;
  readonly rows: readonly number[];
}

/**
 * Where the frequencies come round again, makes a row of each element's sweep; nothing if they do not. `tensor` is
 * traces by rows of the table. `places` are the columns that say where a row was measured.
 */
export function regroup(
  table: TableFile,
  tensor: Tensor,
  axis: Measured,
  places: readonly Column[],
  notes: string[],
): Regrouped | undefined {
  const points = new Map([...new Set(axis.values)].map((value, k) => [value, k]));
  const rows = axis.values.length;
  if (rows < 1.5 * points.size) return undefined;
  const { sweeps, keyName, labels, labelColumn } = sweepsOf(table, axis.values, points.size, places, notes);
  const repeats = Math.max(1, Math.round(sweeps[0].rows.length / points.size));
  const odd = sweeps.find((sweep) => sweep.rows.length !== repeats * points.size);
  if (odd) {
    throw new InputError(
      `${table.name}: ${keyName ? `${keyName} =` : 'sweep'} ${odd.key} has ${odd.rows.length} rows, but the table has ${points.size} different frequencies.`,
    );
  }
  const traces = tensor.shape[0];
  const values = new Float64Array(2 * traces * rows);
  sweeps.forEach(({ key, rows: own }, m) => {
    const filled = new Uint32Array(points.size);
    for (const row of own) {
      const k = points.get(axis.values[row]) ?? 0;
      if (filled[k] === repeats)
        throw new InputError(`${table.name}: the sweep at ${key} repeats ${axis.values[row]} and lacks another point.`);
      const sweep = m * repeats + filled[k]++;
      for (let t = 0; t < traces; t++)
        values.set(
          tensor.re.subarray(2 * (t * rows + row), 2 * (t * rows + row + 1)),
          2 * ((sweep * traces + t) * points.size + k),
        );
    }
  });
  const keys = sweeps.map(({ key }) => key);
  const order = keyName && places.length <= 1 ? `, taken in the order ${keyName} = ${listed(keys, 'and', 4)}` : '';
  notes.push(
    `${table.name} holds ${sweeps.length * repeats} sweeps of ${points.size} points, one under another${order}.`,
  );
  const shape = [sweeps.length, ...[repeats, traces].filter((count) => count > 1), points.size];
  const grouped = interleaved(shape, 'last', values);
  return {
    tensor: tensor.im ? grouped : { ...grouped, im: undefined },
    axis: { ...axis, values: Float64Array.from(points.keys()) },
    table: {
      ...table,
      columns: places.map((column) => ({ ...column, re: Float64Array.from(sweeps, ({ rows }) => column.re[rows[0]]) })),
      textColumns: [],
    },
    labels,
    labelColumn,
  };
}

/** A spreadsheet may name each element only in its first row. */
function filledDown({ name, cells }: TextColumn): TextColumn {
  const filled: string[] = [];
  for (const cell of cells) filled.push(cell || (filled.at(-1) ?? ''));
  return { name, cells: filled };
}

/**
 * Shares the rows out among the elements, and puts those in order. Rows belong together if they have the same place,
 * or else the same label. With neither, the nth row at each frequency belongs to the nth element.
 */
function sweepsOf(
  table: TableFile,
  frequencies: Float64Array,
  points: number,
  places: readonly Column[],
  notes: string[],
): Pick<Regrouped, 'labels' | 'labelColumn'> & { sweeps: Sweep[]; keyName?: string } {
  const onePerSweep = ({ cells }: TextColumn): boolean => new Set(cells).size * points === frequencies.length;
  const ids = columnsFor(table, 'index').map(({ name, re }) => ({
    name,
    cells: Array.from(re, (n) => `${name} ${n}`),
  }));
  const sweepIds = ids.filter(
    (id) => onePerSweep(id) && new Set(id.cells.map((n, i) => `${n} ${frequencies[i]}`)).size === frequencies.length,
  );
  const labelColumn = [...labelColumns(table).map(filledDown), ...sweepIds].find(
    (column) => onePerSweep(column) || (namesRole(column.name, 'element') && new Set(column.cells).size > 1),
  );
  const seen = new Map<number, number>();
  const keyOf = (row: number): string => {
    if (places.length > 0) return places.map(({ re }) => re[row]).join(', ');
    if (labelColumn) return labelColumn.cells[row];
    seen.set(frequencies[row], (seen.get(frequencies[row]) ?? 0) + 1);
    return String(seen.get(frequencies[row]));
  };
  const sweeps = Array.from(group(range(frequencies.length), keyOf), ([key, rows]): Sweep => ({ key, rows }));
  const keyName =
    places.length > 0 ? listed(places.map(({ name }) => name)) : labelColumn && listed([labelColumn.name]);

  const [numbered] = columnsFor(table, 'element');
  if (numbered) {
    sweeps.sort((a, b) => numbered.re[a.rows[0]] - numbered.re[b.rows[0]]);
    return { sweeps, keyName, labels: sweeps.map(({ rows }) => `${numbered.name} ${numbered.re[rows[0]]}`) };
  }
  const inSections = table.sectionTitles?.length === sweeps.length && sweeps[0].rows.every((row, i) => row === i);
  const labels = labelColumn
    ? sweeps.map(({ rows }) => labelColumn.cells[rows[0]])
    : inSections
      ? table.sectionTitles
      : undefined;
  const order = labels && orderByLabels(labels, `${table.name}: the sweeps`, notes);
  if (!order) return { sweeps, keyName, labels, labelColumn };
  return { sweeps: order.map((m) => sweeps[m]), keyName, labels: order.map((m) => labels[m]), labelColumn };
}
