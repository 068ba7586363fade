// When the model fits badly, tries the usual mistakes in describing a sounding.

import { InputError } from '../../errors.ts';
import { conjugate, squared } from '../../math/complex.ts';
import { decibels } from '../../math/numbers.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { rowTimes } from '../../model/schedule.ts';
import { elementCount, type Sounding, snapshotCount } from '../../model/sounding.ts';
import { largestCorrection } from '../calibration/findings.ts';
import { floorOf } from '../fit/floor.ts';
import type { Moments } from '../fit/jacobian.ts';
import { matchedGain } from '../fit/jacobian.ts';
import type { FitInput } from '../fit/path-fit.ts';
import { type PathFit, withFit } from '../fit/path-fit.ts';
import { detectLoud } from '../search/detect.ts';
import { arraysOf } from '../space/setup.ts';
import { makeSetup } from '../space/setup-for.ts';
import { MISFIT } from '../tuning.ts';
import type { Estimate, SearchRanges } from '../types.ts';

export interface Doubt {
  readonly complaint: string;
  /** Whether to tell the user even if no cause is found. */
  readonly grave: boolean;
}

const hasRanges = (ranges: SearchRanges): boolean =>
  Boolean(ranges.azimuthDeg || ranges.elevationDeg || ranges.distanceM || ranges.delayNs);

/** What is wrong with the fit, if anything. `limited` says that the search was cut short. */
export async function doubtOf(fit: PathFit, estimate: Estimate, limited: boolean): Promise<Doubt | undefined> {
  const noise = estimate.noisePower * fit.scale ** 2;
  const explains = (share: number): string => `only ${Math.round(100 * share)} % of the power`;
  const [strongest] = strongestFirst(fit.paths);
  // Other true paths at the same delay lower the strongest one's share too, but they leave nothing unexplained.
  if (strongest && (estimate.diffuse || limited)) {
    const { vector } = strongest;
    const moments = await momentsOfSounding(fit, vector);
    const { power, freedom } = floorOf({ moments, vector });
    const onTrack = (power - noise * (1 + 4 / Math.sqrt(freedom))) * freedom - 1.5 * power;
    // The path's own gain will not serve: a joint fit of artefacts may have raised it.
    const share = squared(matchedGain(moments)) / onTrack;
    if (onTrack > 0 && share < MISFIT.doubtful) {
      return {
        complaint: `the strongest path explains ${explains(share)} at its delay`,
        grave: share < MISFIT.poor && !limited,
      };
    }
  }
  // Self-calibration can bend a wrongly described array into one that fits.
  if (
    !estimate.settings.faults &&
    arraysOf(fit.setup).some(({ sounder }) => largestCorrection(sounder) > MISFIT.correction)
  ) {
    return { complaint: 'it needs large corrections to the array', grave: true };
  }
  const noiseShare = (noise * fit.samples) / fit.state.mended.energy;
  const explained = estimate.powerExtraction / (1 - noiseShare);
  if (
    estimate.diffuse &&
    noiseShare < 0.95 &&
    explained < MISFIT.poor &&
    !limited &&
    estimate.settings.order !== 'aic'
  ) {
    // Clutter that was whitened has a warning of its own.
    const grave = fit.state.clutter.length === 0 || hasRanges(estimate.settings);
    return { complaint: `the paths explain ${explains(explained)} above the noise`, grave };
  }
  return undefined;
}

/** What the whole sounding holds along a steering vector. */
async function momentsOfSounding(fit: PathFit, vector: SteeringVector): Promise<Moments> {
  const { state } = fit;
  fit.remove(fit.paths);
  const { moments } = await fit.residual.correlate([vector]);
  fit.state = state;
  return moments[0];
}

interface Trial {
  readonly finding: string;
  /** Keeps the samples' energy. */
  alter(sounding: Sounding): Sounding;
}

const rescaled = (factor: number) => (sounding: Sounding) => ({
  ...sounding,
  positionsM: sounding.positionsM.map((x) => factor * x),
});

const TRIALS: readonly Trial[] = [
  {
    finding: 'with the opposite phase sign: try `conjugate`',
    alter(sounding) {
      const samples = sounding.samples.slice();
      conjugate(samples);
      return { ...sounding, samples };
    },
  },
  {
    finding: 'with the elements in reverse order: check the direction of rotation (`clockwise`)',
    alter(sounding) {
      const count = elementCount(sounding);
      const reversed = (values: Float64Array): Float64Array => {
        const [out, width] = [new Float64Array(values.length), values.length / count / snapshotCount(sounding)];
        for (let n = 0; n * width < out.length; n++)
          out.set(values.subarray(n * width, (n + 1) * width), (n + count - 1 - 2 * (n % count)) * width);
        return out;
      };
      const timesS = rowTimes(sounding);
      return { ...sounding, samples: reversed(sounding.samples), timesS: timesS && reversed(timesS) };
    },
  },
  { finding: 'with an array twice as large: check its radius or spacing', alter: rescaled(2) },
  { finding: 'with an array half as large: check its radius or spacing', alter: rescaled(0.5) },
];

/** A change to the description that lets the strongest path explain `gain` times as much. */
export interface Cause {
  readonly gain: number;
  readonly text: string;
}

/** The best of the trials, if it fits clearly better than the sounding as it was given. */
export async function likelyCause(sounding: Sounding, given: Omit<FitInput, 'sounding'>): Promise<Cause | undefined> {
  const asGiven = await strongestShare({ ...given, sounding });
  let best = { share: MISFIT.named * asGiven, finding: '' };
  for (const { finding, alter } of TRIALS) {
    const share = await strongestShare({ ...given, sounding: alter(sounding) });
    if (share > 1.05 * best.share) best = { share, finding };
  }
  if (!best.finding) return undefined;
  const gain = best.share / asGiven;
  return {
    gain,
    text: `The strongest path is ${asGiven > 0 ? `${decibels(gain).toFixed(0)} dB stronger` : 'found'} ${best.finding}.`,
  };
}

/** The share of a sounding's power in the best path of one round of search. */
async function strongestShare(input: FitInput): Promise<number> {
  const settings = {
    ...input.settings,
    search: undefined,
    delayNs: undefined,
    azimuthDeg: undefined,
    elevationDeg: undefined,
    txAzimuthDeg: undefined,
    txElevationDeg: undefined,
  };
  try {
    const share = async (fit: PathFit): Promise<number> =>
      Math.max(0, ...(await detectLoud(fit, 0, 4)).map(energyOf)) / fit.samples;
    return await withFit({ ...input, settings }, share, makeSetup(input.sounding, settings));
  } catch (error) {
    if (error instanceof InputError) return 0; // the altered array is too large to search
    throw error;
  }
}

/** The warning that a doubt calls for, if any. */
export function poorFitWarning(
  { complaint, grave }: Doubt,
  { settings, sounding }: Estimate,
  cause: Cause | undefined,
): string | undefined {
  const warning = (advice: string): string => `The fit is poor: ${complaint}. ${advice}`;
  if (cause && (grave || cause.gain > MISFIT.decisive)) return warning(cause.text);
  if (settings.model === 'plane') return warning('A source may be too near, or the band too wide, for this model.');
  if (!grave) return undefined;
  if (hasRanges(settings)) {
    return warning('Strong paths may lie outside the search ranges; try without them.');
  }
  const times = sounding.time ? ' the times and the span of `dopplerHz`,' : '';
  return warning(
    `Check the positions and their order,${times} the calibration and the antenna; dense scattering also looks like this.`,
  );
}
