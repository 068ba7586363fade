// Gathers dispatches and copies into few submissions, in the order of the calls.

/** Each dispatch of a submission has its parameters in a slot of one buffer. Bindings must start at multiples of 256. */
const [SLOTS, SLOT_BYTES] = [32, 256];
/** An estimate needs a few dozen. */
const MOST_BIND_GROUPS = 512;

export class Commands {
  static readonly PARAMS_BYTES = SLOTS * SLOT_BYTES;
  readonly #slots = new Uint32Array(Commands.PARAMS_BYTES / 4);
  readonly #bindGroups = new Map<string, GPUBindGroup>();
  readonly #ids = new WeakMap<object, number>();
  #nextId = 0;
  #encoder?: GPUCommandEncoder;
  #pass?: GPUComputePassEncoder;
  #dispatches = 0;
  #words = 0;

  constructor(
    readonly device: GPUDevice,
    readonly params: GPUBuffer,
    readonly submissionWords: number,
  ) {}

  /** `words` is how many the whole dispatch reads and writes. */
  dispatch(
    pipeline: GPUComputePipeline,
    params: Uint32Array,
    buffers: readonly GPUBuffer[],
    workgroups: number,
    words: number,
  ): void {
    if (this.#dispatches === SLOTS || this.#words + words > this.submissionWords) this.submit();
    const offset = SLOT_BYTES * this.#dispatches++;
    this.#words += words;
    this.#slots.set(params, offset / 4);
    this.#encoder ??= this.device.createCommandEncoder();
    this.#pass ??= this.#encoder.beginComputePass();
    this.#pass.setPipeline(pipeline);
    this.#pass.setBindGroup(0, this.#bindGroup(pipeline, offset, buffers));
    this.#pass.dispatchWorkgroups(workgroups);
  }

  copy(from: GPUBuffer, to: GPUBuffer, offset: number, bytes: number): void {
    this.#endPass();
    this.#encoder ??= this.device.createCommandEncoder();
    this.#encoder.copyBufferToBuffer(from, 0, to, offset, bytes);
  }

  /** A write goes straight to the queue, so what was recorded before it must go first. */
  write(to: GPUBuffer, data: ArrayBufferView, offset: number): void {
    this.submit();
    this.device.queue.writeBuffer(to, offset, data.buffer, data.byteOffset, data.byteLength);
  }

  submit(): void {
    const encoder = this.#encoder;
    if (!encoder) return;
    this.#endPass();
    const { queue } = this.device;
    if (this.#dispatches > 0) queue.writeBuffer(this.params, 0, this.#slots.buffer, 0, SLOT_BYTES * this.#dispatches);
    this.#encoder = undefined;
    this.#dispatches = 0;
    this.#words = 0;
    queue.submit([encoder.finish()]);
  }

  /** Lets go of all buffers, so that one may be destroyed. */
  forget(): void {
    this.submit();
    this.#bindGroups.clear();
  }

  #endPass(): void {
    this.#pass?.end();
    this.#pass = undefined;
  }

  #bindGroup(pipeline: GPUComputePipeline, offset: number, buffers: readonly GPUBuffer[]): GPUBindGroup {
    const key = `${offset} ${this.#idOf(pipeline)} ${buffers.map((buffer) => this.#idOf(buffer))}`;
    const known = this.#bindGroups.get(key);
    if (known) return known;
    const resources = [{ buffer: this.params, offset, size: SLOT_BYTES }, ...buffers.map((buffer) => ({ buffer }))];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const made = this.device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    if (this.#bindGroups.size === MOST_BIND_GROUPS) this.#bindGroups.clear();
    this.#bindGroups.set(key, made);
    return made;
  }

  #idOf(resource: object): number {
    const id = this.#ids.get(resource) ?? this.#nextId++;
    this.#ids.set(resource, id);
    return id;
  }
}
