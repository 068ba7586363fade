// Element positions from a table: Cartesian, cylindrical or spherical, with headings or without.
import { InputError } from '../../errors.ts';
import { direction } from '../../math/angles.ts';
import { namesRole, type Role } from '../headings.ts';
import { listed, printable } from '../messages.ts';
import type { Column, Measured, TableFile } from '../source.ts';
import { angleScale, lengthScale, wordsOf } from '../units.ts';
import { columnsFor, degreesOf, elevationsOf, hasHeadings, isCounting, isReal, measured } from './columns.ts';

/** The roles of the columns that say where an element is. */
export const PLACE_ROLES: readonly Role[] = ['x', 'y', 'z', 'azimuth', 'elevation', 'zenith', 'radius'];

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

/** x, y and z in the radius's unit. Without elevations, the points lie in the x-y plane. */
export function fromSpherical(radius: Measured, azimuthDeg: Float64Array, elevationDeg?: Float64Array): Measured[] {
  const towards = Array.from(azimuthDeg, (angle, m) =>
    direction({ azimuthDeg: angle, elevationDeg: elevationDeg?.[m] ?? 0 }),
  );
  return [0, 1, 2].map((axis) => ({ ...radius, values: radius.values.map((r, m) => r * towards[m][axis]) }));
}

/** The positions, and the columns that gave them. */
export function tablePositions(table: TableFile, notes: string[]): Measured & { used: readonly Column[] } {
  const used: Column[] = [];
  const one = (role: Role, scale = lengthScale): Measured | undefined => {
    const [column, second] = columnsFor(table, role);
    if (second)
      throw new InputError(`${table.name} has two columns for ${role}: ${listed([column.name, second.name])}.`);
    if (column) used.push(column);
    return column && measured(table, column, scale);
  };
  const done = (coordinates: readonly (Measured | undefined)[]) => ({
    ...joinCoordinates(table.name, coordinates),
    used,
  });
  const wordy = table.textColumns.find(({ name }) => /^[xyz](\W|_|$)/i.test(name));
  if (wordy) throw new InputError(`${table.name}: the column ${listed([wordy.name])} does not hold numbers.`);

  const [x, y] = [one('x'), one('y')];
  if (x || y || (['azimuth', 'elevation', 'zenith', 'radius'] as const).every((role) => !columnsFor(table, role)[0])) {
    const coordinates = [x, y, one('z')];
    if (!coordinates.some(Boolean)) return { ...barePositions(table, notes), used: table.columns };
    checkAbsent(
      table,
      ['x', 'y', 'z'].filter((_, axis) => !coordinates[axis]),
      notes,
    );
    return done(coordinates);
  }
  const [azimuth, radius] = [one('azimuth', angleScale), one('radius') ?? one('distance')];
  const elevation = one('elevation', angleScale);
  const zenith = elevation ? undefined : one('zenith', angleScale);
  const z = one('z');
  if (!azimuth || !radius || (z && (elevation || zenith))) {
    throw new InputError(
      `${table.name} needs columns headed x, y and z; or azimuth, radius and perhaps z; or azimuth, elevation and radius.`,
    );
  }
  const elevationDeg = elevation ? degreesOf(elevation) : zenith && elevationsOf(zenith, notes);
  if (elevationDeg?.some((angle) => Math.abs(angle) > 90.001)) {
    throw new InputError(
      `${(elevation ?? zenith)?.label} is out of range. An elevation runs from -90 to 90 degrees, and a zenith angle from 0 to 180.`,
    );
  }
  const coordinates = fromSpherical(radius, degreesOf(azimuth), elevationDeg);
  if (elevationDeg) return done(coordinates);
  checkAbsent(table, z ? [] : ['z'], notes, used);
  return done([coordinates[0], coordinates[1], z]);
}

/** Turns a table whose rows are labelled x, y and z, and whose columns are the elements. */
export function withCoordinatesAsColumns(table: TableFile): TableFile {
  const isCoordinate = (cell: string): boolean => PLACE_ROLES.some((role) => namesRole(cell, role));
  const names = table.textColumns.find(({ cells }) => cells.length <= 3 && cells.every(isCoordinate))?.cells;
  if (!names) return table;
  const columns = names.map((name, row) => ({ name, re: Float64Array.from(table.columns, ({ re }) => re[row]) }));
  const textColumns = hasHeadings(table) ? [{ name: 'element', cells: table.columns.map(({ name }) => name) }] : [];
  return { ...table, columns, textColumns };
}

