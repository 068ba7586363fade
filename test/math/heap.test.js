import { expect, test } from 'vitest';
import { Blocks, Heap } from '../../src/math/heap.ts';

test('blocks keep their contents while others come and go, and released room is used again', () => {
  const memory = new WebAssembly.Memory({ initial: 0 });
  const heap = new Heap(memory);
  const kept = new Blocks(heap).copy('kept', Float64Array.of(1, 2, 3));
  const round = () => {
    const blocks = new Blocks(heap);
    for (const count of [10, 1e5, 3e5]) blocks.copy('growing', new Float32Array(count).fill(7));
    blocks.release();
    return memory.buffer.byteLength;
  };
  expect(round()).toBe(round());
  expect([...heap.readF64(kept, 3)]).toEqual([1, 2, 3]);
});

test('a table is made again only for another source', () => {
  const blocks = new Blocks(new Heap(new WebAssembly.Memory({ initial: 0 })));
  const read = (source, value) =>
    blocks.heap.readF64(
      blocks.table('t', source, () => Float64Array.of(value)),
      1,
    )[0];
  const [a, b] = [{}, {}];
  expect([read(a, 1), read(a, 2), read(b, 3), read(a, 4)]).toEqual([1, 1, 3, 4]);
});

test('memory that is refused gives an error that says what to do', () => {
  const heap = new Heap(new WebAssembly.Memory({ initial: 0, maximum: 1 }));
  expect(() => heap.allocate(2 ** 31)).toThrow(/needs 2.0 GiB or more.*fewer frequencies/);
});
