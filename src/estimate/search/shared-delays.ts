// Responses that differ only in their amplitudes, as a path's polarisations do, need only one pass over the samples.
import type { Correlations } from '../../compute/backend.ts';
import type { Term } from '../../model/path/term.ts';
import type { Moments } from '../fit/jacobian.ts';
import type { ResidualReader } from '../fit/path-fit.ts';

/** A reader that keeps what each row holds at the latest delays. The residual must not change while it is in use. */
export function sharingDelays(residual: ResidualReader): ResidualReader {
  let latest: { readonly delaysS: Float64Array; readonly read: Correlations } | undefined;
  return {
    ...residual,
    async correlate(terms) {
      if (terms.length === 0 || !terms.every((term) => isPulseAt(terms[0].delaysS, term)))
        return residual.correlate(terms);
      const { delaysS } = terms[0];
      if (!latest || !isPulseAt(latest.delaysS, terms[0])) {
        const ones = new Float64Array(2 * delaysS.length);
        for (let i = 0; i < ones.length; i += 2) ones[i] = 1;
        latest = { delaysS, read: await residual.correlate([{ delaysS, amplitudes: ones }]) };
      }
      const { read } = latest;
      return { ...read, moments: terms.map(({ amplitudes }) => weighted(read.moments[0], amplitudes)) };
    },
  };
}

/** Whether a term is one pulse in each row, at those delays, with one amplitude for the whole band. */
function isPulseAt(delaysS: Float64Array, term: Term): boolean {
  if (term.terms || term.spectrum || term.amplitudes.length !== 2 * delaysS.length) return false;
  for (let row = 0; row < delaysS.length; row++) if (term.delaysS[row] !== delaysS[row]) return false;
  return true;
}

/** Each row's moments times the conjugate of its amplitude. */
function weighted(moments: Moments, amplitudes: Float64Array): Float32Array {
  const out = new Float32Array(moments.length);
  for (let at = 0; at < out.length; at += 2) {
    const row = 2 * (at >> 2);
    out[at] = amplitudes[row] * moments[at] + amplitudes[row + 1] * moments[at + 1];
    out[at + 1] = amplitudes[row] * moments[at + 1] - amplitudes[row + 1] * moments[at];
  }
  return out;
}
