// Lays a pattern's values out on their grid of frequencies, elevations and azimuths.
import { bisectLeft, max, range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { clamp } from '../../math/numbers.ts';
import { sizeOf } from '../../model/antenna/table.ts';
import { inHertz } from '../axes/frequencies.ts';
import { hertzText, rounded } from '../messages.ts';
import type { ReadOptions } from '../options.ts';
import type { Measured } from '../source.ts';
import { degreesOf, elevationsOf } from '../tables/columns.ts';
import { interleaved, offsetsOf, type Tensor } from '../tensor.ts';
import { roomFor, type Table, tableOf } from './tables.ts';

/** Of one port's grid, over all frequencies. */
const MOST_POINTS = 2 ** 22;
/** Two values for one direction may differ by this share of the peak before that is reported. */
const MOST_DISAGREEMENT = 0.05;

/** Each row's place on the three axes. An axis that is absent has one point. */
export interface Places {
  readonly azimuth: Measured;
  readonly elevation?: Measured;
  readonly zenith?: Measured;
  readonly frequency?: Measured;
}

/** Rows in any order. */
export interface Scattered extends Places {
  readonly label: string;
  /** One field, or its theta and phi components. Their axes but `portAxis` hold the rows, with the last running fastest. */
  readonly fields: readonly Tensor[];
  readonly portAxis?: number;
  /** Whether they are theta or phi components, whose direction turns round at the poles. */
  readonly component: boolean;
}

/** A field from one [re, im] pair for each row. */
export const fieldOf = (pairs: Float64Array): Tensor => interleaved([pairs.length / 2], 'last', pairs);

/** Frequency in Hz, elevation and azimuth in degrees. */
type Place = readonly number[];

/** The values of a point's row, times its sign, belong at its place. There may be millions, so each field is a list. */
interface Points {
  /** A list for each number of a place. */
  readonly places: readonly ArrayLike<number>[];
  readonly rows: ArrayLike<number>;
  readonly signs: ArrayLike<number>;
}

/** Rounds away the last digits, in which one angle may differ from row to row. */
const tidy = (value: number): number =>
  (Number.isInteger(value) ? value : rounded(Math.round(value * 1e9) / 1e9, 12)) + 0;

export function gridOf(scattered: Scattered, options: ReadOptions, notes: string[]): Table {
  const { label, portAxis, azimuth, elevation, zenith, frequency } = scattered;
  const count = azimuth.values.length;
  if (count > MOST_POINTS) {
    throw new InputError(
      `${label} has ${count} values for each port, which is over the limit of ${MOST_POINTS}. Keep fewer frequencies or angles.`,
    );
  }
  const fields = scattered.fields.map((tensor) => storedField(tensor, portAxis));
  const [hertz, up, round] = [
    frequency ? inHertz(frequency, options, notes) : new Float64Array(count),
    elevation ? degreesOf(elevation) : zenith ? elevationsOf(zenith, notes) : new Float64Array(count),
    degreesOf(azimuth),
  ];
  const notFinite = (what: string): InputError =>
    new InputError(`${label} holds NaN or an infinite number among its ${what}.`);
  for (const [what, list] of Object.entries({ elevations: up, azimuths: round }))
    if (!list.every(Number.isFinite)) throw notFinite(what);
  const placeText = ([f, el, az]: Place): string =>
    `azimuth ${az}, elevation ${el}${frequency ? `, ${hertzText(f)}` : ''}`;

  let points: Points = { places: [hertz, up, round], rows: range(count), signs: new Int8Array(count).fill(1) };
  let layout = layOut(points);
  if (layout.repeats.length > 0) {
    const [[point]] = layout.repeats;
    throw new InputError(`${label} has two values at ${placeText(points.places.map((list) => tidy(list[point])))}.`);
  }
  if (zenith && !elevation) {
    points = foldedAtPoles(points, scattered.component);
    layout = layOut(points);
    if (disagree(layout.repeats, points, fields)) {
      notes.push(
        `warning: ${label} gives some directions twice, with different values. Those with theta from 0 to 180 were kept.`,
      );
    }
  }
  const [frequenciesHz, elevationDeg, azimuthDeg] = layout.axes;
  let cell = 0;
  for (const f of frequenciesHz) {
    for (const el of elevationDeg) {
      for (const az of azimuthDeg) {
        if (layout.cells[cell++] !== undefined) continue;
        throw new InputError(
          `${label} has no value at ${placeText([f, el, az])}. A pattern is a full grid of its angles and frequencies.`,
        );
      }
    }
  }
  const axes = { azimuthDeg, elevationDeg, frequenciesHz };
  const components = roomFor(axes, fields[0].ports.length, fields.length, label).map((room, i) =>
    valuesIn(room, fields[i], points, layout.cells),
  );
  const table = tableOf(axes, components);
  const size = sizeOf(table);
  if (!Number.isFinite(size)) throw notFinite('values');
  if (size === 0) throw new InputError(`${label} holds only zeros, which is no pattern.`);
  return table;
}

/** A field where its file has it: a value lies at the sum of its port's and its row's offsets. */
interface StoredField extends Pick<Tensor, 're' | 'im'> {
  readonly ports: Float64Array;
  readonly rows: Float64Array;
}

function storedField(tensor: Tensor, portAxis: number | undefined): StoredField {
  const ports = offsetsOf({ ...tensor, offset: 0 }, portAxis === undefined ? [] : [portAxis]);
  return {
    ...tensor,
    ports,
    rows: offsetsOf(
      tensor,
      [...tensor.shape.keys()].filter((axis) => axis !== portAxis),
    ),
  };
}

/** Points are copied for all ports in runs of this length, which stay in the cache whichever axis the file has fastest. */
const RUN = 256;

/** [port][point][re, im], in `out`. A large table that its file holds just so is used where it lies, and `out` takes no memory. */
function valuesIn(
  out: Float32Array | Float64Array,
  { re, im, ports, rows }: StoredField,
  points: Points,
  cells: readonly number[],
): Float32Array | Float64Array {
  const [offsets, signs] = [new Int32Array(cells.length), new Int8Array(cells.length)];
  let isInOrder =
    im?.buffer === re.buffer &&
    im.byteOffset === re.byteOffset + re.BYTES_PER_ELEMENT &&
    ports.every((start, port) => start === 2 * port * cells.length);
  for (let i = 0; i < cells.length; i++) {
    offsets[i] = rows[points.rows[cells[i]]];
    signs[i] = points.signs[cells[i]];
    isInOrder &&= signs[i] === 1 && offsets[i] === rows[0] + 2 * i;
  }
  if (isInOrder) {
    const stored = re.subarray(rows[0], rows[0] + out.length);
    if (stored instanceof Float32Array && out instanceof Float32Array) return stored;
    out.set(stored);
    return out;
  }
  for (let first = 0; first < cells.length; first += RUN) {
    const end = Math.min(cells.length, first + RUN);
    for (let port = 0; port < ports.length; port++) {
      const start = ports[port] | 0;
      for (let i = first, to = 2 * (port * cells.length + first); i < end; i++, to += 2) {
        out[to] = signs[i] * re[start + offsets[i]];
        if (im) out[to + 1] = signs[i] * im[start + offsets[i]];
      }
    }
  }
  return out;
}

/** The distinct values of a list, tidied and ascending, and the index that each entry has among them. */
function axisOf(values: ArrayLike<number>): { axis: number[]; indices: Int32Array } {
  const [seen, indices] = [new Map<number, number>(), new Int32Array(values.length)];
  for (let i = 0; i < values.length; i++) {
    const known = i > 0 && values[i] === values[i - 1] ? indices[i - 1] : seen.get(values[i]);
    indices[i] = known ?? seen.set(values[i], seen.size).size - 1;
  }
  const tidied = [...seen.keys()].map(tidy);
  const axis = [...new Set(tidied)].sort((a, b) => a - b);
  const ranks = tidied.map((value) => bisectLeft(axis, value));
  for (let i = 0; i < indices.length; i++) indices[i] = ranks[indices[i]];
  return { axis, indices };
}

/** Two points of one cell. */
type Repeat = readonly [first: number, later: number];

/** The three axes, the first point in each cell of their grid, and the points whose cell was taken. */
function layOut({ places, rows }: Points): { axes: number[][]; cells: number[]; repeats: Repeat[] } {
  const [f, el, az] = places.map(axisOf);
  const cells: number[] = [];
  const repeats: Repeat[] = [];
  for (let point = 0; point < rows.length; point++) {
    const cell = (f.indices[point] * el.axis.length + el.indices[point]) * az.axis.length + az.indices[point];
    if (cells[cell] === undefined) cells[cell] = point;
    else repeats.push([cells[cell], point]);
  }
  return { axes: [f.axis, el.axis, az.axis], cells, repeats };
}

/** Judged by the first port. */
function disagree(repeats: readonly Repeat[], points: Points, fields: readonly StoredField[]): boolean {
  const peakOf = ({ re, im, rows }: StoredField): number | undefined =>
    max(rows, (at) => Math.hypot(re[at], im?.[at] ?? 0));
  const most = repeats.length > 0 ? MOST_DISAGREEMENT * (max(fields, peakOf) ?? 0) : 0;
  return fields.some(({ re, im, rows }) =>
    repeats.some(([a, b]) => {
      const at = (part: Tensor['im'], point: number): number =>
        part ? points.signs[point] * part[rows[points.rows[point]]] : 0;
      return Math.hypot(at(re, a) - at(re, b), at(im, a) - at(im, b)) > most;
    }),
  );
}

/**
 * Solvers and antenna ranges cut through the poles, with theta from -180 to 180 or from 0 to 360. The direction
 * (-theta, phi) is (theta, phi + 180), where a theta or phi `component` has the opposite sign. The points that need
 * no folding come first, so that a direction which is stated both ways keeps their value.
 */
function foldedAtPoles({ places: [hertz, up, round], rows }: Points, component: boolean): Points {
  const all = range(rows.length);
  const [direct, beyond] = [all.filter((i) => Math.abs(up[i]) <= 90.001), all.filter((i) => Math.abs(up[i]) > 90.001)];
  const poles = beyond.length > 0 ? direct.filter((i) => Math.abs(up[i]) > 90 - 1e-9) : [];
  const turn = (angle: number): number => angle - 360 * Math.floor((angle + 1e-9) / 360);
  const order = [...direct, ...beyond, ...poles];
  const elevationOf = (i: number): number => (Math.abs(up[i]) > 90.001 ? turn(270 - up[i]) - 90 : up[i]);
  const azimuthOf = (i: number, at: number): number =>
    beyond.length > 0 ? turn(round[i] + (at < direct.length ? 0 : 180)) : round[i];
  return {
    places: [order.map((i) => hertz[i]), order.map((i) => clamp(elevationOf(i), -90, 90)), order.map(azimuthOf)],
    rows: order.map((i) => rows[i]),
    signs: order.map((_, at) => (component && at >= direct.length ? -1 : 1)),
  };
}
