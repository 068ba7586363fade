// What the profiles hold round some paths.
import type { Surround } from '../backend.ts';
import { KERNELS, words } from './kernels.ts';
import type { Profiles } from './profiles.ts';
import { collectTotals, partLength } from './sums.ts';
import { runsOf, type Workspace } from './workspace.ts';

export async function surround(space: Workspace, profiles: Profiles, job: Surround): Promise<Float32Array[]> {
  const { elements, transferBytes } = space;
  const { paths, groups, members, lags } = job;
  const [size, stride] = [members.length / groups, job.stepS / profiles.transform.stepS];
  const length = partLength(space, size, paths.length * groups * lags);
  const lanes = Math.ceil(size / length);
  const shape = { elements, columns: profiles.columns, groups, group_size: size, lanes, lags, stride };
  const floats = 4 * groups * lags;
  const sums: Float32Array[] = [];
  for (const { first, count } of runsOf(paths.length, transferBytes / Math.max(16 * elements, 4 * floats * lanes))) {
    const fill = (parts: GPUBuffer): void => {
      const some = { ...job, paths: paths.slice(first, first + count) };
      const pulses = space.upload('surrounded', packPulses(some, profiles.transform.stepS), transferBytes);
      const table = space.lastingTable('members', members, () => members);
      for (const shard of profiles.shards) {
        space.run(KERNELS.surround, {
          params: { ...shape, first_element: shard.first, rows: shard.rows },
          buffers: [pulses, table, shard.buffer, parts],
          threads: count * groups * lanes * lags,
          words: 8 + length * (1 + (12 * shard.rows) / elements),
          flops: (45 * length * shard.rows) / elements,
        });
      }
    };
    await collectTotals(space, { blocks: count * groups, count: lanes, pairs: 2 * lags }, fill, (totals) => {
      for (let l = 0; l < count; l++) sums.push(totals.subarray(floats * l, floats * (l + 1)));
    });
  }
  await space.flush();
  return sums;
}

function packPulses({ paths, lags, stepS }: Surround, sampleS: number): Uint32Array {
  const { f32, u32 } = words(4 * paths.length * paths[0].delaysS.length);
  const earlyS = (stepS * (lags - 1)) / 2;
  let at = 0;
  for (const { weights, delaysS } of paths) {
    for (let m = 0; m < delaysS.length; m++, at += 4) {
      const start = (delaysS[m] - earlyS) / sampleS;
      f32[at] = weights[2 * m];
      f32[at + 1] = weights[2 * m + 1];
      u32[at + 2] = Math.floor(start);
      f32[at + 3] = start - Math.floor(start);
    }
  }
  return u32;
}
