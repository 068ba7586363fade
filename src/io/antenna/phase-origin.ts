// Warnings about the phases of a table. They depend on where its ports are, unless each is referred to its own.
import { minIndex, range } from 'd3-array';
import { direction } from '../../math/angles.ts';
import { addScaled, energy } from '../../math/complex.ts';
import { decibels } from '../../math/numbers.ts';
import { phasor } from '../../math/phasor.ts';
import { minus, scaled, type Vector3, vectorAt } from '../../math/vector.ts';
import { type Antenna, inAntennaFrame } from '../../model/antenna/antenna.ts';
import { portsOf } from '../../model/antenna/port-field.ts';
import { centroid } from '../../model/array/geometry.ts';
import { hertzText, rounded } from '../messages.ts';
import type { NamedTable } from './ports.ts';
import { componentsOf, middleFrequency, portCount, type Table } from './tables.ts';

/** Reading between two frequencies may lose this much power before that is reported. */
const MOST_LOSS_DB = 1;
/** Another origin is suggested if it leaves at most this share of the change from each direction to the next. */
const SMOOTHER = 0.5;
/** A large table is judged by so many of its ports and its directions. */
const [PORTS_JUDGED, POINTS_JUDGED] = [8, 1000];

/** A port's offset from the origin of the phases, in the antenna's frame and over the wave speed. */
export type LeadOf = (port: number) => Vector3;

const evenly = (count: number, most: number): number[] => range(0, count, Math.ceil(count / most));

const judgedPoints = ({ azimuthDeg, elevationDeg }: Table): number[] =>
  evenly(azimuthDeg.length * elevationDeg.length, POINTS_JUDGED);

/** A point of the table's grid. */
interface GridPoint {
  readonly index: number;
  readonly towards: Vector3;
}

const pointAt = ({ azimuthDeg, elevationDeg }: Table, index: number): GridPoint => ({
  index,
  towards: direction({
    azimuthDeg: azimuthDeg[index % azimuthDeg.length],
    elevationDeg: elevationDeg[Math.floor(index / azimuthDeg.length)],
  }),
});

/** [port][component][point][re, im] of the ports that are judged, at one of the table's frequencies, each referred to itself. */
function fieldsAt(table: Table, leadOf: LeadOf | undefined, knot: number, points: readonly GridPoint[]): Float64Array {
  const { azimuthDeg, elevationDeg, frequenciesHz } = table;
  const [components, ports] = [componentsOf(table), evenly(portCount(table), PORTS_JUDGED)];
  const [fields, turn] = [new Float64Array(2 * ports.length * points.length * components.length), new Float64Array(2)];
  let to = 0;
  for (const port of ports) {
    const [x, y, z] = scaled(leadOf?.(port) ?? [0, 0, 0], -frequenciesHz[knot]);
    const first = (port * frequenciesHz.length + knot) * azimuthDeg.length * elevationDeg.length;
    for (const values of components) {
      for (let i = 0; i < points.length; i++) {
        const { index, towards } = points[i];
        phasor(x * towards[0] + y * towards[1] + z * towards[2], turn);
        const at = 2 * (first + index);
        fields[to++] = values[at] * turn[0] - values[at + 1] * turn[1];
        fields[to++] = values[at] * turn[1] + values[at + 1] * turn[0];
      }
    }
  }
  return fields;
}

/** The power of the sums of two lists of fields as it would be if each pair were in phase, over that which they have. */
function lossOfSum(a: Float64Array, b: Float64Array): number {
  let [inPhase, summed] = [0, 0];
  for (let i = 0; i < a.length; i += 2) {
    inPhase += (Math.sqrt(a[i] ** 2 + a[i + 1] ** 2) + Math.sqrt(b[i] ** 2 + b[i + 1] ** 2)) ** 2;
    summed += (a[i] + b[i]) ** 2 + (a[i + 1] + b[i + 1]) ** 2;
  }
  return inPhase / summed;
}

/** Where the phase turns much from one frequency to the next, a straight line between them passes close to zero. */
export function interpolationWarnings({ label, table }: NamedTable, leadOf?: LeadOf): string[] {
  const { frequenciesHz } = table;
  const points = judgedPoints(table).map((index) => pointAt(table, index));
  const fields = frequenciesHz.map((_, knot) => fieldsAt(table, leadOf, knot, points));
  for (let k = 1; k < frequenciesHz.length; k++) {
    const lossDb = decibels(lossOfSum(fields[k - 1], fields[k]));
    if (lossDb > MOST_LOSS_DB) {
      return [
        `warning: the phase of ${label} turns so far from ${hertzText(frequenciesHz[k - 1])} to ${hertzText(frequenciesHz[k])} that reading between them loses ${rounded(lossDb, 2)} dB. Give more frequencies, or take the feed's delay out.`,
      ];
    }
  }
  return [];
}

/** How much the fields change from each direction to its neighbours, at the middle frequency, for each origin. */
function roughnesses(table: Table, leads: readonly (LeadOf | undefined)[]): number[] {
  const [knot, columns] = [table.frequenciesHz.indexOf(middleFrequency(table)), table.azimuthDeg.length];
  const pairs = judgedPoints(table).flatMap((point) =>
    [point % columns > 0 ? point - 1 : -1, point - columns]
      .filter((other) => other >= 0)
      .map((other) => [point, other]),
  );
  const sides = [0, 1].map((i) => pairs.map((pair) => pointAt(table, pair[i])));
  return leads.map((leadOf) => {
    const [own, beside] = sides.map((points) => fieldsAt(table, leadOf, knot, points));
    addScaled(own, beside, { re: -1, im: 0 });
    return energy(own);
  });
}

/** A pattern is smoothest about its own phase centre, which tells what its phases are referred to. */
export function phaseWarnings(
  named: NamedTable,
  antenna: Antenna,
  positionsM: Float64Array,
  waveSpeed: number,
): string[] {
  const { label, table } = named;
  const ports = portsOf({ positionsM, antenna });
  const from =
    (origin: Vector3): LeadOf =>
    (port) =>
      inAntennaFrame(
        scaled(minus(vectorAt(positionsM, port), origin), 1 / waveSpeed),
        ports[port].facing,
        ports[port].tilt,
      );
  const origins = [
    [undefined, "each port's own position. Leave out --pattern-origin array"],
    [from([0, 0, 0]), 'the origin of the positions. Give --pattern-origin array'],
    [from(centroid(positionsM)), "the array's centre. Give positions from that centre, and --pattern-origin array"],
  ] as const;
  const stated = Number(antenna.origin === 'array');
  const changes =
    portCount(table) > 1
      ? roughnesses(
          table,
          origins.map(([leadOf]) => leadOf),
        )
      : [];
  // The origin and the centre may be one point.
  const best = changes[1] <= 1.01 * changes[2] ? minIndex(changes.slice(0, 2)) : minIndex(changes);
  if (changes[best] < SMOOTHER * changes[stated])
    return [`warning: the phases of ${label} seem to be referred to ${origins[best][1]}.`];
  return interpolationWarnings(named, origins[stated][0]);
}
