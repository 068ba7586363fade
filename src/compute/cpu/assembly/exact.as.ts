// The kernels that sum over frequency, exactly but for float32. `Residual` in backend.ts says what each computes.
import { add, addProduct, all, highs, minus, mul, plus, storeByLane, sub } from '../../../math/lanes.as';
import { clear, entry, imOf, put, reOf, SAMPLE, Sweep } from './sweep.as';
import { factorBytes, fillFactors, fillTerm, isFactored, isSilent, termAt } from './terms.as';

function takeOff(row: usize, law: usize, k: i32, re: v128, im: v128): void {
  const at = row + SAMPLE * k;
  put(at, sub(reOf(at), mul(entry(law, k), re)), sub(imOf(at), mul(entry(law, k), im)));
}

export function subtract(
  quad: i32,
  scratch: usize,
  sweep: Sweep,
  residual: usize,
  terms: usize,
  spectra: usize,
  count: i32,
): void {
  const row = residual + quad * sweep.rowBytes;
  if (isFactored(sweep, spectra)) {
    for (let l = 0; l < count; l++) fillFactors(sweep, termAt(sweep, terms, l), quad, scratch + l * factorBytes(sweep));
    subtractFactored(sweep, row, scratch, count);
    return;
  }
  for (let l = 0; l < count; l++) {
    fillTerm(sweep, terms, spectra, l, quad, scratch);
    for (let k = 0, at = scratch; k < sweep.width; k++, at += SAMPLE) takeOff(row, sweep.law, k, reOf(at), imOf(at));
  }
}

/** P, the sum of C cos[j] over the terms, and Q, that of C sin[j], give both sides of a centre as P -+ i Q. */
function subtractFactored(sweep: Sweep, row: usize, factors: usize, count: i32): void {
  const half = sweep.half;
  const law = sweep.law;
  const stride = factorBytes(sweep);
  const end = factors + count * stride;
  for (let middle = half, centre = SAMPLE * half; middle < sweep.width; middle += 2 * half, centre += SAMPLE) {
    // Two values of j at a time share the loads of C.
    for (let j = 0; j < half; j += 2) {
      let pRe = all(0);
      let pIm = pRe;
      let qRe = pRe;
      let qIm = pRe;
      let nextPRe = pRe;
      let nextPIm = pRe;
      let nextQRe = pRe;
      let nextQIm = pRe;
      for (let c = factors + centre, at = factors + SAMPLE * j; c < end; c += stride, at += stride) {
        const re = reOf(c);
        const im = imOf(c);
        let factor = v128.load(at);
        pRe = addProduct(pRe, re, factor);
        pIm = addProduct(pIm, im, factor);
        factor = v128.load(at, 16);
        qRe = addProduct(qRe, re, factor);
        qIm = addProduct(qIm, im, factor);
        factor = v128.load(at, 32);
        nextPRe = addProduct(nextPRe, re, factor);
        nextPIm = addProduct(nextPIm, im, factor);
        factor = v128.load(at, 48);
        nextQRe = addProduct(nextQRe, re, factor);
        nextQIm = addProduct(nextQIm, im, factor);
      }
      takeOff(row, law, middle + j, add(pRe, qIm), sub(pIm, qRe));
      takeOff(row, law, middle - j - 1, sub(pRe, qIm), add(pIm, qRe));
      takeOff(row, law, middle + j + 1, add(nextPRe, nextQIm), sub(nextPIm, nextQRe));
      takeOff(row, law, middle - j - 2, sub(nextPRe, nextQIm), add(nextPIm, nextQRe));
    }
  }
}

