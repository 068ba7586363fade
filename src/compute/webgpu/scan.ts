// The coarse search of the default method: beams, their sum over groups, and its peaks, for a tile of delays at a time.
import type { Peaks, ScanPlan, Span } from '../backend.ts';
import { blankPeaks } from '../peaks.ts';
import { checkTrips, KERNELS, words } from './kernels.ts';
import { stripOf } from './matrix.ts';
import type { Profiles } from './profiles.ts';
import { reduceTile, scoreBytes } from './reduce.ts';
import { roundUp, runsOf, type Workspace } from './workspace.ts';

export async function scan(
  space: Workspace,
  profiles: Profiles,
  plan: ScanPlan,
  spans: readonly Span[],
): Promise<Peaks[]> {
  const { groups, stride, tapsPerBeam, tapReach, beamReach } = plan;
  const cells = plan.beamWeights.length / groups;
  const beams = plan.tapWeights.length / 2 / tapsPerBeam;
  const taps = space.table('taps', plan, () => packTaps(plan));
  const picks = space.table('picks', plan, () => packPicks(plan));
  const layers = plan.layers ?? [new Int32Array(space.elements).map((_, m) => m)];
  checkTrips(layers.length * tapsPerBeam, 'ports in one beam');
  const rows = space.table('layers', plan, () => Int32Array.from(layers.flatMap((layer) => [...layer])));
  const powerWidth = (width: number): number => roundUp(width + 2 * beamReach, 4);
  const stripWidth = (width: number): number => stride * powerWidth(width) + 2 * tapReach;
  const fits = (width: number): boolean =>
    Math.max(4 * cells * width, 4 * beams * powerWidth(width), 8 * space.elements * stripWidth(width)) <=
    scoreBytes(space);
  let widest = profiles.columns / stride;
  while (widest > 4 && !fits(widest) && (widest > beamReach || 4 * cells * widest > scoreBytes(space))) widest /= 2;
  const power = space.buffer('beams', 4 * beams * powerWidth(widest));
  const scores = space.buffer('scores', 4 * cells * widest);

  const all = spans.map(({ count }) => blankPeaks(cells, plan.sectorSize, count));
  for (const [s, span] of spans.entries()) {
    for (const { first, count } of runsOf(span.count, widest)) {
      const width = roundUp(count, 4);
      const firstSample = stride * (span.first + first - beamReach) - tapReach;
      const strip = stripOf(space, profiles, firstSample, stripWidth(width), stripWidth(widest));
      space.run(KERNELS.beams, {
        params: {
          taps: tapsPerBeam,
          stride,
          strip_width: stripWidth(width),
          width: powerWidth(width),
          layers: layers.length,
          elements: layers[0].length,
        },
        buffers: [taps, strip, power, rows],
        threads: (beams * powerWidth(width)) / 4,
        words: 13 * tapsPerBeam * layers.length + 4,
        flops: 48 * tapsPerBeam * layers.length,
      });
      space.run(KERNELS.scan, {
        params: { groups, power_width: powerWidth(width), width },
        buffers: [picks, power, scores],
        threads: (cells * width) / 4,
        words: 7 * groups + 4,
        flops: 8 * groups,
      });
      await reduceTile(
        space,
        { scores, width, firstCell: 0, cells, firstDelay: first, delays: count },
        plan.sectorSize,
        all[s],
        span.count,
      );
    }
  }
  await space.flush();
  return all;
}

function packTaps({ tapPlaces, tapWeights, tapReach }: ScanPlan): Uint32Array {
  const { f32, u32 } = words(2 * tapPlaces.length);
  for (let i = 0; i < tapPlaces.length; i += 2) {
    f32[2 * i] = tapWeights[i];
    f32[2 * i + 1] = tapWeights[i + 1];
    u32[2 * i + 2] = tapPlaces[i];
    u32[2 * i + 3] = tapPlaces[i + 1] + tapReach;
  }
  return u32;
}

function packPicks({ beamPlaces, beamWeights, beamReach }: ScanPlan): Uint32Array {
  const { f32, u32 } = words(3 * beamWeights.length);
  for (let i = 0; i < beamWeights.length; i++) {
    u32[3 * i] = beamPlaces[2 * i];
    u32[3 * i + 1] = beamPlaces[2 * i + 1] + beamReach;
    f32[3 * i + 2] = beamWeights[i];
  }
  return u32;
}
