// A measured pattern on a grid of angles, and how it is read between its points.
import { anglesOf } from '../../math/angles.ts';
import type { Vector3 } from '../../math/vector.ts';

/** A large table is best held in a Float32Array. */
export type TableValues = readonly number[] | Float32Array | Float64Array;

/** A measured complex field pattern. It is read smoothly in angle and linearly in frequency, and is constant beyond its points. */
export interface PatternTable {
  readonly kind: 'table';
  /** Ascending, spanning 360 degrees at most; it wraps round. */
  readonly azimuthDeg: readonly number[];
  /** Ascending; one entry for an azimuth cut. */
  readonly elevationDeg: readonly number[];
  /** Ascending; one entry for a pattern that holds over the whole band. */
  readonly frequenciesHz: readonly number[];
  /** 1 unless given. Port m of an array takes pattern m mod `ports`. */
  readonly ports?: number;
  /** [port][frequency][elevation][azimuth][re, im]. */
  readonly values: TableValues;
}

/** The same with both polarisations, for one port or several. Port m of an array takes pattern m mod `ports`. */
export interface PolarisedTable extends Omit<PatternTable, 'kind' | 'values'> {
  readonly kind: 'polarised';
  readonly ports: number;
  /** Each [port][frequency][elevation][azimuth][re, im]. Theta points down from the zenith, and phi towards greater azimuth. */
  readonly theta: TableValues;
  readonly phi: TableValues;
}

export type Table = PatternTable | PolarisedTable;
type TableAxes = Pick<Table, 'azimuthDeg' | 'elevationDeg'>;

/** The one field, or the theta and phi components. */
export const componentsOf = (table: Table): TableValues[] =>
  table.kind === 'table' ? [table.values] : [table.theta, table.phi];

/** The sum of the magnitudes of the values' parts. It is not finite unless all of them are. */
export function sizeOf(table: Table): number {
  let size = 0;
  for (const values of componentsOf(table)) {
    if (Array.isArray(values) && !values.every(Number.isFinite)) return Number.NaN;
    for (let from = 0; from < values.length; from += RUN) size += sizeOfRun(values, from);
  }
  return size;
}

/** A function that is called often is compiled better than one long loop. */
const RUN = 4096;

function sizeOfRun(values: TableValues, from: number): number {
  const end = Math.min(values.length, from + RUN);
  let size = 0;
  let i = from;
  for (; i + 3 < end; i += 4)
    size += Math.abs(values[i]) + Math.abs(values[i + 1]) + (Math.abs(values[i + 2]) + Math.abs(values[i + 3]));
  for (; i < end; i++) size += Math.abs(values[i]);
  return size;
}

/** Indices with the share that each has in an interpolated value. */
export type Shares = readonly (readonly [index: number, share: number])[];

