// The element positions: from --array or the file, in metres.

import { sum } from 'd3-array';
import { InputError } from '../../errors.ts';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { centroid } from '../../model/array/geometry.ts';
import { listItems } from '../lists.ts';
import { ChoiceError, listed, printable, shapeText } from '../messages.ts';
import { POSITION_UNITS, type ReadOptions, type Side } from '../options.ts';
import { inferred, NATIVE_NAMES, positionVariables, vectorOf } from '../select/channel.ts';
import { type Input, type Reference, resolve } from '../select/input.ts';
import { described, hasVariable, leafOf, selectVariable } from '../select/variables.ts';
import type { ArrayGeometry, Channel, Measured, Variable, VariableFile } from '../source.ts';
import { degreesOf, noteUnused } from '../tables/columns.ts';
import { inElementOrder } from '../tables/element-order.ts';
import { fromSpherical, joinCoordinates, tablePositions, withCoordinatesAsColumns } from '../tables/position-table.ts';
import { pick, rankOf, realValues, squeeze } from '../tensor.ts';
import { angleScale, lengthScale, parseQuantity, timeScale, unitIn, WAVELENGTHS, wordsOf } from '../units.ts';
import { presetArray } from './presets.ts';

/** The array that --array or the file gives, if either does. */
export async function arrayOf(input: Input, channel: Channel): Promise<ArrayGeometry | undefined> {
  const { options, source, found, side = 'receiver' } = input;
  let array = await presetArray(input, channel);
  if (options.array !== undefined && !array && options.array !== channel.positions?.name) {
    const listing =
      source.kind === 'variables' &&
      listItems(options.array).every((name) => name === '0' || hasVariable(source, name));
    const reference = listing
      ? { source, selector: options.array }
      : await resolve(input, 'array', options.array, 'a preset such as uca:720,0.5');
    array = inMetres(positionsIn(reference, channel, side, found.notes), options, found.notes);
  } else if (!array && channel.positions) array = inMetres(channel.positions, options, found.notes);
  else if (!array && source.kind === 'variables') {
    const variable =
      inferred(positionVariables(source, side), channel.variable) ??
      (channel.native ? source.variables.find((each) => isNativeArray(each, side)) : undefined);
    if (variable && !channel.native)
      found.notes.push(`Took ${source.name}: ${printable(variable.name)} as the element positions.`);
    if (variable) array = inMetres(variablePositions(source, variable.name, found.notes), options, found.notes);
  }
  return array;
}

/** The array as --clockwise and --start-angle turn it. */
export function turnedArray(array: ArrayGeometry | undefined, options: ReadOptions): ArrayGeometry | undefined {
  if (!options.clockwise && options.startAngle === undefined) return array;
  if (!array)
    throw new ChoiceError(
      '--clockwise and --start-angle need a circular array. Give --array uca:COUNT,RADIUS.',
      'array',
    );
  return { ...array, positionsM: turned(array, options) };
}

/** One transmitter's place may be stored as a plain vector, which describes no array. */
function isNativeArray({ name, shape }: Variable, side: Side): boolean {
  return name === NATIVE_NAMES[side].positions && (side === 'receiver' || (shape.length === 2 && shape[1] === 3));
}

function positionsIn({ source, selector }: Reference, { labels }: Channel, side: Side, notes: string[]): Measured {
  if (source.kind === 'table') {
    const table = inElementOrder(withCoordinatesAsColumns(source), notes, labels);
    const positions = tablePositions(table, notes);
    noteUnused(table, positions.used, notes);
    return positions;
  }
  if (source.kind === 'network') throw new InputError(`${source.name} is a Touchstone file, and holds no positions.`);
  const others = positionVariables(source, side === 'receiver' ? 'transmitter' : 'receiver');
  const matrices = source.variables.filter(
    (each) => each.type === 'real' && rankOf(each.shape) > 1 && !others.includes(each),
  );
  const name = selector ?? [positionVariables(source, side), matrices].find(({ length }) => length === 1)?.[0].name;
  if (name !== undefined) return variablePositions(source, name, notes);
  throw new InputError(
    `${source.name} holds ${listed(source.variables.map(described))}. Name the positions as ${source.name}:NAME.`,
  );
}

