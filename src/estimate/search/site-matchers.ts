// How well a link's path would match with another roll or another curvature, from its match at each pair of sites. Such a
// change only turns the phases there, so no response is made.
import { turnedPower } from '../../math/phasor.ts';
import { cross, scaled, type Vector3 } from '../../math/vector.ts';
import { placesAlong, sitesOf } from '../../model/array/sites.ts';
import type { Mirror } from '../../model/path/mirror.ts';
import type { Point } from '../../model/path/point.ts';
import { wavefront } from '../../model/path/wavefront.ts';
import type { Sounder } from '../../model/sounder.ts';

/** A path as it runs between one place of each end. */
export interface Way {
  readonly anchors: readonly Vector3[];
  readonly e: Vector3;
  readonly leavingE: Vector3;
  readonly curvature: number;
  /** How much longer it is than the way between the centroids. */
  readonly extraM: number;
}

/** [site of the first end][site of the second][re, im]: the sum of conj(weight) value over their rows. */
export function bySites(ends: readonly Sounder[], values: Float64Array, weights: Float64Array): Float64Array {
  const [first, second] = ends.map(({ positionsM }) => sitesOf(positionsM));
  const [firsts, seconds, others] = [first.ofPort, second.ofPort, second.positionsM.length / 3];
  const sums = new Float64Array((2 * others * first.positionsM.length) / 3);
  for (let m = 0, i = 0; m < firsts.length; m++) {
    for (let n = 0; n < seconds.length; n++, i += 2) {
      const at = 2 * (others * firsts[m] + seconds[n]);
      sums[at] += weights[i] * values[i] + weights[i + 1] * values[i + 1];
      sums[at + 1] += weights[i] * values[i + 1] - weights[i + 1] * values[i];
    }
  }
  return sums;
}

/** Gives the power that a curvature at the second end matches, where `products` are those of `bySites` for `leaving`. */
export function curvatureMatcher(
  second: Sounder,
  leaving: Point,
  products: Float64Array,
): (curvature: number) => number {
  const { positionsM } = sitesOf(second.positionsM);
  const { extraM } = wavefront(positionsM, leaving.e, leaving.curvature);
  const sums = new Float64Array(2 * extraM.length);
  for (let i = 0; i < products.length; i++) sums[i % sums.length] += products[i];
  const turnsPerM = second.band.carrierHz / second.waveSpeed;
  return (curvature) =>
    turnedPower(
      sums,
      wavefront(positionsM, leaving.e, curvature).extraM.map((lengthM, n) => turnsPerM * (lengthM - extraM[n])),
    );
}

/**
 * Gives the power that a roll from `mirror` matches, where `products` are those of `bySites` with no roll. To second order
 * the coupling shortens a row's way by the curvature times r . U t, with r and t taken from the anchors.
 */
export function rollMatcher(
  ends: readonly Sounder[],
  way: Way,
  mirror: Mirror,
  products: Float64Array,
): (angle: number) => number {
  const axes = [
    [mirror.arriving, cross(way.e, mirror.arriving)],
    [mirror.leaving, scaled(cross(way.leavingE, mirror.leaving), -mirror.parity)],
  ];
  const [[ra, rb], [ta, tb]] = ends.map(({ positionsM }, end) =>
    axes[end].map((axis) => placesAlong(sitesOf(positionsM).positionsM, axis, way.anchors[end])),
  );
  const turnsPerM2 = (-way.curvature * ends[0].band.carrierHz) / ends[0].waveSpeed;
  const turns = new Float64Array(products.length / 2);
  return (angle) => {
    const [cos, sin] = [turnsPerM2 * (Math.cos(angle) - 1), turnsPerM2 * Math.sin(angle)];
    for (let m = 0, i = 0; m < ra.length; m++) {
      const a = cos * ra[m] + sin * rb[m];
      const b = cos * rb[m] - sin * ra[m];
      for (let n = 0; n < ta.length; n++) turns[i++] = ta[n] * a + tb[n] * b;
    }
    return turnedPower(products, turns);
  };
}
