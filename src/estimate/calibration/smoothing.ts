// Smoothing over the array that adapts to the place: wide where the values are flat, and narrow at an edge.
import { addMultiple, energy } from '../../math/complex.ts';
import { memo } from '../../math/memo.ts';
import { clamp, sum } from '../../math/numbers.ts';
import { seededRandom } from '../../math/random.ts';
import { nearestNeighbours } from '../../model/array/geometry.ts';
import type { Sounder } from '../../model/sounder.ts';
import type { Groups } from '../space/groups.ts';
import type { Setup } from '../space/setup.ts';
import { VISIBILITY } from '../tuning.ts';

const NEIGHBOURS = 4;

interface Smoother {
  /** [element][neighbour]. */
  readonly neighbours: Int32Array;
  /** Each width: the passes of averaging, and the share of one value's degree of freedom and noise that is left. */
  readonly widths: readonly { readonly passes: number; readonly freedom: number }[];
}

const nearest = memo<object, Int32Array>();

/** [element][neighbour]: the few other elements that are nearest to each. */
export const neighboursIn = ({ stated }: Sounder): Int32Array =>
  nearest(stated, () => nearestNeighbours(stated.positionsM, NEIGHBOURS));

const smoothers = memo<Groups, Smoother>();

function smootherFor({ groups, sounder }: Setup): Smoother {
  return smoothers(groups, () => {
    const neighbours = neighboursIn(sounder);
    // The share is the mean of the smoother's diagonal, which a probe of random signs measures.
    const random = seededRandom(1);
    const ones = new Float64Array(sounder.elements).fill(1);
    const signs = ones.map(() => (random() < 0.5 ? -1 : 1));
    const widths = VISIBILITY.passes.map((passes) => {
      const probe = smoothed(neighbours, signs, ones, passes);
      return { passes, freedom: Math.max(1, energy(probe)) / signs.length };
    });
    return { neighbours, widths };
  });
}

/**
 * Smooths values, each of which has the variance `level` / (2 information). Each element takes the widest smoothing whose
 * confidence interval still meets those of all narrower ones. Gives the degrees of freedom that are left too.
 */
export function smooth(
  setup: Setup,
  raw: Float64Array,
  information: Float64Array,
  level: number,
): { values: Float64Array; freedom: number } {
  const { neighbours, widths } = smootherFor(setup);
  const margins = information.map((x) => VISIBILITY.deviations * Math.sqrt(level / (2 * x || Number.MIN_VALUE)));
  const [values, freedoms] = [raw.slice(), raw.map(() => 1)];
  const [low, high] = [raw.map((x, m) => x - margins[m]), raw.map((x, m) => x + margins[m])];
  for (const { passes, freedom } of widths) {
    const wider = smoothed(neighbours, raw, information, passes);
    for (let m = 0; m < raw.length; m++) {
      low[m] = Math.max(low[m], wider[m] - margins[m] * Math.sqrt(freedom));
      high[m] = Math.min(high[m], wider[m] + margins[m] * Math.sqrt(freedom));
      if (low[m] > high[m]) continue;
      values[m] = clamp(wider[m], low[m], high[m]);
      freedoms[m] = freedom;
    }
  }
  return { values, freedom: sum(freedoms) };
}

/** A weighted mean over neighbours. Smoothing what that leaves, and adding it back, keeps an edge from being blurred. */
function smoothed(neighbours: Int32Array, values: Float64Array, weights: Float64Array, passes: number): Float64Array {
  const totals = averaged(neighbours, weights.slice(), passes);
  const once = (each: Float64Array): Float64Array => {
    for (let m = 0; m < each.length; m++) each[m] *= weights[m];
    const means = averaged(neighbours, each, passes);
    for (let m = 0; m < means.length; m++) means[m] /= totals[m] || 1;
    return means;
  };
  const [first, rest] = [once(values.slice()), values.slice()];
  addMultiple(rest, first, -1);
  addMultiple(first, once(rest), 1);
  return first;
}

/** The values after so many passes of averaging over neighbours. They are used up as room for that. */
function averaged(neighbours: Int32Array, values: Float64Array, passes: number): Float64Array {
  let from = values;
  let to: Float64Array = new Float64Array(values.length);
  for (let pass = 0; pass < passes; pass++) {
    for (let m = 0; m < from.length; m++) {
      let total = from[m];
      for (let i = 0; i < NEIGHBOURS; i++) total += from[neighbours[NEIGHBOURS * m + i]];
      to[m] = total / (NEIGHBOURS + 1);
    }
    [from, to] = [to, from];
  }
  return from;
}
