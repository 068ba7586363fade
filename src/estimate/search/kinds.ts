// The two kinds of path in a link, tried on what each pair of ports holds along a path. A scattered path is the product
// of its ends. A specular one has one distance for both, and a term that couples them, which depends on a roll and a sign.
import { cross as cartesian, greatest, range } from 'd3-array';
import { type Complex, innerProduct } from '../../math/complex.ts';
import { clamp } from '../../math/numbers.ts';
import { peakOf } from '../../math/parabola.ts';
import { along, dot, minus, reflect, scaled, unit, type Vector3, vectorAt } from '../../math/vector.ts';
import { across, imageOf, type Mirror, rolled } from '../../model/path/mirror.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component, SteeringVector } from '../../model/path/steering-vector.ts';
import { meanVector, steeringVector } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import { type Moments, stillMoments } from '../fit/jacobian.ts';
import type { Domain } from '../space/domain.ts';
import { place, placeDelay, seenGap } from '../space/domain.ts';
import { type Setup, stillOf } from '../space/setup.ts';
import { LINK } from '../tuning.ts';
import { siteMatcher } from './site-match.ts';

/** A point, and the gain that a path there would have. */
export interface Match {
  readonly point: Point;
  readonly gain: Complex;
}

export interface Kinds {
  readonly own: Match;
  /** The path itself, if it is of that kind. */
  readonly scattered: Match;
  /** Undefined for a plane wave, which is of both kinds. */
  readonly specular?: Match;
}

/** A path as it runs between one place of each end. */
interface Way {
  readonly anchors: readonly Vector3[];
  readonly e: Vector3;
  readonly leavingE: Vector3;
  readonly curvature: number;
  /** How much longer it is than the way between the centroids. */
  readonly extraM: number;
}

/**
 * The best path of each kind near this one. `moments` are those of the residual once `gain` times the path is subtracted.
 * Undefined unless both ends are arrays.
 */
export function kindsOf(moving: Setup, path: Component & { readonly moments: Moments }): Kinds | undefined {
  const [setup, vector] = [stillOf(moving), path.vector.still ?? path.vector];
  const { sounder, domain } = setup;
  const { point } = vector;
  if (!vector.link || !sounder.link || !domain.departure) return undefined;
  const [first, second] = sounder.link.ends;
  const [values, leaving] = [rowValues(vector.weights, path.gain, stillMoments(path)), vector.link.ends[1].point];
  const wavenumber = (2 * Math.PI * sounder.band.carrierHz) / sounder.waveSpeed;
  // Searches take only the phases at the sites. Where they end is matched exactly.
  const powerAt = siteMatcher(sounder.link, vector, values);
  const matched = (other: Point, { weights } = meanVector(sounder, other)): Match => {
    const [re, im] = innerProduct(weights, values);
    return { point: other, gain: { re, im } };
  };

  const own = matched(point, vector);
  const [least, most] = domain.departure.curvature;
  const bent = (curvature: number): Point => ({
    ...point,
    mirror: undefined,
    departure: { ...leaving, curvature: clamp(curvature, least, most) },
  });
  const scattered = point.mirror
    ? matched(bent(peakOf((x) => powerAt(bent(x)), leaving.curvature, 1 / (wavenumber * second.radiusM ** 2)).x))
    : own;

  const anchors = point.mirror ? [ORIGIN, ORIGIN] : [0, 1].map((end) => litCentre(sounder, vector, values, end));
  // The distance is the first end's. A much wider second end may know it better, unless it has few ports.
  const measuring = !point.mirror && second.radiusM > 2 * first.radiusM ? [0, 1] : [0];
  const ways = measuring
    .map((end) => wayBetween([point, leaving], anchors, end))
    .filter(({ curvature }) => curvature > 0);
  const peaks = cartesian(ways, [1, -1] as const).map(([way, parity]) => {
    const steps = Math.ceil(
      Math.max(LINK.rolls, Math.PI * wavenumber * first.radiusM * second.radiusM * way.curvature),
    );
    const start = { arriving: across(way.e, [0, 0, 1]), leaving: across(way.leavingE, [0, 0, 1]), parity };
    const pointAt = (angle: number): Point =>
      specularPoint(setup, [point, leaving], way, rolled(way.e, way.leavingE, start, angle));
    const heard = (angle: number): number => powerAt(pointAt(angle));
    const angles = range(steps).map((i) => (2 * Math.PI * i) / steps);
    const { x, height } = peakOf(heard, greatest(angles, heard) ?? 0, Math.PI / steps);
    return { point: pointAt(x), height };
  });
  const best = greatest(peaks, ({ height }) => height);
  return { own, scattered, specular: best && matched(best.point) };
}

