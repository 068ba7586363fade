// The sums over frequency.
import { clamp, roundUp, sum } from '../../math/numbers.ts';
import type { Term } from '../../model/path/term.ts';
import type { Correlations, ScaledTerm } from '../backend.ts';
import { batchesOf, packSpectra, unscaled } from '../term-batches.ts';
import { SAMPLE, type Samples } from './samples.ts';

/** The factors of so many terms stay in the processor's first cache. */
const MOST_TERMS = 20;
/** The least number of tasks that share a sum over elements. */
const STEERING_TASKS = 16;

const termBytes = ({ quads, problem }: Samples): number => 16 + 32 * quads * (1 + 2 * problem.knots);

/** Room for a row, a response and its knots, or for the factors of so many terms. */
function scratchBytes({ width, half, problem }: Samples, terms = 1): number {
  return SAMPLE * (2 * width + problem.knots + 1 + (terms + 1) * (half && half + width / (2 * half)));
}

/** Copies the terms in a few at a time, as assembly/terms.as.ts describes them. */
function inBatches(
  samples: Samples,
  terms: readonly ScaledTerm[],
  work: (address: number, spectra: number, count: number) => void,
): void {
  const { machine, rows, quads, width } = samples;
  const bytes = termBytes(samples);
  const most = clamp(Math.floor(2 ** 24 / bytes), 1, MOST_TERMS);
  for (const some of batchesOf(terms, most)) {
    const spectra = some[0].term.spectrum ? machine.common.copy('spectra', packSpectra(some, width)) : 0;
    const address = machine.common.room('terms', bytes * most);
    const { f64 } = machine.heap;
    some.forEach(({ term, gain }, l) => {
      const at = (address + l * bytes) / 8;
      const amplitudes = at + 2 + 4 * quads;
      f64[at] = gain.re;
      f64[at + 1] = gain.im;
      f64.set(term.delaysS, at + 2);
      f64.fill(0, at + 2 + rows, amplitudes);
      f64.set(term.amplitudes, amplitudes);
      f64.fill(0, amplitudes + term.amplitudes.length, at + bytes / 8);
    });
    work(address, spectra, some.length);
  }
}

export function subtract(samples: Samples, terms: readonly ScaledTerm[]): void {
  const { machine, quads, sweep, residual } = samples;
  const job = { tasks: quads, scratchBytes: scratchBytes(samples, MOST_TERMS) };
  inBatches(samples, terms, (...batch) => machine.run('subtract', job, sweep, residual, ...batch));
}

export function correlate(samples: Samples, terms: readonly Term[]): Correlations {
  const { machine, rows, quads, sweep, residual } = samples;
  const job = { tasks: quads, scratchBytes: scratchBytes(samples) };
  const energies = machine.common.room('energies', 32 * quads);
  const moments: Float32Array[] = [];
  const run = (address: number, spectra: number, count: number): void => {
    const output = machine.common.room('output', 64 * quads * count);
    machine.run('correlate', job, sweep, residual, address, spectra, count, energies, output);
    for (let l = 0; l < count; l++) moments.push(machine.heap.readF32(output + 64 * quads * l, 4 * rows));
  };
  if (terms.length === 0) run(0, 0, 0);
  inBatches(samples, unscaled(terms), run);
  const rowEnergies = machine.heap.readF64(energies, rows);
  return { energy: sum(rowEnergies), rowEnergies, moments };
}

export function steer(samples: Samples, terms: readonly Term[], parts: number): Float64Array[] {
  const { machine, points, width, sweep, residual } = samples;
  // The quads of one task must have the same part in each lane.
  const tasks = roundUp(STEERING_TASKS, parts / (parts % 4 === 0 ? 4 : parts % 2 === 0 ? 2 : 1));
  const sums = machine.common.room('partial sums', SAMPLE * width * tasks);
  const beam = machine.common.room('output', 16 * points * parts);
  const beams: Float64Array[] = [];
  inBatches(samples, unscaled(terms), (address, spectra, count) => {
    for (let l = 0; l < count; l++) {
      machine.run(
        'steer',
        { tasks, scratchBytes: scratchBytes(samples) },
        sweep,
        residual,
        address,
        spectra,
        l,
        tasks,
        sums,
      );
      machine.call.gatherBeam(sweep, sums, tasks, points, parts, beam);
      beams.push(machine.heap.readF64(beam, 2 * points * parts));
    }
  });
  return beams;
}
