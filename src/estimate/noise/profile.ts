// The noise floor and the diffuse tail, from the residual's power delay profile.
import { argmax } from '../../math/numbers.ts';
import type { Band } from '../../model/band/band.ts';
import { splineEmphasis } from '../../model/band/delay-transform.ts';
import type { PathFit, Profiles } from '../fit/path-fit.ts';
import type { PathModel } from '../space/setup.ts';
import { LEAST_NOISE } from '../tuning.ts';
import type { Settings } from '../types.ts';

/** The profile over one period, averaged in blocks, and scaled so that white noise reads as its power. */
export interface PowerProfile {
  readonly levels: Float64Array;
  readonly firstS: number;
  readonly blockS: number;
  /** The standard deviation of a level of pure noise, over its mean. */
  readonly scatter: number;
}

export function powerProfile(
  { sounder, domain }: PathModel,
  band: Band,
  { transform, windowed }: Profiles,
): PowerProfile {
  const { stepS, size, bandWindow } = transform;
  const gain = band.offsetsHz.reduce((sum, offset, k) => {
    const share = band.shape[2 * k] ** 2 + band.shape[2 * k + 1] ** 2;
    const window = bandWindow.centre + 2 * Math.cos(2 * Math.PI * offset * bandWindow.gap * stepS);
    return share ? sum + share * (window * splineEmphasis(offset, stepS)) ** 2 : sum;
  }, 0);
  const samples = Math.min(size, Math.round(1 / (sounder.spacing.stepHz * stepS)));
  // Under the window, only every other resolution cell is independent.
  const cellsPerSample = band.count / samples / 2;
  const block = Math.max(
    1,
    Math.min(Math.floor(samples / 8), Math.ceil(Math.max(1, 400 / sounder.rows) / cellsPerSample)),
  );
  const first = Math.ceil(domain.delayS[0] / stepS);
  const levels = Float64Array.from({ length: Math.floor(samples / block) }, (_, b) => {
    let sum = 0;
    for (let n = 0; n < block; n++) sum += windowed[(first + b * block + n) & (size - 1)];
    return sum / (block * gain);
  });
  const scatter = 1 / Math.sqrt(sounder.rows * Math.max(1, block * cellsPerSample));
  return { levels, firstS: first * stepS, blockS: block * stepS, scatter };
}

/** The mean of the levels that agree with the quietest ones. Paths and diffuse power cover only some delays. */
export function noiseFloor({ levels, scatter }: PowerProfile): number {
  const sorted = levels.slice().sort();
  let floor = sorted[Math.floor(sorted.length / 10)];
  for (let pass = 0; pass < 4; pass++) {
    const quiet = sorted.filter((level) => level <= floor * (1 + 2.5 * scatter));
    floor = quiet.reduce((a, b) => a + b) / quiet.length;
  }
  return floor;
}

/** Whether the profile holds more than its floor, by more than chance and the floor's own bias. */
export function hasTail({ levels, scatter }: PowerProfile, floor: number): boolean {
  const mean = levels.reduce((a, b) => a + b) / levels.length;
  // Few levels give a floor that is low by chance, but then they scatter no more than noise does.
  const variance = levels.reduce((sum, level) => sum + (level / mean - 1) ** 2, 0) / levels.length;
  const uneven = variance > scatter ** 2 * (1 + 6 * Math.sqrt(2 / levels.length));
  return uneven && mean > floor * (1 + scatter * (0.3 + 5 / Math.sqrt(levels.length)));
}

/** Where the power above the floor rises to half its peak, and the exponential that fits its fall from that peak. */
export function tailShape(
  { levels, firstS, blockS, scatter }: PowerProfile,
  floor: number,
): { onsetS: number; decayS: number | null } {
  const excess = (i: number): number => levels[(i + levels.length) % levels.length] - floor;
  const peak = argmax(levels);
  let onset = peak;
  while (onset > peak - levels.length / 2 && excess(onset - 1) > excess(peak) / 2) onset--;
  const least = Math.max(excess(peak) / 1000, 3 * scatter * floor);
  let [n, sumX, sumY, sumXX, sumXY] = [0, 0, 0, 0, 0];
  for (let x = 0; x < levels.length - (peak - onset) && excess(peak + x) > least; x++) {
    const y = Math.log(excess(peak + x));
    [n, sumX, sumY, sumXX, sumXY] = [n + 1, sumX + x, sumY + y, sumXX + x * x, sumXY + x * y];
  }
  const slope = (n * sumXY - sumX * sumY) / (n * sumXX - sumX * sumX);
  return { onsetS: firstS + Math.max(0, onset) * blockS, decayS: n > 2 && slope < 0 ? -blockS / slope : null };
}

/** The noise power that the user gave, or else that estimate of it, in the fit's scale. */
export function noiseOf({ scale, samples, state }: PathFit, { noisePower }: Settings, estimated: number): number {
  return noisePower === undefined
    ? Math.max((LEAST_NOISE * state.mended.energy) / samples, estimated)
    : noisePower * scale ** 2;
}