/** The path that a match stands for. */
export const pathAt = ({ sounder }: Setup, { point, gain }: Match): Component => ({
  vector: steeringVector(sounder, point),
  gain,
});

const ORIGIN: Vector3 = [0, 0, 0];

/** [row][re, im]: what each row holds at the path's delay there, the path included. */
function rowValues(weights: Float64Array, gain: Complex, moments: Moments): Float64Array {
  const values = new Float64Array(weights.length);
  for (let i = 0; i < weights.length; i += 2) {
    const share = weights[i] * weights[i] + weights[i + 1] * weights[i + 1] || 1;
    const re = gain.re + moments[2 * i] / share;
    const im = gain.im + moments[2 * i + 1] / share;
    values[i] = re * weights[i] - im * weights[i + 1];
    values[i + 1] = re * weights[i + 1] + im * weights[i];
  }
  return values;
}

/** Taken for scattered, a strongly coupled path matches only near one place of each end. This is that place. */
function litCentre(
  { link, elements, rows }: Sounder,
  { weights }: SteeringVector,
  values: Float64Array,
  end: number,
): Vector3 {
  const count = rows / elements;
  const sums = new Float64Array(2 * (end === 0 ? elements : count));
  for (let row = 0, i = 0; row < rows; row++, i += 2) {
    const at = 2 * (end === 0 ? Math.floor(row / count) : row % count);
    sums[at] += weights[i] * values[i] + weights[i + 1] * values[i + 1];
    sums[at + 1] += weights[i] * values[i + 1] - weights[i + 1] * values[i];
  }
  const powers = range(sums.length / 2).map((port) => sums[2 * port] ** 2 + sums[2 * port + 1] ** 2);
  const total = powers.reduce((a, b) => a + b) || 1;
  const positionsM = link?.ends[end].positionsM ?? [];
  return powers.reduce((centre, power, port) => along(centre, vectorAt(positionsM, port), power / total), ORIGIN);
}

/** The way between those anchors, with the curvature that the end `measuring` sees. */
function wayBetween(points: readonly Point[], anchors: readonly Vector3[], measuring: number): Way {
  const [first, second] = points.map(({ e, curvature }, end) => {
    const r = anchors[end];
    const towards = along(e, r, -curvature);
    const ratio = Math.hypot(...towards);
    return {
      e: unit(towards),
      curvature: curvature / ratio,
      extraM: (curvature * dot(r, r) - 2 * dot(e, r)) / (1 + ratio),
    };
  });
  return {
    anchors,
    e: first.e,
    leavingE: second.e,
    curvature: [first, second][measuring].curvature,
    extraM: first.extraM + second.extraM,
  };
}

/** The specular path that runs that way, as the centroids see it. */
function specularPoint(
  { sounder, domain }: Setup,
  [point, leaving]: readonly Point[],
  way: Way,
  mirror: Mirror,
): Point {
  const image = imageOf(way.e, way.leavingE, mirror);
  const towards = along(way.e, minus(way.anchors[0], image(way.anchors[1])), way.curvature);
  const [ratio, e] = [Math.hypot(...towards), unit(towards)];
  // e' = -U^T e, and U^T is the map of the same path run backwards.
  const back = imageOf(way.leavingE, way.e, { ...mirror, arriving: mirror.leaving, leaving: mirror.arriving });
  const leavingE = scaled(back(e), -1);
  const side = across(leavingE, mirror.leaving);
  const [first, second] = [reported(domain, e, image(side)), reported(domain.departure ?? domain, leavingE, side)];
  const curvature = clamp(way.curvature / ratio, ...domain.curvature);
  return {
    ...point,
    e: first.e,
    curvature,
    delayS: placeDelay(domain, point.delayS + (way.extraM + (ratio - 1) / way.curvature) / sounder.waveSpeed),
    departure: { ...leaving, e: second.e, curvature },
    mirror: {
      arriving: first.side,
      leaving: second.side,
      parity: first.isMirrored === second.isMirrored ? mirror.parity : mirror.parity > 0 ? -1 : 1,
    },
  };
}

/** The direction that is reported for `e`. If that is a twin which the array cannot tell from it, `side` is mirrored too. */
function reported(domain: Domain, e: Vector3, side: Vector3): { e: Vector3; side: Vector3; isMirrored: boolean } {
  const placed = place(domain, e);
  const gap = minus(placed, e);
  const isMirrored = dot(gap, gap) > 1e-12 && seenGap(domain, placed, e) < 1e-6 * dot(gap, gap);
  return { e: placed, side: isMirrored ? reflect(side, unit(gap)) : side, isMirrored };
}
