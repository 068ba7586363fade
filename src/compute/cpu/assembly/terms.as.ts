// A term's response in one quad. A term is float64: its gain, [row] delays, and [row][knot][re, im] amplitudes. The
// terms of a call may have spectra, which are float32 [term][frequency][re, im].
//
// On an even sweep, the response j + 1/2 steps to either side of a block's centre is C (cos[j] -+ i sin[j]), where C is
// the response at that centre. So a few phasors, its factors, stand for all K, and none is more than one product away
// from an exact one. Factors are [j][cos, sin], and then [block][re, im].
import { addProduct, all, evens, minus, narrowed, odds, plus, sub } from '../../../math/lanes.as';
import { entry, imOf, put, putPhasor, reOf, SAMPLE, Sweep } from './sweep.as';

export function termAt(sweep: Sweep, terms: usize, index: i32): usize {
  return terms + index * (16 + 32 * sweep.quads * (1 + 2 * sweep.knots));
}

function delaysOf(term: usize, quad: i32): usize {
  return term + 16 + 32 * quad;
}

function multiply(at: usize, re: v128, im: v128): void {
  put(at, minus(reOf(at), re, imOf(at), im), plus(reOf(at), im, imOf(at), re));
}

/** Stores the amplitude at one knot, times the gain. */
function putAmplitude(at: usize, sweep: Sweep, term: usize, quad: i32, knot: i32): void {
  const rowBytes: usize = 16 * sweep.knots;
  const from = delaysOf(term, sweep.quads) + 4 * quad * rowBytes + 16 * knot;
  const first = narrowed(v128.load(from), v128.load(from + rowBytes));
  const second = narrowed(v128.load(from + 2 * rowBytes), v128.load(from + 3 * rowBytes));
  put(at, evens(first, second), odds(first, second));
  multiply(at, all(<f32>load<f64>(term)), all(<f32>load<f64>(term, 8)));
}

/** Whether all of a term's amplitudes in a quad are 0, as those of the other polarisation are in a link's beam. */
export function isSilent(sweep: Sweep, term: usize, quad: i32): bool {
  const first = delaysOf(term, sweep.quads) + 64 * quad * sweep.knots;
  for (let at = first; at < first + 64 * sweep.knots; at += 16) if (v128.any_true(v128.load(at))) return false;
  return true;
}

/** Whether a term is its factors alone. `spectra` is 0 if there are none. */
export function isFactored(sweep: Sweep, spectra: usize): bool {
  return sweep.half > 0 && sweep.knots === 1 && spectra === 0;
}

export function factorBytes(sweep: Sweep): usize {
  return SAMPLE * (sweep.half + sweep.width / (2 * sweep.half));
}

/** With the amplitude in C, unless it changes with frequency. */
export function fillFactors(sweep: Sweep, term: usize, quad: i32, factors: usize): void {
  const delays = delaysOf(term, quad);
  const half = sweep.half;
  const firstHz = sweep.offsetAt(0);
  const stepHz = (sweep.offsetAt(sweep.width - 1) - firstHz) / (sweep.width - 1);
  if (sweep.knots === 1) putAmplitude(factors, sweep, term, quad, 0);
  else put(factors, all(1), all(0));
  const re = reOf(factors);
  const im = imOf(factors);
  for (let j = 0; j < half; j++, factors += SAMPLE) putPhasor(factors, (j + 0.5) * stepHz, delays);
  for (let k = half; k < sweep.width; k += 2 * half, factors += SAMPLE) {
    putPhasor(factors, -firstHz - (k - 0.5) * stepHz, delays);
    multiply(factors, re, im);
  }
}

/** The response at every frequency, without the amplitude law. It needs room for the factors or the knots after it. */
function fillResponse(sweep: Sweep, term: usize, quad: i32, response: usize): void {
  const spare = response + sweep.rowBytes;
  const halfBytes = SAMPLE * sweep.half;
  if (sweep.half > 0) {
    fillFactors(sweep, term, quad, spare);
    for (
      let middle = response + halfBytes, c = spare + halfBytes;
      middle < spare;
      middle += 2 * halfBytes, c += SAMPLE
    ) {
      for (let j: usize = 0; j < halfBytes; j += SAMPLE) {
        const cos = reOf(spare + j);
        const sin = imOf(spare + j);
        put(middle + j, plus(reOf(c), cos, imOf(c), sin), minus(imOf(c), cos, reOf(c), sin));
        put(middle - SAMPLE - j, minus(reOf(c), cos, imOf(c), sin), plus(imOf(c), cos, reOf(c), sin));
      }
    }
    if (sweep.knots === 1) return;
  } else {
    for (let k = 0; k < sweep.width; k++) putPhasor(response + SAMPLE * k, -sweep.offsetAt(k), delaysOf(term, quad));
  }
  for (let knot = 0; knot <= sweep.knots; knot++) {
    putAmplitude(spare + SAMPLE * knot, sweep, term, quad, min(knot, sweep.knots - 1));
  }
  for (let k = 0, at = response; k < sweep.width; ) {
    const knot = floor(load<f32>(sweep.knotPositions + 4 * k));
    const from = spare + SAMPLE * <i32>knot;
    const re = reOf(from);
    const im = imOf(from);
    const reRise = sub(reOf(from + SAMPLE), re);
    const imRise = sub(imOf(from + SAMPLE), im);
    const place = all(knot);
    const positions = sweep.knotPositions;
    for (const width = sweep.width; k < width && floor(load<f32>(positions + 4 * k)) === knot; k++, at += SAMPLE) {
      const share = sub(entry(positions, k), place);
      multiply(at, addProduct(re, share, reRise), addProduct(im, share, imRise));
    }
  }
}

/** The same for term `index` of a call, with its spectrum. */
export function fillTerm(sweep: Sweep, terms: usize, spectra: usize, index: i32, quad: i32, response: usize): void {
  fillResponse(sweep, termAt(sweep, terms, index), quad, response);
  for (let k = 0, at = 2 * index * sweep.width; spectra !== 0 && k < sweep.width; k++, at += 2) {
    multiply(response + SAMPLE * k, entry(spectra, at), entry(spectra, at + 1));
  }
}
