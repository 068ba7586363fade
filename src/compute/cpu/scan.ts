import type { Peaks, ScanPlan, Span } from '../backend.ts';
import { blankPeaks, keepPeaks } from '../peaks.ts';
import type { Profiles } from './profiles.ts';

/** Beams are formed for so many values at a time, to bound their memory. */
const MOST_BEAM_VALUES = 2 ** 22;

export function scan(profiles: Profiles, plan: ScanPlan, { first, count }: Span): Peaks {
  const cells = plan.beamWeights.length / plan.groups;
  const beams = plan.tapWeights.length / 2 / plan.tapsPerBeam;
  const peaks = blankPeaks(cells, plan.sectorSize, count);
  // Beams of one group follow each other, so that its profiles stay in the cache.
  const firstElement = (beam: number): number => plan.tapPlaces[2 * beam * plan.tapsPerBeam];
  const byElement = new Int32Array(beams).map((_, beam) => beam).sort((a, b) => firstElement(a) - firstElement(b));
  const tile = Math.max(16, 4 * plan.beamReach, Math.floor(MOST_BEAM_VALUES / beams));
  for (let done = 0; done < count; done += tile) {
    const scores = new Float64Array(Math.min(tile, count - done));
    const width = scores.length + 2 * plan.beamReach;
    const power = new Float32Array(beams * width);
    const sums = new Float64Array(3 * width);
    for (const beam of byElement) {
      formBeam(profiles, plan, beam, first + done - plan.beamReach, sums, power);
    }
    for (let cell = 0; cell < cells; cell++) {
      addGroups(plan, cell, power, width, scores);
      keepPeaks(peaks, Math.floor(cell / plan.sectorSize) * count + done, cell, scores);
    }
  }
  return peaks;
}

function formBeam(
  { values, transform }: Profiles,
  { stride, tapsPerBeam, tapPlaces, tapWeights }: ScanPlan,
  beam: number,
  first: number,
  sums: Float64Array,
  power: Float32Array,
): void {
  const mask = (2 * transform.size - 1) | 0;
  const hop = stride << 1;
  const width = sums.length / 3;
  const end = 2 * (beam + 1) * tapsPerBeam;
  sums.fill(0);
  // Two taps a pass halve the traffic to the sums. An odd last tap is paired with a weight of zero.
  for (let a = 2 * beam * tapsPerBeam; a < end; a += 4) {
    const b = a + 2 < end ? a + 2 : a;
    const aRe = tapWeights[a];
    const aIm = tapWeights[a + 1];
    const bRe = b === a ? 0 : tapWeights[b];
    const bIm = b === a ? 0 : tapWeights[b + 1];
    const aRow = (tapPlaces[a] * (mask + 1)) | 0;
    const bRow = (tapPlaces[b] * (mask + 1)) | 0;
    let i = ((stride * first + tapPlaces[a + 1]) << 1) & mask;
    let j = ((stride * first + tapPlaces[b + 1]) << 1) & mask;
    for (let at = 0; at < sums.length; at = (at + 3) | 0, i = (i + hop) & mask, j = (j + hop) & mask) {
      const uRe = values[aRow | i];
      const uIm = values[aRow | i | 1];
      const vRe = values[bRow | j];
      const vIm = values[bRow | j | 1];
      const xRe = aRe * uRe - aIm * uIm;
      const xIm = aRe * uIm + aIm * uRe;
      const yRe = bRe * vRe - bIm * vIm;
      const yIm = bRe * vIm + bIm * vRe;
      sums[at] += xRe + yRe;
      sums[(at + 1) | 0] += xIm + yIm;
      sums[(at + 2) | 0] += xRe * xRe + xIm * xIm + (yRe * yRe + yIm * yIm);
    }
  }
  for (let t = 0; t < width; t++) {
    power[beam * width + t] = sums[3 * t] * sums[3 * t] + sums[3 * t + 1] * sums[3 * t + 1] - sums[3 * t + 2];
  }
}

function addGroups(plan: ScanPlan, cell: number, power: Float32Array, width: number, scores: Float64Array): void {
  const { groups, beamPlaces, beamWeights, beamReach } = plan;
  const end = (cell + 1) * groups;
  scores.fill(0);
  let g = cell * groups;
  for (; g + 4 <= end; g += 4) {
    const a = (beamPlaces[2 * g] * width + beamReach + beamPlaces[2 * g + 1]) | 0;
    const b = (beamPlaces[2 * g + 2] * width + beamReach + beamPlaces[2 * g + 3]) | 0;
    const c = (beamPlaces[2 * g + 4] * width + beamReach + beamPlaces[2 * g + 5]) | 0;
    const d = (beamPlaces[2 * g + 6] * width + beamReach + beamPlaces[2 * g + 7]) | 0;
    const wa = beamWeights[g];
    const wb = beamWeights[g + 1];
    const wc = beamWeights[g + 2];
    const wd = beamWeights[g + 3];
    for (let t = 0; t < scores.length; t++) {
      scores[t] +=
        wa * power[(a + t) | 0] + wb * power[(b + t) | 0] + (wc * power[(c + t) | 0] + wd * power[(d + t) | 0]);
    }
  }
  for (; g < end; g++) {
    const a = (beamPlaces[2 * g] * width + beamReach + beamPlaces[2 * g + 1]) | 0;
    for (let t = 0; t < scores.length; t++) scores[t] += beamWeights[g] * power[a + t];
  }
}
