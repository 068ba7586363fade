// The kernels that sum over frequency, exactly but for float32.
import { clamp, sum } from '../../math/numbers.ts';
import type { Term } from '../../model/path/term.ts';
import type { Correlations, Problem, ScaledTerm } from '../backend.ts';
import { batchesOf, packSpectra, unscaled } from '../term-batches.ts';
import { KERNELS, type Variant } from './kernels.ts';
import { collectTotals, LONGEST_PART, partLength, partsBuffer } from './sums.ts';
import { packFrequencies, packKnots, packTerms, type Sweep, sweepOf } from './terms.ts';
import type { Shard, Workspace } from './workspace.ts';

export interface Exact {
  subtract(terms: readonly ScaledTerm[]): void;
  correlate(terms: readonly Term[]): Promise<Correlations>;
  steer(terms: readonly Term[], parts?: number): Promise<Float64Array[]>;
}

/** A batch of terms has at most so many, and no buffer larger than this. */
const [MOST_TERMS, BATCH_BYTES] = [64, 2 ** 25];
/** The frequencies that a thread of `subtract` or `steer` takes, and the terms that one of `correlate` takes. */
const [COMB, OCTET] = [16, 8];
/** The lanes of `correlate` read consecutive samples: four fill a memory transaction, and 32 a warp. */
const [FEWEST_LANES, MOST_LANES] = [4, 32];
const PHASOR_FLOPS = 32;

/** What the three kernels share. */
interface Sums {
  readonly space: Workspace;
  readonly shards: readonly Shard[];
  readonly points: number;
  /** The most terms in one upload. */
  readonly batch: number;
  upload(terms: readonly ScaledTerm[]): Uploaded;
  paramsOf(shard: Shard): Record<string, number>;
}

/** A batch of terms on the device. */
interface Uploaded {
  readonly variants: ReadonlySet<Variant>;
  /** The bindings of term.wgsl. */
  readonly tables: readonly GPUBuffer[];
  /** The words loaded for each frequency besides its law, and for each term at each frequency. */
  readonly toneWords: number;
  readonly termWords: number;
}

export function exactKernels(space: Workspace, problem: Problem, shards: readonly Shard[]): Exact {
  const sums = sumsOf(space, problem, shards, sweepOf(problem));
  const correlation = planCorrelation(sums);
  return {
    subtract: (terms) => subtract(sums, terms),
    correlate: (terms) => correlate(sums, correlation, terms),
    steer: (terms, parts = 1) => steer(sums, terms, parts),
  };
}

const batchBytes = ({ gpu }: Workspace): number => Math.min(BATCH_BYTES, gpu.limits.bufferBytes);

function sumsOf(space: Workspace, problem: Problem, shards: readonly Shard[], sweep: Sweep): Sums {
  const { elements, gpu } = space;
  const { abscissa, knots } = problem;
  const points = abscissa.length;
  const termBytes = elements * Math.max(16, 8 * knots);
  const batch = clamp(Math.floor(batchBytes(space) / Math.max(termBytes, 8 * points)), 1, MOST_TERMS);
  const termBuffer = space.buffer('terms', 16 * elements * batch);
  const knotBuffer = space.buffer('knots', knots > 1 ? termBytes * batch : 0);
  const common = {
    elements,
    points,
    knots,
    first_step: sweep.firstStep,
    rest: sweep.rest,
    abscissa_step: (abscissa[points - 1] - abscissa[0]) / (points - 1),
  };
  const frequencies = space.upload('frequencies', packFrequencies(problem, sweep));
  return {
    space,
    shards,
    points,
    batch,
    upload(terms) {
      const isShaped = terms[0]?.term.spectrum !== undefined;
      if (terms.length > 0) gpu.write(termBuffer, packTerms(terms, sweep));
      if (terms.length > 0 && knots > 1) gpu.write(knotBuffer, packKnots(terms));
      const spectra = space.buffer('spectra', isShaped ? 8 * points * batch : 0);
      if (isShaped) gpu.write(spectra, packSpectra(terms, points));
      return {
        variants: isShaped ? new Set([...space.variants, 'SHAPED']) : space.variants,
        tables: [frequencies, termBuffer, knotBuffer, spectra],
        toneWords: isShaped || knots > 1 || !sweep.isEven ? 2 + Number(knots > 1) : 0,
        termWords: (knots > 1 ? 4 : 0) + (isShaped ? 2 : 0),
      };
    },
    paramsOf: ({ first, rows }) => ({ ...common, first_element: first, rows }),
  };
}

/** The arithmetic of one term over a comb. */
const combFlops = ({ toneWords }: Uploaded): number => (toneWords ? COMB : 7) * PHASOR_FLOPS + 6 * COMB;

