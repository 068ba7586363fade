// A knife edge, from a shadow whose phases follow Fresnel's fringes. It takes the place of the path's own amplitudes.
import { cross as cartesian, greatest, range } from 'd3-array';
import type { Complex } from '../../math/complex.ts';
import { polar, squared, times } from '../../math/complex.ts';
import { argmax, clamp, dotProduct, extent, orthogonalTo, sum } from '../../math/numbers.ts';
import { along, cross, dot, scaled, unit, type Vector3, vectorAt } from '../../math/vector.ts';
import { fringeAt } from '../../model/path/factors/knife-edge.ts';
import { across } from '../../model/path/mirror.ts';
import type { KnifeEdge } from '../../model/path/point.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import { changedAtEnd, pointAtEnd, seenFrom } from '../calibration/ends.ts';
import { linearise } from '../fit/fisher.ts';
import { isDistorted } from '../fit/floor.ts';
import { productOf } from '../fit/gram.ts';
import { matchedGain } from '../fit/jacobian.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import { sharesDelays } from '../space/proximity.ts';
import type { Setup } from '../space/setup.ts';
import { arraysOf } from '../space/setup.ts';
import type { Proposer } from './proposer.ts';
import { priceOfForm, withPatchesBack } from './proposer.ts';

export const knifeEdge: Proposer = {
  name: 'knife edge',
  priceOf: (point, threshold) =>
    sum(
      [point, point.departure].map((end) => (end?.knifeEdge ? priceOfForm(threshold, end.knifeEdge.shapes.length) : 0)),
    ),
  without: (point) => changedAtEnd({ ...point, knifeEdge: undefined }, 1, { knifeEdge: undefined }),
  isPatch: sharesDelays,

  isPromising: (_, path, { patches, level }) =>
    [0, 1].some((end) => pointAtEnd(path.vector.point, end)?.amplitudes) &&
    (patches.length > 0 || isDistorted(path, level)),

  async fitted({ setup, residual }, path) {
    const end = path.vector.point.amplitudes ? 0 : 1;
    const point = changedAtEnd(path.vector.point, end, { amplitudes: undefined });
    const vector = steeringVector(setup.sounder, point);
    const [moments] = (await residual.correlate([vector])).moments;
    const unshadowed = { ...linearise(setup, { vector, gain: path.gain }), moments, origin: path.origin };
    const edge = bestEdge(arraysOf(setup)[end], seenFrom(setup, end, withPatchesBack(setup, unshadowed, [path])));
    if (!edge) return undefined;
    const fringed = steeringVector(setup.sounder, changedAtEnd(point, end, { knifeEdge: edge }));
    const left = matchedGain((await residual.correlate([fringed])).moments[0]);
    const { re, im } = times(productOf(setup, fringed, path.vector), path.gain);
    return { vector: fringed, gain: { re: re + left.re, im: im + left.im }, origin: path.origin };
  },
};

/** The clearance is tried in these steps, up to that much over the array. A sharper shadow has no fringes that matter. */
const [STEP, WIDEST] = [1 / 4, 64];

/** The straight edge that best matches what each port hears of a path, unless its amplitudes alone match better. */
function bestEdge(
  { sounder, domain }: Setup,
  { vector: { point, front, weights }, moments }: FittedPath,
): KnifeEdge | undefined {
  const ports = range(sounder.elements);
  const shares = Float64Array.from(ports, (m) => weights[2 * m] ** 2 + weights[2 * m + 1] ** 2);
  const heard = ports.map((m) => ({ re: moments[4 * m], im: moments[4 * m + 1] }));
  // As the source sees the ports, a shadow's boundary is straight. The amplitude rises across it.
  const placesAlong = (axis: Vector3): Float64Array =>
    orthogonalTo(
      [shares.map(() => 1)],
      shares.map((_, m) => (front.spread[m] * dot(axis, vectorAt(sounder.positionsM, m))) / sounder.radiusM),
    );
  const first = across(point.e, domain.axes[0]);
  const sizes = shares.map((share, m) => Math.sqrt(squared(heard[m])) / (share || 1));
  const normal = unit(
    [first, cross(point.e, first)].slice(0, domain.rank).reduce(
      (total, axis) => {
        const places = placesAlong(axis);
        return along(total, axis, dotProduct(places, sizes) / (dotProduct(places, places) + 1e-6 * ports.length));
      },
      scaled(first, 0),
    ),
  );
  const t = placesAlong(normal);

  const litFirst = ports.toSorted((a, b) => t[b] - t[a]);
  let [re, im, share] = [0, 0, 0];
  const steps = litFirst.map((m) => {
    [re, im, share] = [re + heard[m].re, im + heard[m].im, share + shares[m]];
    return (re * re + im * im) / share;
  });
  const [boundary, [low, high]] = [t[litFirst[argmax(steps)]], extent(t)];
  const table = fringeTable(sounder);
  const matched = (clearance: Float64Array, fringes: typeof table): number => {
    let [re, im, square] = [0, 0, 0];
    for (const m of ports) {
      const field = fringes(clearance[m]);
      re += field.re * heard[m].re + field.im * heard[m].im;
      im += field.re * heard[m].im - field.im * heard[m].re;
      square += shares[m] * squared(field);
    }
    return (re * re + im * im) / square;
  };
  const slopes = range(0, Math.log2(WIDEST), STEP / 2).map((power) => 2 ** power / (high - low));
  const trials = cartesian(slopes, range(-1, 1 + STEP, STEP), (slope, shift) =>
    t.map((x) => slope * (x - boundary) + shift),
  );
  const clearance = greatest(trials, (each: Float64Array) => matched(each, table));
  if (!clearance || !(matched(clearance, table) > matched(clearance, (v) => polar(Math.sqrt(squared(table(v))), 0))))
    return undefined;

  // The edge may be turned, the ports may lie at different depths behind it, and far from the boundary v is no straight line.
  const [w, depth] = [cross(point.e, normal), point.e].map(placesAlong);
  const forms: Float64Array[] = [0, 1, 2, 3].map((power) => t.map((x) => x ** power));
  if (domain.rank > 1) forms.push(w, ...[w, depth].map((other) => other.map((x, m) => x * (t[m] - boundary))));
  const shapes: Float64Array[] = [];
  for (const form of forms) {
    const rest = orthogonalTo(shapes, form);
    const rms = Math.sqrt(dotProduct(rest, rest) / rest.length);
    if (rms > 0.01) shapes.push(rest.map((x) => x / rms));
  }
  return { clearance, shapes };
}

/** `fringeAt`, from a table that is fine enough for the first ten fringes. */
function fringeTable(sounder: Sounder): (v: number) => Complex {
  const perUnit = 32;
  const table = range(-WIDEST * perUnit, WIDEST * perUnit + 1).map((n) => fringeAt(n / perUnit, sounder));
  return (v) => table[Math.round((clamp(v, -WIDEST, WIDEST) + WIDEST) * perUnit)];
}
