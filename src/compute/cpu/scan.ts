import type { Peaks, ScanPlan, Span } from '../backend.ts';
import { blankPeaks, keepPeaks } from '../peaks.ts';
import type { Profiles } from './profiles.ts';

/** Beams are formed for about so many values at a time, which the processor's cache holds. */
const TILE_VALUES = 2 ** 18;

export function scan(profiles: Profiles, plan: ScanPlan, { first, count }: Span): Peaks {
  const cells = plan.beamWeights.length / plan.groups;
  const beams = plan.tapWeights.length / 2 / plan.tapsPerBeam;
  const peaks = blankPeaks(cells, plan.sectorSize, count);
  // Beams of one group follow each other, so that its profiles are read once.
  const firstElement = (beam: number): number => plan.tapPlaces[2 * beam * plan.tapsPerBeam];
  const byElement = new Int32Array(beams).map((_, beam) => beam).sort((a, b) => firstElement(a) - firstElement(b));
  const tiles = Math.ceil(count / Math.max(64, 24 * plan.beamReach, TILE_VALUES / beams));
  const tile = Math.ceil(count / tiles);
  const width = tile + 2 * plan.beamReach;
  const [power, sums, random] = [new Float32Array(beams * width), new Float64Array(2 * width), new Float64Array(width)];
  const rows = new Float64Array(2 * width * 4 * Math.ceil(plan.tapsPerBeam / 4));
  for (let done = 0; done < count; done += tile) {
    power.fill(0);
    for (const layer of plan.layers ?? [undefined]) {
      byElement.forEach((beam, i) => {
        if (i === 0 || !haveSameTaps(plan, beam, byElement[i - 1])) {
          readTaps(profiles, plan, layer, beam, first + done - plan.beamReach, rows, random);
        }
        sumTaps(plan, beam, rows, sums);
        addPower(sums, random, power, beam * width);
      });
    }
    const scores = new Float64Array(Math.min(tile, count - done));
    for (let cell = 0; cell < cells; cell++) {
      addGroups(plan, cell, power, width, scores);
      keepPeaks(peaks, Math.floor(cell / plan.sectorSize) * count + done, cell, scores);
    }
  }
  return peaks;
}

/** Whether two beams differ only in their phases. Most beams of a small group do. */
function haveSameTaps(
  { tapsPerBeam, tapPlaces: places, tapWeights: w }: ScanPlan,
  first: number,
  second: number,
): boolean {
  for (
    let tap = 0, a = 2 * first * tapsPerBeam, b = 2 * second * tapsPerBeam;
    tap < tapsPerBeam;
    tap++, a += 2, b += 2
  ) {
    const difference = w[a] * w[a] + w[a + 1] * w[a + 1] - (w[b] * w[b] + w[b + 1] * w[b + 1]);
    if (places[a] !== places[b] || places[a + 1] !== places[b + 1] || Math.abs(difference) > 1e-6) return false;
  }
  return true;
}

/** Writes [tap][delay][re, im] of a beam's samples, and what they would give if they added at random. */
function readTaps(
  { values, transform }: Profiles,
  plan: ScanPlan,
  layer: Int32Array | undefined,
  beam: number,
  first: number,
  rows: Float64Array,
  random: Float64Array,
): void {
  const { stride, tapsPerBeam, tapPlaces, tapWeights } = plan;
  const mask = (2 * transform.size - 1) | 0;
  random.fill(0);
  for (let a = 2 * beam * tapsPerBeam, to = 0; a < 2 * (beam + 1) * tapsPerBeam; a += 2) {
    const share = tapWeights[a] * tapWeights[a] + tapWeights[a + 1] * tapWeights[a + 1];
    const element = layer ? layer[tapPlaces[a]] : tapPlaces[a];
    if (element < 0) {
      rows.fill(0, to, to + 2 * random.length);
      to += 2 * random.length;
      continue;
    }
    const row = (element * (mask + 1)) | 0;
    let from = ((stride * first + tapPlaces[a + 1]) << 1) & mask;
    for (let t = 0; t < random.length; t++, from = (from + (stride << 1)) & mask, to = (to + 2) | 0) {
      const re = values[row | from];
      const im = values[row | from | 1];
      rows[to] = re;
      rows[to | 1] = im;
      random[t] += share * (re * re + im * im);
    }
  }
}

/** Four taps a pass, to spare the traffic to the sums. The rows past the last tap hold zeros. */
function sumTaps({ tapsPerBeam, tapWeights: w }: ScanPlan, beam: number, rows: Float64Array, sums: Float64Array): void {
  const width = sums.length | 0;
  const last = 2 * ((beam + 1) * tapsPerBeam - 1);
  sums.fill(0);
  for (let tap = 0; tap < tapsPerBeam; tap += 4) {
    const a = 2 * (beam * tapsPerBeam + tap);
    const b = Math.min(a + 2, last);
    const c = Math.min(a + 4, last);
    const d = Math.min(a + 6, last);
    const aRe = w[a];
    const aIm = w[a + 1];
    const bRe = w[b];
    const bIm = w[b + 1];
    const cRe = w[c];
    const cIm = w[c + 1];
    const dRe = w[d];
    const dIm = w[d + 1];
    for (let at = 0, i = (tap * width) | 0; at < width; at = (at + 2) | 0, i = (i + 2) | 0) {
      const j = (i + width) | 0;
      const k = (j + width) | 0;
      const l = (k + width) | 0;
      const re = aRe * rows[i] - aIm * rows[i | 1] + (bRe * rows[j] - bIm * rows[j | 1]);
      const im = aRe * rows[i | 1] + aIm * rows[i] + (bRe * rows[j | 1] + bIm * rows[j]);
      const moreRe = cRe * rows[k] - cIm * rows[k | 1] + (dRe * rows[l] - dIm * rows[l | 1]);
      const moreIm = cRe * rows[k | 1] + cIm * rows[k] + (dRe * rows[l | 1] + dIm * rows[l]);
      sums[at] += re + moreRe;
      sums[at | 1] += im + moreIm;
    }
  }
}

function addPower(sums: Float64Array, random: Float64Array, power: Float32Array, offset: number): void {
  for (let t = 0; t < random.length; t++) {
    power[(offset + t) | 0] += sums[t << 1] * sums[t << 1] + sums[(t << 1) | 1] * sums[(t << 1) | 1] - random[t];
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
