// Where a shadow's boundary crosses an array, and the straight clearance whose fringes best match the amplitudes round it.
import { cross as cartesian, greatest, range } from 'd3-array';
import { energy, squared } from '../../math/complex.ts';
import { memo } from '../../math/memo.ts';
import { argmax, clamp, dotProduct, extent, orthogonalTo, sum } from '../../math/numbers.ts';
import { along, cross, scaled, unit, type Vector3 } from '../../math/vector.ts';
import { placesAlong } from '../../model/array/sites.ts';
import { fringeAt } from '../../model/path/factors/knife-edge.ts';
import { across } from '../../model/path/mirror.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import type { Setup } from '../space/setup.ts';
import { type Heard, sizesOf } from './phase-fit.ts';

/** The clearance is tried in these steps, up to that much over the array. A sharper shadow has no fringes that matter. */
const [STEP, WIDEST] = [1 / 4, 64];
/** Far from the boundary the clearance is no straight line, and a polynomial of this degree follows it. */
const DEGREE = 5;

/** The energy by which the amplitudes vary over the ports. */
export function variationOf({ values, shares }: Heard): number {
  let whole = 0;
  let size = 0;
  for (let m = 0; m < shares.length; m++) {
    const square = values[2 * m] ** 2 + values[2 * m + 1] ** 2;
    whole += square / (shares[m] || 1);
    size += Math.sqrt(square);
  }
  return whole - size ** 2 / sum(shares);
}

export class Boundary {
  /** The share of the amplitudes' variation that one step along the normal explains: the best, and the one at the boundary. */
  readonly stepShares: { readonly best: number; readonly boundary: number };
  readonly #sizes: Float64Array;
  /** Towards the light. */
  readonly #normal: Vector3;
  /** Each port's place along the normal, and the boundary's. */
  readonly #places: Float64Array;
  readonly #place: number;

  constructor(
    private readonly setup: Setup,
    private readonly vector: SteeringVector,
    private readonly heard: Heard,
  ) {
    const [{ domain }, { e }, { shares }] = [setup, vector.point, heard];
    const sizes = sizesOf(heard);
    const amplitudes = sizes.map((size, m) => size / (shares[m] || 1));
    const first = across(e, domain.axes[0]);
    const [a, b] = [first, cross(e, first)].map((axis, i) => {
      const places = this.#placesAlong(axis);
      const slope = dotProduct(places, amplitudes) / (energy(places) + 1e-6 * places.length);
      return scaled(axis, i < domain.rank ? slope : 0);
    });
    const normal = unit(along(a, b, 1));
    const places = this.#placesAlong(normal);
    const litFirst = new Int32Array(places.length).map((_, m) => m).sort((m, n) => places[n] - places[m]);
    const { lit, stepped } = stepsAlong(litFirst, sizes, shares);
    const last = argmax(lit);
    const shareOf = (held: number): number => (held - lit[lit.length - 1]) / variationOf(heard);
    this.stepShares = { best: shareOf(stepped[argmax(stepped)]), boundary: shareOf(stepped[last]) };
    [this.#sizes, this.#normal, this.#places, this.#place] = [sizes, normal, places, places[litFirst[last]]];
  }

  /** The best of the clearances that grow evenly along the normal. There is none if the source sees all ports at one place. */
  straightClearance(): Float64Array | undefined {
    const [table, places] = [fringeSizes(this.setup.sounder), this.#places.map((x) => x - this.#place)];
    const [low, high] = extent(places);
    const slopes = range(0, Math.log2(WIDEST), STEP / 2).map((power) => 2 ** power / (high - low));
    const best = greatest(cartesian(slopes, range(-1, 1 + STEP, STEP)), (line: number[]) =>
      matchedFringes(table, places, line, this.#sizes, this.heard.shares),
    );
    return best && places.map((x) => best[0] * x + best[1]);
  }

  /**
   * The ways in which the clearance may differ from that, at right angles to each other. The edge may be turned, and the
   * ports may lie at different depths behind it. The finer a bend is, the smaller it comes out.
   */
  bends(): Float64Array[] {
    const [{ e }, t] = [this.vector.point, this.#places];
    const [w, depth] = [cross(e, this.#normal), e].map((axis) => this.#placesAlong(axis));
    const forms: Float64Array[] = range(DEGREE + 1).map((power) => t.map((x) => x ** power));
    if (this.setup.domain.rank > 1)
      forms.push(w, ...[w, depth].map((other) => other.map((x, m) => x * (t[m] - this.#place))));
    const bends: Float64Array[] = [];
    for (const form of forms) {
      const rest = orthogonalTo(bends, form);
      if (energy(rest) > 1e-4 * rest.length) bends.push(rest);
    }
    return bends;
  }

  /** As the source sees the ports, a shadow's boundary is straight. These places are about their mean, in array radii. */
  #placesAlong(axis: Vector3): Float64Array {
    const [{ positionsM: r, radiusM }, { spread }] = [this.setup.sounder, this.vector.front];
    const places = placesAlong(r, scaled(axis, 1 / radiusM));
    for (let m = 0; m < places.length; m++) places[m] *= spread[m];
    const mean = sum(places) / places.length;
    for (let m = 0; m < places.length; m++) places[m] -= mean;
    return places;
  }
}

const PER_UNIT = 32;
const fringeTables = memo<Float64Array, Float64Array>();

/** The size of `fringeAt` from -WIDEST to WIDEST, in steps that are fine enough for the first ten fringes. */
const fringeSizes = (sounder: Sounder): Float64Array =>
  fringeTables(sounder.frequenciesHz, () =>
    new Float64Array(2 * WIDEST * PER_UNIT + 1).map((_, n) =>
      Math.sqrt(squared(fringeAt(n / PER_UNIT - WIDEST, sounder))),
    ),
  );

/** The energy of the best multiple of the fringes in the sizes, for the clearance slope x + shift at each place x. */
function matchedFringes(
  table: Float64Array,
  places: Float64Array,
  [slope, shift]: readonly number[],
  sizes: Float64Array,
  shares: Float64Array,
): number {
  let along = 0;
  let square = 0;
  for (let m = 0; m < places.length; m++) {
    const fringe = table[Math.round((clamp(slope * places[m] + shift, -WIDEST, WIDEST) + WIDEST) * PER_UNIT)];
    along += fringe * sizes[m];
    square += fringe * fringe * shares[m];
  }
  return (along * along) / square;
}

/** For a step after each port in that order: the energy that one level holds before it, and that with another after it. */
function stepsAlong(
  order: Int32Array,
  sizes: Float64Array,
  shares: Float64Array,
): { lit: Float64Array; stepped: Float64Array } {
  const [lit, stepped] = [new Float64Array(order.length), new Float64Array(order.length)];
  const [allSize, allShare] = [sum(sizes), sum(shares)];
  for (let i = 0, size = 0, share = 0; i < order.length; i++) {
    size += sizes[order[i]];
    share += shares[order[i]];
    lit[i] = (size * size) / share;
    stepped[i] = lit[i] + (i + 1 < order.length ? (allSize - size) ** 2 / (allShare - share || 1) : 0);
  }
  return { lit, stepped };
}
