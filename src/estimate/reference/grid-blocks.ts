// Cuts a grid into blocks of cells that can share their subarrays' beams: see `SharedBeams` in compute/backend.ts.
// A block's loss is only predicted here. The kernels measure it, so a poor prediction costs time and not accuracy.
import { mean } from 'd3-array';
import { direction } from '../../math/angles.ts';
import { roundUp } from '../../math/numbers.ts';
import type { Vector3 } from '../../math/vector.ts';
import type { Setup } from '../space/setup.ts';
import type { SpaceAxes } from './grid-axes.ts';
import { SharingLoss, type View } from './sharing-loss.ts';

type Interval = readonly [first: number, end: number];
/** Consecutive azimuths, elevations and distances of a grid. */
type Box = readonly Interval[];

export interface Block {
  readonly box: Box;
  /** The middle of the box, as a cell. */
  readonly anchor: readonly number[];
}

/** Beyond this size, sharing saves little more, and a block is a long task for one thread. */
const MOST_CELLS = 512;
/** The corners of a wider block do not tell how much its cells differ. */
const WIDEST_DEG = 45;
const [FEWEST_SUBARRAYS, MOST_SUBARRAYS] = [4, 1024];
/** In products of a weight and a beam: the cost of looking up a profile, and of an element's share in a cell's weights. */
const COST = { lookUp: 6, weight: 12 };
/** The kernels take cells in bundles of up to so many. */
const BUNDLE = 8;
/** The cost of a plan is judged by so many of its blocks. */
const SAMPLES = 16;
const CORNERS = 8;

const sizeOf = (box: Box): number => box.reduce((size, [first, end]) => size * (end - first), 1);

export class GridBlocks {
  /** Azimuths, elevations and curvatures. */
  readonly #values: readonly (readonly number[])[];
  readonly #loss: SharingLoss;
  /** Those of a box's corners, where bit i of the index picks the end along axis i, and then that of its middle. */
  readonly #views: View[];

  constructor(
    private readonly setup: Setup,
    { azimuthDeg, elevationDeg, distanceM }: SpaceAxes,
    readonly subarrays: number,
    readonly mostLoss: number,
  ) {
    this.#values = [azimuthDeg, elevationDeg, distanceM.map((distance) => 1 / distance)];
    this.#loss = new SharingLoss(setup, subarrays);
    this.#views = Array.from({ length: CORNERS + 1 }, () => this.#loss.blankView());
  }

