// A table with one row for each element and frequency, and perhaps for each polarisation and transmitting port.
import { group, range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { namesRole } from '../headings.ts';
import { orderByLabels } from '../labels.ts';
import { listed } from '../messages.ts';
import type { Column, Measured, TableFile, TextColumn } from '../source.ts';
import { interleaved, product, type Tensor } from '../tensor.ts';
import { columnsFor } from './columns.ts';
import { filledDown, labelColumns } from './element-order.ts';
import type { Levels } from './port-columns.ts';

export interface Regrouped {
  readonly tensor: Tensor;
  /** Each frequency once. */
  readonly axis: Measured;
  /** The columns of `places`, with one row for each element. */
  readonly table: TableFile;
  readonly labels?: readonly string[];
  /** Each element's first row. */
  readonly firstRows: readonly number[];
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
 * traces by rows of the table. `places` are the columns that say where a row was measured. Each of `ports` becomes an
 * axis, just before that of frequency.
 */
export function regroup(
  table: TableFile,
  tensor: Tensor,
  axis: Measured,
  places: readonly Column[],
  ports: readonly Levels[],
  notes: string[],
): Regrouped | undefined {
  const points = new Map([...new Set(axis.values)].map((value, k) => [value, k]));
  const rows = axis.values.length;
  if (rows < 1.5 * points.size && ports.length === 0) return undefined;
  const counts = ports.map(({ names }) => names.length);
  // An element's sweep has a slot for each combination of ports and frequency.
  const slots = product(counts) * points.size;
  const slotOf = axis.values.map(
    (value, row) =>
      ports.reduce((at, { names, ofRow }) => at * names.length + ofRow[row], 0) * points.size +
      (points.get(value) ?? 0),
  );
  const { sweeps, keyName, labels, labelColumn } = sweepsOf(table, slotOf, slots, places, notes);
  const repeats = Math.max(1, Math.round(sweeps[0].rows.length / slots));
  const odd = sweeps.find((sweep) => sweep.rows.length !== repeats * slots);
  if (odd) {
    const each = ports.length > 0 ? `, for each of ${product(counts)} combinations of ports` : '';
    throw new InputError(
      `${table.name}: ${keyName ? `${keyName} =` : 'sweep'} ${odd.key} has ${odd.rows.length} rows, but the table has ${points.size} different frequencies${each}.`,
    );
  }
  const traces = tensor.shape[0];
  const values = new Float64Array(2 * traces * rows);
  sweeps.forEach(({ key, rows: own }, m) => {
    const filled = new Uint32Array(slots);
    for (const row of own) {
      const k = slotOf[row];
      if (filled[k] === repeats)
        throw new InputError(`${table.name}: the sweep at ${key} repeats ${axis.values[row]} and lacks another point.`);
      const sweep = m * repeats + filled[k]++;
      for (let t = 0; t < traces; t++)
        values.set(
          tensor.re.subarray(2 * (t * rows + row), 2 * (t * rows + row + 1)),
          2 * ((sweep * traces + t) * slots + k),
        );
    }
  });
  const keys = sweeps.map(({ key }) => key);
  const order = keyName && places.length <= 1 ? `, taken in the order ${keyName} = ${listed(keys, 'and', 4)}` : '';
  notes.push(`${table.name} holds ${rows / points.size} sweeps of ${points.size} points, one under another${order}.`);
  const shape = [sweeps.length, ...[repeats, traces].filter((count) => count > 1), ...counts, points.size];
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
    firstRows: sweeps.map(({ rows }) => rows[0]),
    labelColumn,
  };
}

/** Whether each element has one of the `levels` only, as when the elements' numbers count the ports. */
export function isOneToAnElement(table: TableFile, places: readonly Column[], { names, ofRow }: Levels): boolean {
  const keys = [...places.map(({ re }) => re), ...labelColumns(table).map((column) => filledDown(column).cells)];
  const elements = group(range(ofRow.length), (row) => keys.map((cells) => cells[row]).join());
  return (
    names.length === 1 || [...elements.values()].every((rows) => rows.every((row) => ofRow[row] === ofRow[rows[0]]))
  );
}

/**
 * Shares the rows out among the elements, and puts those in order. Rows belong together if they have the same place,
 * or else the same label. With neither, the nth row in each slot belongs to the nth element.
 */
function sweepsOf(
  table: TableFile,
  slotOf: Float64Array,
  slots: number,
  places: readonly Column[],
  notes: string[],
): Pick<Regrouped, 'labels' | 'labelColumn'> & { sweeps: Sweep[]; keyName?: string } {
  const onePerSweep = ({ cells }: TextColumn): boolean => new Set(cells).size * slots === slotOf.length;
  const ids = columnsFor(table, 'index').map(({ name, re }) => ({
    name,
    cells: Array.from(re, (n) => `${name} ${n}`),
  }));
  const sweepIds = ids.filter(
    (id) => onePerSweep(id) && new Set(id.cells.map((n, i) => `${n} ${slotOf[i]}`)).size === slotOf.length,
  );
  const labelColumn = [...labelColumns(table).map(filledDown), ...sweepIds].find(
    (column) => onePerSweep(column) || (namesRole(column.name, 'element') && new Set(column.cells).size > 1),
  );
  const seen = new Map<number, number>();
  const keyOf = (row: number): string => {
    if (places.length > 0) return places.map(({ re }) => re[row]).join(', ');
    if (labelColumn) return labelColumn.cells[row];
    seen.set(slotOf[row], (seen.get(slotOf[row]) ?? 0) + 1);
    return String(seen.get(slotOf[row]));
  };
  const sweeps = Array.from(group(range(slotOf.length), keyOf), ([key, rows]): Sweep => ({ key, rows }));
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
