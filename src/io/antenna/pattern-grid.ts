// Lays a pattern's values out on their grid of frequencies, elevations and azimuths.
import { max, range } from 'd3-array';
import { InputError } from '../../errors.ts';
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
type Place = readonly [number, number, number];

/** The values of a row, times `sign`, belong at `place`. */
interface Point {
  readonly place: Place;
  readonly row: number;
  readonly sign: number;
}

/** Rounds away the last digits, in which one angle may differ from row to row. */
const tidy = (value: number): number =>
  (Number.isInteger(value) ? value : rounded(Math.round(value * 1e9) / 1e9, 12)) + 0;

/** An axis repeats a few values many times. */
function tidied(values: Float64Array): Float64Array {
  const known = new Map([...new Set(values)].map((value) => [value, tidy(value)]));
  return values.map((value) => known.get(value) as number);
}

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
  ].map(tidied);
  const notFinite = (what: string): InputError =>
    new InputError(`${label} holds NaN or an infinite number among its ${what}.`);
  for (const [what, list] of Object.entries({ elevations: up, azimuths: round }))
    if (!list.every(Number.isFinite)) throw notFinite(what);
  const placeText = ([f, el, az]: Place): string =>
    `azimuth ${az}, elevation ${el}${frequency ? `, ${hertzText(f)}` : ''}`;

  const points = range(count).map((row): Point => ({ place: [hertz[row], up[row], round[row]], row, sign: 1 }));
  let layout = layOut(points);
  if (layout.repeats.length > 0)
    throw new InputError(`${label} has two values at ${placeText(layout.repeats[0][0].place)}.`);
  if (zenith && !elevation) {
    layout = layOut(foldedAtPoles(points, scattered.component));
    if (disagree(layout.repeats, fields)) {
      notes.push(
        `warning: ${label} gives some directions twice, with different values. Those with theta from 0 to 180 were kept.`,
      );
    }
  }
  const [frequenciesHz, elevationDeg, azimuthDeg] = layout.axes;
  const ordered: Point[] = [];
  for (const f of frequenciesHz) {
    for (const el of elevationDeg) {
      for (const az of azimuthDeg) {
        const point = layout.cells[ordered.length];
        if (!point) {
          throw new InputError(
            `${label} has no value at ${placeText([f, el, az])}. A pattern is a full grid of its angles and frequencies.`,
          );
        }
        ordered.push(point);
      }
    }
  }
  const axes = { azimuthDeg, elevationDeg, frequenciesHz };
  const components = roomFor(axes, fields[0].ports.length, fields.length, label).map((room, i) =>
    valuesIn(room, fields[i], ordered),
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
  points: readonly Point[],
): Float32Array | Float64Array {
  const isInOrder =
    im?.buffer === re.buffer &&
    im.byteOffset === re.byteOffset + re.BYTES_PER_ELEMENT &&
    ports.every((start, port) => start === 2 * port * points.length) &&
    points.every(({ row, sign }, i) => sign === 1 && rows[row] === rows[0] + 2 * i);
  if (isInOrder) {
    const stored = re.subarray(rows[0], rows[0] + out.length);
    if (stored instanceof Float32Array && out instanceof Float32Array) return stored;
    out.set(stored);
    return out;
  }
  const offsets = new Int32Array(points.map(({ row }) => rows[row]));
  const signs = new Int8Array(points.map(({ sign }) => sign));
  for (let first = 0; first < points.length; first += RUN) {
    const end = Math.min(points.length, first + RUN);
    for (let port = 0; port < ports.length; port++) {
      const start = ports[port] | 0;
      for (let i = first, to = 2 * (port * points.length + first); i < end; i++, to += 2) {
        out[to] = signs[i] * re[start + offsets[i]];
        if (im) out[to + 1] = signs[i] * im[start + offsets[i]];
      }
    }
  }
  return out;
}

type Repeat = readonly [first: Point, later: Point];

/** The three axes, the first point in each cell of their grid, and the points whose cell was taken. */
function layOut(points: readonly Point[]): { axes: number[][]; cells: Point[]; repeats: Repeat[] } {
  const axes = range(3).map((i) => [...new Set(points.map(({ place }) => place[i]))].sort((a, b) => a - b));
  const indices = axes.map((axis) => new Map(axis.map((value, index) => [value, index])));
  const cells: Point[] = [];
  const repeats: Repeat[] = [];
  for (const point of points) {
    const cell = point.place.reduce((before, value, i) => before * axes[i].length + (indices[i].get(value) ?? 0), 0);
    const first = cells[cell];
    if (first) repeats.push([first, point]);
    else cells[cell] = point;
  }
  return { axes, cells, repeats };
}

/** Judged by the first port. */
function disagree(repeats: readonly Repeat[], fields: readonly StoredField[]): boolean {
  const peakOf = ({ re, im, rows }: StoredField): number | undefined =>
    max(rows, (at) => Math.hypot(re[at], im?.[at] ?? 0));
  const most = repeats.length > 0 ? MOST_DISAGREEMENT * (max(fields, peakOf) ?? 0) : 0;
  return fields.some(({ re, im, rows }) =>
    repeats.some(([a, b]) => {
      const gap = (part: Tensor['im']): number => (part ? a.sign * part[rows[a.row]] - b.sign * part[rows[b.row]] : 0);
      return Math.hypot(gap(re), gap(im)) > most;
    }),
  );
}

/**
 * Solvers and antenna ranges cut through the poles, with theta from -180 to 180 or from 0 to 360. The direction
 * (-theta, phi) is (theta, phi + 180), where a theta or phi `component` has the opposite sign. The points that need
 * no folding come first, so that a direction which is stated both ways keeps their value.
 */
function foldedAtPoles(points: readonly Point[], component: boolean): Point[] {
  const isBeyond = ({ place }: Point): boolean => Math.abs(place[1]) > 90.001;
  const turn = (angle: number): number => tidy(angle - 360 * Math.floor(angle / 360));
  const folding = points.some(isBeyond);
  const at = ({ place, row }: Point, el: number, az: number, sign: number): Point => ({
    place: [place[0], Math.max(-90, Math.min(90, tidy(el))), folding ? turn(az) : az],
    row,
    sign,
  });
  const opposite = (point: Point): Point =>
    at(point, turn(270 - point.place[1]) - 90, point.place[2] + 180, component ? -1 : 1);
  const direct = points.filter((point) => !isBeyond(point)).map((each) => at(each, each.place[1], each.place[2], 1));
  const poles = folding ? direct.filter(({ place }) => Math.abs(place[1]) === 90) : [];
  return [...direct, ...points.filter(isBeyond).map(opposite), ...poles.map(opposite)];
}
