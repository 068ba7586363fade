// The ports of a table: joining files, and following the array's ports through --drop.
import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { baseName, listed } from '../messages.ts';
import { componentsOf, portCount, roomFor, type Table, tableOf } from './tables.ts';

export interface NamedTable {
  readonly label: string;
  readonly table: Table;
}

const AXES = { azimuthDeg: 'azimuths', elevationDeg: 'elevations', frequenciesHz: 'frequencies' } as const;

/** The table of these ports of tables that share their grid. */
function ofPorts(ports: readonly (readonly [Table, port: number])[], label: string): Table {
  const [[first]] = ports;
  const made = roomFor(first, ports.length, componentsOf(first).length, label);
  const size = made[0].length / ports.length;
  ports.forEach(([table, port], to) => {
    for (const [i, values] of componentsOf(table).entries())
      made[i].set(values.slice(port * size, (port + 1) * size), to * size);
  });
  return tableOf(first, made);
}

/** One table with the ports of all, in their order. */
export function joinedPorts(parts: readonly NamedTable[]): NamedTable {
  if (parts.length === 1) return parts[0];
  const label = listed(
    parts.map((part) => part.label),
    'and',
    3,
  );
  // CST's text export has its frequency only in its name, as in "farfield (f=28) [1].txt".
  if (new Set(parts.flatMap((part) => /\(f=([^)]*)\)/.exec(baseName(part.label))?.[1] ?? [])).size > 1)
    throw new InputError(`${label} are named for different frequencies, but files are joined as ports.`);
  const [scalar, polarised] = ['table', 'polarised'].map((kind) => parts.find(({ table }) => table.kind === kind));
  if (scalar && polarised)
    throw new InputError(
      `${scalar.label} has one polarisation, and ${polarised.label} has both. Ports must be alike in that.`,
    );
  for (const { label, table } of parts) {
    for (const axis of Object.keys(AXES) as (keyof typeof AXES)[]) {
      if (String(table[axis]) !== String(parts[0].table[axis]))
        throw new InputError(`${label} has other ${AXES[axis]} than ${parts[0].label}, but ports share one grid.`);
    }
  }
  const ports = parts.flatMap(({ table }) => range(portCount(table)).map((port) => [table, port] as const));
  return { label, table: ofPorts(ports, `The pattern of ${label}`) };
}

/**
 * The table under which each of the `kept` ports, out of `count`, has the pattern of its place in the input. The model
 * takes a table's ports in turn, so what is kept must repeat within as many ports as the table has.
 */
export function forKeptPorts(table: Table, count: number, kept: readonly number[]): Table {
  const ports = portCount(table);
  if (count % ports !== 0)
    throw new InputError(`The pattern has ${ports} ports, so the array needs a multiple of that, not ${count}.`);
  const wanted = kept.map((m) => m % ports);
  const period = range(ports, 0, -1).findLast(
    (length) => kept.length % length === 0 && wanted.every((port, i) => port === wanted[i % length]),
  );
  if (period === undefined) {
    const isKept = new Set(kept);
    const partners = kept.filter((m) => range(ports).some((port) => !isKept.has(m - (m % ports) + port)));
    throw new InputError(
      `The pattern's ${ports} ports repeat along the array, and the ports that are dropped break that order. Drop their partners too: ${listed(partners.map((m) => m + 1))}.`,
    );
  }
  if (period === ports && wanted.every((port, i) => port === i % ports)) return table;
  return ofPorts(
    wanted.slice(0, period).map((port) => [table, port]),
    'The pattern',
  );
}
