// Scalar and polarised tables, seen alike.
import { InputError } from '../../errors.ts';
import type { Complex } from '../../math/complex.ts';
import type { Vector3 } from '../../math/vector.ts';
import { tableComponents } from '../../model/antenna/antenna.ts';
import { componentsOf, type Table, type TableValues } from '../../model/antenna/table.ts';

export { componentsOf, type Table };

export type Axes = Pick<Table, 'azimuthDeg' | 'elevationDeg' | 'frequenciesHz'>;

/** Of complex values, over all ports and components: 1 GiB in single precision. */
export const MOST_VALUES = 2 ** 27;
/** A table of more values than this is held in single precision, and in typed arrays. */
const MOST_PLAIN_VALUES = 2 ** 22;

export const portCount = (table: Table): number => table.ports ?? 1;

/** Room for each component of a table, as [port][frequency][elevation][azimuth][re, im]. */
export function roomFor(axes: Axes, ports: number, components: number, label: string): (Float32Array | Float64Array)[] {
  const each = ports * axes.frequenciesHz.length * axes.elevationDeg.length * axes.azimuthDeg.length;
  const count = components * each;
  if (count > MOST_VALUES) {
    throw new InputError(
      `${label} has ${count} values, which is over the limit of ${MOST_VALUES} for a pattern. Keep fewer frequencies or angles.`,
    );
  }
  return Array.from(
    { length: components },
    () => new (count > MOST_PLAIN_VALUES ? Float32Array : Float64Array)(2 * each),
  );
}

/** The table of one field, or of a theta and a phi component. */
export function tableOf(
  { azimuthDeg, elevationDeg, frequenciesHz }: Axes,
  [theta, phi]: readonly TableValues[],
): Table {
  const axes = { azimuthDeg, elevationDeg, frequenciesHz };
  const ports = theta.length / (2 * frequenciesHz.length * elevationDeg.length * azimuthDeg.length);
  return phi
    ? { kind: 'polarised', ...axes, ports, theta, phi }
    : { kind: 'table', ...axes, ...(ports > 1 && { ports }), values: theta };
}

/** A small table in plain lists, as JSON holds it. */
export function plain(table: Table): Table {
  const components = componentsOf(table);
  if (!(components[0] instanceof Float64Array)) return table;
  return tableOf(
    table,
    components.map((values) => Array.from(values)),
  );
}

/** The frequency that stands for the table in notes and drawings; 0 if it states none. */
export const middleFrequency = ({ frequenciesHz }: Table): number => frequenciesHz[(frequenciesHz.length - 1) >> 1];

/** A port's one field or two components towards a direction, at the middle frequency. */
export const fieldsOf = (table: Table, port: number, towards: Vector3): Complex[] =>
  tableComponents(table, port, towards, middleFrequency(table));