  /** Every cell of the grid is in one block. They are made as they are needed, since there may be millions. */
  *[Symbol.iterator](): Generator<Block> {
    const waiting = [this.#whole()];
    for (let box = waiting.pop(); box; box = waiting.pop()) {
      const { anchor, halves } = this.#judge(box);
      if (halves) waiting.push(halves[1], halves[0]);
      else yield { box, anchor };
    }
  }

  /** Adds a block's cells to a list, each as its place in the grid. */
  listPlaces({ box: [azimuths, elevations, distances] }: Block, places: number[]): void {
    const [rows, columns] = [this.#values[1].length, this.#values[2].length];
    for (let a = azimuths[0]; a < azimuths[1]; a++) {
      for (let e = elevations[0]; e < elevations[1]; e++) {
        for (let d = distances[0]; d < distances[1]; d++) places.push((a * rows + e) * columns + d);
      }
    }
  }

  /** The mean cost of a cell with so many delays. */
  cost(delays: number): number {
    const { elements } = this.setup.sounder;
    const costs = Array.from({ length: SAMPLES }, (_, sample) => {
      // Cells that are spread evenly along each axis, and over the axes by irrational steps.
      const shares = [1 / SAMPLES, Math.SQRT2, Math.PI].map((step) => ((sample + 0.5) * step) % 1);
      const size = sizeOf(this.#boxAt(shares.map((share, axis) => share * this.#values[axis].length)));
      return (this.subarrays * roundUp(size, BUNDLE) + COST.lookUp * elements) / size;
    });
    return delays * (mean(costs) ?? 0) + COST.weight * elements;
  }

  #whole(): Box {
    return this.#values.map(({ length }) => [0, length]);
  }

  #boxAt(indices: readonly number[]): Box {
    for (let box = this.#whole(); ; ) {
      const { halves } = this.#judge(box);
      if (!halves) return box;
      box = halves[halves[0].every(([, end], axis) => indices[axis] < end) ? 0 : 1];
    }
  }

  /** If the box is too large for a block, it is halved across the axis along which it loses most. */
  #judge(box: Box): { anchor: number[]; halves?: Box[] } {
    const ends = box.map((interval, axis) => extentOf(this.#values[axis], interval));
    const [azimuthDeg, elevationDeg, curvature] = ends.map(([least, most]) => (least + most) / 2);
    const e = direction({ azimuthDeg, elevationDeg });
    const anchor = [e[0], e[1], e[2], curvature];
    const widths = [ends[0][1] - ends[0][0], ends[1][1] - ends[1][0], 0];
    const isWide = Math.max(...widths) > WIDEST_DEG;
    if (!isWide) this.#lookAtCorners(ends);
    if (!isWide && sizeOf(box) <= MOST_CELLS && this.#cornersAreNear(e, curvature)) return { anchor };
    const claims = isWide ? widths : box.map((_, axis) => this.#lossAlong(axis));
    let cut = -1;
    for (const [axis, [first, end]] of box.entries()) {
      if (end - first > 1 && (cut < 0 || claims[axis] > claims[cut])) cut = axis;
    }
    const [first, end] = box[cut];
    const middle = (first + end) >> 1;
    const halfOf = (half: Interval): Box => box.map((interval, axis) => (axis === cut ? half : interval));
    return { anchor, halves: [halfOf([first, middle]), halfOf([middle, end])] };
  }

  #lookAtCorners([azimuths, elevations, curvatures]: readonly number[][]): void {
    for (let i = 0; i < CORNERS / 2; i++) {
      const e = direction({ azimuthDeg: azimuths[i & 1], elevationDeg: elevations[i >> 1] });
      this.#loss.look(e, curvatures[0], this.#views[i]);
      this.#loss.look(e, curvatures[1], this.#views[i + CORNERS / 2]);
    }
  }

  #cornersAreNear(e: Vector3, curvature: number): boolean {
    const middle = this.#views[CORNERS];
    this.#loss.look(e, curvature, middle);
    return this.#views.every((view) => this.#loss.between(view, middle) <= this.mostLoss);
  }

  /** Summed over the four edges of the box that run along an axis. */
  #lossAlong(axis: number): number {
    let sum = 0;
    for (let i = 0; i < CORNERS; i++) {
      if (i & (1 << axis)) sum += this.#loss.between(this.#views[i], this.#views[i ^ (1 << axis)]);
    }
    return sum;
  }
}

/** The least and the greatest of some values. A user's axis may be in any order. */
function extentOf(values: readonly number[], [first, end]: Interval): number[] {
  let [least, most] = [values[first], values[first]];
  for (let i = first + 1; i < end; i++) {
    least = Math.min(least, values[i]);
    most = Math.max(most, values[i]);
  }
  return [least, most];
}

/** The blocks for the cheapest number of subarrays, or none if the direct sum is cheaper still. */
export function cheapestBlocks(
  setup: Setup,
  axes: SpaceAxes,
  delays: number,
  mostLoss: number,
): GridBlocks | undefined {
  const { elements } = setup.sounder;
  let best: { cost: number; blocks?: GridBlocks } = { cost: (COST.lookUp * delays + COST.weight / 2) * elements };
  // Groups are compact if their number is a power of two, or that of the elements.
  for (let count = FEWEST_SUBARRAYS; count <= MOST_SUBARRAYS && count < 2 * elements; count *= 2) {
    const subarrays = Math.min(count, elements);
    if (subarrays * delays > best.cost) break;
    const blocks = new GridBlocks(setup, axes, subarrays, mostLoss);
    const cost = blocks.cost(delays);
    if (cost < best.cost) best = { cost, blocks };
  }
  return best.blocks;
}
