// The delay of a path whose direction and distance are known: eq. (18).
import type { Complex } from '../../math/complex.ts';
import { squared } from '../../math/complex.ts';
import { argmax } from '../../math/numbers.ts';
import { phasor } from '../../math/phasor.ts';
import type { Band } from '../../model/band/band.ts';
import { applyTransform, delayTransform } from '../../model/band/delay-transform.ts';
import type { Point } from '../../model/path/point.ts';
import { type Component, steeringVector } from '../../model/path/steering-vector.ts';
import type { PathFit, ResidualReader } from '../fit/path-fit.ts';
import { placeDelay } from '../space/domain.ts';
import type { Setup } from '../space/setup.ts';
import type { Range } from '../types.ts';

const turn = new Float64Array(2);

/** The sum of beam[k] exp(j 2 pi offset[k] lag). */
function matchDelay(offsetsHz: Float64Array, beam: ArrayLike<number>, lagS: number): Complex {
  let re = 0;
  let im = 0;
  for (let k = 0; k < offsetsHz.length; k++) {
    phasor(offsetsHz[k] * lagS, turn);
    re += beam[2 * k] * turn[0] - beam[2 * k + 1] * turn[1];
    im += beam[2 * k] * turn[1] + beam[2 * k + 1] * turn[0];
  }
  return { re, im };
}

/** The power of an array's output against delay, sampled four times in a resolution cell or more. */
export interface BeamProfile {
  readonly stepS: number;
  /** From the sample nearest the start of the range to the one nearest its end. */
  over(range: Range): Float64Array;
}

export function beamProfile({ sounder, domain }: Setup, beam: ArrayLike<number>): BeamProfile {
  const transform = delayTransform(sounder.band, domain.window, 4, () => ({ re: 1, im: 0 }));
  const { size, stepS } = transform;
  const profile = new Float64Array(2 * size);
  applyTransform(transform, Float64Array.from(beam), 0, profile);
  return {
    stepS,
    over([fromS, toS]) {
      const first = Math.round(fromS / stepS);
      return new Float64Array(Math.round(toS / stepS) - first + 1).map((_, i) => {
        const at = 2 * ((first + i) & (size - 1));
        return profile[at] ** 2 + profile[at + 1] ** 2;
      });
    },
  };
}

/** The delay in a range at which an array's output peaks. */
export function peakDelay(setup: Setup, beam: ArrayLike<number>, [fromS, toS]: Range): number {
  const { band } = setup.sounder;
  const profile = beamProfile(setup, beam);
  let delayS = (Math.round(fromS / profile.stepS) + argmax(profile.over([fromS, toS]))) * profile.stepS;
  // The vertex of a parabola through three values, twice.
  for (const stepS of [profile.stepS / 2, profile.stepS / 50]) {
    const [before, at, after] = [-1, 0, 1].map((n) => squared(matchDelay(band.offsetsHz, beam, delayS + n * stepS)));
    const bend = 2 * at - before - after;
    if (bend > 0) delayS += stepS * Math.max(-2, Math.min(2, (after - before) / (2 * bend)));
  }
  return delayS;
}

/** The path at that delay, for the array's output towards a point at zero delay. */
function bestDelay(setup: Setup, point: Point, beam: ArrayLike<number>, range: Range): Component {
  const delayS = placeDelay(setup.domain, peakDelay(setup, beam, range));
  return {
    vector: steeringVector(setup.sounder, { ...point, delayS }),
    gain: matchDelay(setup.sounder.band.offsetsHz, beam, delayS),
  };
}

/** Each point at its best delay within its range, with its gain by eq. (11). */
export async function findDelays(
  fit: { readonly setup: Setup; readonly residual: ResidualReader },
  points: readonly Point[],
  rangeOf: (point: Point) => Range,
): Promise<Component[]> {
  if (points.length === 0) return [];
  const beams = await fit.residual.steer(
    points.map((point) => steeringVector(fit.setup.sounder, { ...point, delayS: 0 })),
  );
  return points.map((point, i) => bestDelay(fit.setup, point, beams[i], rangeOf(point)));
}

/** Carries paths that were found in a part of the band over to all of it. */
export function inWholeBand(fit: PathFit, band: Band, points: readonly Point[]): Promise<Component[]> {
  return findDelays(fit, points, ({ delayS }) => [delayS - 0.7 / band.widthHz, delayS + 0.7 / band.widthHz]);
}
