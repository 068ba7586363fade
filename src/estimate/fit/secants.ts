// Gauss-Newton leaves out the product of the residual with each path's second derivatives. That matters while a path lies
// beside others that are not yet found, and makes its steps overshoot. A step that fell short of its promise shows how much
// was left out along it, since the gradient then changes more than the normal equations say.

import type { Quadratic } from '../../math/bounded-step.ts';
import { dotProduct } from '../../math/numbers.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { firstUnknowns, gradientOf } from './fisher.ts';
import type { FittedPath } from './path-fit.ts';

export class Secants {
  /** For each path as it was first found, what has been learnt: a matrix over its unknowns. */
  readonly #terms = new Map<Component, Float64Array>();

  get isEmpty(): boolean {
    return this.#terms.size === 0;
  }

  /** The normal equations of the paths, with those terms. */
  addedTo(plain: Quadratic, paths: readonly FittedPath[]): Quadratic {
    if (this.isEmpty) return plain;
    const [hessian, n, starts] = [plain.hessian.slice(), plain.gradient.length, firstUnknowns(paths)];
    for (const [p, { origin }] of paths.entries()) {
      const [first, size] = [starts[p], starts[p + 1] - starts[p]];
      this.#terms.get(origin)?.forEach((value, i) => {
        hessian[(first + Math.floor(i / size)) * n + first + (i % size)] += value;
      });
    }
    return { ...plain, hessian };
  }

  /** Learns from the step `x` of `paths`, whose normal equations were `plain`. It led some of them to `measured`. */
  learn(plain: Quadratic, paths: readonly FittedPath[], x: Float64Array, measured: readonly FittedPath[]): void {
    const [n, starts] = [x.length, firstUnknowns(paths)];
    for (const path of measured) {
      const p = paths.findIndex(({ origin }) => origin === path.origin);
      const own = x.subarray(starts[p], starts[p + 1]);
      const square = dotProduct(own, own);
      if (square === 0) continue;
      const missed = gradientOf(path, path.moments).map((found, i) => {
        const row = starts[p] + i;
        return plain.gradient[row] - dotProduct(plain.hessian.subarray(row * n, (row + 1) * n), x) - found;
      });
      const outer = new Float64Array(own.length ** 2).map(
        (_, i) => own[Math.floor(i / own.length)] * own[i % own.length],
      );
      const old = this.#terms.get(path.origin) ?? new Float64Array(outer.length);
      const change = (Math.max(0, dotProduct(own, missed)) - dotProduct(old, outer)) / square ** 2;
      this.#terms.set(
        path.origin,
        old.map((value, i) => value + change * outer[i]),
      );
    }
  }
}
