// The kernels that sum over frequency, exactly but for float32.
import type { Term } from '../../model/path/term.ts';
import type { Correlations, Problem, ScaledTerm } from '../backend.ts';
import { KERNELS, words } from './kernels.ts';
import { addChunks, chunkOf } from './matrix.ts';
import { runsOf, type Shard, type Workspace } from './workspace.ts';

export interface Exact {
  subtract(terms: readonly ScaledTerm[]): void;
  correlate(terms: readonly Term[]): Promise<Correlations>;
  steer(terms: readonly Term[], parts?: number): Promise<Float64Array[]>;
}

const MOST_TERMS = 64;
const LANES = 16;
/** The arithmetic of one term at one sample, most of it the phasor. */
const TERM_FLOPS = 42;

export function exactKernels(space: Workspace, problem: Problem, residual: readonly Shard[]): Exact {
  const { elements } = space;
  const { offsetsHz, knots } = problem;
  const points = offsetsHz.length;
  const stepHz = (offsetsHz[points - 1] - offsetsHz[0]) / (points - 1);
  const termBytes = elements * Math.max(16, 8 * knots);
  const batch = Math.max(
    1,
    Math.min(MOST_TERMS, Math.floor(Math.min(2 ** 25, space.gpu.limits.bufferBytes) / termBytes) - 1),
  );
  const frequencies = space.upload('frequencies', packFrequencies(problem, stepHz));
  const positions = space.upload('knot positions', Float32Array.from(problem.knotPositions));
  const termBuffer = space.buffer('terms', 16 * elements * batch);
  const knotBuffer = space.buffer('knots', knots > 1 ? termBytes * batch : 0);
  const shared = [frequencies, termBuffer, knotBuffer, positions];
  const upload = (terms: readonly ScaledTerm[]): void => {
    if (terms.length === 0) return;
    const amplitudes = scaledAmplitudes(terms);
    space.gpu.write(termBuffer, packTerms(terms, amplitudes, stepHz));
    if (knots > 1) space.gpu.write(knotBuffer, amplitudes);
  };
  const unscaled = (terms: readonly Term[]): ScaledTerm[] => terms.map((term) => ({ term, gain: { re: 1, im: 0 } }));
  const place = ({ first, rows }: Shard): Record<string, number> => ({
    elements,
    first_element: first,
    rows,
    points,
    knots,
  });

  return {
    subtract(terms) {
      for (const { first, count } of runsOf(terms.length, batch)) {
        upload(terms.slice(first, first + count));
        for (const shard of residual) {
          space.run(KERNELS.subtract, {
            params: { ...place(shard), count },
            buffers: [...shared, shard.buffer],
            threads: shard.rows * Math.ceil(points / 4),
            words: 32 + 4 * count,
            flops: 4 * TERM_FLOPS * count,
          });
        }
      }
    },

    async correlate(terms) {
      const moments: Float32Array[] = [];
      let energy = 0;
      for (const { first, count } of terms.length > 0 ? runsOf(terms.length, batch) : [{ first: 0, count: 0 }]) {
        upload(unscaled(terms.slice(first, first + count)));
        const bytes = 16 * elements * (count + 1);
        const output = space.output(bytes);
        for (const shard of residual) {
          space.run(KERNELS.correlate, {
            params: { ...place(shard), count },
            buffers: [...shared, shard.buffer, output],
            threads: LANES * shard.rows * Math.max(1, Math.ceil(count / 4)),
            words: 50 + (6 * points) / LANES,
            flops: (4 * (TERM_FLOPS + 12) * points) / LANES,
          });
        }
        await space.collect(output, bytes, (data) => {
          const rows = new Float32Array(data);
          for (let m = 0; first === 0 && m < elements; m++) energy += rows[4 * m];
          for (let l = 1; l <= count; l++) moments.push(rows.subarray(4 * elements * l, 4 * elements * (l + 1)));
        });
      }
      await space.flush();
      return { energy, moments };
    },

    async steer(terms, parts = 1) {
      const beams = terms.map(() => new Float64Array(2 * points * parts));
      for (const [l, term] of terms.entries()) {
        upload(unscaled([term]));
        for (const shard of residual) {
          const chunk = chunkOf(shard);
          const threads = Math.ceil(shard.rows / (chunk * parts)) * parts * points;
          const output = space.output(8 * threads);
          const buffers = [...shared, shard.buffer, output];
          space.run(KERNELS.steer, {
            params: { ...place(shard), chunk, parts },
            buffers,
            threads,
            words: 6 * chunk,
            flops: (TERM_FLOPS + 6) * chunk,
          });
          await space.collect(output, 8 * threads, (data) => addChunks(new Float32Array(data), beams[l]));
        }
      }
      await space.flush();
      return beams;
    },
  };
}

function packFrequencies({ offsetsHz, law, abscissa }: Problem, stepHz: number): Uint32Array {
  const { f32, u32 } = words(4 * offsetsHz.length);
  offsetsHz.forEach((offset, k) => {
    const steps = Math.round(offset / stepHz);
    u32[4 * k] = steps;
    f32.set([offset / stepHz - steps, law[k], abscissa[k]], 4 * k + 1);
  });
  return u32;
}

/** [term][element][knot][re, im], times the gains. */
function scaledAmplitudes(terms: readonly ScaledTerm[]): Float32Array {
  const out = new Float32Array(terms.length * terms[0].term.amplitudes.length);
  let at = 0;
  for (const { term, gain } of terms) {
    const { amplitudes } = term;
    const { re, im } = gain;
    for (let i = 0; i < amplitudes.length; i += 2, at += 2) {
      out[at] = re * amplitudes[i] - im * amplitudes[i + 1];
      out[at + 1] = re * amplitudes[i + 1] + im * amplitudes[i];
    }
  }
  return out;
}

function packTerms(terms: readonly ScaledTerm[], amplitudes: Float32Array, stepHz: number): Uint32Array {
  const count = terms.length * terms[0].term.delaysS.length;
  const stride = amplitudes.length / count;
  const { f32, u32 } = words(4 * count);
  let i = 0;
  for (const { term } of terms) {
    const { delaysS } = term;
    for (let m = 0; m < delaysS.length; m++, i++) {
      const turns = delaysS[m] * stepHz;
      u32[4 * i] = Math.round((turns - Math.floor(turns)) * 2 ** 32);
      f32[4 * i + 1] = turns;
      f32[4 * i + 2] = amplitudes[stride * i];
      f32[4 * i + 3] = amplitudes[stride * i + 1];
    }
  }
  return u32;
}
