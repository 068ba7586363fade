// When the model fits badly, tries the usual mistakes in describing a sounding.
import { type Component, energyOf, strongestFirst } from '../../model/atom.ts';
import { conjugate } from '../../model/fft.ts';
import { decibels } from '../../model/path.ts';
import { elementCount, type Sounding } from '../../model/sounding.ts';
import { floorOf } from '../fit/significance.ts';
import type { Job } from '../job.ts';
import type { Estimate } from '../types.ts';

/** A fit is poor if its strongest path, or all paths together, explain less than these shares of the signal. */
const [LEAST_COHERENCE, LEAST_EXTRACTION] = [0.4, 0.4];

/** Why the fit is poor, or undefined. This restores the residual. */
export async function poorFit(job: Job, estimate: Estimate, paths: readonly Component[]): Promise<string | undefined> {
  const noise = estimate.noisePower * job.scale ** 2;
  const percent = (share: number): string => `${Math.round(100 * share)} %`;
  const signal = 1 - noise;
  const explained = estimate.powerExtraction / signal;
  const [strongest] = strongestFirst(paths);
  if (strongest) {
    job.residual.restore();
    const { atom } = strongest;
    const { power, freedom } = floorOf((await job.residual.correlate([atom])).moments[0], atom.weights);
    const onTrack = (power - noise * (1 + 4 / Math.sqrt(freedom))) * freedom;
    const coherence = energyOf(strongest) / onTrack;
    // Other true paths at the same delay lower that share too, but they leave nothing unexplained.
    const crowded = estimate.diffuse !== null || estimate.stopReason.includes('limit');
    if (onTrack > 0 && coherence < LEAST_COHERENCE && crowded) {
      return `The fit is poor: the strongest path explains only ${percent(coherence)} of the power at its delay.`;
    }
  }
  const cutShort = estimate.stopReason.includes('limit') || estimate.settings.order === 'aic';
  if (estimate.diffuse && signal > 0.05 && explained < LEAST_EXTRACTION && !cutShort) {
    return `The fit is poor: the paths explain only ${percent(explained)} of the power above the noise.`;
  }
  return undefined;
}

interface Trial {
  readonly finding: string;
  alter(sounding: Sounding): Sounding;
}

const rescaled = (factor: number) => (sounding: Sounding) => ({
  ...sounding,
  positionsM: sounding.positionsM.map((x) => factor * x),
});

const TRIALS: readonly Trial[] = [
  {
    finding: 'with the opposite phase sign: try --conjugate',
    alter(sounding) {
      const samples = sounding.samples.slice();
      conjugate(samples);
      return { ...sounding, samples };
    },
  },
  {
    finding: 'with the elements in reverse order: check the direction of rotation (--clockwise)',
    alter(sounding) {
      const [count, width] = [elementCount(sounding), 2 * sounding.frequenciesHz.length];
      const samples = new Float64Array(sounding.samples.length);
      for (let m = 0; m < count; m++)
        samples.set(sounding.samples.subarray(m * width, (m + 1) * width), (count - 1 - m) * width);
      return { ...sounding, samples };
    },
  },
  { finding: 'with an array twice as large: check its radius or spacing', alter: rescaled(2) },
  { finding: 'with an array half as large: check its radius or spacing', alter: rescaled(0.5) },
];

/** `strongestShare` gives the share of a sounding's power that its best single path explains. */
export async function likelyCause(
  sounding: Sounding,
  strongestShare: (sounding: Sounding) => Promise<number>,
): Promise<string> {
  const asGiven = await strongestShare(sounding);
  let best = { share: 1.5 * asGiven, finding: '' };
  for (const { finding, alter } of TRIALS) {
    const share = await strongestShare(alter(sounding));
    if (share > 1.05 * best.share) best = { share, finding };
  }
  if (!best.finding)
    return 'Check the positions and their order, the calibration and the model; dense scattering also looks like this.';
  const gain = asGiven > 0 ? `${decibels(best.share / asGiven).toFixed(0)} dB stronger` : 'found';
  return `The strongest path is ${gain} ${best.finding}.`;
}
