// The WebAssembly kernels, with their memory and their threads. The sources in assembly/ explain the arguments, of which
// all but counts and factors are addresses.
import { least } from 'd3-array';
import { Blocks, Heap, reserving, type Taking } from '../../math/heap.ts';
import { roundUp } from '../../math/numbers.ts';
import code from './assembly/kernels.wasm';
import { Pool } from './pool.ts';

/** Run on the calling thread. */
interface Calls {
  describeSweep: Taking<9>;
  pack: Taking<6>;
  spectrum: Taking<3>;
  gatherBeam: Taking<6>;
  addRows: Taking<5>;
  window: Taking<5>;
  toLanes: Taking<2>;
}

/** Cut into tasks. Each also gets its task's number and some scratch memory. */
interface Jobs {
  restore: Taking<3>;
  subtract: Taking<5>;
  correlate: Taking<7>;
  steer: Taking<7>;
  transform: Taking<13>;
  surround: Taking<11>;
  beams: Taking<15>;
  scan: Taking<10>;
  grid: Taking<12>;
  block: Taking<22>;
  match: Taking<8>;
  gram(pairs: number, quads: number, lags: number, shift: number, own: number, least: number): void;
}

let module: WebAssembly.Module | undefined;

/**
 * Shared memory is reserved whole, which a small device may refuse. Where addresses are short, V8 gives a memory that
 * cannot grow in place of an error, so that is tried at once.
 */
function sharedMemory(pages = 2 ** 16): WebAssembly.Memory {
  try {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: pages, shared: true });
    memory.grow(1);
    return memory;
  } catch (error) {
    if (pages < 2 ** 12) throw error;
    return sharedMemory(pages / 2);
  }
}

export class Machine {
  readonly heap: Heap;
  readonly pool: Pool;
  readonly call: Calls;
  /** For what is needed only within one call, and for the tables of an array and band, which outlive a sounding. */
  readonly common: Blocks;

  constructor(readonly threads: number) {
    module ??= new WebAssembly.Module(code);
    const memory = reserving(sharedMemory);
    this.heap = new Heap(memory);
    this.pool = new Pool(module, memory, threads);
    this.call = this.pool.exports as unknown as Calls;
    this.common = new Blocks(this.heap);
  }

  run<Name extends keyof Jobs>(
    name: Name,
    { tasks, scratchBytes = 0 }: { readonly tasks: number; readonly scratchBytes?: number },
    ...values: Parameters<Jobs[Name]>
  ): void {
    const each = roundUp(scratchBytes, 64) + 64;
    this.pool.run(name, tasks, this.common.room('scratch', each * this.pool.threads), each, values);
  }
}

/** Each machine has its own threads and 10 GB of addresses, and a browser has addresses for only about a hundred. */
const MOST_MACHINES = 4;
/** The open machines, and how many backends use each. */
const users = new Map<Machine, number>();

/** A new machine, or one to share if many are open. Calls block, so its users never meet within one. */
export function takeMachine(threads: number): Machine {
  const alike = [...users.keys()].filter((machine) => machine.threads === threads);
  const shared = alike.length < MOST_MACHINES ? undefined : least(alike, (machine) => users.get(machine));
  const machine = shared ?? new Machine(threads);
  users.set(machine, (users.get(machine) ?? 0) + 1);
  return machine;
}

export function returnMachine(machine: Machine): void {
  const left = (users.get(machine) ?? 0) - 1;
  users.set(machine, left);
  if (left > 0) return;
  users.delete(machine);
  machine.pool.close();
}
