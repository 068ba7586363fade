// The likelihood and the AIC by number of paths: eqs. (8) and (19) to (24).
import { overlap } from '../../model/path/overlap.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { matchedGain } from '../fit/basis.ts';
import type { Fit } from '../fit/refine.ts';
import type { Job } from '../job.ts';
import type { OrderFit } from '../types.ts';

/** The residual's energy with only the first 0, 1, 2 ... paths subtracted, by adding the others back one by one. */
function partialEnergies(job: Job, { paths, energy }: Fit): number[] {
  const energies = [energy];
  for (let l = paths.length - 1; l > 0; l--) {
    const { atom, gain, moments } = paths[l];
    let { re, im } = matchedGain(moments);
    for (const later of paths.slice(l + 1)) {
      const product = overlap(job.tables[0], atom, later.atom);
      re += product.re * later.gain.re - product.im * later.gain.im;
      im += product.re * later.gain.im + product.im * later.gain.re;
    }
    energies.unshift(Math.max(0, energies[0] + 2 * (gain.re * re + gain.im * im) + energyOf(paths[l])));
  }
  return paths.length > 0 ? [job.samples, ...energies] : energies;
}

/** The paths must be in descending order of likelihood. `noise` is in the job's scale. */
export function orderFits(job: Job, fit: Fit, noise: number): OrderFit[] {
  return partialEnergies(job, fit).map((energy, paths) => {
    const logLikelihood = -Math.log((Math.PI * noise) / job.scale ** 2) - energy / (noise * job.samples);
    return { paths, logLikelihood, aic: -2 * logLikelihood + job.settings.gamma * paths };
  });
}
