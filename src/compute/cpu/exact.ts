// Sums over frequency, in float64. On an even sweep a real recurrence stands in for the phasors.
// In the hot loops of this backend, `| 0` spares V8 an overflow check on each index, which halves their time.
import { addScaled, multiplied } from '../../math/complex.ts';
import { phasor } from '../../math/phasor.ts';
import type { Term } from '../../model/path/term.ts';
import type { Correlations, Problem, ScaledTerm } from '../backend.ts';

const turn = new Float64Array(2);

/** The sweep's step if the recurrence can serve it, and otherwise 0. */
export function recurrenceStep({ offsetsHz: f, knots }: Problem): number {
  const step = (f[f.length - 1] - f[0]) / (f.length - 1);
  return knots === 1 && f.every((x, k) => Math.abs(x - f[0] - k * step) < 1e-9 * step) ? step : 0;
}

/** Writes one element's response without the amplitude law, for any sweep and any antenna. */
function fillRow({ offsetsHz, knots, knotPositions }: Problem, term: Term, m: number, row: Float64Array): void {
  const a = term.amplitudes;
  const delayS = term.delaysS[m];
  let re = a[2 * m];
  let im = a[2 * m + 1];
  for (let k = 0; k < offsetsHz.length; k++) {
    if (knots > 1) {
      const knot = Math.min(knots - 2, Math.floor(knotPositions[k]));
      const at = 2 * (m * knots + knot);
      re = a[at] + (knotPositions[k] - knot) * (a[at + 2] - a[at]);
      im = a[at + 1] + (knotPositions[k] - knot) * (a[at + 3] - a[at + 1]);
    }
    phasor(-offsetsHz[k] * delayS, turn);
    row[2 * k] = re * turn[0] - im * turn[1];
    row[2 * k + 1] = re * turn[1] + im * turn[0];
  }
}

/** Writes [re, im] of the first sample and of the one before it, then 2 cos and 2 sin of the turn between them. */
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
  out[5] = 2 * turn[1];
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
  const last = (law.length - 1) | 0;
  let at = 0;
  // Each step is z' = 2 cos z - z_before. Two steps a pass let the two values swap roles without being moved.
  for (let k = 0; k < last; k = (k + 2) | 0, at = (at + 4) | 0) {
    const first = law[k];
    const second = law[(k + 1) | 0];
    row[at] -= first * (aRe + bRe);
    row[(at + 1) | 0] -= first * (aIm + bIm);
    aLastRe = aFactor * aRe - aLastRe;
    aLastIm = aFactor * aIm - aLastIm;
    bLastRe = bFactor * bRe - bLastRe;
    bLastIm = bFactor * bIm - bLastIm;
    row[(at + 2) | 0] -= second * (aLastRe + bLastRe);
    row[(at + 3) | 0] -= second * (aLastIm + bLastIm);
    aRe = aFactor * aLastRe - aRe;
    aIm = aFactor * aLastIm - aIm;
    bRe = bFactor * bLastRe - bRe;
    bIm = bFactor * bLastIm - bIm;
  }
  const odd = law[last] * (law.length & 1);
  row[2 * last] -= odd * (aRe + bRe);
  row[2 * last + 1] -= odd * (aIm + bIm);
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
  const [a, b, response] = [new Float64Array(6), new Float64Array(6), new Float64Array(width)];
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

/** Writes an element's row times the law, and returns the row's energy. */
function weigh(law: Float64Array, residual: Float64Array, m: number, out: Float64Array): number {
  let energy = 0;
  for (let k = 0, at = (2 * m * law.length) | 0; k < law.length; k++, at = (at + 2) | 0) {
    const re = residual[at];
    const im = residual[(at + 1) | 0];
    energy += re * re + im * im;
    out[k << 1] = law[k] * re;
    out[(k << 1) | 1] = law[k] * im;
  }
  return energy;
}

/**
 * Both moments against a seeded recurrence, for a row of even length. Clenshaw's recurrence b gives the sum of
 * x[k] conj(z[k]), and its derivative d in 2 cos gives the same sum weighted by k.
 */