/** Writes each row's float64 energy, and its part of the moments, which are [term][row][re, im, re, im]. */
export function correlate(
  quad: i32,
  scratch: usize,
  sweep: Sweep,
  residual: usize,
  terms: usize,
  spectra: usize,
  count: i32,
  energies: usize,
  moments: usize,
): void {
  weigh(sweep, residual + quad * sweep.rowBytes, scratch, energies + 32 * quad);
  if (count > 0 && isFactored(sweep, spectra)) fold(sweep, scratch);
  const spare = scratch + sweep.rowBytes;
  for (let l = 0; l < count; l++) {
    const out = moments + 64 * (l * sweep.quads + quad);
    if (isFactored(sweep, spectra)) {
      fillFactors(sweep, termAt(sweep, terms, l), quad, spare);
      sumFactored(sweep, scratch, spare, out);
    } else {
      fillTerm(sweep, terms, spectra, l, quad, spare);
      sumAgainst(sweep, scratch, spare, out);
    }
  }
}

/** Copies the samples times the law, and writes each row's energy. A fit's last steps change that by only 1e-7. */
function weigh(sweep: Sweep, row: usize, out: usize, energies: usize): void {
  const law = sweep.law;
  let first = f64x2.splat(0);
  let second = first;
  for (let k = 0, width = sweep.width; k < width; ) {
    let squares = all(0);
    for (const end = k + 4; k < end; k++, row += SAMPLE, out += SAMPLE) {
      const re = reOf(row);
      const im = imOf(row);
      squares = add(squares, plus(re, re, im, im));
      put(out, mul(entry(law, k), re), mul(entry(law, k), im));
    }
    first = f64x2.add(first, f64x2.promote_low_f32x4(squares));
    second = f64x2.add(second, f64x2.promote_low_f32x4(highs(squares, squares)));
  }
  v128.store(energies, first);
  v128.store(energies, second, 16);
}

/** Puts S, the sum of the two samples j + 1/2 steps from a centre, above it, and D, their difference, below it. */
function fold(sweep: Sweep, row: usize): void {
  const halfBytes = SAMPLE * sweep.half;
  for (let middle = row + halfBytes, end = row + sweep.rowBytes; middle < end; middle += 2 * halfBytes) {
    for (let above = middle, below = middle - SAMPLE; above < middle + halfBytes; above += SAMPLE, below -= SAMPLE) {
      const re = reOf(below);
      const im = imOf(below);
      put(below, sub(reOf(above), re), sub(imOf(above), im));
      put(above, add(reOf(above), re), add(imOf(above), im));
    }
  }
}

/**
 * A block gives conj(C) T, with T the sum of S cos + i D sin. Its slope about its centre is conj(C) U, with U the sum of
 * x (D cos + i S sin), where x is the abscissa from that centre.
 */
function sumFactored(sweep: Sweep, folded: usize, factors: usize, out: usize): void {
  const half = sweep.half;
  const step = (load<f32>(sweep.abscissa + 4 * (sweep.width - 1)) - load<f32>(sweep.abscissa)) / <f32>(sweep.width - 1);
  const sloped = factorBytes(sweep);
  for (let j = 0, at = factors; j < half; j++, at += SAMPLE) {
    const x = all((<f32>j + 0.5) * step);
    put(at + sloped, mul(x, reOf(at)), mul(x, imOf(at)));
  }
  clear(out, 2 * SAMPLE);
  const centres = factors + SAMPLE * half;
  for (let middle = half, c = centres; middle < sweep.width; middle += 2 * half, c += SAMPLE) {
    let tRe = all(0);
    let tIm = tRe;
    let uRe = tRe;
    let uIm = tRe;
    let above = folded + SAMPLE * middle;
    for (let at = factors, below = above - SAMPLE; at < centres; at += SAMPLE, above += SAMPLE, below -= SAMPLE) {
      const sRe = reOf(above);
      const sIm = imOf(above);
      const dRe = reOf(below);
      const dIm = imOf(below);
      let cos = reOf(at);
      let sin = imOf(at);
      tRe = add(tRe, minus(sRe, cos, dIm, sin));
      tIm = add(tIm, plus(sIm, cos, dRe, sin));
      cos = reOf(at + sloped);
      sin = imOf(at + sloped);
      uRe = add(uRe, minus(dRe, cos, sIm, sin));
      uIm = add(uIm, plus(dIm, cos, sRe, sin));
    }
    const x = sub(entry(sweep.abscissa, middle), all(step / 2));
    addConjugateProduct(out, c, tRe, tIm);
    addConjugateProduct(out + SAMPLE, c, addProduct(uRe, x, tRe), addProduct(uIm, x, tIm));
  }
  storeByLane(out, 16, reOf(out), imOf(out), reOf(out + SAMPLE), imOf(out + SAMPLE));
}

