// A table with one row for each element and frequency.
import { InputError } from '../../errors.ts';
import { listed } from '../messages.ts';
import type { Column, Measured, TableFile } from '../source.ts';
import { interleaved, type Tensor } from '../tensor.ts';
import { columnsFor } from './columns.ts';

/** Where the frequencies come round again, makes a row of each element's sweep. `table` keeps one line for each. */
export function regroup(
  table: TableFile,
  tensor: Tensor,
  axis: Measured,
  places: readonly Column[],
  notes: string[],
): { tensor: Tensor; axis: Measured; table: TableFile } | undefined {
  const points = new Map([...new Set(axis.values)].map((value, k) => [value, k]));
  const rows = axis.values.length;
  if (rows < 1.5 * points.size) return undefined;
  const numbered = columnsFor(table, 'element')[0];
  const groups = new Map<string, number[]>();
  const seen = new Map<number, number>();
  axis.values.forEach((value, row) => {
    seen.set(value, (seen.get(value) ?? 0) + 1);
    const key = places.length > 0 ? places.map(({ re }) => re[row]).join(', ') : String(seen.get(value));
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(row);
  });
  const sweeps = [...groups];
  if (numbered) sweeps.sort(([, a], [, b]) => numbered.re[a[0]] - numbered.re[b[0]]);
  const repeats = Math.max(1, Math.round(sweeps[0][1].length / points.size));
  for (const [key, own] of sweeps) {
    if (own.length !== repeats * points.size) {
      const which = places.length > 0 ? `${listed(places.map(({ name }) => name))} = ${key}` : `sweep ${key}`;
      throw new InputError(
        `${table.name}: ${which} has ${own.length} rows, but the table has ${points.size} different frequencies.`,
      );
    }
  }
  const traces = tensor.shape[0];
  const values = new Float64Array(2 * traces * rows);
  sweeps.forEach(([key, own], m) => {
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
  const order =
    places.length === 1
      ? `, taken in the order ${listed([places[0].name])} = ${listed(
          sweeps.map(([key]) => key),
          'and',
          4,
        )}`
      : '';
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
      columns: places.map((column) => ({ ...column, re: Float64Array.from(sweeps, ([, own]) => column.re[own[0]]) })),
    },
  };
}
