// The buffers of one sounding. Each has a name, and is made once and reused.
import { type Dispatch, type Gpu, USAGE } from './gpu.ts';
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
  readonly #buffers = new Map<string, GPUBuffer>();
  readonly #held = new Map<string, object>();
  #waiting: { offset: number; bytes: number; receive(data: ArrayBuffer): void }[] = [];

  constructor(
    readonly gpu: Gpu,
    readonly elements: number,
    readonly variants: ReadonlySet<Variant>,
  ) {
    this.transferBytes = Math.min(gpu.limits.bufferBytes, Math.max(2 ** 21, 4096 * elements));
  }

  /** The buffer of that name, made anew only if it is too small. */
  buffer(name: string, bytes: number, usage: number = STORAGE): GPUBuffer {
    const old = this.#buffers.get(name);
    if (old && old.size >= bytes) return old;
    old?.destroy();
    const made = this.gpu.buffer(Math.max(16, 16 * Math.ceil(bytes / 16)), usage);
    this.#buffers.set(name, made);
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
    if (this.#held.get(name) === source) return this.buffer(name, 0);
    this.#held.set(name, source);
    return this.upload(name, pack(), leastBytes);
  }

  run(kernel: Kernel, dispatch: Omit<Dispatch, 'kernel' | 'variants'>): void {
    this.gpu.run({ kernel, variants: this.variants, ...dispatch });
  }

  /** Sets a buffer's first bytes aside. They reach `receive` at the next flush, with all others in one round trip. */
  async collect(from: GPUBuffer, bytes: number, receive: (data: ArrayBuffer) => void): Promise<void> {
    if (this.#used() + bytes > this.transferBytes) await this.flush();
    const offset = this.#used();
    this.gpu.copy(from, this.#staging(offset + bytes), offset, bytes);
    this.#waiting.push({ offset, bytes, receive });
  }

  async flush(): Promise<void> {
    const [waiting, bytes] = [this.#waiting, this.#used()];
    this.#waiting = [];
    if (bytes === 0) return;
    const data = await this.gpu.read(this.#staging(bytes), bytes);
    for (const part of waiting)
      part.receive(part.bytes === bytes ? data : data.slice(part.offset, part.offset + part.bytes));
  }

  #used(): number {
    const last = this.#waiting.at(-1);
    return last ? last.offset + last.bytes : 0;
  }

  #staging(bytes: number): GPUBuffer {
    return this.buffer('staging', Math.max(bytes, this.transferBytes), USAGE.mapRead | USAGE.copyTarget);
  }

  release(): void {
    for (const buffer of this.#buffers.values()) buffer.destroy();
    this.#buffers.clear();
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

export const roundUp = (n: number, multiple: number): number => multiple * Math.ceil(n / multiple);
