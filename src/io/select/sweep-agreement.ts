// Whether sweeps that are to be averaged are repeats of one channel. Noise spreads evenly over delay, while a change in
// the channel gathers at the delays of its paths, and the mean loses that power.
import { median, sum } from 'd3-array';
import { fft, powerOfTwo } from '../../math/fft.ts';
import type { Channel } from '../source.ts';
import { type Grid, indices } from './element-matrix.ts';
import { gather } from './gather.ts';
import type { Layout } from './layout.ts';

/** So many rows and sweeps are looked at. */
const [MOST_ROWS, MOST_SWEEPS] = [32, 16];

/** A loss of 0.2 dB. A sounder whose phase wanders by 13 degrees rms loses that. */
const TOLERATED_LOSS = 0.05;

/** In standard deviations of the noise's mean power in one bin of delay. */
const SIGNIFICANCE = 10;

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** One index from each of `most` equal parts. Even steps could fall on one polarisation only. */
function spread(count: number, most: number): number[] {
  if (count <= most) return indices(count);
  return indices(most).map((i) => Math.floor(((i + ((i * GOLDEN_RATIO) % 1)) * count) / most));
}

/** A warning if the sweeps differ by much more than their noise. `mean` holds the input's `rows`, as measured. */
export function averagingWarning(
  channel: Channel,
  layout: Layout,
  { mean, rows, areTaps }: { mean: Grid; rows: readonly number[]; areTaps: boolean },
): string | undefined {
  const { points } = mean;
  const count = layout.snapshotAxis === undefined ? 1 : channel.tensor.shape[layout.snapshotAxis];
  const [places, sweeps] = [spread(rows.length, MOST_ROWS), spread(count, MOST_SWEEPS)];
  const bins = areTaps ? points : powerOfTwo(points);
  const [profile, deviation] = [new Float64Array(bins), new Float64Array(2 * bins)];
  let total = 0;
  for (const sweep of sweeps) {
    const { samples } = gather(
      channel,
      layout,
      sweep,
      places.map((place) => rows[place]),
    );
    places.forEach((place, m) => {
      deviation.fill(0);
      for (let i = 0; i < 2 * points; i++) {
        const value = samples[2 * m * points + i];
        const difference = value - mean.samples[2 * place * points + i];
        if (!Number.isFinite(difference)) continue;
        deviation[i] = difference;
        total += value ** 2;
      }
      if (!areTaps) fft(deviation, 1);
      for (let i = 0; i < 2 * bins; i++) profile[i >> 1] += deviation[i] ** 2 / (areTaps ? 1 : bins);
    });
  }
  const floor = median(profile) ?? 0;
  const threshold = floor * (1 + SIGNIFICANCE / Math.sqrt(places.length * (sweeps.length - 1)));
  const lost = sum(profile, (power) => (power > threshold ? power - floor : 0));
  // The deviations from the mean hold all but one sweep's share of the noise.
  const signal = Math.max(lost, total - (floor * bins * count) / (count - 1));
  if (!(lost > TOLERATED_LOSS * signal)) return undefined;
  const left = Math.max(0, Math.round(100 * (1 - sum(profile) / total)));
  return `warning: the ${count} sweeps differ by much more than their noise, and their mean has about ${left}% of their power. If the channel or the sounder drifted, take one with --snapshot N. To fit all, give their --times or --snapshot-interval, or --unsynced snapshot if each has its own phase and timing.`;
}
