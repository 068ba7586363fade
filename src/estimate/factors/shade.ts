// A shade, from amplitudes that are mostly lit on one strip of the array and dark elsewhere, or the reverse. It takes the place of
// the path's own amplitudes, knife edge or taper.
import { complexList } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { faultAmplitudes } from '../../model/path/element-errors.ts';
import { type Component, steeringVector, withPoint } from '../../model/path/steering-vector.ts';
import { changedAtEnd } from '../calibration/ends.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { sharesDelays } from '../space/proximity.ts';
import { arraysOf, type Setup } from '../space/setup.ts';
import { VISIBILITY } from '../tuning.ts';
import { variationOf } from './boundary.ts';
import { heardAlong } from './phase-fit.ts';
import type { Proposer } from './proposer.ts';
import { asSphere, mayVaryOverRows, movedTo, priceOfBoundary } from './proposer.ts';
import { bestStrip, shadeOn } from './shade-start.ts';
import { shadedEnd } from './shaded-end.ts';

export const shade: Proposer = {
  name: 'shade',
  priceOf: ({ shade, departure }, threshold) =>
    sum([shade, departure?.shade].map((own) => (own ? priceOfBoundary(threshold, own.shapes.length + 1) : 0))),
  without: (point) => changedAtEnd({ ...point, shade: undefined }, 1, { shade: undefined }),
  isPatch: sharesDelays,

  isPromising: (setup, path, offer) => mayVaryOverRows(path, offer) && stripedEnd(setup, offer.whole()) >= 0,

  async fitted(fit, path) {
    const end = stripedEnd(fit.setup, path);
    if (end < 0) return undefined;
    const { point, seen } = await asSphere(fit, path, end);
    const heard = heardAlong(seen);
    const strip = bestStrip(arraysOf(fit.setup)[end], seen.vector.point.e, heard);
    return strip && movedTo(fit, path, changedAtEnd(point, end, { shade: shadeOn(strip, heard).shade }));
  },
};

/** The end whose amplitudes differ on one strip. */
const stripedEnd = (setup: Setup, path: FittedPath): number =>
  shadedEnd(
    setup,
    path,
    'shade',
    (array, { point }, heard) => (bestStrip(array, point.e, heard)?.gain ?? 0) / variationOf(heard),
  );

/**
 * The search gives a partly hidden path a rough amplitude for each group of elements. This puts a shade in their place if it
 * matches them, since that is refined together with the path.
 */
export function withShade(setup: Setup, path: Component): Component {
  const [{ point }, [array]] = [path.vector, arraysOf(setup)];
  const { amplitudes, e, curvature } = point;
  if (!amplitudes) return path;
  const { weights, front } = steeringVector(array.sounder, { e, curvature, delayS: 0 });
  const shared = faultAmplitudes(array.sounder, point, front);
  const shares = shared.map((_, m) => weights[2 * m] ** 2 + weights[2 * m + 1] ** 2);
  const values = complexList(shares.length, (m) => ({ re: (shares[m] * amplitudes[m]) / shared[m], im: 0 }));
  const strip = bestStrip(array, e, { values, shares });
  const best = strip && shadeOn(strip, { values, shares });
  if (!best || best.share < VISIBILITY.coherence) return path;
  return withPoint(setup.sounder, path, { ...point, amplitudes: undefined, shade: best.shade });
}
