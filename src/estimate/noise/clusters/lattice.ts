// The directions on which a cluster's power is summed: even steps in azimuth and elevation, both of which wrap round.
import { roundUp } from '../../../math/numbers.ts';
import { along, COORDINATE_AXES, dot, scaled, type Vector3 } from '../../../math/vector.ts';
import { type Domain, place, seenGap } from '../../space/domain.ts';

/** An azimuth and an elevation in a lattice's own axes, in radians. */
export type Bearing = readonly [azimuth: number, elevation: number];

/** Steps of 5 degrees follow the pattern of a horn, however small the array is. */
const LEAST_COLUMNS = 72;

export class Lattice {
  /** Of azimuth in a full turn. Elevation has as many rows, since it runs on over the poles. */
  readonly columns: number;
  readonly step: number;
  /** A line sees one angle, so its lattice is the one row at elevation 0, in axes that the line lies across. */
  readonly isOneRow: boolean;
  /** The directions met so far. Those that the array cannot tell apart are one. */
  readonly directions: Vector3[] = [];

  readonly #axes: readonly Vector3[];
  readonly #cells: Int32Array;
  readonly #known = new Map<string, number>();

  /** It has three steps to a beam of an aperture of that many wavelengths. */
  constructor(
    private readonly domain: Domain,
    wavelengths: number,
  ) {
    this.columns = roundUp(Math.max(LEAST_COLUMNS, 6 * Math.PI * wavelengths), 4);
    this.step = (2 * Math.PI) / this.columns;
    this.isOneRow = domain.rank === 1;
    this.#axes = this.isOneRow ? [domain.axes[1], domain.axes[0], domain.axes[2]] : COORDINATE_AXES;
    this.#cells = new Int32Array(this.columns ** 2).fill(-1);
  }

  direction([azimuth, elevation]: Bearing): Vector3 {
    const [ahead, left, up] = this.#axes;
    const level = along(scaled(ahead, Math.cos(azimuth)), left, Math.sin(azimuth));
    return along(scaled(level, Math.cos(elevation)), up, Math.sin(elevation));
  }

  /** Of a vector of any length. */
  bearing(towards: Vector3): Bearing {
    const [x, y, z] = this.#axes.map((axis) => dot(axis, towards));
    return [Math.atan2(y, x), this.isOneRow ? 0 : Math.atan2(z, Math.hypot(x, y))];
  }

  /** The index in `directions` of a point of the lattice. */
  cell(column: number, row: number): number {
    const { columns, step } = this;
    const at = (((row % columns) + columns) % columns) * columns + (((column % columns) + columns) % columns);
    if (this.#cells[at] < 0) {
      const e = reportedDirection(this.domain, this.direction([column * step, row * step]));
      const key = `${Math.round(1e6 * e[0])} ${Math.round(1e6 * e[1])} ${Math.round(1e6 * e[2])}`;
      this.#cells[at] = this.#known.get(key) ?? this.directions.push(e) - 1;
      this.#known.set(key, this.#cells[at]);
    }
    return this.#cells[at];
  }

  /** The cells at every other step, which cover all directions with one or two to a beam. */
  coarseCells(): number[] {
    const cells = new Set<number>();
    const reach = this.isOneRow ? 0 : 2 * Math.floor(this.columns / 8);
    for (let row = -reach; row <= reach; row += 2) {
      for (let column = 0; column < this.columns; column += 2) cells.add(this.cell(column, row));
    }
    return [...cells];
  }
}

/** The direction that a path from `e` would be given. Diffuse power is not confined to the ranges of the search. */
export function reportedDirection(domain: Domain, e: Vector3): Vector3 {
  if (domain.rank === 3) return e;
  const inside = place(domain, e);
  if (seenGap(domain, inside, e) < 1e-12) return inside;
  return place({ ...domain, azimuthDeg: [-180, 180], elevationDeg: [-90, 90], confined: false }, e);
}
