// --boresight: turns a table from its file's axes into the antenna's frame, where +x is ahead and +z is up.
import { greatest, max, range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { type Angles, anglesOf, direction } from '../../math/angles.ts';
import { clamp } from '../../math/numbers.ts';
import { along, COORDINATE_AXES, cross, dot, scaled, type Vector3 } from '../../math/vector.ts';
import { type PolarisedTable, tableCorners } from '../../model/antenna/antenna.ts';
import { transverseAxes } from '../../model/antenna/port-field.ts';
import { printable } from '../messages.ts';
import { componentsOf, MOST_VALUES, portCount, roomFor, type Table, tableOf } from './tables.ts';

/** A turned table has its source's finer step, within these bounds, unless it would then be too large. */
const [LEAST_STEP_DEG, MOST_STEP_DEG] = [0.5, 5];

/** The antenna's axes, in those of the file. */
export interface Frame {
  readonly ahead: Vector3;
  readonly up: Vector3;
}

const AXES = new Map<string, Vector3>(
  COORDINATE_AXES.flatMap((axis, i) => [
    [`+${'xyz'[i]}`, axis],
    [`-${'xyz'[i]}`, scaled(axis, -1)],
  ]),
);

/** '+z' for a direction that is nearer to that axis than to any other. */
export const nearestAxis = (towards: Vector3): string => greatest(AXES, ([, axis]) => dot(axis, towards))?.[0] ?? '+x';

/** The flag's value that names both axes. */
export const frameText = ({ ahead, up }: Frame): string => `${nearestAxis(ahead)},${nearestAxis(up)}`;

/** Reads "+z,+x". Unless it is given, up is +z, or +x for a boresight along z. */
export function parseFrame(text: string): Frame {
  const names =
    text
      .toLowerCase()
      .replaceAll('−', '-')
      .match(/[^\s,]+/g) ?? [];
  const [ahead, up] = [names[0] ?? '', names[1] ?? (names[0]?.endsWith('z') ? 'x' : 'z')].map(
    (name) => AXES.get(name) ?? AXES.get(`+${name}`),
  );
  if (ahead && up && dot(ahead, up) === 0 && names.length <= 2) return { ahead, up };
  throw new InputError(
    `--boresight takes the file's axis along boresight and then another that is up, as in +z,+x; not "${printable(text)}".`,
  );
}

/** A vector of the antenna's frame in the file's axes. */
export const inFileAxes = ({ ahead, up }: Frame, [x, y, z]: Vector3): Vector3 =>
  along(along(scaled(ahead, x), cross(up, ahead), y), up, z);

/** Whether the frame only shifts the azimuths, so that theta and phi keep their meaning. */
export const keepsZenith = ({ up }: Frame): boolean => up[2] === 1;

/** The least turn that takes the direction `from` to `to`, applied to a vector at right angles to `from`. */
const carried = (vector: Vector3, from: Vector3, to: Vector3): Vector3 =>
  along(vector, along(from, to, 1), -dot(vector, to) / (1 + dot(from, to) || 1));

/**
 * The table in the antenna's frame. Each point of the new grid is read linearly from the four old ones round it.
 * Their fields are first carried to it as vectors, which stays exact at the file's poles, where theta and phi swirl.
 */
export function turned(table: Table, frame: Frame, label: string): Table {
  if (keepsZenith(frame)) {
    const shiftDeg = anglesOf(frame.ahead).azimuthDeg;
    return { ...table, azimuthDeg: table.azimuthDeg.map((azimuth) => azimuth - shiftDeg) };
  }
  const [columns, rows] = [table.azimuthDeg, table.elevationDeg];
  if (columns.length < 3 || rows.length < 2)
    throw new InputError(`${label} is a single cut, which cannot be turned to ${frameText(frame)}. Export a sphere.`);
  const steps = [columns, rows].map((axis) => (axis[axis.length - 1] - axis[0]) / (axis.length - 1));
  const [old, layers] = [componentsOf(table), portCount(table) * table.frequenciesHz.length];
  const fitting = Math.max(90 / MOST_STEP_DEG, Math.floor(Math.sqrt(MOST_VALUES / (8 * old.length * layers))) - 1);
  const quarter = Math.min(fitting, Math.ceil(90 / clamp(Math.min(...steps), LEAST_STEP_DEG, MOST_STEP_DEG) - 1e-6));
  const azimuthDeg = range(-2 * quarter, 2 * quarter).map((i) => (90 * i) / quarter);
  const elevationDeg = range(-quarter, quarter + 1).map((i) => (90 * i) / quarter);
  const [oldCells, cells] = [columns.length * rows.length, azimuthDeg.length * elevationDeg.length];
  const grid = { ...table, azimuthDeg, elevationDeg };
  const made = roomFor(grid, portCount(table), old.length, `${label}, once it is turned,`);

  // For each new component and each old one: [new cell, old cell, weight], one after another.
  const terms = made.map(() => old.map((): number[] => []));
  for (let cell = 0; cell < cells; cell++) {
    const angles = anglesAt(azimuthDeg, elevationDeg, cell);
    const towards = inFileAxes(frame, direction(angles));
    const axes = transverseAxes(angles).map((axis) => inFileAxes(frame, axis));
    for (const [corner, share] of tableCorners(table, towards)) {
      const there = anglesAt(columns, rows, corner);
      const oldAxes = transverseAxes(there).map((axis) => carried(axis, direction(there), towards));
      terms.forEach((lists, to) => {
        for (const [from, list] of lists.entries())
          list.push(cell, corner, share * (table.kind === 'table' ? 1 : dot(axes[to], oldAxes[from])));
      });
    }
  }
  made.forEach((values, to) => {
    old.forEach((oldValues, from) => {
      const list = terms[to][from];
      for (let layer = 0; layer < layers; layer++) {
        for (let at = 0; at < list.length; at += 3) {
          const i = 2 * (layer * cells + list[at]);
          const j = 2 * (layer * oldCells + list[at + 1]);
          values[i] += list[at + 2] * oldValues[j];
          values[i + 1] += list[at + 2] * oldValues[j + 1];
        }
      }
    });
  });
  return tableOf(grid, made);
}

const anglesAt = (azimuths: readonly number[], elevations: readonly number[], cell: number): Angles => ({
  azimuthDeg: azimuths[cell % azimuths.length],
  elevationDeg: elevations[Math.floor(cell / azimuths.length)],
});

/**
 * A pole is one direction, so true theta and phi components give it one field vector at every azimuth. This is the
 * most by which those of the first port and frequency differ.
 */
export function scatterAtPoles({ azimuthDeg, elevationDeg, theta, phi }: PolarisedTable): number {
  const scatters = elevationDeg.flatMap((elevation, row) => {
    if (Math.abs(elevation) !== 90) return [];
    const vectors = azimuthDeg.map((azimuth, column) => {
      const [thetaAxis, phiAxis] = transverseAxes({ azimuthDeg: azimuth, elevationDeg: elevation });
      const at = 2 * (row * azimuthDeg.length + column);
      return [at, at + 1].flatMap((i) => along(scaled(thetaAxis, theta[i]), phiAxis, phi[i]));
    });
    return vectors.map((vector) => Math.hypot(...vector.map((value, i) => value - vectors[0][i])));
  });
  return max(scatters) ?? 0;
}
