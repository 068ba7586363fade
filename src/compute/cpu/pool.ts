// Threads that share one memory, and take a job's tasks as they become free. The calling thread takes tasks too, so a
// job never waits for a thread to start. A task writes only its own output, so no result depends on who ran it.

/** The state that threads share, as places in an Int32Array. A flag for each running thread follows. */
const CONTROL = { left: 0, done: 1, failed: 2, closed: 3, running: 4 } as const;
/** A job is [kernel, tasks, scratch, scratch bytes for each thread, ...arguments]. */
const LONGEST_JOB = 32;

interface Shared {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly control: Int32Array;
  readonly job: Float64Array;
  readonly places: typeof CONTROL;
}

type Kernel = (...values: number[]) => void;

/** Runs tasks until none is left. This and `serve` reach other threads as text, so they use only their arguments. */
function takeTasks({ control, job, places }: Shared, kernels: readonly Kernel[], thread: number): void {
  for (let left = Atomics.load(control, places.left); left > 0; left = Atomics.load(control, places.left)) {
    if (Atomics.compareExchange(control, places.left, left, left - 1) !== left) continue;
    // The job cannot change until this task is done.
    const kernel = kernels[job[0]];
    const values = [job[1] - left, job[2] + thread * job[3]];
    for (let i = 2; i < kernel.length; i++) values.push(job[i + 2]);
    const tasks = job[1];
    try {
      kernel(...values);
    } catch {
      Atomics.store(control, places.failed, 1);
    }
    if (Atomics.add(control, places.done, 1) + 1 === tasks && thread > 0) Atomics.notify(control, places.done);
  }
}

/** A thread's life. It ends after a few idle seconds, so a backend that is never closed holds none. */
function serve(shared: Shared, thread: number, take: typeof takeTasks): void {
  const { module, memory, control, places } = shared;
  const kernels = Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports) as Kernel[];
  do take(shared, kernels, thread);
  while (!Atomics.load(control, places.closed) && Atomics.wait(control, places.left, 0, 5000) !== 'timed-out');
  Atomics.store(control, places.running + thread, 0);
}

const nodeThreads = globalThis.process?.getBuiltinModule?.('node:worker_threads');

/** Under `ulimit -v`, WebAssembly reserves nearly all addresses, and Node aborts if a new thread finds none. */
export function hasAddressLimit(): boolean {
  try {
    return /^Max address space +\d/m.test(
      globalThis.process.getBuiltinModule('node:fs').readFileSync('/proc/self/limits', 'utf8'),
    );
  } catch {
    return false; // not Linux
  }
}

/** A page shares memory with its workers only if its server isolates it. */
export const hasThreads = (): boolean => (nodeThreads ? !hasAddressLimit() : globalThis.crossOriginIsolated === true);

/** A thread that fails to start takes no task, and leaves the work to the others. */
function startThread(shared: Shared, thread: number): void {
  const run = `(shared) => (${serve})(shared, ${thread}, ${takeTasks})`;
  if (nodeThreads) {
    const source = `import('node:worker_threads').then(({ workerData }) => (${run})(workerData))`;
    new nodeThreads.Worker(source, { eval: true, workerData: shared, execArgv: [] }).on('error', () => {}).unref();
  } else {
    const source = `onmessage = ({ data }) => { (${run})(data); close(); }`;
    const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
    new Worker(url).postMessage(shared);
    URL.revokeObjectURL(url);
  }
}

/** A page's own thread may not sleep. */
const MAY_SLEEP = typeof document === 'undefined';

export class Pool {
  readonly exports: WebAssembly.Exports;
  /** The threads that may be running, with the caller's. */
  threads = 1;
  readonly #shared: Shared;
  readonly #names: string[];
  readonly #kernels: Kernel[];

  constructor(
    module: WebAssembly.Module,
    memory: WebAssembly.Memory,
    private readonly mostThreads: number,
  ) {
    const buffer = (bytes: number): ArrayBufferLike => new (mostThreads > 1 ? SharedArrayBuffer : ArrayBuffer)(bytes);
    const control = new Int32Array(buffer(4 * (CONTROL.running + mostThreads)));
    this.#shared = { module, memory, control, job: new Float64Array(buffer(8 * LONGEST_JOB)), places: CONTROL };
    this.exports = new WebAssembly.Instance(module, { env: { memory } }).exports;
    this.#names = Object.keys(this.exports);
    this.#kernels = Object.values(this.exports) as Kernel[];
  }

  /** Starts threads until there are so many, or as many as are allowed. A closed pool works on the caller's alone. */
  hire(wanted: number): void {
    if (Atomics.load(this.#shared.control, CONTROL.closed)) return;
    this.threads = Math.max(this.threads, Math.min(this.mostThreads, wanted));
    for (let thread = 1; thread < this.threads; thread++) {
      if (Atomics.exchange(this.#shared.control, CONTROL.running + thread, 1)) continue;
      try {
        startThread(this.#shared, thread);
      } catch {
        // The system or the page's policy allows no more threads.
      }
    }
  }

  /** Calls name(task, that thread's scratch, ...values) for each task, and returns when all are done. */
  run(name: string, tasks: number, scratch: number, scratchBytes: number, values: readonly number[]): void {
    const { control, job } = this.#shared;
    this.hire(this.threads);
    job.set([this.#names.indexOf(name), tasks, scratch, scratchBytes, ...values]);
    Atomics.store(control, CONTROL.done, 0);
    Atomics.store(control, CONTROL.left, tasks);
    Atomics.notify(control, CONTROL.left, tasks - 1);
    takeTasks(this.#shared, this.#kernels, 0);
    // The last tasks are nearly done, and waking from a sleep would take longer than they do.
    for (let done = 0, turns = 0; done < tasks; done = Atomics.load(control, CONTROL.done)) {
      if (turns++ > 1e4 && MAY_SLEEP) Atomics.wait(control, CONTROL.done, done);
    }
    if (Atomics.exchange(control, CONTROL.failed, 0)) throw new Error(`The kernel ${name} failed.`);
  }

  close(): void {
    Atomics.store(this.#shared.control, CONTROL.closed, 1);
    Atomics.notify(this.#shared.control, CONTROL.left);
  }
}
