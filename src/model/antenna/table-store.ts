// The memory in which all tables' readers keep what they have gathered. When it is full, they all start again.
import { type Heap, lazyInstance } from '../../math/heap.ts';
import code from './table-reader.wasm';

// biome-ignore format: table-reader.as.ts has this in full
export const kernels = lazyInstance<{
  sum(slots: number, runs: number, indices: number, shares: number, bytes: number, isSingle: boolean, sums: number): number;
}>(code);

/** This holds all of a polarised table of 256 ports, at 2 x 5 degrees and 20 frequencies. */
const MOST_BYTES = 600e6;
const CHUNK_BYTES = 2 ** 22;

class Store {
  /** Addresses hold while this stays as it is. */
  generation = 0;
  readonly #chunks: number[] = [];
  #taken = 0;
  #next = 0;
  #end = 0;

  /** Forgets everything if too much has been taken. */
  tidy(heap: Heap): void {
    if (this.#taken <= MOST_BYTES) return;
    for (const chunk of this.#chunks.splice(0)) heap.free(chunk);
    [this.#taken, this.#next, this.#end] = [0, 0, 0];
    this.generation++;
  }

  /** The address of so many bytes, which hold whatever was there before. */
  take(heap: Heap, bytes: number): number {
    if (this.#next + bytes > this.#end) {
      const size = Math.max(bytes, CHUNK_BYTES);
      this.#next = heap.allocate(size);
      this.#end = this.#next + size;
      this.#taken += size;
      this.#chunks.push(this.#next);
    }
    const address = this.#next;
    this.#next += 16 * Math.ceil(bytes / 16);
    return address;
  }
}

export const store = new Store();
