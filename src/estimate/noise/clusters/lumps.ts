// A cluster has only so many scatterers at each delay, so its profile is lumpy, and alike in all beams. Many beams measure
// those lumps well, and each would pass for a cluster of its own. Here each block of delays has a random factor in common.
import { range } from 'd3-array';
import { sum } from '../../../math/numbers.ts';
import type { BeamPowers } from './beam-powers.ts';
import type { Mixture } from './mixture.ts';

/** The numbers of scatterers in a resolution cell that are tried, from one to so many that they leave no lumps. */
const DENSITIES = range(0, 20).map((doublings) => 2 ** doublings);

/** A mixture's cost with those factors integrated out, under an inverse gamma prior of the likeliest width. */
export function lumpyCostOf({ powers, weights, edges, axis }: BeamPowers, { noise, expected, cost }: Mixture): number {
  const blocks = range(edges.length - 1).map((t) => {
    let [weight, ratio, diffuse] = [0, 0, 0];
    for (let i = t; i < powers.length; i += edges.length - 1) {
      weight += weights[i];
      ratio += (weights[i] * powers[i]) / expected[i];
      diffuse += weights[i] * (1 - noise / expected[i]);
    }
    // White noise has no lumps.
    return { weight, ratio, variance: ((diffuse / weight) ** 2 * axis.cell) / (edges[t + 1] - edges[t]) };
  });
  const changes = DENSITIES.map((density) =>
    sum(
      blocks.map(({ weight, ratio, variance }) => {
        const shape = density / variance;
        if (!Number.isFinite(shape)) return 0;
        const misfit = (weight + shape) * Math.log1p((ratio - weight) / (weight + shape));
        return misfit - (ratio - weight) + Math.log1p(weight / shape) / 2;
      }),
    ),
  );
  return cost + Math.min(0, ...changes);
}
