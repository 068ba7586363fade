// Scalar and polarised tables, seen alike.
import type { Complex } from '../../math/complex.ts';
import type { Vector3 } from '../../math/vector.ts';
import { type PatternTable, type PolarisedTable, patternField, tableComponents } from '../../model/antenna/antenna.ts';

export type Table = PatternTable | PolarisedTable;

export const portCount = (table: Table): number => (table.kind === 'table' ? 1 : table.ports);

/** The one field, or the theta and phi components, each as [port][frequency][elevation][azimuth][re, im]. */
export const componentsOf = (table: Table): (readonly number[])[] =>
  (table.kind === 'table' ? [table.values] : [table.theta, table.phi]) as (readonly number[])[];

/** The frequency that stands for the table in notes and drawings; 0 if it states none. */
export const middleFrequency = ({ frequenciesHz }: Table): number => frequenciesHz[(frequenciesHz.length - 1) >> 1];

/** A port's one field or two components towards a direction, at the middle frequency. */
export function fieldsOf(table: Table, port: number, towards: Vector3): Complex[] {
  const f = middleFrequency(table);
  return table.kind === 'table' ? [patternField(table, towards, f)] : tableComponents(table, port, towards, f);
}
