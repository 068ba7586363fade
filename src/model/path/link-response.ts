// A path's response at every pair of ports: the product of its responses at the two ends, times F_m^T P F_n. A specular
// path has a further term, which depends on both ports at once. Row m N + n is port m of the first end and n of the second.
import { direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { lazyInstance } from '../../math/heap.ts';
import { isAlike, memoOfPairs } from '../../math/memo.ts';
import { COORDINATE_AXES, type Vector3 } from '../../math/vector.ts';
import { type Manifold, portFields } from '../antenna/port-field.ts';
import { type Weighing, weighIn } from '../antenna/weights.ts';
import { sitesOf } from '../array/sites.ts';
import type { Band } from '../band/band.ts';
import type { Link, Sounder } from '../sounder.ts';
import code from './link-response.wasm';
import { imageOf, type Mirror } from './mirror.ts';
import type { Point } from './point.ts';
import type { Term } from './term.ts';
import { wavefront } from './wavefront.ts';

/** The response at one end, without its antennas. */
interface EndResponse {
  readonly point: Point;
  readonly delaysS: Float64Array;
  readonly weights: Float64Array;
}

export interface LinkResponse extends Term {
  /** [row][re, im]: the amplitudes. If antennas change over the band: their rms, with the phase at its middle. */
  readonly weights: Float64Array;
  /** The norm that it had before it was scaled. */
  readonly norm: number;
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

// biome-ignore format: link-response.as.ts has these in full
const kernels = lazyInstance<Weighing & {
  pairUp(firsts: number, seconds: number, knots: number, aDelays: number, bDelays: number, a: number, matrix: number, b: number, delays: number, amplitudes: number): void;
  couple(firsts: number, seconds: number, ports: number, images: number, ex: number, ey: number, ez: number, curvature: number, waveSpeed: number, carrierHz: number, couplings: number): void;
  correct(firsts: number, seconds: number, knots: number, firstSites: number, secondSites: number, sites: number, couplings: number, delays: number, amplitudes: number): void;
  scale(values: number, count: number, factor: number): void;
}>(code);

/** Scaled to unit norm in that band. Its lists of rows lie in the kernels' memory, and hold only until the next call. */
export function linkResponse(link: Link, ends: readonly EndResponse[], band: Band): LinkResponse {
  const { call, blocks } = kernels();
  const [first, second] = ends;
  const { polarisation = PLAIN_MATRIX, mirror } = first.point;
  const sizes = [first.delaysS.length, second.delaysS.length, link.knots.frequenciesHz.length] as const;
  const [rows, knots] = [sizes[0] * sizes[1], sizes[2]];
  const [a, b] = ends.map((end, i) =>
    knownFields(link.manifolds[i], end.weights, () => weightedFields(link.ends[i], link.manifolds[i], end)),
  );
  const [delays, amplitudes] = [blocks.room('delays', 8 * rows), blocks.room('amplitudes', 16 * rows * knots)];
  call.pairUp(
    ...sizes,
    blocks.copy('first delays', first.delaysS),
    blocks.copy('second delays', second.delaysS),
    blocks.copy('first fields', a),
    blocks.copy('matrix', polarisation),
    blocks.copy('second fields', b),
    delays,
    amplitudes,
  );
  if (mirror) {
    const [r, t] = link.ends.map(({ positionsM }) => sitesOf(positionsM));
    const lists = [r, t].map(({ ofPort }, end) => blocks.table(`sites ${end}`, ofPort, () => ofPort));
    const couplings = couplingsOf(link, ends, mirror, band);
    call.correct(...sizes, lists[0], lists[1], t.positionsM.length / 3, couplings, delays, amplitudes);
  }
  const middle = knots >> 1;
  const shape = new Float64Array(2 * knots).fill(1, 2 * middle, 2 * middle + 1);
  const { weights, energy } = weighIn(kernels(), link.knots, rows, amplitudes, shape);
  const length = Math.sqrt(energy) || 1; // no port sees a source behind every antenna
  call.scale(weights, rows, 1 / length);
  call.scale(amplitudes, rows * knots, 1 / (length * band.norm));
  const onMiddle = (all: Float64Array): Float64Array =>
    knots > 1
      ? new Float64Array(all.length / knots).map((_, i) => all[4 * ((i >> 2) * knots + middle) + (i & 3)])
      : all;
  return {
    delaysS: blocks.heap.viewF64(delays, rows),
    amplitudes: blocks.heap.viewF64(amplitudes, 2 * rows * knots),
    weights: blocks.heap.viewF64(weights, 2 * rows),
    norm: length * band.norm,
    fields: [a, b].map(onMiddle),
  };
}

/** What the couplings in the kernels' memory were made for. A step of the matrix leaves them as they are. */
let coupled: object = {};

/** The address of a specular path's couplings. */
function couplingsOf({ ends }: Link, [first, second]: readonly EndResponse[], mirror: Mirror, band: Band): number {
  const { call, blocks } = kernels();
  const [r, t] = ends.map(({ positionsM }) => sitesOf(positionsM).positionsM);
  const couplings = blocks.room('couplings', 24 * ((r.length / 3) * (t.length / 3) + 1));
  const wanted = { ...mirror, weights: [first.weights, second.weights] };
  if (isAlike(coupled, wanted)) return couplings;
  const { e, curvature } = first.point;
  const image = COORDINATE_AXES.map(imageOf(e, second.point.e, mirror));
  const ports = blocks.copy('ports', withFront(r, COORDINATE_AXES, first.point));
  const images = blocks.copy('images', withFront(t, image, second.point));
  call.couple(r.length / 3, t.length / 3, ports, images, ...e, curvature, ends[0].waveSpeed, band.carrierHz, couplings);
  coupled = wanted;
  return couplings;
}

/** [site][x, y, z, extra length, spread], where the three axes are turned into those given. */
function withFront(r: Float64Array, axes: readonly Vector3[], { e, curvature }: Point): Float64Array {
  const { extraM, spread } = wavefront(r, e, curvature);
  const ports = new Float64Array(5 * spread.length);
  for (let axis = 0; axis < 3; axis++) {
    const [x, y, z] = axes.map((turned) => turned[axis]);
    for (let m = 0; m < spread.length; m++) ports[5 * m + axis] = x * r[3 * m] + y * r[3 * m + 1] + z * r[3 * m + 2];
  }
  for (let m = 0; m < spread.length; m++) {
    ports[5 * m + 3] = extraM[m];
    ports[5 * m + 4] = spread[m];
  }
  return ports;
}

const knownFields = memoOfPairs<object, Float64Array>();

/** [port][knot][theta, phi][re, im]. */
function weightedFields({ positionsM }: Sounder, manifold: Manifold, { point, weights }: EndResponse): Float64Array {
  const fields = portFields(manifold, positionsM, point);
  for (let m = 0, at = 0; m < weights.length; m += 2) {
    for (const end = at + 4 * manifold.knots; at < end; at += 2) {
      const re = fields[at];
      fields[at] = re * weights[m] - fields[at + 1] * weights[m + 1];
      fields[at + 1] = re * weights[m + 1] + fields[at + 1] * weights[m];
    }
  }
  return fields;
}
