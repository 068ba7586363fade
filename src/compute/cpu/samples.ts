// A sounding and its residual in the kernels' memory, laid out as assembly/sweep.as.ts describes.
import type { Blocks } from '../../math/heap.ts';
import { clamp, roundUp } from '../../math/numbers.ts';
import type { Problem } from '../backend.ts';
import { givenRow } from '../problem.ts';
import type { Machine } from './machine.ts';

export interface Samples {
  readonly machine: Machine;
  readonly problem: Problem;
  /** Freed with the sounding. */
  readonly blocks: Blocks;
  readonly rows: number;
  readonly points: number;
  readonly quads: number;
  readonly width: number;
  readonly half: number;
  /** Addresses. */
  readonly sweep: number;
  readonly sounding: number;
  readonly residual: number;
}

/** The bytes of one complex number in four lanes. */
export const SAMPLE = 32;

/** An even number near the root of K / 2, which makes a term's factors fewest; 0 if the sweep is uneven. */
function halfBlock(f: Float64Array): number {
  const step = (f[f.length - 1] - f[0]) / (f.length - 1);
  const isEven = f.every((x, k) => Math.abs(x - f[0] - k * step) < 1e-9 * step);
  return isEven ? 2 * clamp(Math.round(Math.sqrt(f.length / 8)), 1, 32) : 0;
}

/** The list carried on at its mean step. */
function extended(values: Float64Array, length: number): Float64Array {
  const last = values.length - 1;
  const longer = new Float64Array(length);
  longer.set(values);
  for (let k = last + 1; k < length; k++) longer[k] = values[0] + (k * (values[last] - values[0])) / (last || 1);
  return longer;
}

export function loadSamples(machine: Machine, blocks: Blocks, problem: Problem): Samples {
  const { samples, offsetsHz } = problem;
  const { heap, call, common } = machine;
  const points = offsetsHz.length;
  const rows = samples.length / 2 / points;
  const [quads, half] = [Math.ceil(rows / 4), halfBlock(offsetsHz)];
  const width = roundUp(points, 2 * half || 4);
  const table = (name: string, values: Float64Array): number => {
    const padded = new Float32Array(width);
    padded.set(values);
    return blocks.copy(name, padded);
  };
  const sweep = blocks.room('sweep', 64);
  call.describeSweep(
    sweep,
    quads,
    width,
    half,
    problem.knots,
    blocks.copy('offsets', extended(offsetsHz, width)),
    table('law', problem.law),
    table('abscissa', extended(problem.abscissa, width)),
    table('knot positions', problem.knotPositions),
  );
  const [sounding, residual] = ['sounding', 'residual'].map((name) => blocks.room(name, SAMPLE * width * quads));
  const [phases, stage] = [common.copy('phases', problem.phases), common.room('rows', 64 * points)];
  for (let row = 0; row < 4 * quads; row++) {
    const from = 2 * points * givenRow(problem, row);
    const values = row < rows ? samples.subarray(from, from + 2 * points) : new Float64Array(2 * points);
    heap.f64.set(values, stage / 8 + 2 * points * (row % 4));
    if (row % 4 === 3) call.pack(sweep, stage, points, problem.scale, phases, sounding + SAMPLE * width * (row >> 2));
  }
  return { machine, problem, blocks, rows, points, quads, width, half, sweep, sounding, residual };
}

export function restore({ machine, quads, sweep, sounding, residual }: Samples): void {
  machine.run('restore', { tasks: quads }, sweep, sounding, residual);
}

export function spectrum({ machine, sweep, residual, width, points }: Samples): Float64Array {
  const power = machine.common.room('output', 8 * width);
  machine.call.spectrum(sweep, residual, power);
  return machine.heap.readF64(power, points);
}

export function column({ machine, rows, width, residual }: Samples, k: number): Float32Array {
  const at = (row: number): number => (residual + SAMPLE * (width * (row >> 2) + k)) / 4 + (row % 4);
  return new Float32Array(2 * rows).map((_, i) => machine.heap.f32[at(i >> 1) + 4 * (i & 1)]);
}
