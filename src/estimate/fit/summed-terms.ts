// Kernels know only single terms. What they compute is linear in a response, so one of several terms gives the sum of theirs.
import type { Residual } from '../../compute/backend.ts';
import { singleTerms, termsOf } from '../../compute/term-batches.ts';
import { addMultiple } from '../../math/complex.ts';
import type { Term } from '../../model/path/term.ts';

/** The residual, for responses of any number of terms. */
export function summingTerms(residual: Residual): Residual {
  const summed = (wholes: readonly Term[], lists: readonly ArrayLike<number>[]): ArrayLike<number>[] => {
    let next = 0;
    return wholes.map(({ terms }) => {
      if (!terms) return lists[next++];
      const total = new Float64Array(lists[next].length);
      for (const _ of terms) addMultiple(total, lists[next++], 1);
      return total;
    });
  };
  return {
    ...residual,
    subtract: (scaled) => residual.subtract(singleTerms(scaled)),
    async correlate(terms) {
      const read = await residual.correlate(terms.flatMap(termsOf));
      return { ...read, moments: summed(terms, read.moments) };
    },
    steer: async (terms, parts) => summed(terms, await residual.steer(terms.flatMap(termsOf), parts)),
  };
}
