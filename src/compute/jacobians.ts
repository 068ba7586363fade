// How both backends hand Jacobians and lag tables to their kernels.
import type { LagTable, MomentTables } from '../model/band/lag-table.ts';
import type { Derivatives } from './device-work.ts';

export type Pair = readonly [Derivatives, Derivatives];

/** The indices of a Jacobian's columns that are derivatives by a free parameter. */
export const freeOf = ({ columns }: Derivatives): number[] =>
  columns.flatMap(({ length }, i) => (i && length ? [i] : []));

/** [entry][n][re, im]. */
export function packLags(tables: MomentTables): Float32Array {
  const lags = new Float32Array(3 * tables[0].values.length);
  for (const [n, { values }] of tables.entries()) {
    for (let i = 0; i < values.length; i++) lags[6 * (i >> 1) + 2 * n + (i & 1)] = values[i];
  }
  return lags;
}

/** A delay's place in a lag table, in units of which 2^32 span it. Differences of places wrap round as the table does. */
export function placeIn({ perSecond, mask }: LagTable, delayS: number): number {
  const turns = (delayS * perSecond) / (mask + 1);
  return (turns - Math.floor(turns)) * 2 ** 32;
}
