// The memory of a WebAssembly module. Kernels take addresses in it, and the host copies arrays in and out.
import { InputError } from '../errors.ts';

const PAGE = 2 ** 16;
/** Blocks start on a line of the processor's cache, and kernels may read one vector past their end. */
const LINE = 64;

export type Numbers = Float64Array | Float32Array | Int32Array;

export class Heap {
  // Views of all of the memory. Allocating may replace them.
  f64 = new Float64Array(0);
  f32 = new Float32Array(0);
  i32 = new Int32Array(0);
  /** In the order of their addresses. */
  readonly #used: { readonly start: number; readonly end: number }[];

  constructor(private readonly memory: WebAssembly.Memory) {
    // The module's own constants come first, and address 0 stands for no block.
    this.#used = [{ start: 0, end: Math.max(LINE, memory.buffer.byteLength) }];
  }

  /** The first gap that is large enough. It holds whatever was there before. */
  allocate(bytes: number): number {
    const size = LINE * Math.ceil(bytes / LINE + 1);
    const before = this.#used.findIndex(({ end }, i) => (this.#used[i + 1]?.start ?? Infinity) - end >= size);
    const start = this.#used[before].end;
    if (start + size > this.f64.byteLength) this.#growTo(start + size);
    this.#used.splice(before + 1, 0, { start, end: start + size });
    return start;
  }

  free(address: number): void {
    const index = this.#used.findIndex(({ start }) => start === address);
    this.#used.splice(index, 1);
  }

  write(address: number, values: Numbers): void {
    const view = values instanceof Float64Array ? this.f64 : values instanceof Float32Array ? this.f32 : this.i32;
    view.set(values, address / values.BYTES_PER_ELEMENT);
  }

  /** It holds until the next allocation. */
  viewF64(address: number, count: number): Float64Array {
    return this.f64.subarray(address / 8, address / 8 + count);
  }

  readF64(address: number, count: number): Float64Array {
    return this.f64.slice(address / 8, address / 8 + count);
  }

  readF32(address: number, count: number): Float32Array {
    return this.f32.slice(address / 4, address / 4 + count);
  }

  #growTo(bytes: number): void {
    try {
      this.#grow(bytes);
    } catch (cause) {
      throw new InputError(
        `This sounding needs ${(bytes / 2 ** 30).toPrecision(2)} GiB or more of WebAssembly memory, which was refused. If virtual memory is limited (ulimit -v, h_vmem), raise that limit. Beyond 4 GiB, use fewer frequencies or elements, or WebGPU.`,
        { cause },
      );
    }
    const { buffer } = this.memory;
    [this.f64, this.f32, this.i32] = [new Float64Array(buffer), new Float32Array(buffer), new Int32Array(buffer)];
  }

  /** Each growth makes V8 collect garbage, and pages cost nothing until they are used. So it takes more, if it can. */
  #grow(bytes: number, spare = Math.max(bytes / 2, 2 ** 22)): void {
    const lacking = bytes - this.memory.buffer.byteLength;
    try {
      if (lacking > 0) this.memory.grow(Math.ceil((lacking + spare) / PAGE));
    } catch (error) {
      if (spare === 0) throw error;
      this.#grow(bytes, 0);
    }
  }
}

/** Blocks of a heap that have names. Each is made once and reused. */
export class Blocks {
  readonly #blocks = new Map<string, { readonly address: number; readonly bytes: number; source?: object }>();

  constructor(readonly heap: Heap) {}

  /** The address of the block of that name, which is made anew only if it is too small. */
  room(name: string, bytes: number): number {
    const old = this.#blocks.get(name);
    if (old && old.bytes >= bytes) return old.address;
    if (old && this.#blocks.delete(name)) this.heap.free(old.address);
    const address = this.heap.allocate(bytes);
    this.#blocks.set(name, { address, bytes });
    return address;
  }

  copy(name: string, values: Numbers): number {
    const address = this.room(name, values.byteLength);
    this.heap.write(address, values);
    return address;
  }

  /** Copies a table in, unless the block still holds the one made from `source`. */
  table(name: string, source: object, make: () => Numbers): number {
    const old = this.#blocks.get(name);
    if (old?.source === source) return old.address;
    const address = this.copy(name, make());
    Object.assign(this.#blocks.get(name) ?? {}, { source });
    return address;
  }

  release(): void {
    for (const { address } of this.#blocks.values()) this.heap.free(address);
    this.#blocks.clear();
  }
}

/** A kernel: a function of so many numbers. */
export type Taking<Count extends number, Result = void, Values extends number[] = []> = Values['length'] extends Count
  ? (...values: Values) => Result
  : Taking<Count, Result, [...Values, number]>;

/** float32 [list][item], with each list padded by zeros to whole vectors of four. */
export function paddedLists(
  lists: number,
  items: number,
  valueAt: (list: number, item: number) => number,
): Float32Array {
  const length = 4 * Math.ceil(items / 4);
  const values = new Float32Array(lists * length);
  for (let list = 0; list < lists; list++) for (let i = 0; i < items; i++) values[list * length + i] = valueAt(list, i);
  return values;
}

/** Makes a memory or an instance. Each reserves 10 GB of addresses, though it uses few of them. */
export function reserving<T>(make: () => T): T {
  try {
    return make();
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new InputError(
      'WebAssembly could not reserve its addresses. If virtual memory is limited (ulimit -v, h_vmem), raise that limit to 2 GB or more. A program that uses the library then needs NODE_OPTIONS=--disable-wasm-trap-handler too.',
      { cause },
    );
  }
}

export interface Instance<Functions> {
  readonly call: Functions;
  readonly blocks: Blocks;
}

/** A module that runs on the calling thread, with a memory of its own. It is compiled at its first use. */
export function lazyInstance<Functions>(code: Uint8Array<ArrayBuffer>): () => Instance<Functions> {
  let instance: Instance<Functions> | undefined;
  return () => {
    if (instance) return instance;
    const { exports } = reserving(() => new WebAssembly.Instance(new WebAssembly.Module(code)));
    instance = { call: exports as Functions, blocks: new Blocks(new Heap(exports.memory as WebAssembly.Memory)) };
    return instance;
  };
}