function variablePositions(file: VariableFile, text: string, notes: string[]): Measured {
  const names = listItems(text);
  if (!hasVariable(file, text) && names.length === 3 && names.some((name) => name !== '0')) {
    const coordinates = names.map((name) => (name === '0' ? undefined : gridOf(file, name)));
    return joinCoordinates(`${file.name}: ${printable(text)}`, coordinates);
  }
  const { label, variable, tensor: stored } = selectVariable(file, text);
  const tensor = squeeze(stored);
  const { shape } = tensor;
  const axis = [3, 2]
    .map((length) => (shape.at(-1) === length ? shape.length - 1 : shape[0] === length ? 0 : -1))
    .find((at) => at >= 0);
  if (tensor.im || axis === undefined || (shape.length < 2 && stored.shape.length < 2)) {
    throw new InputError(
      `${label} is ${shapeText(stored.shape)} ${variable.type}, but positions are M x 3 real numbers. Three vectors can be named as x,y,z, with 0 for one that is absent.`,
    );
  }
  if (shape[axis] === 2) notes.push(`${label} has two coordinates, which were taken as x and y, with z = 0.`);
  if (shape[0] === shape.at(-1) && shape.length > 1 && !/^(txP|p)ositions$/.test(variable.name))
    notes.push(`${label} is ${shapeText(shape)}; its last axis was taken as the coordinates.`);
  // A unit may be stated for each coordinate, as in SOFA's "degree, degree, metre".
  const units = (variable.unit ?? unitIn(leafOf(variable.name), lengthScale))?.split(/\s*,\s*/) ?? [];
  const coordinates = Array.from({ length: shape[axis] }, (_, i) => ({
    label,
    unit: units.length === shape[axis] ? units[i] : units.join(', ') || undefined,
    values: realValues(pick(tensor, axis, i)),
  }));
  const [azimuth, elevation, radius] = coordinates;
  if (radius && angleScale(azimuth.unit) && angleScale(elevation.unit) && lengthScale(radius.unit)) {
    const elevationDeg = degreesOf(elevation);
    if (elevationDeg.every((angle) => Math.abs(angle) <= 90.001)) {
      notes.push(`${label} is spherical, and was taken as azimuth, elevation and radius.`);
      return joinCoordinates(label, fromSpherical(radius, degreesOf(azimuth), elevationDeg));
    }
  }
  const angular = wordsOf(leafOf(variable.name)).some((word) => /^(sph|spherical|polar|cyl|cylindrical)$/.test(word));
  if (angular || units.some((unit) => angleScale(unit))) {
    throw new InputError(
      `${label} is in spherical or cylindrical coordinates whose order is not known. Save x, y and z, or a table headed azimuth_deg, elevation_deg and radius_m.`,
    );
  }
  return joinCoordinates(label, coordinates);
}

/** One coordinate of every element: a vector, or a matrix as meshgrid makes it. */
function gridOf(file: VariableFile, name: string): Measured {
  const { label, variable, tensor } = selectVariable(file, name);
  if (rankOf(tensor.shape) < 2 || tensor.im) return vectorOf(file, name, lengthScale);
  return { label, values: realValues(tensor), unit: variable.unit ?? unitIn(leafOf(variable.name), lengthScale) };
}

function inMetres({ label, values, unit }: Measured, options: ReadOptions, notes: string[]): ArrayGeometry {
  const [stated, flagged] = [lengthScale(unit), lengthScale(options.positionUnit)];
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0)
    throw new InputError(
      `${label}: the position of element ${Math.floor(bad / 3) + 1} (counted from 1) holds ${values[bad]}.`,
    );
  if (WAVELENGTHS.test(unit ?? '') || angleScale(unit) || timeScale(unit) || /^km$/i.test(unit ?? ''))
    throw new InputError(`${label} is in ${printable(unit ?? '')}. Give the positions in m, cm or mm.`);
  if (unit !== undefined && !stated && !flagged) {
    throw new ChoiceError(
      `${label} is in the unknown unit "${printable(unit)}". Give --position-unit ${listed(POSITION_UNITS, 'or')}.`,
      'positionUnit',
      POSITION_UNITS,
    );
  }
  if (stated && flagged && stated !== flagged)
    notes.push(`${label} is in ${unit}, so --position-unit does not apply to it.`);
  const scale = stated ?? flagged ?? 1;
  return { label, positionsM: values.map((value) => value * scale), unitless: !stated && !flagged };
}

/** The centre of the circle on which the elements lie, seen from above; nothing if they lie on none. */
export function turntableAxis(r: Float64Array): [x: number, y: number] | undefined {
  const [cx, cy] = centroid(r);
  const points = Array.from({ length: r.length / 3 }, (_, m) => [r[3 * m] - cx, r[3 * m + 1] - cy]);
  const total = (term: (x: number, y: number) => number): number => sum(points, ([x, y]) => term(x, y));
  // The least-squares circle of Kasa, which also finds the centre of an arc.
  const [xx, xy, yy] = [total((x) => x * x), total((x, y) => x * y), total((_, y) => y * y)];
  const [bx, by] = [total((x, y) => x * (x * x + y * y)) / 2, total((x, y) => y * (x * x + y * y)) / 2];
  const determinant = xx * yy - xy * xy;
  if (!(determinant > 1e-4 * (xx + yy) ** 2)) return undefined;
  const [ax, ay] = [(bx * yy - by * xy) / determinant, (by * xx - bx * xy) / determinant];
  const radius = total((x, y) => Math.hypot(x - ax, y - ay)) / points.length;
  const round = points.every(([x, y]) => Math.abs(Math.hypot(x - ax, y - ay) - radius) < 0.03 * radius);
  return round ? [cx + ax, cy + ay] : undefined;
}

/** Reverses a circular array's direction about its first element, and turns that element to the start angle. */
function turned({ label, positionsM: r }: ArrayGeometry, { clockwise, startAngle }: ReadOptions): Float64Array {
  const axis = turntableAxis(r);
  if (!axis)
    throw new InputError(
      `--clockwise and --start-angle are for a turntable, but the elements of ${label} do not lie on a circle around z.`,
    );
  const angleAt = (at: number): number => Math.atan2(r[at + 1] - axis[1], r[at] - axis[0]);
  const start =
    startAngle === undefined
      ? angleAt(0)
      : parseQuantity(startAngle, '--start-angle', angleScale, 'deg') * RADIANS_PER_DEGREE;
  return r.map((value, i) => {
    const at = i - (i % 3);
    const angle = start + (clockwise ? -1 : 1) * (angleAt(at) - angleAt(0));
    const radius = Math.hypot(r[at] - axis[0], r[at + 1] - axis[1]);
    return [axis[0] + radius * Math.cos(angle), axis[1] + radius * Math.sin(angle), value][i % 3];
  });
}
