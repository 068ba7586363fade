// How both backends hand terms to their kernels.
import type { Term } from '../model/path/term.ts';
import type { ScaledTerm } from './backend.ts';

export const unscaled = (terms: readonly Term[]): ScaledTerm[] =>
  terms.map((term) => ({ term, gain: { re: 1, im: 0 } }));

/** The terms in order, at most so many at a time. Those with a spectrum need slower kernels, and so go by themselves. */
export function batchesOf(terms: readonly ScaledTerm[], most: number): ScaledTerm[][] {
  const batches: ScaledTerm[][] = [];
  for (const each of terms) {
    const last = batches.at(-1);
    if (last && last.length + 1 <= most && !last[0].term.spectrum === !each.term.spectrum) last.push(each);
    else batches.push([each]);
  }
  return batches;
}

/** [term][frequency][re, im], with room for `width` frequencies. */
export function packSpectra(terms: readonly ScaledTerm[], width: number): Float32Array {
  const spectra = new Float32Array(2 * width * terms.length);
  for (const [l, { term }] of terms.entries()) spectra.set(term.spectrum ?? [], 2 * width * l);
  return spectra;
}

export const termsOf = (term: Term): readonly Term[] => term.terms ?? [term];

export const singleTerms = (scaled: readonly ScaledTerm[]): ScaledTerm[] =>
  scaled.flatMap(({ term, gain }) => termsOf(term).map((each) => ({ term: each, gain })));
