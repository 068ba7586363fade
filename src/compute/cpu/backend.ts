import { InputError } from '../../errors.ts';
import { Blocks } from '../../math/heap.ts';
import type { Backend, Problem, Residual } from '../backend.ts';
import { gridCalls } from '../grid-calls.ts';
import { correlate, steer, subtract } from './exact.ts';
import { products } from './gram.ts';
import { gridKernels, match } from './grid.ts';
import { type Machine, returnMachine, takeMachine } from './machine.ts';
import { hasThreads } from './pool.ts';
import { type Profiles, profilesOf, surround, trackOf } from './profiles.ts';
import { column, loadSamples, restore, type Samples, spectrum } from './samples.ts';
import { scan } from './scan.ts';

/** A thread costs 10 MB and some 30 ms to start, which fewer samples do not repay. */
const SAMPLES_A_THREAD = 2 ** 16;
/** Most jobs have 32 tasks. */
const MOST_THREADS = 32;

function processors(): number {
  const system = globalThis.process?.getBuiltinModule?.('node:os');
  return system?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

export interface CpuOptions {
  /** The most threads that the CPU backend uses; one for each processor unless given. No result depends on it. */
  readonly threads?: number;
}

export function checkThreads({ threads = 1 }: CpuOptions): void {
  if (Number.isInteger(threads) && threads >= 1) return;
  throw new InputError(`\`threads\` must be a whole number, 1 or more; not ${threads}.`);
}

/** The backend for machines with no GPU: WebAssembly with vector instructions. */
export function openCpu({ threads = processors() }: CpuOptions = {}): Backend {
  checkThreads({ threads });
  let machine: Machine | undefined;
  return {
    info: { kind: 'cpu', adapter: 'WebAssembly SIMD' },
    load(problem) {
      machine ??= takeMachine(hasThreads() ? Math.min(threads, MOST_THREADS) : 1);
      machine.pool.hire(Math.floor(problem.samples.length / 2 / SAMPLES_A_THREAD));
      return load(machine, problem);
    },
    close() {
      if (machine) returnMachine(machine);
      machine = undefined;
    },
  };
}

function load(machine: Machine, problem: Problem): Residual {
  const blocks = new Blocks(machine.heap);
  let loaded: Samples | undefined;
  let current: Profiles | undefined;
  try {
    loaded = loadSamples(machine, blocks, problem);
  } finally {
    if (!loaded) blocks.release();
  }
  const samples = (): Samples => {
    if (!loaded) throw new Error('The residual has been released.');
    return loaded;
  };
  const profiles = (): Profiles => {
    if (!current) throw new Error('The residual has not been transformed.');
    return current;
  };
  restore(loaded);
  return {
    restore: () => restore(samples()),
    subtract: (terms) => subtract(samples(), terms),
    correlate: async (terms) => correlate(samples(), terms),
    steer: async (terms, parts = 1) => steer(samples(), terms, parts),
    spectrum: async () => spectrum(samples()),
    column: async (k) => column(samples(), k),
    match: async (narrowband) => match(samples(), narrowband),
    async transform(transform) {
      current = profilesOf(samples(), transform);
      return { plain: current.plain, windowed: current.windowed };
    },
    scan: async (plan, spans) => spans.map((span) => scan(profiles(), plan, span)),
    tracks: async (firsts) => firsts.map((first) => trackOf(profiles(), first)),
    surround: async (job) => surround(profiles(), job),
    products: async (tables, pairs, least) => products(samples(), tables, pairs, least),
    ...gridCalls(gridKernels(profiles)),
    release() {
      [loaded, current] = [undefined, undefined];
      blocks.release();
    },
  };
}
