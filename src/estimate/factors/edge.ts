// Two radii of curvature, from the phase that a sphere leaves over the array.
import { greatest } from 'd3-array';
import { factorise, substituteBack, substituteForward } from '../../math/cholesky.ts';
import { energy } from '../../math/complex.ts';
import { clamp } from '../../math/numbers.ts';
import { dotProducts } from '../../math/products.ts';
import { along, cross, dot, scaled, vectorAt } from '../../math/vector.ts';
import { across } from '../../model/path/mirror.ts';
import type { Point } from '../../model/path/point.ts';
import { energyOf, withPoint } from '../../model/path/steering-vector.ts';
import { changedAtEnd, pointAtEnd, seenFrom } from '../calibration/ends.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { curvaturesFor } from '../space/parameters.ts';
import { sharesDelays } from '../space/proximity.ts';
import type { Setup } from '../space/setup.ts';
import { arraysOf } from '../space/setup.ts';
import type { Proposer } from './proposer.ts';
import { misfitOf, patchedEnergy, priceOfForm, withPatchesBack } from './proposer.ts';

const UNKNOWNS = 2;

export const edge: Proposer = {
  name: 'edge',
  priceOf: ({ edge, departure }, threshold) =>
    [edge, departure?.edge].filter(Boolean).length * priceOfForm(threshold, UNKNOWNS),
  without: (point) => changedAtEnd({ ...point, edge: undefined }, 1, { edge: undefined }),
  isPatch: sharesDelays,

  isPromising(setup, path, { patches, level }) {
    // Other paths would change the amplitudes as much as the phases, so that no wavefront could gain half of what they do.
    const misfit = patchedEnergy(setup, path, patches) + misfitOf(path, level);
    const least = Math.max(priceOfForm(setup.threshold, UNKNOWNS) * level, misfit / 2);
    return (bestEnd(setup, withPatchesBack(setup, path, patches))?.gain ?? 0) > least;
  },

  fitted({ setup }, path) {
    const best = bestEnd(setup, path);
    return best && withPoint(setup.sounder, path, changedAtEnd(path.vector.point, best.end, best.fields));
  },
};

interface Bend {
  /** The energy that it should gain over a sphere. */
  readonly gain: number;
  readonly fields: Pick<Point, 'curvature' | 'edge'>;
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

/** Fits the phase of the residual along a path by a quadratic in y and z, the places across its direction. */
function bendOf({ sounder, domain }: Setup, path: FittedPath): Bend | undefined {
  const {
    vector: { point, weights },
    gain,
    moments,
  } = path;
  const { elements, positionsM, radiusM, band, waveSpeed } = sounder;
  const first = across(point.e, domain.axes[0]);
  const second = cross(point.e, first);
  const [phases, ...terms] = Array.from({ length: 7 }, () => new Float64Array(elements));
  const size = Math.sqrt(energyOf(path));
  for (let m = 0; m < elements; m++) {
    const r = vectorAt(positionsM, m);
    const [y, z] = [dot(r, first) / radiusM, dot(r, second) / radiusM];
    const root = Math.sqrt(weights[2 * m] ** 2 + weights[2 * m + 1] ** 2);
    phases[m] = root && (gain.re * moments[4 * m + 1] - gain.im * moments[4 * m]) / (size * root);
    const own = [1, y, z, y * y + z * z, y * y - z * z, 2 * y * z];
    for (let i = 0; i < own.length; i++) terms[i][m] = root * own[i];
  }
  const [matrix, x] = [dotProducts(terms), dotProducts(terms, [phases])];
  // A term that the array cannot tell from those before it then gains nothing.
  for (let i = 0; i < terms.length; i++) matrix[i * (terms.length + 1)] += 1e-9;
  if (!factorise(matrix, terms.length)) return undefined;
  substituteForward(matrix, x);
  const gained = energy(x.subarray(-UNKNOWNS));
  substituteBack(matrix, x);
  const [mean, a, b] = x
    .subarray(3)
    .map((value) => (-value * waveSpeed) / (Math.PI * band.carrierHz * size * radiusM ** 2));
  const [middle, half, angle] = [point.curvature + mean, Math.hypot(a, b), Math.atan2(b, a) / 2];
  const curvature = clamp(middle + half, ...curvaturesFor(domain, point));
  const axis = along(scaled(first, -Math.sin(angle)), second, Math.cos(angle));
  const roundness = clamp((middle - half) / curvature, 0, 1);
  return curvature > 0 ? { gain: gained, fields: { curvature, edge: { axis, roundness } } } : undefined;
}
