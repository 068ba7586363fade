// A scan's plan, as beams.wgsl and scan.wgsl read it.
import type { ScanPlan } from '../backend.ts';
import { words } from './kernels.ts';

/** The most beams in a bundle. */
export const BUNDLE = 4;
const TAP_WORDS = 12;

export interface ScanTables {
  /** [bundle][first beam, beams]. The beams are numbered anew, so that those of a bundle follow each other. */
  readonly bundles: Uint32Array;
  readonly taps: Uint32Array;
  readonly picks: Uint32Array;
  readonly shiftBits: number;
}

export function scanTablesOf(plan: ScanPlan): ScanTables {
  const bundles = bundlesOf(plan);
  const numbers = new Uint32Array(plan.tapPlaces.length / 2 / plan.tapsPerBeam);
  for (const [number, beam] of bundles.flat().entries()) numbers[beam] = number;
  const shiftBits = 32 - Math.clz32(2 * plan.beamReach);
  return {
    bundles: new Uint32Array(bundles.flatMap((beams) => [numbers[beams[0]], beams.length])),
    taps: packTaps(plan, bundles),
    picks: packPicks(plan, numbers, shiftBits),
    shiftBits,
  };
}

/** Gathers beams whose taps lie at the same places. Most beams of a small group differ only in their weights. */
function bundlesOf({ tapPlaces, tapsPerBeam }: ScanPlan): number[][] {
  const size = 2 * tapsPerBeam;
  const compare = (a: number, b: number): number => {
    let difference = 0;
    for (let i = 0; i < size && difference === 0; i++) difference = tapPlaces[size * a + i] - tapPlaces[size * b + i];
    return difference;
  };
  const bundles: number[][] = [];
  for (const beam of Array.from({ length: tapPlaces.length / size }, (_, i) => i).sort(compare)) {
    const last = bundles.at(-1);
    if (last && last.length < BUNDLE && compare(last[0], beam) === 0) last.push(beam);
    else bundles.push([beam]);
  }
  return bundles;
}

function packTaps({ tapPlaces, tapWeights, tapsPerBeam, tapReach }: ScanPlan, bundles: number[][]): Uint32Array {
  const { f32, u32 } = words(TAP_WORDS * tapsPerBeam * bundles.length);
  let at = 0;
  for (const beams of bundles) {
    for (let tap = 0; tap < tapsPerBeam; tap++, at += TAP_WORDS) {
      for (let b = 0; b < beams.length; b++) {
        f32[at + b] = tapWeights[2 * (beams[b] * tapsPerBeam + tap)];
        f32[at + BUNDLE + b] = tapWeights[2 * (beams[b] * tapsPerBeam + tap) + 1];
      }
      u32[at + 2 * BUNDLE] = tapPlaces[2 * (beams[0] * tapsPerBeam + tap)];
      u32[at + 2 * BUNDLE + 1] = tapPlaces[2 * (beams[0] * tapsPerBeam + tap) + 1] + tapReach;
    }
  }
  return u32;
}

function packPicks(plan: ScanPlan, numbers: Uint32Array, shiftBits: number): Uint32Array {
  const { beamPlaces, beamWeights, beamReach } = plan;
  const { f32, u32 } = words(2 * beamWeights.length);
  for (let i = 0; i < beamWeights.length; i++) {
    u32[2 * i] = (numbers[beamPlaces[2 * i]] << shiftBits) | (beamPlaces[2 * i + 1] + beamReach);
    f32[2 * i + 1] = beamWeights[i];
  }
  return u32;
}
