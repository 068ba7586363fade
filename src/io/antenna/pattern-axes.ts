// Finds a pattern's angles and frequencies among a table's columns or a file's variables.
import type { Role } from '../headings.ts';
import { frequencyVariables } from '../select/channel.ts';
import { leafOf } from '../select/variables.ts';
import type { Column, Measured, TableFile, Variable, VariableFile } from '../source.ts';
import { columnsFor, measured } from '../tables/columns.ts';
import { product, rankOf } from '../tensor.ts';
import { angleScale, frequencyScale, wordsOf } from '../units.ts';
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

/** A vector's value at each entry of an array whose last index runs fastest. With no `axis` it has one value. */
export function alongAxis(vector: Measured, shape: readonly number[], axis: number | undefined): Measured {
  const [stride, length] = axis === undefined ? [1, 1] : [product(shape.slice(axis + 1)), shape[axis]];
  const values = new Float64Array(product(shape)).map((_, row) => vector.values[Math.floor(row / stride) % length]);
  return { ...vector, values };
}
