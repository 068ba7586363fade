// The two kinds of path in a link, tried on what each pair of ports holds along a path. A scattered path is the product
// of its ends. A specular one has one distance for both, and a term that couples them, which depends on a roll and a sign.
import { cross as cartesian, greatest, range } from 'd3-array';
import { innerProduct } from '../../math/complex.ts';
import { clamp } from '../../math/numbers.ts';
import { peakOf } from '../../math/parabola.ts';
import { along, dot, minus, reflect, scaled, unit, type Vector3, vectorAt } from '../../math/vector.ts';
import { across, imageOf, type Mirror, rolled } from '../../model/path/mirror.ts';
import type { Point } from '../../model/path/point.ts';
import type { Component } from '../../model/path/steering-vector.ts';
import { energyOf, steeringVector } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import { type Moments, stillMoments } from '../fit/jacobian.ts';
import type { Domain } from '../space/domain.ts';
import { place, placeDelay, seenGap } from '../space/domain.ts';
import { type Setup, stillOf } from '../space/setup.ts';
import { LINK } from '../tuning.ts';
import { bySites, curvatureMatcher, rollMatcher, type Way } from './site-matchers.ts';

export interface Kinds {
  /** The energy that the path matches as it is. */
  readonly own: number;
  readonly scattered: Component;
  /** Undefined for a plane wave, which is of both kinds. */
  readonly specular?: Component;
}

/**
 * The best path of each kind near this one, each with the gain that it would have. `moments` are those of the residual
 * once `gain` times the path is subtracted. Undefined unless both ends are arrays.
 */
export function kindsOf(setup: Setup, path: Component & { readonly moments: Moments }): Kinds | undefined {
  const { still } = path.vector;
  if (!still) return stillKindsOf(setup, path);
  const kinds = stillKindsOf(stillOf(setup), { vector: still, gain: path.gain, moments: stillMoments(path) });
  const moving = ({ vector, gain }: Component): Component => ({
    vector: steeringVector(setup.sounder, vector.point),
    gain,
  });
  return kinds && { ...kinds, scattered: moving(kinds.scattered), specular: kinds.specular && moving(kinds.specular) };
}

function stillKindsOf(setup: Setup, path: Component & { readonly moments: Moments }): Kinds | undefined {
  const { sounder, domain } = setup;
  const { point, link } = path.vector;
  if (!link || !sounder.link || !domain.departure) return undefined;
  const [first, second] = sounder.link.ends;
  const [values, leaving] = [rowValues(path), link.ends[1].point];
  const matched = (other: Point): Component => {
    const vector = steeringVector(sounder, other);
    const [re, im] = innerProduct(vector.weights, values);
    return { vector, gain: { re, im } };
  };
  const wavenumber = (2 * Math.PI * sounder.band.carrierHz) / sounder.waveSpeed;

  // Searches take what a small change does to the phases at each pair of sites. Only where they end is exact.
  const productsWith = ({ vector }: Component): Float64Array => bySites([first, second], values, vector.weights);

  const [re, im] = innerProduct(path.vector.weights, values);
  const itself = { vector: path.vector, gain: { re, im } };
  const [least, most] = domain.departure.curvature;
  const bent = (curvature: number): Component =>
    matched({ ...point, mirror: undefined, departure: { ...leaving, curvature: clamp(curvature, least, most) } });
  const unmirrored = (): Component => {
    const heard = curvatureMatcher(second, leaving, productsWith(bent(leaving.curvature)));
    const within = (curvature: number): number => heard(clamp(curvature, least, most));
    return bent(bestNear(within, leaving.curvature, 1 / (wavenumber * second.radiusM ** 2)));
  };
  const scattered = point.mirror ? unmirrored() : itself;

  const anchors = point.mirror ? [ORIGIN, ORIGIN] : [0, 1].map((end) => litCentre(sounder, path, values, end));
  // The distance is the first end's. A much wider second end may know it better, unless it has few ports.
  const measuring = !point.mirror && second.radiusM > 2 * first.radiusM ? [0, 1] : [0];
  const ways = measuring
    .map((end) => wayBetween([point, leaving], anchors, end))
    .filter(({ curvature }) => curvature > 0);
  const specular = cartesian(ways, [1, -1] as const).map(([way, parity]) => {
    const steps = Math.ceil(
      Math.max(LINK.rolls, Math.PI * wavenumber * first.radiusM * second.radiusM * way.curvature),
    );
    const start = { arriving: across(way.e, [0, 0, 1]), leaving: across(way.leavingE, [0, 0, 1]), parity };
    const turned = (mirror: Mirror): Component => matched(specularPoint(setup, [point, leaving], way, mirror));
    const matcherAt = (mirror: Mirror): ((angle: number) => number) =>
      rollMatcher([first, second], way, mirror, productsWith(turned(mirror)));
    const angles = range(steps).map((i) => (2 * Math.PI * i) / steps);
    const rough = rolled(way.e, way.leavingE, start, greatest(angles, matcherAt(start)) ?? 0);
    return turned(rolled(way.e, way.leavingE, rough, bestNear(matcherAt(rough), 0, Math.PI / steps)));
  });
  return { own: energyOf(itself), scattered, specular: greatest(specular, energyOf) };
}

const bestNear = (powerAt: (x: number) => number, start: number, step: number): number =>
  peakOf(
    (x) => ({ x, power: powerAt(x) }),
    ({ power }) => power,
    start,
    step,
  ).x;

const ORIGIN: Vector3 = [0, 0, 0];

/** [row][re, im]: what each row holds at the path's delay there, the path included. */
function rowValues({ vector: { weights }, gain, moments }: Component & { readonly moments: Moments }): Float64Array {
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
  { vector }: Component,
  values: Float64Array,
  end: number,
): Vector3 {
  const { weights } = vector;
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
