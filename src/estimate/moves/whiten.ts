// Whitening the residual's loudest delays. This changes the noise itself, so here the cost is its log det.
import { sum } from '../../math/numbers.ts';
import type { Effort } from '../fit/effort.ts';
import { clutterPower, loudestClutter, whiten } from '../noise/clutter.ts';
import { detectorFor } from '../search/scan/detector.ts';
import { MOST_TRIES } from '../tuning.ts';
import type { Descent } from './descent.ts';

/** Keeps the whitening if the noise at the other delays falls by more than the pulses' own prior costs. */
export async function whitenClutter(descent: Descent, effort: Effort): Promise<boolean> {
  const { fit, noise } = descent;
  const filter = detectorFor(fit.setup);
  const clutter = await loudestClutter(fit, filter, noise.white);
  if (!clutter || fit.state.clutter.length === MOST_TRIES) return false;
  const { size, stepS } = filter.transform;
  const before = (await fit.profiles(filter.transform)).plain;
  let change = 0;
  const isKept = await fit.attempt(async () => {
    fit.state = { ...fit.state, clutter: [...fit.state.clutter, clutter] };
    await whiten(fit, noise.white, effort);
    const { plain } = await fit.profiles(filter.transform);
    // Within the clutter the power is what it was, and only stated differently.
    const logRatios = plain.map((power, n) =>
      clutterPower(fit, n * stepS) > 0 ? 0 : Math.log(Math.max(noise.white, power) / Math.max(noise.white, before[n])),
    );
    change = (fit.samples * sum(logRatios)) / size + fit.setup.sounder.rows * clutter.delaysS.length;
    return change < 0;
  });
  if (isKept) descent.note('whiten', noise.white, change, [], []);
  if (isKept) await descent.updateNoise(effort);
  return isKept;
}
