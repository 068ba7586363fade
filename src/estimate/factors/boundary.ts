// Where a shadow's boundary crosses an array, and the straight clearance whose fringes best match the amplitudes round it.
import { cross as cartesian, cumsum, greatest, range } from 'd3-array';
import { energy, squared } from '../../math/complex.ts';
import { argmax, clamp, dotProduct, extent, orthogonalTo, sum } from '../../math/numbers.ts';
import { along, cross, dot, scaled, unit, type Vector3 } from '../../math/vector.ts';
import { fringeAt } from '../../model/path/factors/knife-edge.ts';
import { across } from '../../model/path/mirror.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import type { Setup } from '../space/setup.ts';
import type { Heard } from './phase-fit.ts';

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
  /** The share of the amplitudes' variation that one step along the normal explains. */
  readonly stepShare: number;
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
    const [{ domain }, { e }, { values, shares }] = [setup, vector.point, heard];
    const sizes = shares.map((_, m) => Math.sqrt(values[2 * m] ** 2 + values[2 * m + 1] ** 2));
    const amplitudes = sizes.map((size, m) => size / (shares[m] || 1));
    const first = across(e, domain.axes[0]);
    const [a, b] = [first, cross(e, first)].map((axis, i) => {
      const places = this.#placesAlong(axis);
      const slope = dotProduct(places, amplitudes) / (energy(places) + 1e-6 * places.length);
      return scaled(axis, i < domain.rank ? slope : 0);
    });
    const normal = unit(along(a, b, 1));
    const places = this.#placesAlong(normal);
    const litFirst = range(places.length).sort((m, n) => places[n] - places[m]);
    const [size, share] = [sizes, shares].map((list) => cumsum(litFirst, (m) => list[m]));
    const [allSize, allShare] = [sum(sizes), sum(shares)];
    const last = argmax(size.map((x, i) => (x * x) / share[i]));
    const flat = allSize ** 2 / allShare;
    const stepped = size
      .slice(0, -1)
      .map((x, i) => (x * x) / share[i] + (allSize - x) ** 2 / (allShare - share[i] || 1));
    this.stepShare = (stepped[argmax(stepped)] - flat) / variationOf(heard);
    [this.#sizes, this.#normal, this.#places, this.#place] = [sizes, normal, places, places[litFirst[last]]];
  }

  /** The best of the clearances that grow evenly along the normal. */
  straightClearance(): Float64Array {
    const [low, high] = extent(this.#places);
    const slopes = range(0, Math.log2(WIDEST), STEP / 2).map((power) => 2 ** power / (high - low));
    const trials = cartesian(slopes, range(-1, 1 + STEP, STEP), (slope, shift) =>
      this.#places.map((x) => slope * (x - this.#place) + shift),
    );
    const amplitudeAt = fringeAmplitudes(this.setup.sounder);
    const matched = (clearance: Float64Array): number => {
      const fringes = clearance.map(amplitudeAt);
      const squares = fringes.map((x) => x * x);
      return dotProduct(fringes, this.#sizes) ** 2 / dotProduct(squares, this.heard.shares);
    };
    return greatest(trials, matched) as Float64Array;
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
    const places = spread.map((x, m) => (x * dot(axis, [r[3 * m], r[3 * m + 1], r[3 * m + 2]])) / radiusM);
    const mean = sum(places) / places.length;
    return places.map((x) => x - mean);
  }
}

/** The size of `fringeAt`, from a table that is fine enough for the first ten fringes. */
function fringeAmplitudes(sounder: Sounder): (v: number) => number {
  const perUnit = 32;
  const table = range(-WIDEST * perUnit, WIDEST * perUnit + 1).map((n) =>
    Math.sqrt(squared(fringeAt(n / perUnit, sounder))),
  );
  return (v) => table[Math.round((clamp(v, -WIDEST, WIDEST) + WIDEST) * perUnit)];
}
