// A path's spectrum, fitted on the array's output towards it.
import { range } from 'd3-array';
import { problemOf } from '../../compute/problem.ts';
import {
  type Complex,
  complexList,
  energy,
  innerProduct,
  multiplied,
  polar,
  squared,
  times,
} from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { seededRandom } from '../../math/random.ts';
import { pulseOf } from '../../model/path/factors/spectrum.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import { steeringVector, withoutSpectrum } from '../../model/path/steering-vector.ts';
import type { Term } from '../../model/path/term.ts';
import { echo } from '../calibration/beams.ts';
import { uniqueEnergy } from '../fit/fisher.ts';
import type { Draft, FittedPath, PathFit } from '../fit/path-fit.ts';
import { peakDelay } from '../search/delay-search.ts';
import { delayApart, placeDelay } from '../space/domain.ts';
import { beamResponse, sharesBeam } from '../space/proximity.ts';
import { SPECTRUM } from '../tuning.ts';
import type { Proposer } from './proposer.ts';
import { misfitOf, patchedEnergy, priceOfForm } from './proposer.ts';
import { cheapestShape, priceOfShape, reachOf } from './spectrum-shapes.ts';

export const spectrum: Proposer = {
  name: 'spectrum',
  priceOf: (point, threshold) => (point.spectrum ? priceOfShape(point.spectrum, threshold) : 0),
  without: (point) => ({ ...point, spectrum: undefined }),

  isPatch(setup, strong, path, level) {
    const isNear = delayApart(setup.domain, strong.vector.point, path.vector.point) <= reachOf(setup.sounder);
    if (!isNear || !sharesBeam(strong, path)) return false;
    const outside = 1 - squared(beamResponse(strong.vector, path.vector));
    return outside * uniqueEnergy(setup, path, [strong, path]) < setup.threshold * level;
  },

  isPromising(setup, path, { patches, level, isComplete }) {
    // A spectrum cannot mend what differs from row to row, and a mere tilt may be the sounder's, which patches would show.
    if (!isComplete) return patches.length > 0 && patchedEnergy(setup, path, patches) > misfitOf(path, level);
    if (patches.length > 0) return true;
    const [{ sounder, threshold }, { vector, gain, moments }] = [setup, path];
    // The moments hold the residual's slope in frequency. Its part in phase with the path is a tilt of the amplitude.
    const { meanX, squareX } = pulseOf(sounder.band, vector.spectrum);
    let tilt = 0;
    for (let at = 0; at < moments.length; at += 4) {
      tilt += gain.re * (moments[at + 2] - meanX * moments[at]) + gain.im * (moments[at + 3] - meanX * moments[at + 1]);
    }
    return tilt ** 2 / (squared(gain) * (squareX - meanX ** 2)) > priceOfForm(threshold, 1) * level;
  },

  async fitted(fit, path, level) {
    const draft = (await bestSpectrum(fit, path, level))?.draft;
    return draft?.vector.spectrum ? draft : undefined;
  },
};

/**
 * The path with its cheapest spectrum, which may be none, and the nats by which that differs from its present one.
 * Undefined if that would move it out of the range of delays.
 */
export async function bestSpectrum(
  fit: PathFit,
  path: FittedPath,
  level: number,
): Promise<{ draft: Draft; change: number } | undefined> {
  const { sounder, domain, threshold } = fit.setup;
  const { point, norm } = path.vector;
  const flat = withoutSpectrum(sounder, path.vector);
  const weights = powersByFrequency(fit, flat);
  const [output, ...references] = (await fit.residual.steer([flat, ...scrambled(flat)])).map((beam) =>
    Float64Array.from(beam, (x, i) => x / (weights[i >> 1] || 1)),
  );
  const everywhere = (value: Complex): Float64Array => complexList(weights.length, () => value);
  const own = everywhere(times(path.gain, polar(flat.norm / norm, 0)));
  const present = point.spectrum ? multiplied(own, point.spectrum.values) : own;
  const gains = present.map((x, i) => x + output[i]);
  const { values, unknowns, exponent, noise } = cheapestShape(
    sounder,
    { gains, weights, references },
    threshold,
    level,
  );

  // A free curve can stand in for a delay and a phase, so the path's own are by definition those of its strongest echo.
  const weighted = values.map((x, i) => x * weights[i >> 1]);
  const lagS = unknowns > 1 ? peakDelay(fit.setup, weighted, [-reachOf(sounder), reachOf(sounder)]) : 0;
  const delayS = placeDelay(domain, point.delayS + lagS);
  if (!domain.wraps && delayS !== point.delayS + lagS) return undefined;
  const [re, im] = innerProduct(echo(sounder.band, lagS), weighted);
  const [rms, turns] = [Math.sqrt(energy(values) / weights.length), Math.atan2(im, re) / (2 * Math.PI)];
  const unit = multiplied(values, echo(sounder.band, -lagS, polar(1 / rms, -turns)));
  const vector = steeringVector(sounder, {
    ...point,
    delayS,
    spectrum: unknowns > 0 ? { values: unit, unknowns, exponent } : undefined,
  });
  return {
    draft: { vector, gain: polar((rms * vector.norm) / flat.norm, turns), origin: path.origin },
    change: sum(values.map((x, i) => weights[i >> 1] * (x - present[i]) ** 2)) / noise,
  };
}

/** The response with a random sign on each pair of ports, a few times over. */
function scrambled({ delaysS, amplitudes, still }: SteeringVector): Term[] {
  const [random, width] = [seededRandom(1), amplitudes.length / delaysS.length];
  return range(SPECTRUM.references).map(() => {
    const signs = (still?.delaysS ?? delaysS).map(() => (random() < 1 / 2 ? -1 : 1));
    return { delaysS, amplitudes: amplitudes.map((x, i) => x * signs[Math.floor(i / width) % signs.length]) };
  });
}

/** The energy of a response at each frequency. */
function powersByFrequency({ sounding, setup, scale }: PathFit, { amplitudes }: SteeringVector): Float64Array {
  const { knots, knotPositions, law } = problemOf(sounding, setup.sounder, scale);
  const [own, withNext] = [new Float64Array(knots + 1), new Float64Array(knots)];
  for (let at = 0; at < amplitudes.length; at += 2) {
    const knot = (at >> 1) % knots;
    own[knot] += amplitudes[at] ** 2 + amplitudes[at + 1] ** 2;
    if (knot + 1 < knots)
      withNext[knot] += amplitudes[at] * amplitudes[at + 2] + amplitudes[at + 1] * amplitudes[at + 3];
  }
  return law.map((size, k) => {
    const [knot, share] = [Math.floor(knotPositions[k]), knotPositions[k] % 1];
    return (
      size ** 2 * ((1 - share) ** 2 * own[knot] + 2 * share * (1 - share) * withNext[knot] + share ** 2 * own[knot + 1])
    );
  });
}
