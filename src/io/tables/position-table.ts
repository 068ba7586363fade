import { InputError } from '../../errors.ts';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { listed } from '../messages.ts';
import type { Column, Measured, TableFile } from '../source.ts';
import { angleScale, lengthScale } from '../units.ts';
import { columnsFor, degreesOf, hasHeadings, isCounting, isReal, measured, type Role } from './columns.ts';

/** [element][x, y, z] from up to three coordinates. One that is not given is 0. */
export function joinCoordinates(label: string, coordinates: readonly (Measured | undefined)[]): Measured {
  const given = coordinates.filter((coordinate) => coordinate !== undefined);
  const count = given[0].values.length;
  const odd = given.find(({ values }) => values.length !== count);
  if (odd) throw new InputError(`${odd.label} has ${odd.values.length} values, but ${given[0].label} has ${count}.`);
  const units = [...new Set(given.map(({ unit }) => unit).filter((unit) => unit !== undefined))];
  const mixed = new Set(units.map((unit) => lengthScale(unit) ?? unit)).size > 1;
  if (mixed && !given.every(({ unit }) => lengthScale(unit))) {
    throw new InputError(`${label} has coordinates in ${listed(units)}, and one whose unit is not known.`);
  }
  const scales = coordinates.map((coordinate) => (mixed && lengthScale(coordinate?.unit)) || 1);
  const values = Float64Array.from(
    { length: 3 * count },
    (_, i) => (coordinates[i % 3]?.values[Math.floor(i / 3)] ?? 0) * (scales[i % 3] ?? 1),
  );
  return { label, values, unit: mixed ? 'm' : units[0] };
}

/** Element positions from columns headed x, y and z, or azimuth, radius and z, or from bare numbers. */
export function tablePositions(table: TableFile, notes: string[]): Measured {
  const one = (role: Role, scale = lengthScale): Measured | undefined => {
    const [column, second] = columnsFor(table, role);
    if (second)
      throw new InputError(`${table.name} has two columns for ${role}: ${listed([column.name, second.name])}.`);
    return column && measured(table, column, scale);
  };
  const [x, y, z, radius, azimuth] = [one('x'), one('y'), one('z'), one('radius'), one('azimuth', angleScale)];
  const wordy = table.textColumns.find((name) => /^[xyz](\W|_|$)/i.test(name));
  if (wordy) throw new InputError(`${table.name}: the column ${listed([wordy])} does not hold numbers.`);
  const tilted = one('elevation') ?? one('zenith');
  if (!x && !y && radius && azimuth && !tilted) {
    const turned = (project: (angle: number) => number): Measured => ({
      ...radius,
      values: degreesOf(azimuth).map((angle, m) => radius.values[m] * project(angle * RADIANS_PER_DEGREE)),
    });
    checkAbsent(table, z ? [] : ['z'], notes);
    return joinCoordinates(table.name, [turned(Math.cos), turned(Math.sin), z]);
  }
  if (!x && !y && (radius || azimuth || tilted)) {
    throw new InputError(`${table.name} needs columns headed x, y and z, or azimuth and radius (and z).`);
  }
  if (!x && !y && !z) return barePositions(table, notes);
  checkAbsent(
    table,
    ['x', 'y', 'z'].filter((_, axis) => ![x, y, z][axis]),
    notes,
  );
  return joinCoordinates(table.name, [x, y, z]);
}

/** A coordinate that has no column is 0, unless a column of unknown meaning could be it. */
function checkAbsent(table: TableFile, absent: readonly string[], notes: string[]): void {
  if (absent.length === 0) return;
  const roles: Role[] = ['x', 'y', 'z', 'element', 'index', 'azimuth', 'radius'];
  const known = new Set(roles.flatMap((role) => columnsFor(table, role)));
  const unknown = table.columns.filter(
    (column) => !known.has(column) && !column.im && !/facing|boresight|yaw/i.test(column.name),
  );
  const lacks = `${table.name} has no column headed ${listed(absent, 'or')}`;
  if (unknown.length > 0) {
    throw new InputError(`${lacks}, but it has ${listed(unknown.map(({ name }) => name))}. Give it all of x, y and z.`);
  }
  notes.push(`${lacks}, so 0 was taken.`);
}

function barePositions(table: TableFile, notes: string[]): Measured {
  const labels = new Set([...columnsFor(table, 'element'), ...columnsFor(table, 'index')]);
  let columns: readonly Column[] = table.columns.filter((column) => !labels.has(column));
  const rows = table.columns[0].re.length;
  const numbered = rows > 3 && labels.size === 0 && isCounting(columns[0].re);
  if (numbered && columns.length === 4) columns = columns.slice(1);
  else if (numbered && columns.slice(1).some(({ re }) => re.some((value) => value !== re[0]))) {
    throw new InputError(
      `The first column of ${table.name} may be x or the element's number. Head the columns x, y and z.`,
    );
  }
  const coordinates = columns.map((column) => measured(table, column, lengthScale));
  if (columns.every(isReal) && (columns.length === 2 || columns.length === 3)) {
    if (columns.length === 2 || rows === 3 || hasHeadings(table)) {
      notes.push(`${table.name}: took the columns as ${columns.length === 2 ? 'x and y, with z = 0' : 'x, y and z'}.`);
    }
    return joinCoordinates(table.name, coordinates);
  }
  if (columns.every(isReal) && columns.length > 3 && (rows === 2 || rows === 3)) {
    notes.push(`${table.name}: took the rows as ${rows === 2 ? 'x and y, with z = 0' : 'x, y and z'}.`);
    const row = (i: number): Measured => ({ ...coordinates[0], values: Float64Array.from(columns, ({ re }) => re[i]) });
    return joinCoordinates(
      table.name,
      Array.from({ length: rows }, (_, i) => row(i)),
    );
  }
  throw new InputError(
    `${table.name} has ${rows} x ${columns.length} numbers, which are not positions. Head the columns x, y and z.`,
  );
}
