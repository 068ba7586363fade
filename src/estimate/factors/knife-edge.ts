// A knife edge, from a shadow whose phases follow Fresnel's fringes. It takes the place of the path's own amplitudes, shade or taper.
import { complexList, polar } from '../../math/complex.ts';
import { extent, sum } from '../../math/numbers.ts';
import { fringeAt } from '../../model/path/factors/knife-edge.ts';
import type { KnifeEdge } from '../../model/path/point.ts';
import { changedAtEnd } from '../calibration/ends.ts';
import { isDistorted } from '../fit/floor.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { sharesDelays } from '../space/proximity.ts';
import type { Setup } from '../space/setup.ts';
import { arraysOf } from '../space/setup.ts';
import { Boundary } from './boundary.ts';
import { followFringes, heardThrough } from './fringes.ts';
import { type Heard, heardAlong, Wavefronts } from './phase-fit.ts';
import type { Proposer } from './proposer.ts';
import { asSphere, movedTo, priceOfBoundary } from './proposer.ts';
import { shadedEnd } from './shaded-end.ts';

/** The clearance of the first dark fringe. */
const FIRST_DARK = 1.87;

const priceOfEdge = ({ shapes }: KnifeEdge, threshold: number): number => priceOfBoundary(threshold, shapes.length);

export const knifeEdge: Proposer = {
  name: 'knife edge',
  priceOf: (point, threshold) =>
    sum([point, point.departure].map((end) => (end?.knifeEdge ? priceOfEdge(end.knifeEdge, threshold) : 0))),
  without: (point) => changedAtEnd({ ...point, knifeEdge: undefined }, 1, { knifeEdge: undefined }),
  isPatch: sharesDelays,

  isPromising: (setup, path, { patches, whole, level, isComplete }) =>
    (patches.length > 0 || isDistorted(path, level)) &&
    steppedEnd(setup, whole(), isComplete || patches.length > 0) >= 0,

  async fitted(fit, path) {
    const { setup } = fit;
    const end = steppedEnd(setup, path, true);
    if (end < 0) return undefined;
    const [array, { point, seen }] = [arraysOf(setup)[end], await asSphere(fit, path, end)];
    const heard = heardAlong(seen);
    const boundary = new Boundary(array, seen.vector, heard);
    const fronts = new Wavefronts(array, seen.vector.point, 'sphere');
    const line = boundary.straightClearance();
    const fringed = line && followFringes(array.sounder, fronts, heard, line, boundary.bends());
    if (!fringed) return undefined;
    // An edge that only follows the amplitudes would harm the wavefront, which a shadow does not. So its phases alone must pay.
    const [left, leftWithout] = phaseMisfits(array, fronts, heard, fringed.edge);
    const { elements } = array.sounder;
    if (!((elements / 2) * Math.log(leftWithout / left) > priceOfEdge(fringed.edge, setup.threshold))) return undefined;
    // On a plane an edge shows as a straight boundary. On a line an antenna's pattern looks like a part of one, so it takes a
    // whole fringe to prove it, or phases that fit down to the residual's mean power. The power round the path holds its own misfit.
    const isExact = left < (elements * fit.energy) / fit.samples;
    const isProven = array.domain.rank > 1 || extent(fringed.edge.clearance)[1] > FIRST_DARK || isExact;
    if (!isProven) return undefined;
    return movedTo(fit, path, changedAtEnd(point, end, { ...fronts.fieldsOf(fringed), knifeEdge: fringed.edge }));
  },
};

/** The energy that is left with the edge's phases and with none, each with the amplitudes as they are heard and a wavefront of its own. */
function phaseMisfits({ sounder }: Setup, fronts: Wavefronts, heard: Heard, edge: KnifeEdge): number[] {
  const { values, shares } = heard;
  const gainWith = (turnsAt: (m: number) => number): number => {
    const sizeAt = (m: number): number => Math.hypot(values[2 * m], values[2 * m + 1]) / (shares[m] || 1);
    const fields = complexList(shares.length, (m) => polar(sizeAt(m), turnsAt(m)));
    return fronts.bySteps(heardThrough(heard, fields))?.gain ?? 0;
  };
  const fringeTurns = (m: number): number => {
    const { re, im } = fringeAt(edge.clearance[m], sounder);
    return Math.atan2(im, re) / (2 * Math.PI);
  };
  const whole = sum(shares.map((share, m) => (values[2 * m] ** 2 + values[2 * m + 1] ** 2) / (share || 1)));
  return [whole - gainWith(fringeTurns), whole - gainWith(() => 0)];
}

/**
 * The end whose amplitudes fall by one step. A step that does not lead into the dark counts only if the search has had its
 * turn, `isSearched`: a second path within the beam makes one too.
 */
const steppedEnd = (setup: Setup, path: FittedPath, isSearched: boolean): number =>
  shadedEnd(setup, path, 'knifeEdge', (...seen) => new Boundary(...seen).stepShares[isSearched ? 'best' : 'boundary']);
