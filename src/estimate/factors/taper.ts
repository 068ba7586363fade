// The taper that directive elements give a near source, from amplitudes that fall with each element's angle to it.
import { greatest, range } from 'd3-array';
import { energy } from '../../math/complex.ts';
import { dotProduct } from '../../math/numbers.ts';
import { broadsideGains } from '../../model/path/factors/taper.ts';
import type { Point } from '../../model/path/point.ts';
import { changedAtEnd, pointAtEnd, seenFrom } from '../calibration/ends.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { sharesDelays } from '../space/proximity.ts';
import type { Setup } from '../space/setup.ts';
import { arraysOf } from '../space/setup.ts';
import { heardAlong } from './phase-fit.ts';
import type { Proposer } from './proposer.ts';
import { mayVaryOverRows, movedTo, priceOfForm } from './proposer.ts';

export const taper: Proposer = {
  name: 'taper',
  priceOf: ({ taper, departure }, threshold) =>
    [taper, departure?.taper].filter(Boolean).length * priceOfForm(threshold, 1),
  without: (point) => changedAtEnd({ ...point, taper: undefined }, 1, { taper: undefined }),
  isPatch: sharesDelays,

  isPromising: (setup, path, offer) =>
    mayVaryOverRows(path, offer) &&
    (bestEnd(setup, offer.whole())?.gain ?? 0) > priceOfForm(setup.threshold, 1) * offer.level,

  async fitted(fit, path) {
    const best = bestEnd(fit.setup, path);
    return (
      best &&
      movedTo(
        fit,
        path,
        changedAtEnd(path.vector.point, best.end, { amplitudes: undefined, shade: undefined, taper: best.taper }),
      )
    );
  },
};

interface Tapered {
  readonly end: number;
  readonly taper: Point['taper'];
  /** The energy by which it matches the amplitudes better than no taper. */
  readonly gain: number;
}

/** That of an aperture some five wavelengths wide. Narrower beams need their pattern. */
const SHARPEST = 64;
/** It is tried at so many halvings below that, and midway between them. */
const HALVINGS = 9;

/** The energy of the best multiple of spread exp(sharpness gains) in the sizes: for that sharpness, twice it, and so on. */
function energiesMatched(sizes: Float64Array, spread: Float64Array, gains: Float64Array, sharpness: number): number[] {
  const shape = gains.map((gain) => Math.exp(sharpness * gain));
  return range(HALVINGS + 1).map(() => {
    let along = 0;
    let square = 0;
    for (let m = 0; m < sizes.length; m++) {
      along += spread[m] * shape[m] * sizes[m];
      square += (spread[m] * shape[m]) ** 2;
      shape[m] *= shape[m];
    }
    return (along * along) / square;
  });
}

/** The elements of a line or a plane face one way. A taper is taken only if it explains most of what the amplitudes do. */
function bestEnd(setup: Setup, path: FittedPath): Tapered | undefined {
  const ends = arraysOf(setup).flatMap(({ sounder, domain }, end): Tapered[] => {
    const point = pointAtEnd(path.vector.point, end);
    if (!point || point.taper || point.knifeEdge || point.curvature === 0 || domain.rank === 3 || sounder.antenna)
      return [];
    const axes = domain.axes.slice(0, domain.rank);
    const seen = seenFrom(setup, end, path);
    const [{ values }, gains] = [heardAlong(seen), broadsideGains(seen.vector.point, sounder, axes)];
    const { weights, front } = seen.vector;
    const sizes = gains.map((_, m) =>
      Math.sqrt((values[2 * m] ** 2 + values[2 * m + 1] ** 2) / (weights[2 * m] ** 2 + weights[2 * m + 1] ** 2 || 1)),
    );
    const tried = [1, Math.SQRT1_2].flatMap((share) => {
      const least = (share * SHARPEST) / 2 ** HALVINGS;
      return energiesMatched(sizes, front.spread, gains, least).map((held, i) => ({ held, sharpness: least * 2 ** i }));
    });
    const { held, sharpness } = greatest(tried, ({ held }: (typeof tried)[number]) => held) ?? tried[0];
    const plain = dotProduct(sizes, front.spread) ** 2 / energy(front.spread);
    return held - plain > (energy(sizes) - plain) / 2 ? [{ end, taper: { axes, sharpness }, gain: held - plain }] : [];
  });
  return greatest(ends, ({ gain }) => gain);
}
