// The buffers of one sounding. Each has a name, and is made once and reused, also by the next sounding of the array.
// So a buffer starts with any content.
import { type Dispatch, type Gpu, type Store, USAGE } from './gpu.ts';
import type { Kernel, Variant } from './kernels.ts';

const STORAGE = USAGE.storage | USAGE.copySource | USAGE.copyTarget;

/** Consecutive elements' rows of complex values. A matrix too large for one buffer is cut into several. */
export interface Shard {
  readonly first: number;
  readonly rows: number;
  readonly buffer: GPUBuffer;
}

export class Workspace {
  /** A size that the output and staging buffers have at least, so that they need not grow in the loop. */
  readonly transferBytes: number;
  #store?: Store;
  /** What this sounding's own tables were made from. */
  readonly #sources = new Map<string, object>();
  #waiting: { offset: number; bytes: number; receive(data: ArrayBuffer): void }[] = [];

  constructor(
    readonly gpu: Gpu,
    readonly elements: number,
    readonly variants: ReadonlySet<Variant>,
  ) {
    this.transferBytes = Math.min(gpu.limits.bufferBytes, Math.max(2 ** 21, 4096 * elements));
    this.#store = gpu.takeStore(elements);
  }

  /** The buffer of that name, made anew only if it is too small. */
  buffer(name: string, bytes: number, usage: number = STORAGE): GPUBuffer {
    const { buffers, sources } = this.#held();
    const old = buffers.get(name);
    if (old && old.size >= bytes) return old;
    if (old) this.gpu.destroy(old);
    for (const map of [buffers, sources, this.#sources]) map.delete(name);
    const made = this.gpu.buffer(Math.max(16, 16 * Math.ceil(bytes / 16)), usage);
    buffers.set(name, made);
    return made;
  }

  /** Where kernels leave what the host reads. */
  output(bytes: number): GPUBuffer {
    return this.buffer('output', Math.max(bytes, this.transferBytes));
  }

  upload(name: string, data: ArrayBufferView, leastBytes = 0): GPUBuffer {
    const buffer = this.buffer(name, Math.max(data.byteLength, leastBytes));
    this.gpu.write(buffer, data);
    return buffer;
  }

  /** Uploads a table unless the buffer still holds the one made from `source`. */
  table(name: string, source: object, pack: () => ArrayBufferView, leastBytes = 0): GPUBuffer {
    return this.#table(this.#sources, name, source, () => this.upload(name, pack(), leastBytes));
  }

  /** A table that depends on `source` alone, and so serves later soundings too. */
  lastingTable(name: string, source: object, pack: () => ArrayBufferView): GPUBuffer {
    return this.#table(this.#held().sources, name, source, () => this.upload(name, pack()));
  }

  #table(sources: Map<string, object>, name: string, source: object, upload: () => GPUBuffer): GPUBuffer {
    if (sources.get(name) === source) return this.buffer(name, 0);
    const buffer = upload();
    sources.set(name, source);
    return buffer;
  }

  /** `variants` replaces those of the sounding. */
  run(kernel: Kernel, dispatch: Omit<Dispatch, 'kernel' | 'variants'>, variants = this.variants): void {
    this.#held();
    this.gpu.run({ kernel, variants, ...dispatch });
  }

  /** Sets a buffer's first bytes aside. They reach `receive` at the next flush, with all others in one round trip. */
  collect(from: GPUBuffer, bytes: number, receive: (data: ArrayBuffer) => void): Promise<void> {
    return this.#setAside(bytes, () => from, receive);
  }

  /** Collects what `fill` leaves in the output buffer. Its kernels and the copy are one submission. */
  produce(bytes: number, fill: (output: GPUBuffer) => void, receive: (data: ArrayBuffer) => void): Promise<void> {
    const filled = (): GPUBuffer => {
      const output = this.output(bytes);
      fill(output);
      return output;
    };
    return this.#setAside(bytes, filled, receive);
  }

  async #setAside(bytes: number, source: () => GPUBuffer, receive: (data: ArrayBuffer) => void): Promise<void> {
    if (this.#used() + bytes > this.transferBytes) await this.flush();
    const offset = this.#used();
    this.gpu.guard(() => this.gpu.copy(source(), this.#staging(offset + bytes), offset, bytes));
    this.#waiting.push({ offset, bytes, receive });
  }

  async flush(): Promise<void> {
    const [waiting, bytes] = [this.#waiting, this.#used()];
    this.#waiting = [];
    if (bytes === 0) return;
    const data = await this.#read(bytes);
    for (const part of waiting)
      part.receive(part.bytes === bytes ? data : data.slice(part.offset, part.offset + part.bytes));
  }

  /** While it is mapped, the staging buffer is out of the store, which a release may pass on at any time. */
  async #read(bytes: number): Promise<ArrayBuffer> {
    const staging = this.#staging(bytes);
    this.#held().buffers.delete('staging');
    try {
      return await this.gpu.read(staging, bytes);
    } finally {
      if (this.#store) this.#store.buffers.set('staging', staging);
      else this.gpu.destroy(staging);
    }
  }

  #used(): number {
    const last = this.#waiting.at(-1);
    return last ? last.offset + last.bytes : 0;
  }

  #staging(bytes: number): GPUBuffer {
    return this.buffer('staging', Math.max(bytes, this.transferBytes), USAGE.mapRead | USAGE.copyTarget);
  }

  #held(): Store {
    if (!this.#store) throw new Error('The sounding has been released.');
    return this.#store;
  }

  /** Leaves the buffers to the next sounding. */
  release(): void {
    const store = this.#store;
    if (!store) return;
    this.#store = undefined;
    this.gpu.returnStore(store);
  }
}

/** Cuts `total` into runs of at most `most`. */
export function runsOf(total: number, most: number): { first: number; count: number }[] {
  const size = Math.max(1, Math.floor(most));
  return Array.from({ length: Math.ceil(total / size) }, (_, i) => ({
    first: i * size,
    count: Math.min(size, total - i * size),
  }));
}