/** The last point of an ascending axis that is not above x, or the first. */
function lastBelow(axis: ArrayLike<number>, x: number): number {
  let [low, high] = [0, axis.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (axis[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** The two points of an ascending axis on either side of x, each with its share. */
export function bracket(axis: ArrayLike<number>, x: number): Shares {
  const low = lastBelow(axis, x);
  if (x <= axis[low] || low === axis.length - 1) return [[low, 1]];
  const share = (x - axis[low]) / (axis[low + 1] - axis[low]);
  return [
    [low, 1 - share],
    [low + 1, share],
  ];
}

/** The most points of one axis that a value is read from. */
export const STENCIL_POINTS = 6;
/** A polynomial swings wildly if its steps differ by more than this factor, as they do beside a gap in the grid. */
const MOST_UNEVEN = 3;
const ROUNDING_DEG = 1e-11;

/**
 * The points of one axis that a value is read from, and their shares. Each point has the polynomial through itself and
 * two neighbours on either side, and between two points a smooth step blends theirs. So the first two derivatives are
 * continuous, on an uneven or partial grid too. Unlike a spline or a Fourier series it needs no pass over the whole table.
 */
export class Stencil {
  readonly indices = new Int32Array(STENCIL_POINTS);
  readonly shares = new Float64Array(STENCIL_POINTS);
  readonly #places = new Float64Array(STENCIL_POINTS);
  /** For each of the two polynomials, what scales each point's term to 1 at that point; 0 for a point that it leaves out. */
  readonly #scales = new Float64Array(2 * STENCIL_POINTS);
  /** An azimuth that is given twice, a turn apart, counts once. */
  readonly #count: number;
  #angleDeg = Number.NaN;
  #low = -1;

  /** With a `reach` of 0 neighbours it is linear. */
  constructor(
    private readonly axis: readonly number[],
    private readonly wraps: boolean,
    private readonly reach = 2,
  ) {
    this.#count = wraps && axis[axis.length - 1] - axis[0] > 360 - 1e-6 ? axis.length - 1 : axis.length;
  }

  moveTo(angleDeg: number): void {
    if (angleDeg === this.#angleDeg) return;
    this.#angleDeg = angleDeg;
    const { axis, shares } = this;
    const places = this.#places;
    const x = this.wraps ? angleDeg - 360 * Math.floor((angleDeg - axis[0]) / 360) : angleDeg;
    const low = x >= places[2] && x < places[3] ? this.#low : Math.min(lastBelow(axis, x), this.#count - 1);
    if (low !== this.#low) this.#enter(low);
    const step = places[3] - places[2];
    const isOnLow = step === 0 || x < places[2] + ROUNDING_DEG;
    if (isOnLow || x > places[3] - ROUNDING_DEG) {
      for (let i = 0; i < STENCIL_POINTS; i++) shares[i] = i === (isOnLow ? 2 : 3) ? 1 : 0;
      return;
    }
    const t = (x - places[2]) / step;
    const blend = t * t * (3 - 2 * t);
    const scales = this.#scales;
    let lower = 1 - blend;
    let upper = blend;
    for (let i = 0; i < STENCIL_POINTS; i++) {
      if (scales[2 * i] !== 0) lower *= x - places[i];
      if (scales[2 * i + 1] !== 0) upper *= x - places[i];
    }
    for (let i = 0; i < STENCIL_POINTS; i++)
      shares[i] = (lower * scales[2 * i] + upper * scales[2 * i + 1]) / (x - places[i]);
  }

  /** Prepares for angles between point `low` and the next. */
  #enter(low: number): void {
    const { axis, wraps, reach, indices } = this;
    const places = this.#places;
    const count = this.#count;
    this.#low = low;
    for (let i = 0; i < STENCIL_POINTS; i++) {
      const turns = wraps ? Math.floor((low + i - 2) / count) : 0;
      indices[i] = Math.max(0, Math.min(count - 1, low + i - 2 - turns * count));
      places[i] = axis[indices[i]] + 360 * turns;
    }
    const step = places[3] - places[2];
    let first = 2;
    let last = 3;
    while (first > 2 - reach && isLike(places[first] - places[first - 1], step)) first--;
    while (last < 3 + reach && isLike(places[last + 1] - places[last], step)) last++;
    for (let i = 0; i < STENCIL_POINTS; i++) {
      this.#scales[2 * i] = scaleOf(places, i, first, Math.min(last, 4));
      this.#scales[2 * i + 1] = scaleOf(places, i, Math.max(first, 1), last);
    }
  }
}

/** The barycentric weight of point i in the polynomial through the points from `first` to `last`. */
function scaleOf(places: Float64Array, i: number, first: number, last: number): number {
  if (i < first || i > last) return 0;
  let product = 1;
  for (let j = first; j <= last; j++) if (j !== i) product *= places[i] - places[j];
  return 1 / product;
}

const isLike = (step: number, other: number): boolean => step * MOST_UNEVEN >= other && step <= other * MOST_UNEVEN;

/** The points of one of a table's frequencies that a direction in the antenna's frame is read from: linearly, unless `reach` is 2. */
export function tableCorners(table: TableAxes, towards: Vector3, reach = 0): Shares {
  const { azimuthDeg, elevationDeg } = anglesOf(towards);
  const [rows, columns] = [new Stencil(table.elevationDeg, false, reach), new Stencil(table.azimuthDeg, true, reach)];
  rows.moveTo(elevationDeg);
  columns.moveTo(azimuthDeg);
  const corners: [number, number][] = [];
  for (let i = 0; i < STENCIL_POINTS; i++) {
    for (let j = 0; j < STENCIL_POINTS; j++) {
      const share = rows.shares[i] * columns.shares[j];
      if (share) corners.push([rows.indices[i] * table.azimuthDeg.length + columns.indices[j], share]);
    }
  }
  return corners;
}
