// A path's response at every pair of ports: the product of its responses at the two ends, times F_m^T P F_n. A specular
// path has a further term, which depends on both ports at once. Row m N + n is port m of the first end and n of the second.
import { direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { phasor } from '../../math/phasor.ts';
import { COORDINATE_AXES, type Vector3 } from '../../math/vector.ts';
import { weightsOf } from '../antenna/knots.ts';
import { type Manifold, portFields } from '../antenna/port-field.ts';
import type { Link, Sounder } from '../sounder.ts';
import { imageOf } from './mirror.ts';
import type { Point } from './point.ts';
import type { Term } from './term.ts';
import { type Wavefront, wavefront } from './wavefront.ts';

/** The response at one end, without its antennas. */
interface EndResponse {
  readonly point: Point;
  readonly front: Wavefront;
  readonly delaysS: Float64Array;
  readonly weights: Float64Array;
}

export interface LinkResponse extends Term {
  /** [row][re, im]: the amplitudes. If antennas change over the band: their rms, with the phase at its middle. */
  readonly weights: Float64Array;
  /** For each end, [port][theta, phi][re, im]: its weights times its fields, on the middle knot. */
  readonly fields: readonly Float64Array[];
}

/** A path without a matrix goes from theta to theta. */
export const PLAIN_MATRIX: Float64Array = Float64Array.of(1, 0, 0, 0, 0, 0, 0, 0);

/** The point that the second end sees. Where that end is at one place, its antennas are read at their boresight. */
export function departureOf({ ports }: Link, { departure, mirror, curvature }: Point): Point {
  if (departure) return mirror ? { ...departure, curvature } : departure;
  const [azimuthDeg, elevationDeg] = [ports[1][0].facing, ports[1][0].tilt].map((angle) => angle / RADIANS_PER_DEGREE);
  return { e: direction({ azimuthDeg, elevationDeg }), curvature: 0, delayS: 0 };
}

export function linkResponse(link: Link, ends: readonly EndResponse[], carrierHz: number): LinkResponse {
  const [first, second] = ends;
  const { polarisation = PLAIN_MATRIX, mirror } = first.point;
  const knots = link.knots.frequenciesHz.length;
  const delaysS = new Float64Array(first.delaysS.length * second.delaysS.length);
  for (let m = 0, row = 0; m < first.delaysS.length; m++) {
    for (let n = 0; n < second.delaysS.length; n++) delaysS[row++] = first.delaysS[m] + second.delaysS[n];
  }
  const amplitudes = new Float64Array(2 * delaysS.length * knots);
  const [a, b] = ends.map((end, i) => weightedFields(link.ends[i], link.manifolds[i], end));
  fillProducts(a, polarisation, b, knots, amplitudes);
  if (mirror)
    applyImageGeometry(link, ends, imageOf(first.point.e, second.point.e, mirror), carrierHz, { delaysS, amplitudes });
  const middle = knots >> 1;
  const weights = weightsOf(link.knots, amplitudes, new Float64Array(2 * knots).fill(1, 2 * middle, 2 * middle + 1));
  const onMiddle = (all: Float64Array): Float64Array =>
    knots > 1
      ? new Float64Array(all.length / knots).map((_, i) => all[4 * ((i >> 2) * knots + middle) + (i & 3)])
      : all;
  return { delaysS, amplitudes, weights, fields: [a, b].map(onMiddle) };
}

/** The fields that were read last. Most steps of a link's parameters leave an end's source where it is. */
const latest = new WeakMap<Manifold, { positionsM: Float64Array; source: string; fields: Float64Array }>();

/** [port][knot][theta, phi][re, im]. */
function weightedFields({ positionsM }: Sounder, manifold: Manifold, { point, weights }: EndResponse): Float64Array {
  const [known, source] = [latest.get(manifold), [point.e, point.curvature].join()];
  const isKnown = known?.source === source && known.positionsM === positionsM;
  const fields = isKnown ? known.fields : portFields(manifold, positionsM, point);
  latest.set(manifold, { positionsM, source, fields });
  const out = new Float64Array(fields.length);
  for (let m = 0, at = 0; m < weights.length; m += 2) {
    for (const end = at + 4 * manifold.knots; at < end; at += 2) {
      out[at] = fields[at] * weights[m] - fields[at + 1] * weights[m + 1];
      out[at + 1] = fields[at] * weights[m + 1] + fields[at + 1] * weights[m];
    }
  }
  return out;
}

/** Writes a_m^T P b_n for every pair, on each knot. */
function fillProducts(a: Float64Array, p: Float64Array, b: Float64Array, knots: number, out: Float64Array): void {
  for (let i = 0; i < a.length; i += 4) {
    const thetaRe = a[i] * p[0] - a[i + 1] * p[1] + a[i + 2] * p[4] - a[i + 3] * p[5];
    const thetaIm = a[i] * p[1] + a[i + 1] * p[0] + a[i + 2] * p[5] + a[i + 3] * p[4];
    const phiRe = a[i] * p[2] - a[i + 1] * p[3] + a[i + 2] * p[6] - a[i + 3] * p[7];
    const phiIm = a[i] * p[3] + a[i + 1] * p[2] + a[i + 2] * p[7] + a[i + 3] * p[6];
    const knot = (i >> 2) % knots;
    const first = (((i >> 2) - knot) / knots) * (b.length >> 1) + 2 * knot;
    for (let j = 4 * knot, at = first; j < b.length; j += 4 * knots, at += 2 * knots) {
      out[at] = thetaRe * b[j] - thetaIm * b[j + 1] + phiRe * b[j + 2] - phiIm * b[j + 3];
      out[at + 1] = thetaRe * b[j + 1] + thetaIm * b[j] + phiRe * b[j + 3] + phiIm * b[j + 2];
    }
  }
}

const turn = new Float64Array(2);

/** Corrects each row's delay and amplitude to the exact distance from its first port to the image of its second. */
function applyImageGeometry(
  { ends: [{ positionsM: r, waveSpeed }, { positionsM: t }] }: Link,
  [{ point, front: first }, { front: second }]: readonly EndResponse[],
  image: (t: Vector3) => Vector3,
  carrierHz: number,
  { delaysS, amplitudes }: Term,
): void {
  const [x, y, z] = COORDINATE_AXES.map(image);
  const images = t.map((_, i) => {
    const [axis, at] = [i % 3, i - (i % 3)];
    return x[axis] * t[at] + y[axis] * t[at + 1] + z[axis] * t[at + 2];
  });
  const width = amplitudes.length / delaysS.length;
  const offsets = new Float64Array(images.length);
  const exact = wavefront(offsets, point.e, point.curvature);
  for (let m = 0, row = 0; m < first.spread.length; m++) {
    for (let axis = 0; axis < 3; axis++) {
      for (let i = axis; i < images.length; i += 3) offsets[i] = r[3 * m + axis] - images[i];
    }
    wavefront(offsets, point.e, point.curvature, exact);
    for (let n = 0; n < second.spread.length; n++, row++) {
      const lateS = (exact.extraM[n] - first.extraM[m] - second.extraM[n]) / waveSpeed;
      const size = exact.spread[n] / (first.spread[m] * second.spread[n]);
      phasor(-carrierHz * lateS, turn);
      delaysS[row] += lateS;
      for (let at = width * row; at < width * (row + 1); at += 2) {
        const re = amplitudes[at];
        amplitudes[at] = size * (re * turn[0] - amplitudes[at + 1] * turn[1]);
        amplitudes[at + 1] = size * (re * turn[1] + amplitudes[at + 1] * turn[0]);
      }
    }
  }
}
