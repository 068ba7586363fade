// The directions on which a cluster's power is summed: even steps in azimuth and elevation, both of which wrap round.
import { roundUp } from '../../../math/numbers.ts';
import { along, COORDINATE_AXES, dot, scaled, type Vector3, vectorAt } from '../../../math/vector.ts';
import type { Domain } from '../../space/domain.ts';

/** An azimuth and an elevation in a lattice's own axes, in radians. */
export type Bearing = readonly [azimuth: number, elevation: number];

/** Steps of 5 degrees follow the pattern of a horn, however small the array is. */
const LEAST_COLUMNS = 72;
/** In square steps. A Gaussian this wide has the same sum to 0.1 % wherever its mean lies. */
const ADDED_VARIANCE = 0.4;
/** A Gaussian is summed out to this many deviations, where it has fallen by 35 dB. */
const GAUSSIAN_REACH = 4;

export class Lattice {
  /** Of azimuth in a full turn. Elevation has as many rows, since it runs on over the poles. */
  readonly columns: number;
  readonly step: number;
  /** A line sees one angle, so its lattice is the one row at elevation 0, in axes that the line lies across. */
  readonly isOneRow: boolean;
  /** [cell][x, y, z]. A point and its mirror image behind a flat array or a line are one cell. */
  readonly directions: Float32Array;
  /** The first so many cells lie at every other step, and cover all directions with one or two to a beam. */
  readonly coarse: number;
  /** [row][column]: the cell of each point. */
  readonly cells: Int32Array;

  readonly #axes: readonly Vector3[];

  /** It has three steps to a beam of an aperture of that many wavelengths. */
  constructor({ rank, axes, side }: Domain, wavelengths: number) {
    const columns = roundUp(Math.max(LEAST_COLUMNS, 6 * Math.PI * wavelengths), 8);
    this.columns = columns;
    this.step = (2 * Math.PI) / columns;
    this.isOneRow = rank === 1;
    this.#axes = this.isOneRow ? [axes[1], axes[0], axes[2]] : COORDINATE_AXES;
    this.cells = new Int32Array(columns * columns);

    const [directions, known] = [[] as number[], new Map<number, number>()];
    const [a, b, c] = rank < 3 ? side : [0, 0, 0];
    const [ahead, left, up] = this.#axes;
    const place = (column: number, row: number): void => {
      const level = Math.cos(row * this.step);
      const [u, v, w] = [
        level * Math.cos(column * this.step),
        level * Math.sin(column * this.step),
        Math.sin(row * this.step),
      ];
      let x = u * ahead[0] + v * left[0] + w * up[0];
      let y = u * ahead[1] + v * left[1] + w * up[1];
      let z = u * ahead[2] + v * left[2] + w * up[2];
      const behind = 2 * Math.min(0, a * x + b * y + c * z);
      [x, y, z] = [x - behind * a, y - behind * b, z - behind * c];
      const key = (Math.round(500 * x) * 1024 + Math.round(500 * y)) * 1024 + Math.round(500 * z);
      const cell = known.get(key) ?? directions.push(x, y, z) / 3 - 1;
      known.set(key, cell);
      this.cells[((row + columns) % columns) * columns + column] = cell;
      this.cells[(columns / 2 - row) * columns + ((column + columns / 2) % columns)] = cell;
    };
    const reach = this.isOneRow ? 0 : columns / 4;
    const cover = (stride: number): void => {
      for (let row = -reach; row <= reach; row += stride) {
        for (let column = 0; column < columns; column += stride) place(column, row);
      }
    };
    cover(2);
    this.coarse = directions.length / 3;
    cover(1);
    this.directions = Float32Array.from(directions);
  }

  direction([azimuth, elevation]: Bearing): Vector3 {
    const [ahead, left, up] = this.#axes;
    const level = along(scaled(ahead, Math.cos(azimuth)), left, Math.sin(azimuth));
    return along(scaled(level, Math.cos(elevation)), up, Math.sin(elevation));
  }

  /** Of a vector of any length. */
  bearing(towards: Vector3): Bearing {
    const [x, y, z] = [dot(this.#axes[0], towards), dot(this.#axes[1], towards), dot(this.#axes[2], towards)];
    return [Math.atan2(y, x), this.isOneRow ? 0 : Math.atan2(z, Math.hypot(x, y))];
  }

  bearingOfCell(cell: number): Bearing {
    return this.bearing(vectorAt(this.directions, cell));
  }

  /**
   * [node][place, weight]: points along one angle, with weights that average over a wrapped Gaussian. A Gaussian narrower
   * than a step would fall between them. So a wider one is taken, and its second derivative takes the added variance off.
   */
  nodes(mean: number, variance: number): number[] {
    const { step, columns } = this;
    const centre = mean / step;
    const widened = variance / step ** 2 + ADDED_VARIANCE;
    // Every other point still has one and a half to a beam, which is enough under a Gaussian as wide as a beam.
    const stride = widened > 4 ? 2 : 1;
    const reach = GAUSSIAN_REACH * Math.sqrt(widened);
    const nodes: number[] = [];
    let total = 0;
    for (let i = 0, at = stride * Math.ceil((centre - reach) / stride); at <= centre + reach; i++, at += stride) {
      const square = (at - centre) ** 2 / widened;
      const weight = Math.exp(-square / 2) * (1 - (ADDED_VARIANCE / (2 * widened)) * (square - 1));
      if (i * stride < columns) nodes.push(at - columns * Math.floor(at / columns), weight);
      else nodes[2 * (i % (columns / stride)) + 1] += weight;
      total += weight;
    }
    for (let i = 1; i < nodes.length; i += 2) nodes[i] /= total;
    return nodes;
  }
}
