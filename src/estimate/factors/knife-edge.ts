// A knife edge, from a shadow whose phases follow Fresnel's fringes. It takes the place of the path's own amplitudes or taper.
import { cross as cartesian, cumsum, greatest, range } from 'd3-array';
import { complexList, energy, multiplied, polar, squared } from '../../math/complex.ts';
import { argmax, clamp, dotProduct, extent, orthogonalTo, sum } from '../../math/numbers.ts';
import { along, cross, dot, scaled, unit, type Vector3, vectorAt } from '../../math/vector.ts';
import { fringeAt } from '../../model/path/factors/knife-edge.ts';
import { across } from '../../model/path/mirror.ts';
import type { KnifeEdge, Point } from '../../model/path/point.ts';
import { type SteeringVector, steeringVector } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import { changedAtEnd, seenFrom } from '../calibration/ends.ts';
import { linearise } from '../fit/fisher.ts';
import { isDistorted } from '../fit/floor.ts';
import { sharesDelays } from '../space/proximity.ts';
import type { Setup } from '../space/setup.ts';
import { arraysOf } from '../space/setup.ts';
import { type Heard, heardAlong, Wavefronts } from './phase-fit.ts';
import type { Proposer } from './proposer.ts';
import { movedTo, priceOfForm, withPatchesBack } from './proposer.ts';

/** The end at which a path's amplitude varies over the array, or -1. */
const unevenEnd = (point: Point): number => [point, point.departure].findIndex((end) => end?.amplitudes ?? end?.taper);

export const knifeEdge: Proposer = {
  name: 'knife edge',
  // Its place and its sharpness are searched for, as a path's are, so it costs as much before its unknowns.
  priceOf: (point, threshold) =>
    sum(
      [point, point.departure].map((end) =>
        end?.knifeEdge ? priceOfForm(2 * threshold, end.knifeEdge.shapes.length) : 0,
      ),
    ),
  without: (point) => changedAtEnd({ ...point, knifeEdge: undefined }, 1, { knifeEdge: undefined }),
  isPatch: sharesDelays,

  isPromising: (_, path, { patches, level }) =>
    unevenEnd(path.vector.point) >= 0 && (patches.length > 0 || isDistorted(path, level)),

  async fitted(fit, path) {
    const { setup, residual } = fit;
    const end = unevenEnd(path.vector.point);
    const point = changedAtEnd(path.vector.point, end, { amplitudes: undefined, taper: undefined, edge: undefined });
    const vector = steeringVector(setup.sounder, point);
    const [moments] = (await residual.correlate([vector])).moments;
    const unshadowed = { ...linearise(setup, { vector, gain: { re: 0, im: 0 } }), moments, origin: path.origin };
    const [array, seen] = [arraysOf(setup)[end], seenFrom(setup, end, withPatchesBack(setup, unshadowed, [path]))];
    const heard = heardAlong(seen);
    const edge = edgeOf(array, seen.vector, heard);
    if (!edge) return undefined;
    // The path's place was fitted to the fringes' phases too, so each rival gets its own.
    const fronts = new Wavefronts(array, seen.vector.point, 'sphere');
    const fields = Array.from(edge.clearance, (v) => fringeAt(v, array.sounder));
    const [fringed, plain] = [fields, fields.map((field) => polar(Math.sqrt(squared(field)), 0))].map((own) =>
      fronts.bySteps({
        values: multiplied(
          heard.values,
          complexList(own.length, (m) => own[m]),
          true,
        ),
        shares: heard.shares.map((share, m) => share * squared(own[m])),
      }),
    );
    if (!fringed || !(fringed.gain > (plain?.gain ?? 0))) return undefined;
    return movedTo(fit, path, changedAtEnd(point, end, { ...fronts.fieldsOf(fringed), knifeEdge: edge }));
  },
};

/** The clearance is tried in these steps, up to that much over the array. A sharper shadow has no fringes that matter. */
const [STEP, WIDEST] = [1 / 4, 64];
/** The clearance of the first dark fringe. Short of that, an edge cannot be told from any other smooth change. */
const FIRST_DARK = 1.87;
/** Far from the boundary the clearance is no straight line, and a polynomial of this degree follows it. */
const DEGREE = 5;

/** The straight edge whose fringes best match the amplitudes at the ports. */
function edgeOf(
  { sounder, domain }: Setup,
  { point, front }: SteeringVector,
  { values, shares }: Heard,
): KnifeEdge | undefined {
  const sizes = shares.map((_, m) => Math.hypot(values[2 * m], values[2 * m + 1]));
  // As the source sees the ports, a shadow's boundary is straight. The amplitude rises across it.
  const placesAlong = (axis: Vector3): Float64Array =>
    orthogonalTo(
      [shares.map(() => 1)],
      shares.map((_, m) => (front.spread[m] * dot(axis, vectorAt(sounder.positionsM, m))) / sounder.radiusM),
    );
  const first = across(point.e, domain.axes[0]);
  const amplitudes = sizes.map((size, m) => size / (shares[m] || 1));
  const [a, b] = [first, cross(point.e, first)].map((axis, i) => {
    const places = placesAlong(axis);
    return scaled(axis, i < domain.rank ? dotProduct(places, amplitudes) / (energy(places) + 1e-6 * places.length) : 0);
  });
  const normal = unit(along(a, b, 1));
  const t = placesAlong(normal);

  const matched = (fringes: Float64Array): number =>
    dotProduct(fringes, sizes) ** 2 /
    dotProduct(
      fringes.map((x) => x * x),
      shares,
    );
  const litFirst = range(t.length).sort((m, n) => t[n] - t[m]);
  const [heard, weight] = [sizes, shares].map((list) => cumsum(litFirst, (m) => list[m]));
  const [boundary, [low, high]] = [t[litFirst[argmax(heard.map((x, i) => (x * x) / weight[i]))]], extent(t)];
  const slopes = range(0, Math.log2(WIDEST), STEP / 2).map((power) => 2 ** power / (high - low));
  const trials = cartesian(slopes, range(-1, 1 + STEP, STEP), (slope, shift) =>
    t.map((x) => slope * (x - boundary) + shift),
  );
  const amplitudeAt = fringeAmplitudes(sounder);
  const clearance = greatest(trials, (each: Float64Array) => matched(each.map(amplitudeAt)));
  if (!clearance || extent(clearance)[1] < FIRST_DARK) return undefined;

  // The edge may also be turned, and the ports may lie at different depths behind it.
  const [w, depth] = [cross(point.e, normal), point.e].map(placesAlong);
  const forms: Float64Array[] = range(DEGREE + 1).map((power) => t.map((x) => x ** power));
  if (domain.rank > 1) forms.push(w, ...[w, depth].map((other) => other.map((x, m) => x * (t[m] - boundary))));
  const shapes: Float64Array[] = [];
  for (const form of forms) {
    const rest = orthogonalTo(shapes, form);
    const rms = Math.sqrt(energy(rest) / rest.length);
    if (rms > 0.01) shapes.push(rest.map((x) => x / rms));
  }
  return { clearance, shapes };
}

/** The size of `fringeAt`, from a table that is fine enough for the first ten fringes. */
function fringeAmplitudes(sounder: Sounder): (v: number) => number {
  const perUnit = 32;
  const table = range(-WIDEST * perUnit, WIDEST * perUnit + 1).map((n) =>
    Math.sqrt(squared(fringeAt(n / perUnit, sounder))),
  );
  return (v) => table[Math.round((clamp(v, -WIDEST, WIDEST) + WIDEST) * perUnit)];
}
