// A device, its pipelines and its limits. WebGPU reports errors silently, so every use of it goes through `guard`.
import { DeviceError } from '../../errors.ts';
import { memo } from '../../math/memo.ts';
import { Commands } from './commands.ts';
import { type Kernel, packParams, type Variant, WORKGROUP_SIZE } from './kernels.ts';

// Node defines GPUBufferUsage and GPUMapMode only once the caller assigns its globals.
export const USAGE = { mapRead: 1, copySource: 4, copyTarget: 8, uniform: 64, storage: 128 } as const;

export interface Dispatch {
  readonly kernel: Kernel;
  readonly variants: ReadonlySet<Variant>;
  readonly params: Readonly<Record<string, number>>;
  /** Bindings 1 and on. */
  readonly buffers: readonly GPUBuffer[];
  readonly threads: number;
  /** About how many words one thread reads and writes, and how much arithmetic it does. */
  readonly words: number;
  readonly flops: number;
}

/** Told of all that a benchmark counts. */
export interface Observer {
  dispatched(dispatch: Dispatch, threads: number): void;
  read(bytes: number): void;
  created(what: 'buffer' | 'pipeline'): void;
}

export interface Limits {
  /** The most bytes in one buffer. */
  readonly bufferBytes: number;
  /** The most words that one submission moves. Watchdogs end a submission after about 2 s. */
  readonly submissionWords: number;
}

/** Buffers by name, and for each table among them what it was made from. */
export interface Store {
  readonly elements: number;
  readonly buffers: Map<string, GPUBuffer>;
  readonly sources: Map<string, object>;
}

/** A batch holds two soundings at once. */
const MOST_IDLE_STORES = 2;
/** An adapter is kept busy by one thread for about so many of the words that it moves in a submission. */
const WORDS_PER_BUSY_THREAD = 2 ** 14;

export class Gpu {
  observer?: Observer;
  /** How many threads fill the adapter. A sum is cut no finer than that, since its parts must be stored and added. */
  readonly busyThreads: number;
  readonly #pipelines = memo<Kernel, GPUComputePipeline[]>();
  readonly #params: GPUBuffer;
  readonly #commands: Commands;
  readonly #checks = new Set<Promise<void>>();
  readonly #idle: Store[] = [];
  #isGuarded = false;
  #failure?: DeviceError;

  constructor(
    readonly device: GPUDevice,
    readonly limits: Limits,
  ) {
    device.lost.then(({ message }) => this.fail(`The GPU was lost${message ? `: ${message}` : '.'}`));
    this.busyThreads = Math.ceil(limits.submissionWords / WORDS_PER_BUSY_THREAD);
    this.#params = this.buffer(Commands.PARAMS_BYTES, USAGE.uniform | USAGE.copyTarget);
    this.#commands = new Commands(device, this.#params, limits.submissionWords);
  }

  /** The first failure spends the device: whatever it computes afterwards may rest on zeros. */
  fail(message: string): DeviceError {
    this.#failure ??= new DeviceError(message);
    return this.#failure;
  }

