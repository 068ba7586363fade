// The frequencies and the terms, as term.wgsl reads them.
import type { Problem, ScaledTerm } from '../backend.ts';
import { words } from './kernels.ts';

/** Frequency k lies `firstStep + k + rest` steps from the carrier, if the sweep is even. */
export interface Sweep {
  readonly stepHz: number;
  readonly firstStep: number;
  readonly rest: number;
  readonly isEven: boolean;
}

/** In steps. A delay turns by about one turn in a step, so this is below float32's rounding of a phase. */
const EVEN_WITHIN = 1e-8;

export function sweepOf({ offsetsHz }: Problem): Sweep {
  const last = offsetsHz.length - 1;
  const stepHz = (offsetsHz[last] - offsetsHz[0]) / last;
  const start = offsetsHz[0] / stepHz;
  let stray = 0;
  for (let k = 0; k <= last; k++) stray = Math.max(stray, Math.abs(offsetsHz[k] / stepHz - start - k));
  return { stepHz, firstStep: Math.round(start), rest: start - Math.round(start), isEven: stray < EVEN_WITHIN };
}

export function packFrequencies({ offsetsHz, law, knotPositions }: Problem, { stepHz }: Sweep): Uint32Array {
  const { f32, u32 } = words(4 * offsetsHz.length);
  for (let k = 0; k < offsetsHz.length; k++) {
    const steps = Math.round(offsetsHz[k] / stepHz);
    u32[4 * k] = steps;
    f32[4 * k + 1] = offsetsHz[k] / stepHz - steps;
    f32[4 * k + 2] = law[k];
    f32[4 * k + 3] = knotPositions[k];
  }
  return u32;
}

/** [term][element], with the amplitudes at the first knot times the gains. */
export function packTerms(terms: readonly ScaledTerm[], { stepHz }: Sweep): Uint32Array {
  const { f32, u32 } = words(4 * terms.length * terms[0].term.delaysS.length);
  let at = 0;
  for (const { term, gain } of terms) {
    const { delaysS, amplitudes } = term;
    const { re, im } = gain;
    const stride = amplitudes.length / delaysS.length;
    for (let m = 0, i = 0; m < delaysS.length; m++, i += stride, at += 4) {
      const turns = delaysS[m] * stepHz;
      u32[at] = (turns - Math.floor(turns)) * 2 ** 32 + 0.5;
      f32[at + 1] = turns;
      f32[at + 2] = re * amplitudes[i] - im * amplitudes[i + 1];
      f32[at + 3] = re * amplitudes[i + 1] + im * amplitudes[i];
    }
  }
  return u32;
}

/** [term][element][knot][re, im], times the gains. */
export function packKnots(terms: readonly ScaledTerm[]): Float32Array {
  const out = new Float32Array(terms.length * terms[0].term.amplitudes.length);
  let at = 0;
  for (const { term, gain } of terms) {
    const { amplitudes } = term;
    for (let i = 0; i < amplitudes.length; i += 2, at += 2) {
      out[at] = gain.re * amplitudes[i] - gain.im * amplitudes[i + 1];
      out[at + 1] = gain.re * amplitudes[i + 1] + gain.im * amplitudes[i];
    }
  }
  return out;
}
