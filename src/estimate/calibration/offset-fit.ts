// The steps that move the paths and the offsets together. The offsets are eliminated from the equations, and found afresh
// for the paths after each step (variable projection). So a path climbs the power that the parts hear of it, each by itself.

import { BOLD, boundedStep } from '../../math/bounded-step.ts';
import { conjugated, polar, times } from '../../math/complex.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import type { Effort } from '../fit/effort.ts';
import { firstUnknowns } from '../fit/fisher.ts';
import { realign } from '../fit/offsets.ts';
import type { Draft, FittedPath, PathFit } from '../fit/path-fit.ts';
import { advanced, boundsOf } from '../fit/refine.ts';
import type { PathModel } from '../space/setup.ts';
import { ENERGY_ROUNDING, OFFSETS } from '../tuning.ts';
import { blockEquations, jointPaths, relinearised } from './joint-equations.ts';

/** Fits the offsets with the paths as they now are. It does nothing if all parts share one clock. */
export async function followOffsets(fit: PathFit, effort: Effort): Promise<void> {
  const { setup } = fit;
  if (!setup.parts || fit.paths.length === 0) return;
  await realign(fit, fit.paths);
  let width: number = OFFSETS.firstWidth;
  for (let steps = 0; steps < OFFSETS.steps * effort.steps && width > OFFSETS.leastWidth; steps++) {
    const { energy } = fit;
    const others = fit.without(jointPaths(fit.paths));
    const paths = jointPaths(fit.paths).map((path) => relinearised(setup, path));
    const equations = { ...blockEquations(setup, paths, []), ...boundsOf(paths, width) };
    const [step, starts] = [boundedStep(equations, BOLD.damping), firstUnknowns(paths)];
    if (step.gain < effort.tolerance(energy)) return;
    const moved = paths.map((path, p) => advancedFar(setup, path, step.x.slice(starts[p], starts[p + 1]), width));
    const isBetter = await fit.attempt(async () => {
      await realign(fit, [...others, ...moved]);
      return fit.energy < energy;
    });
    if (!isBetter && step.gain < ENERGY_ROUNDING * energy) return;
    width *= energy - fit.energy > step.gain / 2 ? 3 : 1 / 3;
  }
}

/**
 * The path after a step of up to so many trust regions. Its old and new responses may then have nothing in common, so the
 * change of its gain is compounded from that of a short step.
 */
function advancedFar(model: PathModel, path: FittedPath, x: Float64Array, width: number): Draft {
  const far = advanced(model, path, x);
  if (width <= 1 || energyOf(path) === 0) return far;
  const near = advanced(
    model,
    path,
    x.map((value) => value / width),
  );
  const ratio = times(near.gain, conjugated(path.gain));
  const size = Math.max(0, 1 + x[0] / Math.sqrt(energyOf(path)));
  return { ...far, gain: times(path.gain, polar(size, (width * Math.atan2(ratio.im, ratio.re)) / (2 * Math.PI))) };
}
