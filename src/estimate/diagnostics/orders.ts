// The likelihood and the AIC by number of paths: eqs. (8) and (19) to (24).
import { overlap } from '../../model/path/overlap.ts';
import { energyOf, strongestFirst } from '../../model/path/steering-vector.ts';
import { matchedGain } from '../fit/jacobian.ts';
import type { PathFit } from '../fit/path-fit.ts';
import type { OrderFit } from '../types.ts';

/** The residual's energy with only the first 0, 1, 2 ... paths subtracted, by adding the others back one by one. */
function partialEnergies({ setup, state, energy, paths: unordered }: PathFit): number[] {
  const paths = strongestFirst(unordered);
  const energies = [energy];
  for (let l = paths.length - 1; l > 0; l--) {
    const { vector, gain, moments } = paths[l];
    let { re, im } = matchedGain(moments);
    for (const later of paths.slice(l + 1)) {
      const product = overlap(setup.tables[0], vector, later.vector);
      re += product.re * later.gain.re - product.im * later.gain.im;
      im += product.re * later.gain.im + product.im * later.gain.re;
    }
    energies.unshift(Math.max(0, energies[0] + 2 * (gain.re * re + gain.im * im) + energyOf(paths[l])));
  }
  return paths.length > 0 ? [state.mended.energy, ...energies] : energies;
}

/** The fit of the strongest 0, 1, 2 ... paths. `noise` is in the fit's scale. */
export function orderFits(fit: PathFit, noise: number, gamma: number): OrderFit[] {
  return partialEnergies(fit).map((energy, paths) => {
    const logLikelihood = -Math.log((Math.PI * noise) / fit.scale ** 2) - energy / (noise * fit.samples);
    return { paths, logLikelihood, aic: -2 * logLikelihood + gamma * paths };
  });
}
