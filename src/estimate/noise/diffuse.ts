// The diffuse part of a result: what the final residual holds above the white noise, and the clusters that describe it.
import type { PathFit } from '../fit/path-fit.ts';
import type { Diffuse } from '../types.ts';
import { withApertures } from './clusters/apertures.ts';
import { beamPowers } from './clusters/beam-powers.ts';
import { describeClusters } from './clusters/describe.ts';
import { chooseClusters } from './clusters/selection.ts';
import { hasTail, type PowerProfile, tailShape } from './profile.ts';

/** `floor` is the white noise's power and `energy` the residual's, both in the fit's scale. Null if there is only noise. */
export async function diffuseOf(
  fit: PathFit,
  profile: PowerProfile,
  floor: number,
  energy: number,
): Promise<Diffuse | null> {
  const { setup, samples, scale, leastEnergy } = fit;
  const fraction = energy / samples - floor;
  if (!hasTail(profile, floor) || fraction * samples < 10 * leastEnergy) return null;
  const { onsetS, decayS } = tailShape(profile, floor);
  const whole = { power: fraction / scale ** 2, fraction, onsetNs: onsetS * 1e9, decayNs: decayS && decayS * 1e9 };
  return withApertures(setup, async (apertures) => {
    const powers = await beamPowers(fit, apertures, floor);
    const fitted = (await chooseClusters(powers, floor, fit.run)).map(({ parameters }) => parameters);
    return { ...whole, clusters: describeClusters(setup, powers, fitted, whole) };
  });
}
