// Finds a pattern's angles and frequencies among a table's columns or a file's variables.
import type { Role } from '../headings.ts';
import { frequencyVariables, vectorOf } from '../select/channel.ts';
import { leafOf } from '../select/variables.ts';
import type { Column, Measured, TableFile, Variable, VariableFile } from '../source.ts';
import { columnsFor, measured } from '../tables/columns.ts';
import { product, rankOf } from '../tensor.ts';
import { angleScale, frequencyScale, SURELY_HERTZ, wordsOf } from '../units.ts';
import type { Places } from './pattern-grid.ts';

/** The columns that are axes, what they hold, and the other columns. */
export function axisColumns(table: TableFile): { places: Partial<Places>; axes: Column[]; others: Column[] } {
  const roles: Role[] = ['azimuth', 'elevation', 'zenith', 'frequency'];
  // "Phase (Theta)" and "Abs(Phi)" name polarisations, and come after the angles of those names.
  const axes = roles.map((role) => columnsFor(table, role)[0]);
  const [azimuth, elevation, zenith, frequency] = axes.map(
    (column, i) => column && measured(table, column, i === 3 ? frequencyScale : angleScale),
  );
  const others = table.columns.filter((column) => !axes.includes(column));
  return { places: { azimuth, elevation, zenith, frequency }, axes, others };
}

/** The variables of frequency, elevation, zenith angle and azimuth, in that order. */
export function axisVariables(file: VariableFile): (Variable | undefined)[] {
  const bareName = (name: string): string =>
    wordsOf(leafOf(name))
      .join(' ')
      .replace(/ (deg|rad)\w*$/, '');
  const named = (pattern: RegExp): Variable | undefined =>
    file.variables.find(
      ({ name, type, shape }) => type === 'real' && rankOf(shape) <= 1 && pattern.test(bareName(name)),
    );
  return [
    frequencyVariables(file)[0],
    named(/^(el|elev|elevations?)$/),
    named(/^(zenith|theta)$/),
    named(/^(az|azimuths?|phi)$/),
  ];
}

/** Where the values of a variable lie. */
export interface Layout extends Places {
  /** Among the variable's axes that are longer than 1. */
  readonly portAxis?: number;
}

/**
 * Matches a variable's axes with the file's vectors by their lengths. An axis that is left over holds the ports, if it cannot
 * be frequencies or elevations that the file fails to list. Nothing if they do not match.
 */
export function layoutOf(
  file: VariableFile,
  label: string,
  stored: readonly number[],
  known: KnownPorts,
  notes: string[],
): Layout | undefined {
  const shape = stored.filter((length) => length > 1);
  const vectors = axisVariables(file).map(
    (variable, i) => variable && vectorOf(file, variable.name, i === 0 ? frequencyScale : angleScale),
  );
  if (vectors[1]) vectors[2] = undefined;
  const free = [...shape.keys()];
  const axes = [3, 2, 1, 0]
    .map((i) => {
      const at = free.findLastIndex((axis) => shape[axis] === vectors[i]?.values.length);
      return at < 0 ? undefined : free.splice(at, 1)[0];
    })
    .reverse();
  // A file that also holds a sounding has frequencies that are none of the pattern's.
  if (axes[0] === undefined) vectors[0] = loneFrequency(file, known.freqUnit);
  const [portAxis, surplus] = free;
  const arePorts =
    (stored.length === 4 && stored[0] > 1 && portAxis === 0) ||
    shape[portAxis] === known.ports ||
    (vectors[0] && (vectors[1] ?? vectors[2]));
  const isLacking = vectors.some((vector, i) => vector && vector.values.length > 1 && axes[i] === undefined);
  if (!vectors[3] || isLacking || surplus !== undefined || (portAxis !== undefined && !arePorts)) return undefined;
  if (new Set(shape).size < shape.length) {
    const order = [portAxis, ...axes].filter((axis) => axis !== undefined);
    if (portAxis !== undefined && order.some((axis, i) => axis !== i)) return undefined;
    if (stored.length < 4)
      notes.push(
        `${label} has axes of one length, which were taken in the order ${portAxis === undefined ? '' : 'port, '}frequency, elevation, azimuth.`,
      );
  }
  const rows = shape.map((length, axis) => (axis === portAxis ? 1 : length));
  const [frequency, elevation, zenith, azimuth] = vectors.map(
    (vector, i) => vector && alongAxis(vector, rows, axes[i]),
  );
  return { frequency, elevation, zenith, azimuth: azimuth as Measured, portAxis };
}

/** What is known beside the file. */
export interface KnownPorts {
  /** Of the array. */
  readonly ports?: number;
  readonly freqUnit?: string;
}

/** The one frequency of a pattern, if its unit is beyond doubt. */
function loneFrequency(file: VariableFile, freqUnit: string | undefined): Measured | undefined {
  const variable = file.variables.find(
    ({ name, type, shape }) =>
      type === 'real' &&
      product(shape) === 1 &&
      /^(f|freq|frequency)( [kmgt]?hz)?$/.test(wordsOf(leafOf(name)).join(' ')),
  );
  const frequency = variable && vectorOf(file, variable.name, frequencyScale);
  return frequency && (frequency.unit || freqUnit || frequency.values[0] >= SURELY_HERTZ) ? frequency : undefined;
}

/** A vector's value at each entry of an array whose last index runs fastest. With no `axis` it has one value. */
function alongAxis(vector: Measured, shape: readonly number[], axis: number | undefined): Measured {
  const [stride, length] = axis === undefined ? [1, 1] : [product(shape.slice(axis + 1)), shape[axis]];
  const values = new Float64Array(product(shape)).map((_, row) => vector.values[Math.floor(row / stride) % length]);
  return { ...vector, values };
}
