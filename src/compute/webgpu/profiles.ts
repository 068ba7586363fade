// Each element's residual as a delay profile.
import { memo } from '../../math/memo.ts';
import type { DelayTransform } from '../../model/band/delay-transform.ts';
import { checkTrips, KERNELS, words } from './kernels.ts';
import { type Matrix, shardRows } from './matrix.ts';
import { runsOf, type Shard, type Workspace } from './workspace.ts';

export interface Profiles extends Matrix {
  readonly transform: DelayTransform;
}

const RADIX = 16;

/** The first pass takes what is left of the size once the later ones have taken 16 each. */
interface FirstPass {
  readonly laterPasses: number;
  readonly radix: number;
  /** The sets of `radix` bins that it transforms, and the most entries in one. */
  readonly sets: number;
  readonly depth: number;
  readonly entries: Uint32Array;
}

const firstPasses = memo<DelayTransform, FirstPass>();

export function transformRows(space: Workspace, residual: Matrix, transform: DelayTransform): Profiles {
  const { size } = transform;
  const { laterPasses, radix, sets, depth, entries } = firstPasses(transform, () => planFirstPass(transform));
  const table = space.lastingTable('entries', transform, () => entries);
  const taper = space.lastingTable('taper', transform, () => new Float32Array(transform.taper ?? [1]));
  const shards: Shard[] = [];
  space.gpu.guard(() => {
    for (const source of residual.shards) {
      for (const { first, count } of runsOf(source.rows, shardRows(space, size))) {
        const bytes = 8 * count * size;
        const buffer = space.buffer(`profiles ${shards.length}`, bytes);
        // The passes alternate between two buffers, and must end in the shard's own.
        const spare = space.buffer('spare', bytes);
        let [from, to] = laterPasses % 2 ? [spare, buffer] : [buffer, spare];
        space.run(KERNELS.spread, {
          params: { first_row: first, points: residual.columns, sets, radix, depth },
          buffers: [table, source.buffer, from],
          threads: count * sets,
          words: 5 * depth + 2 * radix,
          flops: 264 * depth,
        });
        for (let span = radix; span < size; span *= RADIX) {
          const tapered = Number(transform.taper !== undefined && RADIX * span === size);
          space.run(KERNELS.fft, {
            params: { size, span, tapered },
            buffers: [from, taper, to],
            threads: (count * size) / RADIX,
            words: RADIX * (4 + tapered),
            flops: 624,
          });
          [from, to] = [to, from];
        }
        shards.push({ first: source.first + first, rows: count, buffer });
      }
    }
  });
  return { shards, columns: size, transform };
}

function planFirstPass({ size, bins, sources, weights }: DelayTransform): FirstPass {
  // There is at least one later pass, since only those apply the taper. No size is below 16.
  let laterPasses = 1;
  while (RADIX ** (laterPasses + 1) < size) laterPasses++;
  const sets = RADIX ** laterPasses;
  const filled = new Uint32Array(sets);
  let depth = 0;
  for (const bin of bins) depth = Math.max(depth, ++filled[bin % sets]);
  checkTrips(depth, 'frequencies in one set of bins of the delay transform');
  const { f32, u32 } = words(3 * depth * sets);
  filled.fill(0);
  for (let i = 0; i < bins.length; i++) {
    const set = bins[i] % sets;
    const at = 3 * (filled[set]++ * sets + set);
    f32[at] = weights[2 * i];
    f32[at + 1] = weights[2 * i + 1];
    u32[at + 2] = RADIX * sources[i] + Math.floor(bins[i] / sets);
  }
  return { laterPasses, radix: size / sets, sets, depth, entries: u32 };
}
