// Sums over frequency, in float64. On an even sweep a real recurrence stands in for the phasors.
import { phasor } from '../../model/phasor.ts';
import type { Correlations, Problem, ScaledTerm, Term } from '../backend.ts';

const turn = new Float64Array(2);

/** The sweep's step if the recurrence can serve it, and otherwise 0. */
export function recurrenceStep({ offsetsHz: f, pages }: Problem): number {
  const step = (f[f.length - 1] - f[0]) / (f.length - 1);
  return pages === 1 && f.every((x, k) => Math.abs(x - f[0] - k * step) < 1e-9 * step) ? step : 0;
}

/** Writes one element's response without the amplitude law, for any sweep and any antenna. */
function fillRow({ offsetsHz, pages, pagePositions }: Problem, term: Term, m: number, row: Float64Array): void {
  const a = term.amplitudes;
  const delayS = term.delaysS[m];
  let re = a[2 * m];
  let im = a[2 * m + 1];
  for (let k = 0; k < offsetsHz.length; k++) {
    if (pages > 1) {
      const page = Math.min(pages - 2, Math.floor(pagePositions[k]));
      const at = 2 * (m * pages + page);
      re = a[at] + (pagePositions[k] - page) * (a[at + 2] - a[at]);
      im = a[at + 1] + (pagePositions[k] - page) * (a[at + 3] - a[at + 1]);
    }
    phasor(-offsetsHz[k] * delayS, turn);
    row[2 * k] = re * turn[0] - im * turn[1];
    row[2 * k + 1] = re * turn[1] + im * turn[0];
  }
}

/** Writes [re, im] of the first sample and of the one before it, then the coefficient of z' = c z - z_before. */
function seed(firstHz: number, stepHz: number, { term, gain }: ScaledTerm, m: number, out: Float64Array): void {
  const re = gain.re * term.amplitudes[2 * m] - gain.im * term.amplitudes[2 * m + 1];
  const im = gain.re * term.amplitudes[2 * m + 1] + gain.im * term.amplitudes[2 * m];
  phasor(-firstHz * term.delaysS[m], turn);
  out[0] = re * turn[0] - im * turn[1];
  out[1] = re * turn[1] + im * turn[0];
  phasor(stepHz * term.delaysS[m], turn);
  out[2] = out[0] * turn[0] - out[1] * turn[1];
  out[3] = out[0] * turn[1] + out[1] * turn[0];
  out[4] = 2 * turn[0];
}

/** Subtracts two recurrences at once, which hides the latency of each. */
function subtractPair(row: Float64Array, law: Float64Array, a: Float64Array, b: Float64Array): void {
  let aRe = a[0];
  let aIm = a[1];
  let aLastRe = a[2];
  let aLastIm = a[3];
  let bRe = b[0];
  let bIm = b[1];
  let bLastRe = b[2];
  let bLastIm = b[3];
  const aFactor = a[4];
  const bFactor = b[4];
  for (let k = 0; k < law.length; k++) {
    row[2 * k] -= law[k] * (aRe + bRe);
    row[2 * k + 1] -= law[k] * (aIm + bIm);
    let next = aFactor * aRe - aLastRe;
    aLastRe = aRe;
    aRe = next;
    next = aFactor * aIm - aLastIm;
    aLastIm = aIm;
    aIm = next;
    next = bFactor * bRe - bLastRe;
    bLastRe = bRe;
    bRe = next;
    next = bFactor * bIm - bLastIm;
    bLastIm = bIm;
    bIm = next;
  }
}

function subtractRow(row: Float64Array, law: Float64Array, response: Float64Array, { gain }: ScaledTerm): void {
  const { re, im } = gain;
  for (let k = 0; k < law.length; k++) {
    row[2 * k] -= law[k] * (re * response[2 * k] - im * response[2 * k + 1]);
    row[2 * k + 1] -= law[k] * (re * response[2 * k + 1] + im * response[2 * k]);
  }
}

export function subtract(problem: Problem, stepHz: number, residual: Float64Array, terms: readonly ScaledTerm[]): void {
  const { law, offsetsHz } = problem;
  const width = 2 * law.length;
  const [a, b, response] = [new Float64Array(5), new Float64Array(5), new Float64Array(width)];
  for (let m = 0; m * width < residual.length; m++) {
    const row = residual.subarray(m * width, (m + 1) * width);
    for (let i = 0; i < terms.length; i += stepHz ? 2 : 1) {
      if (stepHz) {
        seed(offsetsHz[0], stepHz, terms[i], m, a);
        if (i + 1 < terms.length) seed(offsetsHz[0], stepHz, terms[i + 1], m, b);
        else b.fill(0);
        subtractPair(row, law, a, b);
      } else {
        fillRow(problem, terms[i].term, m, response);
        subtractRow(row, law, response, terms[i]);
      }
    }
  }
}

