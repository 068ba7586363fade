// The delay spread as a conventional sounder gives it: from the power delay profile, with no model of paths.
import { max, quantile, sum } from 'd3-array';
import type { Estimate } from '../../estimate/types.ts';
import { decibels, extent } from '../../math/numbers.ts';
import { delayPeriodNs, delayResolutionNs, fourierPair, type Steps } from '../../model/band/fourier-pair.ts';
import { withoutOffsets } from '../../model/offsets.ts';
import { rowCount, type Sounding } from '../../model/sounding.ts';

/** The part of a sounding's power delay profile that stands above the noise. It is plain data, small enough to keep. */
export interface MeasuredProfile {
  /** Between the values of `power`. */
  readonly stepNs: number;
  /** The mean over all pairs of ports and all snapshots, less the noise, as a share of its peak; 0 where it is at or below `floor`. */
  readonly power: readonly number[];
  /** The level below which the channel cannot be told from noise or sidelobes, as a share of the peak. */
  readonly floor: number;
}

export interface ProfileSpread {
  readonly delaySpreadNs: number;
  /** How far below its peak the profile was followed: the chosen dynamic range, or less if the noise is higher. */
  readonly rangeDb: number;
}

/** A Hann window's main lobe ends two resolution cells from its peak, and this is twice as far. */
const PULSE_CELLS = 4;

/**
 * Null where nothing stands above the noise. The estimate says where the channel begins, and how strong the noise is.
 */
export function measuredProfile(sounding: Sounding, estimate: Estimate): MeasuredProfile | null {
  const f = sounding.frequenciesHz;
  const delays = onePeriod(f, estimate);
  if (!delays) return null;
  const window = hannWindow(f);
  const mean = meanPower(withoutOffsets(sounding, estimate.settings.fittedOffsets).samples, f, delays, window);
  // A stated noise power may be too low, so the quietest tenth of the profile bounds it from below.
  const noise = Math.max(estimate.noisePower * sum(window, (w) => w * w), quantile(mean, 0.1) ?? 0);
  const power = mean.map((value) => value - noise);
  // The mean of the rows' noise powers is gamma distributed, and passes this margin with a chance below 1e-8.
  const rows = rowCount(sounding);
  const margin = Math.max(1, 6 / Math.sqrt(rows) + 12 / rows);
  const floor = Math.max(
    margin * noise,
    sidelobeLevel(f, delays, window) * sum(power) * (delays.step / delayResolutionNs(f)),
  );
  const peak = max(power) ?? 0;
  if (!(peak > floor)) return null;
  const kept = Array.from(power, (value) => (value > floor ? Number((value / peak).toPrecision(6)) : 0));
  const [first, last] = [kept.findIndex(Boolean), kept.findLastIndex(Boolean)];
  return { stepNs: delays.step, power: kept.slice(first, last + 1), floor: floor / peak };
}

/** The power-weighted standard deviation of delay, over the part of the profile within the dynamic range. */
export function profileSpread({ stepNs, power, floor }: MeasuredProfile, dynamicRangeDb = Infinity): ProfileSpread {
  const least = 10 ** (-dynamicRangeDb / 10);
  const kept = power.map((value) => (value >= least ? value : 0));
  const total = sum(kept);
  const centre = sum(kept, (value, n) => value * n) / total;
  const variance = sum(kept, (value, n) => value * (n - centre) ** 2) / total;
  return { delaySpreadNs: stepNs * Math.sqrt(variance), rangeDb: Math.min(dynamicRangeDb, -decibels(floor)) };
}

/** A profile repeats in delay. This takes the one period that begins shortly before the first arrival. */
function onePeriod(f: Float64Array, { paths, diffuse }: Estimate): Steps | undefined {
  const arrivals = [...paths.map((path) => path.delayNs), ...(diffuse && paths.length === 0 ? [diffuse.onsetNs] : [])];
  if (arrivals.length === 0) return undefined;
  const [periodNs, cellNs] = [delayPeriodNs(f), delayResolutionNs(f)];
  const [first, last] = extent(arrivals);
  const leadNs = Math.min(Math.max(periodNs / 20, 2 * PULSE_CELLS * cellNs), (periodNs - (last - first)) / 2);
  const count = Math.round((2 * periodNs) / cellNs);
  return { first: first - Math.max(0, leadNs), step: periodNs / count, count };
}

/** Its sidelobes die away quickly. Those of the figures' Hamming window do not, and would add to a spread. */
function hannWindow(f: Float64Array): Float64Array {
  return f.map((x) => Math.sin((Math.PI * (x - f[0])) / (f[f.length - 1] - f[0])) ** 2);
}

/** |h(delay)|^2, averaged over the rows of `samples`. */
function meanPower(samples: Float64Array, f: Float64Array, delays: Steps, window: Float64Array): Float64Array {
  const transform = fourierPair(f, delays, window);
  const [mean, width] = [new Float64Array(delays.count), 2 * f.length];
  for (let at = 0; at < samples.length; at += width) {
    const h = transform.toDelay(samples.subarray(at, at + width));
    for (let n = 0; n < mean.length; n++) mean[n] += (h[2 * n] ** 2 + h[2 * n + 1] ** 2) * (width / samples.length);
  }
  return mean;
}

/**
 * The highest sidelobe of a lone path as a share of its peak, where the band has gaps or uneven steps: its sidelobes
 * then reach all delays. On an even band they die away, and this is 0.
 */
function sidelobeLevel(f: Float64Array, { step, count }: Steps, window: Float64Array): number {
  const [leastStep, greatestStep] = extent(f.subarray(1).map((x, k) => x - f[k]));
  if (greatestStep < 1.01 * leastStep) return 0;
  const pathAtZero = Float64Array.from({ length: 2 * f.length }, (_, i) => 1 - (i % 2));
  const pulse = meanPower(pathAtZero, f, { first: 0, step, count }, window);
  const skipped = Math.ceil((PULSE_CELLS * delayResolutionNs(f)) / step);
  return (max(pulse.subarray(skipped, count - skipped)) ?? 0) / pulse[0];
}