function subtract(sums: Sums, terms: readonly ScaledTerm[]): void {
  const { space } = sums;
  const lanes = Math.ceil(sums.points / COMB);
  space.gpu.guard(() => {
    // A correlation always follows, and should not wait for its compilation behind this work.
    space.gpu.pipeline(KERNELS.correlate, space.variants);
    for (const some of batchesOf(terms, sums.batch)) {
      const [held, count] = [sums.upload(some), some.length];
      for (const shard of sums.shards) {
        const dispatch = {
          params: { ...sums.paramsOf(shard), lanes, count },
          buffers: [...held.tables, shard.buffer],
          threads: shard.rows * lanes,
          words: COMB * (5 + held.toneWords) + count * (4 + COMB * held.termWords),
          flops: 4 * COMB + count * (combFlops(held) + 2 * COMB),
        };
        space.run(KERNELS.subtract, dispatch, held.variants);
      }
    }
  });
}

interface Correlation {
  /** The threads that share an element. The terms do not change it, so neither do they the energy's rounding. */
  readonly lanes: number;
  readonly batch: number;
}

function planCorrelation({ space, points, batch }: Sums): Correlation {
  const rowBytes = 16 * space.elements;
  const room = Math.min(batchBytes(space), 4 * space.transferBytes);
  const busy = clamp(2 ** Math.ceil(Math.log2(space.gpu.busyThreads / space.elements)), FEWEST_LANES, MOST_LANES);
  const fitting = Math.floor(room / rowBytes / (1 + OCTET));
  const lanes = Math.max(Math.min(busy, fitting, Math.ceil(points / 4)), Math.ceil(points / LONGEST_PART));
  const most = clamp(Math.floor(room / rowBytes / lanes) - 1, 1, batch);
  const whole = most > OCTET ? most - (most % OCTET) : most;
  partsBuffer(space, rowBytes * lanes * (1 + whole));
  return { lanes, batch: whole };
}

async function correlate(sums: Sums, { lanes, batch }: Correlation, terms: readonly Term[]): Promise<Correlations> {
  const { space } = sums;
  const { elements } = space;
  const samples = sums.points / lanes;
  const moments: Float32Array[] = [];
  const rowEnergies = new Float64Array(elements);
  const batches = batchesOf(unscaled(terms), batch);
  // The kernel for spectra would round the energy differently, which a fit would take for a change.
  const isPlain = (some: readonly ScaledTerm[]): boolean => !some[0]?.term.spectrum;
  for (const some of batches.some(isPlain) ? batches : [...batches, []]) {
    const count = some.length;
    const octets = Math.max(1, Math.ceil(count / OCTET));
    const fill = (parts: GPUBuffer): void => {
      const held = sums.upload(some);
      const { toneWords } = held;
      for (const shard of sums.shards) {
        const dispatch = {
          params: { ...sums.paramsOf(shard), lanes, count },
          buffers: [...held.tables, shard.buffer, parts],
          threads: lanes * shard.rows * octets,
          words: samples * (3 + toneWords + OCTET * held.termWords) + 2 * OCTET + (6 * count + 4) / octets,
          flops: OCTET * (PHASOR_FLOPS + 12 + samples * (toneWords ? PHASOR_FLOPS + 14 : PHASOR_FLOPS / 4 + 18)),
        };
        space.run(KERNELS.correlate, dispatch, held.variants);
      }
    };
    await collectTotals(space, { blocks: (1 + count) * elements, count: lanes, pairs: 2 }, fill, (rows) => {
      for (let m = 0; isPlain(some) && m < elements; m++) rowEnergies[m] = rows[4 * m];
      for (let l = 1; l <= count; l++) moments.push(rows.subarray(4 * elements * l, 4 * elements * (l + 1)));
    });
  }
  await space.flush();
  return { energy: sum(rowEnergies), rowEnergies, moments };
}

async function steer(sums: Sums, terms: readonly Term[], parts: number): Promise<Float64Array[]> {
  const { space, points, shards } = sums;
  const lanes = Math.ceil(points / COMB);
  const pairs = parts * points;
  const beams = terms.map(() => new Float64Array(2 * pairs));
  const chunk = partLength(space, shards[0].rows / parts, terms.length * parts * lanes);
  const chunksOf = ({ rows }: Shard): number => Math.ceil(rows / (chunk * parts));
  const batch = Math.min(sums.batch, space.transferBytes / (8 * pairs * chunksOf(shards[0])));
  let done = 0;
  for (const some of batchesOf(unscaled(terms), batch)) {
    const [first, count] = [done, some.length];
    done += count;
    let held: Uploaded | undefined;
    for (const shard of shards) {
      const chunks = chunksOf(shard);
      const fill = (output: GPUBuffer): void => {
        held ??= sums.upload(some);
        const rows = shard.rows / chunks / parts;
        const dispatch = {
          params: { ...sums.paramsOf(shard), lanes, chunk, chunks, parts },
          buffers: [...held.tables, shard.buffer, output],
          threads: count * chunks * parts * lanes,
          words: COMB * (3 + held.toneWords) + rows * (4 + COMB * (2 + held.termWords)),
          flops: 2 * COMB + rows * (combFlops(held) + 8 * COMB),
        };
        space.run(KERNELS.steer, dispatch, held.variants);
      };
      await collectTotals(space, { blocks: count, count: chunks, pairs }, fill, (totals) => {
        for (let l = 0, at = 0; l < count; l++) {
          const beam = beams[first + l];
          for (let i = 0; i < beam.length; i++) beam[i] += totals[at++];
        }
      });
    }
  }
  await space.flush();
  return beams;
}
