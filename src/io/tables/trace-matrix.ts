// A table's traces as a matrix of receiving by transmitting ports, where their headings name both: S[3,1] or rx3_tx1.
import { orderByLabels } from '../labels.ts';
import { namesPorts, type ReadOptions } from '../options.ts';
import type { TableFile } from '../source.ts';
import type { Trace } from './table-traces.ts';
import { type Crossed, crossed, crossedParameters, flattenedWarning, parseParameters } from './traces.ts';

export interface TraceMatrix extends Crossed {
  readonly labels?: readonly string[];
  readonly txLabels?: readonly string[];
}

/** Nothing unless a flag speaks of ports, and the traces pair each receiving port with each transmitting one. */
export function traceMatrix(
  table: TableFile,
  traces: readonly Trace[],
  options: ReadOptions,
  notes: string[],
): TraceMatrix | undefined {
  const pairs = traces.flatMap(({ parameter = '' }) => parseParameters(parameter, 0) ?? []);
  const block = pairs.length === traces.length ? crossedParameters(pairs) : undefined;
  if (namesPorts(options)) return block ?? byLabels(table, traces, notes);
  if (block) notes.push(flattenedWarning(table.name, block));
  return undefined;
}

function byLabels(table: TableFile, traces: readonly Trace[], notes: string[]): TraceMatrix | undefined {
  const pairs = traces.flatMap(({ key }) => {
    const [transmitter] = /tx\d+/.exec(key) ?? [];
    return transmitter ? [[key.replace(transmitter, ''), transmitter] as const] : [];
  });
  if (pairs.length < traces.length) return undefined;
  const [labels, txLabels] = [0, 1].map((end) => {
    const names = [...new Set(pairs.map((pair) => pair[end]))];
    return orderByLabels(names, `${table.name}: the columns`, notes)?.map((place) => names[place]) ?? names;
  });
  const matrix = txLabels.length > 1 ? crossed(pairs, labels, txLabels) : undefined;
  return matrix && { ...matrix, labels, txLabels };
}
