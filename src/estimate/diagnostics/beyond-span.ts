// A path whose Doppler shift lies outside the span passes for diffuse power. This looks for one in what the fit has left.
import { energyOf } from '../../model/path/steering-vector.ts';
import { rounded } from '../../units.ts';
import type { PathFit } from '../fit/path-fit.ts';
import type { Noise } from '../noise/noise.ts';
import { detectLoud } from '../search/detect.ts';
import { withRoom } from '../space/time-setup.ts';
import { MISFIT } from '../tuning.ts';

/** Searches one more span on either side, and names a path there that is clearly stronger than any left within. */
export async function beyondSpanWarnings(fit: PathFit, noise: Noise): Promise<string[]> {
  const { setup, state } = fit;
  const { schedule } = setup.sounder;
  if (!schedule) return [];
  const [low, high] = schedule.roomHz;
  const widthHz = Math.max(high - low, 1 / (schedule.intervalS ?? Number.POSITIVE_INFINITY));
  fit.state = { ...state, setup: withRoom(setup, [low - widthHz, high + widthHz]) };
  const [best] = await detectLoud(fit, noise.white, 1);
  fit.state = state;
  const { dopplerHz = low, delayS = 0 } = best?.vector.point ?? {};
  if (dopplerHz >= low && dopplerHz <= high) return [];
  const [[power], [within]] = [await noise.powersAlong([best]), await detectLoud(fit, noise.white, 1)];
  if (energyOf(best) < Math.max(setup.threshold * power, within ? MISFIT.named * energyOf(within) : 0)) return [];
  return [
    `A path at ${rounded(1e9 * delayS, 4)} ns has a Doppler shift of about ${rounded(dopplerHz, 3)} Hz, outside the span that was searched. It is counted as diffuse power, and may have made false paths. Widen \`dopplerHz\`.`,
  ];
}
