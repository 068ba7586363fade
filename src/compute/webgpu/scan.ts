// The coarse search of the default method: beams, their sum over groups, and its peaks, for a tile of delays at a time.
import { memo } from '../../math/memo.ts';
import { roundUp } from '../../math/numbers.ts';
import type { Peaks, ScanPlan, Span } from '../backend.ts';
import { blankPeaks } from '../peaks.ts';
import { checkTrips, KERNELS } from './kernels.ts';
import { stripOf } from './matrix.ts';
import type { Profiles } from './profiles.ts';
import { reduceTile, scoreBytes } from './reduce.ts';
import { BUNDLE, type ScanTables, scanTablesOf } from './scan-tables.ts';
import { runsOf, type Workspace } from './workspace.ts';

/** The delays that one thread of either kernel takes. */
const RUN = 8;

const tablesOf = memo<ScanPlan, ScanTables>();

export async function scan(
  space: Workspace,
  profiles: Profiles,
  plan: ScanPlan,
  spans: readonly Span[],
): Promise<Peaks[]> {
  const { groups, stride, tapsPerBeam, tapReach, beamReach, layers = [] } = plan;
  const cells = plan.beamWeights.length / groups;
  const beams = plan.tapWeights.length / 2 / tapsPerBeam;
  const trips = Math.max(1, layers.length) * tapsPerBeam;
  checkTrips(trips, 'ports in one beam');
  const tables = tablesOf(plan, () => scanTablesOf(plan));
  const [bundles, taps, picks] = (['bundles', 'taps', 'picks'] as const).map((name) =>
    space.lastingTable(name, plan, () => tables[name]),
  );
  const rows = space.lastingTable('layers', plan, () => new Int32Array(layers.flatMap((layer) => [...layer])));
  const bundleCount = tables.bundles.length / 2;

  const isWhole = profiles.shards.length === 1;
  const powerWidth = (width: number): number => roundUp(width + 2 * beamReach, RUN);
  const stripWidth = (width: number): number => (isWhole ? 0 : stride * powerWidth(width) + 2 * tapReach);
  const fits = (width: number): boolean =>
    Math.max(4 * cells * width, 4 * beams * powerWidth(width), 8 * space.elements * stripWidth(width)) <=
    scoreBytes(space);
  let widest = roundUp(profiles.columns / stride, RUN);
  while (widest > RUN && !fits(widest) && (widest > beamReach || 4 * cells * widest > scoreBytes(space))) {
    widest = roundUp(widest / 2, RUN);
  }
  const power = space.buffer('beams', 4 * beams * powerWidth(widest));
  const scores = space.buffer('scores', 4 * cells * widest);

  /** Profiles in one buffer are read where they lie. Others are first gathered into a strip. */
  const samplesFrom = (origin: number, width: number): [GPUBuffer, Record<string, number>] =>
    isWhole
      ? [profiles.shards[0].buffer, { columns: profiles.columns, origin, mask: profiles.columns - 1 }]
      : [
          stripOf(space, profiles, origin, stripWidth(width), stripWidth(widest)),
          { columns: stripWidth(width), origin: 0, mask: -1 },
        ];

  const score = (firstDelay: number, width: number): void => {
    const [samples, layout] = samplesFrom(stride * (firstDelay - beamReach) - tapReach, width);
    space.run(KERNELS.beams, {
      params: {
        ...layout,
        taps: tapsPerBeam,
        stride,
        width: powerWidth(width),
        layers: layers.length,
        elements: layers[0]?.length ?? 0,
        keeps_own: Number(plan.keepsOwn ?? false),
      },
      buffers: [bundles, taps, samples, rows, power],
      threads: (bundleCount * powerWidth(width)) / RUN,
      words: (2 + Math.min(1, layers.length) + 2 * BUNDLE + 2 * RUN) * trips + 2 + (RUN * beams) / bundleCount,
      flops: (10 * BUNDLE * RUN + 5 * BUNDLE + 3 * RUN) * trips,
    });
    space.run(KERNELS.scan, {
      params: { groups, shift_bits: tables.shiftBits, power_width: powerWidth(width), width },
      buffers: [picks, power, scores],
      threads: (cells * width) / RUN,
      words: (2 + RUN) * groups + RUN,
      flops: 2 * RUN * groups,
    });
  };

  const all = spans.map(({ count }) => blankPeaks(cells, plan.sectorSize, count));
  for (const [s, span] of spans.entries()) {
    for (const { first, count } of runsOf(span.count, widest)) {
      const tile = { scores, width: roundUp(count, RUN), firstCell: 0, cells, firstDelay: first, delays: count };
      // The reduction is recorded before it first waits, so it shares the submission.
      await space.gpu.guard(() => {
        score(span.first + first, tile.width);
        return reduceTile(space, tile, plan.sectorSize, all[s], span.count);
      });
    }
  }
  await space.flush();
  return all;
}