/** A coordinate that has no column is 0, unless a column of unknown meaning could be it. */
function checkAbsent(table: TableFile, absent: readonly string[], notes: string[], used: readonly Column[] = []): void {
  if (absent.length === 0) return;
  const roles: Role[] = ['x', 'y', 'z', 'element', 'index', 'azimuth', 'radius', 'facing'];
  const known = new Set([...used, ...roles.flatMap((role) => columnsFor(table, role))]);
  const unknown = table.columns.filter((column) => !known.has(column) && !column.im);
  const lacks = `${table.name} has no column headed ${listed(absent, 'or')}`;
  if (unknown.length > 0) {
    throw new InputError(`${lacks}, but it has ${listed(unknown.map(({ name }) => name))}. Give it all of x, y and z.`);
  }
  notes.push(`${lacks}, so 0 was taken.`);
}

/** Bare numbers are taken as x, y and z, so a title or a heading that says otherwise must not be passed over. */
function checkTitles({ name, preamble, columns }: TableFile, count: number): void {
  const headings = columns.map((column) => column.name).join(' ');
  const contrary = [...preamble, headings.trim()].find((line) => {
    const words = wordsOf(line.replace(/\d ?x ?\d|\b[xyz] ?= ?[-\d]/gi, ' '));
    const axes = [...new Set(words.filter((word) => /^[xyz]{1,3}$/.test(word)).join(''))].join('');
    const angular =
      /\b(spherical|cylindrical|lat|latitude|(az|azimuth) (deg )?(el|elevation)|theta (deg )?phi|phi (deg )?theta)\b/;
    return (axes.length >= count && !axes.startsWith('xyz'.slice(0, count))) || angular.test(words.join(' '));
  });
  if (contrary) {
    throw new InputError(
      `${name} says "${printable(contrary)}", so its columns may not be ${listed([...'xyz'.slice(0, count)])}. Head each with one of x, y, z, azimuth, elevation and radius.`,
    );
  }
}

function barePositions(table: TableFile, notes: string[]): Measured {
  const labels = new Set([...columnsFor(table, 'element'), ...columnsFor(table, 'index')]);
  let columns: readonly Column[] = table.columns.filter((column) => !labels.has(column));
  const rows = table.columns[0].re.length;
  const numbers = columns[0]?.re;
  const numbered = rows > 3 && labels.size === 0 && isCounting(numbers.toSorted());
  if (numbered && columns.length === 4) {
    const order = [...numbers.keys()].sort((a, b) => numbers[a] - numbers[b]);
    notes.push(`${table.name}: took the first column as the elements' numbers.`);
    columns = columns.slice(1).map((column) => ({ ...column, re: Float64Array.from(order, (row) => column.re[row]) }));
  } else if (numbered && columns.slice(1).some(({ re }) => re.some((value) => value !== re[0]))) {
    throw new InputError(
      `The first column of ${table.name} may be x or the element's number. Head the columns x, y and z.`,
    );
  }
  const coordinates = columns.map((column) => measured(table, column, lengthScale));
  const [asColumns, asRows] = [
    columns.length === 2 || columns.length === 3,
    columns.length > 3 && (rows === 2 || rows === 3),
  ];
  if (!columns.every(isReal) || !(asColumns || asRows)) {
    throw new InputError(
      `${table.name} has ${rows} x ${columns.length} numbers, which are not positions. Head the columns x, y and z.`,
    );
  }
  const count = asColumns ? columns.length : rows;
  checkTitles(table, count);
  if (asRows || count === 2 || rows === 3 || hasHeadings(table)) {
    const which = asRows
      ? 'rows'
      : hasHeadings(table)
        ? `columns ${listed(columns.map(({ name }) => name))}`
        : 'columns';
    notes.push(`${table.name}: took the ${which} as ${count === 2 ? 'x and y, with z = 0' : 'x, y and z'}.`);
  }
  const row = (i: number): Measured => ({ ...coordinates[0], values: Float64Array.from(columns, ({ re }) => re[i]) });
  return joinCoordinates(table.name, asColumns ? coordinates : Array.from({ length: rows }, (_, i) => row(i)));
}