  /**
   * Does synchronous work under error scopes, and submits what it recorded. Calls within it share the scopes and the
   * submission. No scope stays open afterwards, since the device may be the caller's.
   */
  guard<T>(work: () => T): T {
    if (this.#failure) throw this.#failure;
    if (this.#isGuarded) return work();
    const filters = ['validation', 'out-of-memory', 'internal'] as const;
    for (const filter of filters) this.device.pushErrorScope(filter);
    this.#isGuarded = true;
    try {
      return work();
    } finally {
      this.#isGuarded = false;
      this.#commands?.submit(); // the constructor's own call comes before there are any
      const check: Promise<void> = Promise.all(filters.map(() => this.device.popErrorScope())).then(
        (errors) => {
          for (const error of errors) if (error) this.fail(`The GPU refused its work: ${error.message}`);
          this.#checks.delete(check);
        },
        (error) => void this.fail(`The GPU was lost: ${error}`),
      );
      this.#checks.add(check);
    }
  }

  /** Throws if anything so far has failed. */
  async verify(): Promise<void> {
    await Promise.all(this.#checks);
    if (this.#failure) throw this.#failure;
  }

  buffer(size: number, usage: number): GPUBuffer {
    if (size > this.limits.bufferBytes) {
      const [needed, allowed] = [size, this.limits.bufferBytes].map((bytes) => (bytes / 2 ** 20).toFixed(1));
      throw new DeviceError(
        `This search needs a buffer of ${needed} MiB, and the adapter allows ${allowed}. Narrow the ranges, or use the CPU backend.`,
      );
    }
    this.observer?.created('buffer');
    return this.guard(() => this.device.createBuffer({ size, usage }));
  }

  /** Frees a buffer once the work recorded so far is done with it. */
  destroy(buffer: GPUBuffer): void {
    this.#commands.forget();
    buffer.destroy();
  }

  /** The buffers that a sounding of as many elements left behind, or none. Those of other arrays are freed. */
  takeStore(elements: number): Store {
    if (this.#idle.some((store) => store.elements !== elements)) this.#keepIdle(0);
    return this.#idle.pop() ?? { elements, buffers: new Map(), sources: new Map() };
  }

  returnStore(store: Store): void {
    this.#idle.push(store);
    this.#keepIdle(this.#failure ? 0 : MOST_IDLE_STORES);
  }

  #keepIdle(count: number): void {
    for (const { buffers } of this.#idle.splice(0, Math.max(0, this.#idle.length - count))) {
      for (const buffer of buffers.values()) this.destroy(buffer);
    }
  }

  pipeline(kernel: Kernel, variants: ReadonlySet<Variant>): GPUComputePipeline {
    const on = kernel.variants.reduce((bits, name) => 2 * bits + Number(variants.has(name)), 0);
    const made = this.#pipelines(kernel, () => []);
    made[on] ??= this.guard(() => this.device.createComputePipeline(this.#describe(kernel, variants)));
    return made[on];
  }

  /** Compiles the plain variants side by side, while the host goes on. One that fails does so again when it is run. */
  async compile(kernels: readonly Kernel[]): Promise<void> {
    const compiled = async (kernel: Kernel): Promise<void> => {
      const pipeline = await this.device.createComputePipelineAsync(this.#describe(kernel, new Set()));
      this.#pipelines(kernel, () => [])[0] ??= pipeline;
    };
    await Promise.allSettled(this.guard(() => kernels.map(compiled)));
  }

  #describe(kernel: Kernel, variants: ReadonlySet<Variant>): GPUComputePipelineDescriptor {
    this.observer?.created('pipeline');
    const module = this.device.createShaderModule({ code: kernel.code });
    const constants = Object.fromEntries(kernel.variants.map((name) => [name, Number(variants.has(name))]));
    return { layout: 'auto', compute: { module, constants } };
  }

  /** Submits a kernel's threads, in as many parts as the limits ask for. */
  run(dispatch: Dispatch): void {
    const { device } = this;
    const { kernel, threads } = dispatch;
    const pipeline = this.pipeline(kernel, dispatch.variants);
    const groups = Math.floor(this.limits.submissionWords / (WORKGROUP_SIZE * dispatch.words));
    const most = WORKGROUP_SIZE * Math.max(1, Math.min(groups, device.limits.maxComputeWorkgroupsPerDimension));
    this.guard(() => {
      for (let base = 0; base < threads; base += most) {
        const count = Math.min(most, threads - base);
        const params = packParams(kernel, { ...dispatch.params, base, threads });
        const workgroups = Math.ceil(count / WORKGROUP_SIZE);
        this.#commands.dispatch(pipeline, params, dispatch.buffers, workgroups, count * dispatch.words);
        this.observer?.dispatched(dispatch, count);
      }
    });
  }

  write(to: GPUBuffer, data: ArrayBufferView, offset = 0): void {
    this.guard(() => this.#commands.write(to, data, offset));
  }

  copy(from: GPUBuffer, to: GPUBuffer, offset: number, bytes: number): void {
    this.guard(() => this.#commands.copy(from, to, offset, bytes));
  }

  /** One round trip: waits for all that was submitted, and gives a copy of the buffer's first bytes. */
  async read(staging: GPUBuffer, bytes: number): Promise<ArrayBuffer> {
    const lost = await staging.mapAsync(USAGE.mapRead, 0, bytes).then(
      () => undefined,
      (error) => `The GPU was lost: ${error}`,
    );
    await this.verify();
    if (lost) throw this.fail(lost);
    const copy = staging.getMappedRange(0, bytes).slice(0);
    staging.unmap();
    this.observer?.read(bytes);
    return copy;
  }

  release(): void {
    this.#keepIdle(0);
    this.destroy(this.#params);
  }
}
