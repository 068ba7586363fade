// Each element's residual as a delay profile.
import type { DelayTransform } from '../../model/band/delay-transform.ts';
import { KERNELS, words } from './kernels.ts';
import { type Matrix, shardRows } from './matrix.ts';
import { runsOf, type Shard, type Workspace } from './workspace.ts';

export interface Profiles extends Matrix {
  readonly transform: DelayTransform;
}

export function transformRows(space: Workspace, residual: Matrix, transform: DelayTransform): Profiles {
  const { size } = transform;
  const starts = space.table('starts', transform, () => startsOf(transform));
  const entries = space.table('entries', transform, () => packEntries(transform));
  const taper = space.table('taper', transform, () => Float32Array.from(transform.taper ?? [1]));
  const tapered = transform.taper !== undefined;
  const halve = Math.log2(size) % 2;
  const passes = Math.floor(Math.log2(size) / 2);
  const shards: Shard[] = [];
  for (const source of residual.shards) {
    for (const { first, count } of runsOf(source.rows, shardRows(space, size))) {
      const bytes = 8 * count * size;
      const buffer = space.buffer(`profiles ${shards.length}`, bytes);
      // The passes alternate between two buffers, and must end in the shard's own.
      const spare = space.buffer('spare', bytes);
      let [from, to] = passes % 2 ? [spare, buffer] : [buffer, spare];
      const each = transform.sources.length / size;
      space.run(KERNELS.spread, {
        params: { first_row: first, points: residual.columns, size, halve },
        buffers: [starts, entries, source.buffer, from],
        threads: (count * size) / 2,
        words: 8 + 10 * each,
        flops: 4 + 16 * each,
      });
      for (let span = 1 + halve; span < size; span *= 4) {
        const params = { size, span, tapered: Number(tapered && 4 * span === size) };
        space.run(KERNELS.fft, {
          params,
          buffers: [from, taper, to],
          threads: (count * size) / 4,
          words: 16,
          flops: 84,
        });
        [from, to] = [to, from];
      }
      shards.push({ first: source.first + first, rows: count, buffer });
    }
  }
  return { shards, columns: size, transform };
}

/** Where each bin's entries start, once they are in the order of their bins. */
function startsOf({ size, bins }: DelayTransform): Uint32Array {
  const starts = new Uint32Array(size + 1);
  for (const bin of bins) starts[bin + 1]++;
  for (let bin = 0; bin < size; bin++) starts[bin + 1] += starts[bin];
  return starts;
}

function packEntries(transform: DelayTransform): Uint32Array {
  const { bins, sources, weights } = transform;
  const { f32, u32 } = words(4 * sources.length);
  const next = startsOf(transform);
  sources.forEach((source, i) => {
    const at = 4 * next[bins[i]]++;
    f32[at] = weights[2 * i];
    f32[at + 1] = weights[2 * i + 1];
    u32[at + 2] = source;
  });
  return u32;
}
