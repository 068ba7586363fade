// A soft shadow, from amplitudes that fall by one step across the array. It takes the place of the path's own amplitudes or taper.
import { complexList } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { faultAmplitudes } from '../../model/path/element-errors.ts';
import { type Component, steeringVector, withPoint } from '../../model/path/steering-vector.ts';
import { changedAtEnd } from '../calibration/ends.ts';
import { sharesDelays } from '../space/proximity.ts';
import { arraysOf, type Setup } from '../space/setup.ts';
import { VISIBILITY } from '../tuning.ts';
import { Boundary } from './boundary.ts';
import type { Proposer } from './proposer.ts';
import { mayVaryOverRows, movedTo, priceOfForm } from './proposer.ts';
import { boundaryOf, shadedEnd } from './shaded.ts';

export const shade: Proposer = {
  name: 'shade',
  // Its place and its sharpness are searched for, as a path's are, so it costs as much before its unknowns.
  priceOf: ({ shade, departure }, threshold) =>
    sum([shade, departure?.shade].map((own) => (own ? priceOfForm(2 * threshold, own.shapes.length + 1) : 0))),
  without: (point) => changedAtEnd({ ...point, shade: undefined }, 1, { shade: undefined }),
  isPatch: sharesDelays,

  isPromising: (setup, path, offer) =>
    mayVaryOverRows(path, offer) &&
    shadedEnd(setup, offer.whole(), offer.isComplete || offer.patches.length > 0, 'shade') >= 0,

  async fitted(fit, path) {
    const end = shadedEnd(fit.setup, path, true, 'shade');
    if (end < 0) return undefined;
    const { point, boundary } = await boundaryOf(fit, path, end);
    const best = boundary.softStep();
    return best && movedTo(fit, path, changedAtEnd(point, end, { shade: best.shade }));
  },
};

/**
 * The search gives a partly hidden path a rough amplitude for each group of elements. This puts a shade in their place if it
 * matches them, since that is refined together with the path.
 */
export function withShade(setup: Setup, path: Component): Component {
  const [{ point }, [array]] = [path.vector, arraysOf(setup)];
  const { amplitudes } = point;
  if (!amplitudes) return path;
  const plain = steeringVector(array.sounder, { e: point.e, curvature: point.curvature, delayS: 0 });
  const shared = faultAmplitudes(array.sounder, point, plain.front);
  const shares = shared.map((_, m) => plain.weights[2 * m] ** 2 + plain.weights[2 * m + 1] ** 2);
  const values = complexList(shares.length, (m) => ({ re: (shares[m] * amplitudes[m]) / shared[m], im: 0 }));
  const best = new Boundary(array, plain, { values, shares }).softStep();
  if (!best || best.share < VISIBILITY.coherence) return path;
  return withPoint(setup.sounder, path, { ...point, amplitudes: undefined, shade: best.shade });
}
