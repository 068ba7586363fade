// The offsets' part of the joint equations. No two parts share a row, so each one's unknowns are eliminated by themselves
// (a Schur complement), and the equations keep their size however many parts there are.
import { addMultiple } from '../../math/complex.ts';
import { dotProduct } from '../../math/numbers.ts';
import { dotProducts } from '../../math/products.ts';
import type { Effect } from '../space/faults/effects.ts';
import type { UnsyncedParts } from '../space/setup.ts';

const ofAllPaths = (phase: number, pulse: number): Effect => ({
  change: () => ({ amplitude: 0, phase, pulse }),
  fill: (_, __, out) => out.fill(1),
  addTo() {}, // offsets are taken out of the samples instead
});

/** A timing, in radians at the band's rms offset, and a phase, in radians at the carrier. */
const [TIMING, PHASE] = [ofAllPaths(0, 1), ofAllPaths(1, 0)];

export class OffsetSums {
  /** The phase is the last. */
  readonly effects: readonly Effect[];
  /** [unknown, and then the residual][effect][part]: its product with that offset. */
  readonly products: Float64Array[];
  /** [timing by timing, phase by timing, phase by phase][part], or only the last. */
  readonly grams: Float64Array;

  constructor(
    readonly parts: UnsyncedParts,
    unknowns: number,
  ) {
    this.effects = parts.of === 'snapshot' ? [TIMING, PHASE] : [PHASE];
    this.products = Array.from({ length: unknowns + 1 }, () => new Float64Array(this.effects.length * parts.count));
    this.grams = new Float64Array((2 * this.effects.length - 1) * parts.count);
  }

  /** Adds each row's value to its part's, in the list of that number within `sums`. */
  pool(rows: Float64Array, sums: Float64Array, list: number): void {
    const { ofRow, count } = this.parts;
    for (let row = 0; row < ofRow.length; row++) sums[list * count + ofRow[row]] += rows[row];
  }

  /**
   * Leaves in the equations what holds if the offsets follow the other unknowns. Afterwards `grams` is each part's
   * Cholesky factor, and `products` are those of offsets with unit information.
   */
  eliminate(hessian: Float64Array, gradient: Float64Array): void {
    const { count } = this.parts;
    const { grams, products } = this;
    const root = (x: number): number => (x > 0 ? Math.sqrt(x) : Number.POSITIVE_INFINITY); // of a part that hears nothing
    for (let first = 0, second = count; first < count; first++, second++) {
      grams[first] = root(grams[first]);
      for (const list of products) list[first] /= grams[first];
      if (this.effects.length === 1) continue;
      grams[second] /= grams[first];
      grams[second + count] = root(grams[second + count] - grams[second] ** 2);
      for (const list of products) list[second] = (list[second] - grams[second] * list[first]) / grams[second + count];
    }
    const [lists, slopes] = [products.slice(0, -1), products[gradient.length]];
    addMultiple(hessian, dotProducts(lists), -1);
    for (const [i, list] of lists.entries()) gradient[i] -= dotProduct(list, slopes);
  }
}
