// Two radii of curvature, from the phase that a sphere leaves over the array.
import { greatest } from 'd3-array';
import { complexSum, squared } from '../../math/complex.ts';
import type { Point } from '../../model/path/point.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { changedAtEnd, pointAtEnd, seenFrom } from '../calibration/ends.ts';
import { besidePower } from '../fit/floor.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { sharesDelays } from '../space/proximity.ts';
import type { Setup } from '../space/setup.ts';
import { arraysOf } from '../space/setup.ts';
import { ASTRAY_SHARE } from '../tuning.ts';
import { heardAlong, Wavefronts } from './phase-fit.ts';
import type { Proposer } from './proposer.ts';
import { mayVaryOverRows, misfitOf, movedTo, patchedEnergy, priceOfForm } from './proposer.ts';

const UNKNOWNS = 2;

export const edge: Proposer = {
  name: 'edge',
  priceOf: ({ edge, departure }, threshold) =>
    [edge, departure?.edge].filter(Boolean).length * priceOfForm(threshold, UNKNOWNS),
  without: (point) => changedAtEnd({ ...point, edge: undefined }, 1, { edge: undefined }),
  isPatch: sharesDelays,

  isPromising(setup, path, offer) {
    const { patches, level } = offer;
    if (!mayVaryOverRows(path, offer)) return false;
    // Other paths would change the amplitudes as much as the phases, so that no wavefront could gain half of what they do.
    const misfit = patchedEnergy(setup, path, patches) + misfitOf(path, level);
    const least = Math.max(priceOfForm(setup.threshold, UNKNOWNS) * level, misfit / 2);
    return (bestEnd(setup, offer.whole())?.gain ?? 0) > least;
  },

  async fitted(fit, path) {
    const best = bestEnd(fit.setup, path);
    return best && movedTo(fit, path, changedAtEnd(path.vector.point, best.end, best.fields));
  },
};

interface Bend {
  /** The energy that it should gain over a sphere. */
  readonly gain: number;
  readonly fields: Pick<Point, 'e' | 'curvature' | 'edge'>;
}

/** A mirror keeps a sphere a sphere, and a line of elements sees one curvature only. */
function bestEnd(setup: Setup, path: FittedPath): (Bend & { readonly end: number }) | undefined {
  const { point } = path.vector;
  const bends = arraysOf(setup).flatMap((array, end) => {
    const isOpen = array.domain.rank > 1 && !point.mirror && !pointAtEnd(point, end)?.edge;
    const bend = isOpen && bendOf(array, seenFrom(setup, end, path));
    return bend ? [{ ...bend, end }] : [];
  });
  return greatest(bends, ({ gain }) => gain);
}

function bendOf(array: Setup, path: FittedPath): Bend | undefined {
  const [fronts, heard] = [new Wavefronts(array, path.vector.point, 'edge'), heardAlong(path)];
  const mayWrap = misfitOf(path, besidePower(path)) > ASTRAY_SHARE * energyOf(path);
  const [small, large] = [fronts.byPhases(heard), mayWrap ? fronts.bySteps(heard) : undefined];
  const gain = Math.max(small?.gain ?? 0, (large?.gain ?? 0) - squared(complexSum(heard.values)));
  const best = gain === small?.gain ? small : large;
  const fields = best && fronts.fieldsOf(best);
  return fields?.edge && { gain, fields };
}
