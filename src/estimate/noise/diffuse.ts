// The diffuse part of a result: what the final residual holds above the white noise, and the clusters that describe it.
import type { PathFit } from '../fit/path-fit.ts';
import { stillOf } from '../space/setup.ts';
import type { Diffuse } from '../types.ts';
import { keptShare } from './bad-samples.ts';
import { withApertures } from './clusters/apertures.ts';
import { beamPowers } from './clusters/beam-powers.ts';
import { describeClusters } from './clusters/describe.ts';
import { chooseClusters } from './clusters/selection.ts';
import { hasTail, type PowerProfile, tailShape } from './profile.ts';

/** `floor` is the white noise's power in the fit's scale. Null if there is only noise. */
export async function diffuseOf(fit: PathFit, profile: PowerProfile, floor: number): Promise<Diffuse | null> {
  const { setup, samples, scale, energy, leastEnergy, state } = fit;
  const power = energy / (keptShare(fit) * samples) - floor;
  if (!hasTail(profile, floor) || power * samples < 10 * leastEnergy) return null;
  const { onsetS, decayS } = tailShape(profile, floor);
  const whole = {
    power: power / scale ** 2,
    fraction: (power * samples) / state.mended.energy,
    onsetNs: onsetS * 1e9,
    decayNs: decayS && decayS * 1e9,
  };
  // In a link a bad row is one pair of ports, which leaves both ports in use.
  const badElements = setup.ends ? [] : (state.mended.bad?.rows ?? []).map((row) => row % setup.sounder.elements);
  return withApertures(stillOf(setup), badElements, async (apertures) => {
    const powers = await beamPowers(fit, apertures, floor);
    const fitted = (await chooseClusters(powers, floor, fit.run)).map(({ parameters }) => parameters);
    // The beams of a large array use only some of its elements, and may not hear a faint tail that all together show.
    const { firstS, stepS } = powers.axis;
    const faint = Float64Array.of(1, (onsetS - firstS) / stepS, (decayS ?? 0) / stepS, 0);
    return { ...whole, clusters: describeClusters(setup, powers, fitted.length > 0 ? fitted : [faint], whole) };
  });
}
