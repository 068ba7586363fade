// Warnings about the phases of a table. They depend on where its ports are, unless each is referred to its own.
import { minIndex, range, sum } from 'd3-array';
import { direction } from '../../math/angles.ts';
import { type Complex, combination, polar, squared, times } from '../../math/complex.ts';
import { decibels } from '../../math/numbers.ts';
import { dot, minus, scaled, type Vector3, vectorAt } from '../../math/vector.ts';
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

/** A port's components at one of the table's frequencies and directions, referred to the port itself. */
function fieldsAt(table: Table, leadOf: LeadOf | undefined, port: number, knot: number, point: number): Complex[] {
  const { azimuthDeg, elevationDeg, frequenciesHz } = table;
  const columns = azimuthDeg.length;
  const towards = direction({
    azimuthDeg: azimuthDeg[point % columns],
    elevationDeg: elevationDeg[Math.floor(point / columns)],
  });
  const turn = polar(1, leadOf ? -frequenciesHz[knot] * dot(leadOf(port), towards) : 0);
  const at = 2 * ((port * frequenciesHz.length + knot) * columns * elevationDeg.length + point);
  return componentsOf(table).map((values) => times({ re: values[at], im: values[at + 1] }, turn));
}

/** Pairs of fields of the ports and the directions that are judged. `others` gives the frequency and point of each partner. */
function pairsOf(
  table: Table,
  leadOf: LeadOf | undefined,
  knot: number,
  others: (point: number) => number[][],
): Complex[][] {
  const points = evenly(table.azimuthDeg.length * table.elevationDeg.length, POINTS_JUDGED);
  return evenly(portCount(table), PORTS_JUDGED).flatMap((port) =>
    points.flatMap((point) => {
      const own = fieldsAt(table, leadOf, port, knot, point);
      return others(point).flatMap(([k, other]) =>
        fieldsAt(table, leadOf, port, k, other).map((field, i) => [own[i], field]),
      );
    }),
  );
}

/** Where the phase turns much from one frequency to the next, a straight line between them passes close to zero. */
export function interpolationWarnings({ label, table }: NamedTable, leadOf?: LeadOf): string[] {
  const { frequenciesHz } = table;
  for (let k = 1; k < frequenciesHz.length; k++) {
    const pairs = pairsOf(table, leadOf, k, (point) => [[k - 1, point]]);
    const ends = sum(pairs, ([a, b]) => (Math.sqrt(squared(a)) + Math.sqrt(squared(b))) ** 2);
    const lossDb = decibels(ends / sum(pairs, ([a, b]) => squared(combination(a, 1, b, 1))));
    if (lossDb > MOST_LOSS_DB) {
      return [
        `warning: the phase of ${label} turns so far from ${hertzText(frequenciesHz[k - 1])} to ${hertzText(frequenciesHz[k])} that reading between them loses ${rounded(lossDb, 2)} dB. Give more frequencies, or take the feed's delay out.`,
      ];
    }
  }
  return [];
}

/** How much the fields change from each direction to its neighbours, at the middle frequency. */
function roughness(table: Table, leadOf: LeadOf | undefined): number {
  const [knot, columns] = [table.frequenciesHz.indexOf(middleFrequency(table)), table.azimuthDeg.length];
  const neighbours = (point: number): number[][] =>
    [point % columns > 0 ? point - 1 : -1, point - columns].filter((other) => other >= 0).map((other) => [knot, other]);
  return sum(pairsOf(table, leadOf, knot, neighbours), ([a, b]) => squared(combination(a, 1, b, -1)));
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
  const changes = portCount(table) > 1 ? origins.map(([leadOf]) => roughness(table, leadOf)) : [];
  // The origin and the centre may be one point.
  const best = changes[1] <= 1.01 * changes[2] ? minIndex(changes.slice(0, 2)) : minIndex(changes);
  if (changes[best] < SMOOTHER * changes[stated])
    return [`warning: the phases of ${label} seem to be referred to ${origins[best][1]}.`];
  return interpolationWarnings(named, origins[stated][0]);
}
