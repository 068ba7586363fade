// Where a SOFA file's receivers are. It states them in the axes of the listener, and the listener in those of the room.
import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { direction } from '../../math/angles.ts';
import { along, COORDINATE_AXES, cross, scaled, unit, type Vector3, vectorAt } from '../../math/vector.ts';
import { printable, shapeText } from '../messages.ts';
import type { Measured, VariableFile } from '../source.ts';
import { realValues } from '../tensor.ts';
import { angleScale, lengthScale } from '../units.ts';
import { hasVariable, selectVariable } from './variables.ts';

export interface SofaPositions {
  /** One for all measurements, or one for each if the receivers move between them. */
  readonly arrays: readonly Measured[];
  /** Whether one receiver was moved about, so that the measurements are the elements of one array. */
  readonly isScan: boolean;
}

const [FORWARD, , UP] = COORDINATE_AXES;

/** A variable of rows x 3, or of rows x 3 x measurements, as [measurement][row] in metres. */
function pointsOf(file: VariableFile, name: string, unitsOf = name): Vector3[][] {
  const { label, tensor } = selectVariable(file, name);
  const shape = tensor.shape.length === 1 ? [1, ...tensor.shape] : tensor.shape;
  const [rows, coordinates, layers = 1] = shape;
  if (coordinates !== 3 || shape.length > 3)
    throw new InputError(`${label} is ${shapeText(shape)}, but SOFA has three coordinates along its second axis.`);
  const stated = (hasVariable(file, unitsOf) && selectVariable(file, unitsOf).variable.unit) || 'metre';
  const units = stated.split(/[\s,]+/);
  const [degrees, metres] = [angleScale(units[0]), lengthScale(units.at(-1))];
  if (!metres) throw new InputError(`${label} is in ${printable(stated)}, and so holds no positions. Give --array.`);
  const values = realValues(tensor, shape.length === 3 ? [2, 0, 1] : [...tensor.shape.keys()]);
  return range(layers).map((layer) =>
    range(rows).map((row) => {
      const point = vectorAt(values, layer * rows + row);
      if (!degrees) return scaled(point, metres);
      return scaled(direction({ azimuthDeg: degrees * point[0], elevationDeg: degrees * point[1] }), metres * point[2]);
    }),
  );
}

const varies = (points: readonly unknown[]): boolean => new Set(points.map(String)).size > 1;

/** Nothing if the file does not place its receivers. */
export function sofaPositions(
  file: VariableFile,
  measurements: number,
  receivers: number,
  notes: string[],
): SofaPositions | undefined {
  if (!hasVariable(file, 'ReceiverPosition')) return undefined;
  const label = `${file.name}: ReceiverPosition`;
  const arrayOf = (points: readonly Vector3[]): Measured => ({
    label,
    name: 'ReceiverPosition',
    values: Float64Array.from(points.flat()),
    unit: 'm',
  });
  const forEach = <Value>(name: string, given: readonly Value[]): Value[] => {
    if (given.length === 1 || given.length === measurements)
      return range(measurements).map((m) => given[m] ?? given[0]);
    throw new InputError(`${file.name}: ${name} is for ${given.length} measurements, but there are ${measurements}.`);
  };
  const stated = (name: string, usual: Vector3, unitsOf?: string): Vector3[] =>
    forEach(name, hasVariable(file, name) ? pointsOf(file, name, unitsOf)[0] : [usual]);
  const local = forEach('ReceiverPosition', pointsOf(file, 'ReceiverPosition'));
  const apart = { arrays: (varies(local) ? local : [local[0]]).map(arrayOf), isScan: false };
  if (receivers > 1 || measurements === 1 || varies(stated('SourcePosition', FORWARD))) {
    notes.push(`Took ${label} as the element positions, so directions are in the listener's own axes.`);
    return apart;
  }
  const [origins, views] = [stated('ListenerPosition', [0, 0, 0]), stated('ListenerView', FORWARD)];
  const inRoom = stated('ListenerUp', UP, 'ListenerView').map((up, m) => {
    const [ahead, left] = [unit(views[m]), unit(cross(up, views[m]))];
    return [ahead, left, cross(ahead, left)].reduce((point, axis, i) => along(point, axis, local[m][0][i]), origins[m]);
  });
  if (!varies(inRoom)) return apart;
  notes.push(
    `${file.name} has one receiver that moves, so its ${measurements} measurements are the elements, in the room's axes.`,
  );
  return { arrays: [arrayOf(inRoom)], isScan: true };
}
