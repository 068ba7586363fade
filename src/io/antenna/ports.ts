// The ports of a polarised table: joining files, and following the array's ports through --drop.
import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import type { PolarisedTable } from '../../model/antenna/antenna.ts';
import { baseName, listed } from '../messages.ts';
import { checkPatternSize } from './pattern-grid.ts';
import type { Table } from './tables.ts';

export interface NamedTable {
  readonly label: string;
  readonly table: Table;
}

const AXES = { azimuthDeg: 'azimuths', elevationDeg: 'elevations', frequenciesHz: 'frequencies' } as const;

/** One table with the ports of all, in their order. */
export function joinedPorts(parts: readonly NamedTable[]): NamedTable {
  if (parts.length === 1) return parts[0];
  const label = listed(parts.map((part) => part.label));
  // CST's text export has its frequency only in its name, as in "farfield (f=28) [1].txt".
  if (new Set(parts.flatMap((part) => /\(f=([^)]*)\)/.exec(baseName(part.label))?.[1] ?? [])).size > 1)
    throw new InputError(`${label} are named for different frequencies, but files are joined as ports.`);
  const tables = parts.map(({ label, table }) => {
    if (table.kind === 'table')
      throw new InputError(`${label} has one polarisation. Only patterns with both can be joined as ports.`);
    for (const axis of Object.keys(AXES) as (keyof typeof AXES)[]) {
      if (String(table[axis]) !== String(parts[0].table[axis]))
        throw new InputError(`${label} has other ${AXES[axis]} than ${parts[0].label}, but ports share one grid.`);
    }
    return table;
  });
  const [theta, phi] = [tables.flatMap((table) => [...table.theta]), tables.flatMap((table) => [...table.phi])];
  checkPatternSize(theta.length, `The pattern of ${label}`);
  return { label, table: { ...tables[0], ports: tables.reduce((sum, { ports }) => sum + ports, 0), theta, phi } };
}

/**
 * The table under which each of the `kept` ports, out of `count`, has the pattern of its place in the input. The model
 * takes a table's ports in turn, so what is kept must repeat within as many ports as the table has.
 */
export function forKeptPorts(table: PolarisedTable, count: number, kept: readonly number[]): PolarisedTable {
  const { ports } = table;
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
  const size = table.theta.length / ports;
  const chosen = (values: readonly number[]): number[] =>
    wanted.slice(0, period).flatMap((port) => values.slice(port * size, (port + 1) * size));
  return { ...table, ports: period, theta: chosen([...table.theta]), phi: chosen([...table.phi]) };
}