function sumByRecurrence(
  x: Float64Array,
  abscissa: Float64Array,
  seeded: Float64Array,
  out: Float64Array,
  at: number,
): void {
  const factor = seeded[4];
  let bRe = 0;
  let bIm = 0;
  let dRe = 0;
  let dIm = 0;
  let bOddRe = 0;
  let bOddIm = 0;
  let dOddRe = 0;
  let dOddIm = 0;
  for (let i = (x.length - 4) | 0; i >= 0; i = (i - 4) | 0) {
    dOddRe = bRe - dOddRe + factor * dRe;
    dOddIm = bIm - dOddIm + factor * dIm;
    bOddRe = x[(i + 2) | 0] - bOddRe + factor * bRe;
    bOddIm = x[(i + 3) | 0] - bOddIm + factor * bIm;
    dRe = bOddRe - dRe + factor * dOddRe;
    dIm = bOddIm - dIm + factor * dOddIm;
    bRe = x[i] - bRe + factor * bOddRe;
    bIm = x[(i + 1) | 0] - bIm + factor * bOddIm;
  }
  const tailRe = bOddRe * seeded[2] + bOddIm * seeded[3];
  const tailIm = bOddIm * seeded[2] - bOddRe * seeded[3];
  const slopeRe = dRe * seeded[0] + dIm * seeded[1] - (dOddRe * seeded[2] + dOddIm * seeded[3]);
  const slopeIm = dIm * seeded[0] - dRe * seeded[1] - (dOddIm * seeded[2] - dOddRe * seeded[3]);
  const step = (abscissa[abscissa.length - 1] - abscissa[0]) / (abscissa.length - 1);
  out[at] = bRe * seeded[0] + bIm * seeded[1] - tailRe;
  out[at + 1] = bIm * seeded[0] - bRe * seeded[1] - tailIm;
  out[at + 2] = abscissa[0] * out[at] + step * (tailRe - seeded[5] * slopeIm);
  out[at + 3] = abscissa[0] * out[at + 1] + step * (tailIm + seeded[5] * slopeRe);
}

function sumByRow(
  x: Float64Array,
  abscissa: Float64Array,
  response: Float64Array,
  out: Float64Array,
  at: number,
): void {
  let sumRe = 0;
  let sumIm = 0;
  let momentRe = 0;
  let momentIm = 0;
  for (let k = 0; k < abscissa.length; k++) {
    const i = k << 1;
    const re = x[i] * response[i] + x[i | 1] * response[i | 1];
    const im = x[i | 1] * response[i] - x[i] * response[i | 1];
    sumRe += re;
    sumIm += im;
    momentRe += abscissa[k] * re;
    momentIm += abscissa[k] * im;
  }
  out[at] = sumRe;
  out[at + 1] = sumIm;
  out[at + 2] = momentRe;
  out[at + 3] = momentIm;
}

export function correlate(
  problem: Problem,
  stepHz: number,
  residual: Float64Array,
  terms: readonly Term[],
): Correlations {
  const { law, abscissa } = problem;
  const elements = problem.positionsM.length / 3;
  const weighted = new Float64Array(4 * Math.ceil(law.length / 2));
  const [response, seeded] = [new Float64Array(2 * law.length), new Float64Array(6)];
  const units = terms.map((term) => ({ term, gain: { re: 1, im: 0 } }));
  const moments = terms.map(() => new Float64Array(4 * elements));
  let energy = 0;
  for (let m = 0; m < elements; m++) {
    energy += weigh(law, residual, m, weighted);
    for (let i = 0; i < terms.length; i++) {
      if (stepHz) {
        seed(problem.offsetsHz[0], stepHz, units[i], m, seeded);
        sumByRecurrence(weighted, abscissa, seeded, moments[i], 4 * m);
      } else {
        fillRow(problem, terms[i], m, response);
        sumByRow(weighted, abscissa, response, moments[i], 4 * m);
      }
    }
  }
  return { energy, moments };
}

/** Adds conj(z) row to the beam, for a seeded recurrence z. */
function steerByRecurrence(row: Float64Array, seeded: Float64Array, beam: Float64Array): void {
  let re = seeded[0];
  let im = seeded[1];
  let lastRe = seeded[2];
  let lastIm = seeded[3];
  const factor = seeded[4];
  for (let at = 0; at < beam.length; at = (at + 2) | 0) {
    beam[at] += row[at] * re + row[at | 1] * im;
    beam[at | 1] += row[at | 1] * re - row[at] * im;
    const nextRe = factor * re - lastRe;
    const nextIm = factor * im - lastIm;
    lastRe = re;
    lastIm = im;
    re = nextRe;
    im = nextIm;
  }
}

export function steer(
  problem: Problem,
  stepHz: number,
  residual: Float64Array,
  term: Term,
  parts: number,
): Float64Array {
  const { law, offsetsHz } = problem;
  const width = 2 * law.length;
  const [beams, response] = [new Float64Array(width * parts), new Float64Array(width)];
  const [unit, seeded] = [{ term, gain: { re: 1, im: 0 } }, new Float64Array(6)];
  for (let m = 0; m * width < residual.length; m++) {
    const row = residual.subarray(m * width, (m + 1) * width);
    const beam = beams.subarray((m % parts) * width, ((m % parts) + 1) * width);
    if (stepHz) {
      seed(offsetsHz[0], stepHz, unit, m, seeded);
      steerByRecurrence(row, seeded, beam);
    } else {
      fillRow(problem, term, m, response);
      addScaled(beam, multiplied(row, response, true), unit.gain);
    }
  }
  return beams.map((x, i) => x * law[(i % width) >> 1]);
}
