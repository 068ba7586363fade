// A device, its pipelines and its limits. WebGPU reports errors silently, so every use of it goes through `guard`.
import { DeviceError } from '../../errors.ts';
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

export class Gpu {
  observer?: Observer;
  readonly #pipelines = new Map<Kernel, GPUComputePipeline[]>();
  readonly #params: GPUBuffer;
  #checks: Promise<void>[] = [];
  #failure?: DeviceError;

  constructor(
    readonly device: GPUDevice,
    readonly limits: Limits,
  ) {
    device.lost.then(({ message }) => this.fail(`The GPU was lost${message ? `: ${message}` : '.'}`));
    this.#params = this.buffer(256, USAGE.uniform | USAGE.copyTarget);
  }

  /** The first failure spends the device: whatever it computes afterwards may rest on zeros. */
  fail(message: string): DeviceError {
    this.#failure ??= new DeviceError(message);
    return this.#failure;
  }

  guard<T>(work: () => T): T {
    if (this.#failure) throw this.#failure;
    const filters = ['validation', 'out-of-memory', 'internal'] as const;
    for (const filter of filters) this.device.pushErrorScope(filter);
    try {
      return work();
    } finally {
      for (const _ of filters) {
        const check = this.device.popErrorScope().then(
          (error) => void (error && this.fail(`The GPU refused its work: ${error.message}`)),
          (error) => void this.fail(`The GPU was lost: ${error}`),
        );
        this.#checks.push(check);
      }
    }
  }

  /** Throws if anything so far has failed. */
  async verify(): Promise<void> {
    const pending = this.#checks.slice();
    await Promise.all(pending);
    this.#checks = this.#checks.filter((check) => !pending.includes(check));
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

  pipeline(kernel: Kernel, variants: ReadonlySet<Variant>): GPUComputePipeline {
    const on = kernel.variant && variants.has(kernel.variant) ? 1 : 0;
    const made = this.#pipelines.get(kernel) ?? [];
    this.#pipelines.set(kernel, made);
    made[on] ??= this.guard(() => {
      this.observer?.created('pipeline');
      const module = this.device.createShaderModule({ code: kernel.code });
      const constants = kernel.variant ? { [kernel.variant]: on } : {};
      return this.device.createComputePipeline({ layout: 'auto', compute: { module, constants } });
    });
    return made[on];
  }

  /** Submits a kernel's threads, in as many parts as the limits ask for. */
  run(dispatch: Dispatch): void {
    const { device } = this;
    const { kernel, threads } = dispatch;
    const pipeline = this.pipeline(kernel, dispatch.variants);
    const groups = Math.floor(this.limits.submissionWords / (WORKGROUP_SIZE * dispatch.words));
    const most = WORKGROUP_SIZE * Math.max(1, Math.min(groups, device.limits.maxComputeWorkgroupsPerDimension));
    this.guard(() => {
      const entries = [this.#params, ...dispatch.buffers].map((buffer, binding) => ({ binding, resource: { buffer } }));
      const bindings = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
      for (let base = 0; base < threads; base += most) {
        const count = Math.min(most, threads - base);
        device.queue.writeBuffer(this.#params, 0, packParams(kernel, { ...dispatch.params, base, threads }));
        const encoder = device.createCommandEncoder();
        const pass = encoder.beginComputePass();
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, bindings);
        pass.dispatchWorkgroups(Math.ceil(count / WORKGROUP_SIZE));
        pass.end();
        device.queue.submit([encoder.finish()]);
        this.observer?.dispatched(dispatch, count);
      }
    });
  }

  write(to: GPUBuffer, data: ArrayBufferView): void {
    this.guard(() => this.device.queue.writeBuffer(to, 0, data.buffer, data.byteOffset, data.byteLength));
  }

  copy(from: GPUBuffer, to: GPUBuffer, offset: number, bytes: number): void {
    this.guard(() => {
      const encoder = this.device.createCommandEncoder();
      encoder.copyBufferToBuffer(from, 0, to, offset, bytes);
      this.device.queue.submit([encoder.finish()]);
    });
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
    this.#params.destroy();
  }
}