/** Writes [frequency][re, im, re, im]: the row times the law, and that times the abscissa. Returns its energy. */
function weigh({ law, abscissa }: Problem, residual: Float64Array, m: number, out: Float64Array): number {
  let energy = 0;
  for (let k = 0, at = 2 * m * law.length; k < law.length; k++, at += 2) {
    const re = residual[at];
    const im = residual[at + 1];
    energy += re * re + im * im;
    out[4 * k] = law[k] * re;
    out[4 * k + 1] = law[k] * im;
    out[4 * k + 2] = law[k] * abscissa[k] * re;
    out[4 * k + 3] = law[k] * abscissa[k] * im;
  }
  return energy;
}

/** Clenshaw's sums of both weighted rows against the conjugate of a seeded recurrence. */
function sumByRecurrence(x: Float64Array, seeded: Float64Array, out: Float64Array, at: number): void {
  const factor = seeded[4];
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let aLast = 0;
  let bLast = 0;
  let cLast = 0;
  let dLast = 0;
  for (let i = x.length - 4; i >= 0; i -= 4) {
    let next = x[i] - aLast + factor * a;
    aLast = a;
    a = next;
    next = x[i + 1] - bLast + factor * b;
    bLast = b;
    b = next;
    next = x[i + 2] - cLast + factor * c;
    cLast = c;
    c = next;
    next = x[i + 3] - dLast + factor * d;
    dLast = d;
    d = next;
  }
  out[at] = a * seeded[0] + b * seeded[1] - (aLast * seeded[2] + bLast * seeded[3]);
  out[at + 1] = b * seeded[0] - a * seeded[1] - (bLast * seeded[2] - aLast * seeded[3]);
  out[at + 2] = c * seeded[0] + d * seeded[1] - (cLast * seeded[2] + dLast * seeded[3]);
  out[at + 3] = d * seeded[0] - c * seeded[1] - (dLast * seeded[2] - cLast * seeded[3]);
}

function sumByRow(x: Float64Array, response: Float64Array, out: Float64Array, at: number): void {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let k = 0; 2 * k < response.length; k++) {
    const re = response[2 * k];
    const im = response[2 * k + 1];
    a += x[4 * k] * re + x[4 * k + 1] * im;
    b += x[4 * k + 1] * re - x[4 * k] * im;
    c += x[4 * k + 2] * re + x[4 * k + 3] * im;
    d += x[4 * k + 3] * re - x[4 * k + 2] * im;
  }
  out[at] = a;
  out[at + 1] = b;
  out[at + 2] = c;
  out[at + 3] = d;
}

export function correlate(
  problem: Problem,
  stepHz: number,
  residual: Float64Array,
  terms: readonly Term[],
): Correlations {
  const elements = problem.positionsM.length / 3;
  const points = problem.law.length;
  const [weighted, response, seeded] = [
    new Float64Array(4 * points),
    new Float64Array(2 * points),
    new Float64Array(5),
  ];
  const units = terms.map((term) => ({ term, gain: { re: 1, im: 0 } }));
  const moments = terms.map(() => new Float64Array(4 * elements));
  let energy = 0;
  for (let m = 0; m < elements; m++) {
    energy += weigh(problem, residual, m, weighted);
    for (let i = 0; i < terms.length; i++) {
      if (stepHz) {
        seed(problem.offsetsHz[0], stepHz, units[i], m, seeded);
        sumByRecurrence(weighted, seeded, moments[i], 4 * m);
      } else {
        fillRow(problem, terms[i], m, response);
        sumByRow(weighted, response, moments[i], 4 * m);
      }
    }
  }
  return { energy, moments };
}

export function steer(problem: Problem, residual: Float64Array, term: Term): Float64Array {
  const { law } = problem;
  const [beam, response] = [new Float64Array(2 * law.length), new Float64Array(2 * law.length)];
  for (let m = 0, at = 0; at < residual.length; m++) {
    fillRow(problem, term, m, response);
    for (let k = 0; k < law.length; k++, at += 2) {
      beam[2 * k] += law[k] * (residual[at] * response[2 * k] + residual[at + 1] * response[2 * k + 1]);
      beam[2 * k + 1] += law[k] * (residual[at + 1] * response[2 * k] - residual[at] * response[2 * k + 1]);
    }
  }
  return beam;
}