/** Adds conj(s) (re + i im) to a sum. */
function addConjugateProduct(sum: usize, s: usize, re: v128, im: v128): void {
  put(sum, add(reOf(sum), plus(reOf(s), re, imOf(s), im)), add(imOf(sum), minus(reOf(s), im, imOf(s), re)));
}

/** The same moments, one frequency at a time. Short runs are summed first, which keeps float32's error small. */
function sumAgainst(sweep: Sweep, row: usize, response: usize, out: usize): void {
  clear(out, 2 * SAMPLE);
  for (let k = 0; k < sweep.width; ) {
    let sumRe = all(0);
    let sumIm = sumRe;
    let slopeRe = sumRe;
    let slopeIm = sumRe;
    for (const end = min(k + 32, sweep.width); k < end; k++, row += SAMPLE, response += SAMPLE) {
      const re = plus(reOf(response), reOf(row), imOf(response), imOf(row));
      const im = minus(reOf(response), imOf(row), imOf(response), reOf(row));
      sumRe = add(sumRe, re);
      sumIm = add(sumIm, im);
      slopeRe = addProduct(slopeRe, entry(sweep.abscissa, k), re);
      slopeIm = addProduct(slopeIm, entry(sweep.abscissa, k), im);
    }
    put(out, add(reOf(out), sumRe), add(imOf(out), sumIm));
    put(out + SAMPLE, add(reOf(out + SAMPLE), slopeRe), add(imOf(out + SAMPLE), slopeIm));
  }
  storeByLane(out, 16, reOf(out), imOf(out), reOf(out + SAMPLE), imOf(out + SAMPLE));
}

/** Task t sums conj(s) residual over the quads t, t + tasks and so on. sums: [task][frequency][re, im][lane]. */
export function steer(
  task: i32,
  scratch: usize,
  sweep: Sweep,
  residual: usize,
  terms: usize,
  spectra: usize,
  index: i32,
  tasks: i32,
  sums: usize,
): void {
  const rowBytes = sweep.rowBytes;
  const own = sums + task * rowBytes;
  clear(own, rowBytes);
  for (let quad = task; quad < sweep.quads; quad += tasks) {
    if (isSilent(sweep, termAt(sweep, terms, index), quad)) continue;
    fillTerm(sweep, terms, spectra, index, quad, scratch);
    for (let at: usize = 0, from = residual + quad * rowBytes; at < rowBytes; at += SAMPLE, from += SAMPLE) {
      addConjugateProduct(own + at, scratch + at, reOf(from), imOf(from));
    }
  }
}

/** Adds each lane of those sums, times the law, to its part. beam: float64 [part][frequency][re, im]. */
export function gatherBeam(sweep: Sweep, sums: usize, tasks: i32, points: i32, parts: i32, beam: usize): void {
  clear(beam, 16 * points * parts);
  for (let row = 0; row < 4 * tasks; row++) {
    let from = sums + (row >> 2) * sweep.rowBytes + 4 * (row & 3);
    for (let k = 0, to = beam + 16 * points * (row % parts); k < points; k++, from += SAMPLE, to += 16) {
      const law = f64x2.splat(load<f32>(sweep.law + 4 * k));
      v128.store(to, f64x2.add(v128.load(to), f64x2.mul(law, f64x2(load<f32>(from), load<f32>(from, 16)))));
    }
  }
}
