// Diffracted waves from geometry and from Fresnel's integral, sharing no code with the product.
import { cis, LIGHT, mul, range, scale, sum, towards } from './oracle.js';

const minus = (a, b) => a.map((x, i) => x - b[i]);
const dot = (a, b) => a.reduce((total, x, i) => total + x * b[i], 0);
const along = (a, b, t) => a.map((x, i) => x + t * b[i]);
const norm = (a) => Math.hypot(...a);

function centred(positionsM) {
  const points = range(positionsM.length / 3).map((m) => [...positionsM.subarray(3 * m, 3 * m + 3)]);
  const middle = range(3).map((i) => points.reduce((total, point) => total + point[i], 0) / points.length);
  return points.map((point) => minus(point, middle));
}

/** A unit vector across a path's direction, at that angle from the horizontal. */
export function acrossPath({ azimuthDeg, elevationDeg }, angleDeg) {
  const [level, up] = [towards(azimuthDeg + 90, 0), towards(azimuthDeg, elevationDeg + 90)];
  const [cos, sin] = cis(angleDeg / 360);
  return level.map((x, i) => cos * x + sin * up[i]);
}

/** The two legs of the shortest way from a source over a line to a point (Fermat's principle). */
function legsOver(source, onLine, axis, point) {
  const legsAt = (t) => [source, point].map((end) => norm(minus(along(onLine, axis, t), end)));
  let [low, high] = [-10, 10];
  for (let i = 0; i < 100; i++) {
    const [a, b] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    if (legsAt(a)[0] + legsAt(a)[1] < legsAt(b)[0] + legsAt(b)[1]) high = b;
    else low = a;
  }
  return legsAt(low);
}

/** The samples of one wave, whose extra length and factor at an element `wayTo` gives. */
function samplesOf({ positionsM, frequenciesHz: f }, { delayNs, gain }, wayTo) {
  const fc = (f[0] + f.at(-1)) / 2;
  return Float64Array.from(
    centred(positionsM).flatMap((r) => {
      const { extraM, factorAt } = wayTo(r);
      return [...f].flatMap((at) =>
        scale(mul(mul([gain.re, gain.im], factorAt(at)), cis(-at * (delayNs / 1e9 + extraM / LIGHT))), fc / at),
      );
    }),
  );
}

/** The wave of an edge at the path's distance, lit from `behindM` further back, with Keller's spreading. */
export function edgeChannel(sampling, path, behindM, axis) {
  const e = towards(path.azimuthDeg, path.elevationDeg);
  const [onLine, source] = [path.distanceM, path.distanceM + behindM].map((d) => along([0, 0, 0], e, d));
  const spreading = ([first, second]) => 1 / Math.sqrt(first * second * (first + second));
  return samplesOf(sampling, path, (r) => {
    const legs = legsOver(source, onLine, axis, r);
    const size = spreading(legs) / spreading([behindM, path.distanceM]);
    return { extraM: legs[0] + legs[1] - behindM - path.distanceM, factorAt: () => [size, 0] };
  });
}

const STEP = 1 / 2000;
const integrals = [[0, 0]];

/** 1 / 2 + (1 + j) / 2 times the integral of exp(-j pi t^2 / 2) from 0 to v, by the midpoint rule. */
export function fresnelField(v) {
  const n = Math.floor(Math.abs(v) / STEP);
  const piece = (from, width) => scale(cis(-((from + width / 2) ** 2) / 4), width);
  while (integrals.length <= n) integrals.push(sum([integrals.at(-1), piece((integrals.length - 1) * STEP, STEP)]));
  const integral = sum([integrals[n], piece(n * STEP, Math.abs(v) - n * STEP)]);
  return sum([[0.5, 0], mul([0.5, 0.5], scale(integral, Math.sign(v)))]);
}

/** A path that passes a screen at that distance, whose edge lies `offsetM` along `lit` from the centroid's ray. */
export function knifeEdgeChannel(sampling, path, { distanceM, offsetM, angleDeg }) {
  const e = towards(path.azimuthDeg, path.elevationDeg);
  const [lit, axis] = [angleDeg, angleDeg + 90].map((angle) => acrossPath(path, angle));
  const [source, onLine] = [along([0, 0, 0], e, path.distanceM), along(along([0, 0, 0], e, distanceM), lit, offsetM)];
  return samplesOf(sampling, path, (r) => {
    const directM = norm(minus(source, r));
    const [first, second] = legsOver(source, onLine, axis, r);
    const atScreen = (dot(r, lit) * (path.distanceM - distanceM)) / (path.distanceM - dot(r, e));
    const size = Math.sign(atScreen - offsetM) * 2 * Math.sqrt(Math.max(0, first + second - directM) / LIGHT);
    return {
      extraM: directM - path.distanceM,
      factorAt: (f) => scale(fresnelField(size * Math.sqrt(f)), path.distanceM / directM),
    };
  });
}
