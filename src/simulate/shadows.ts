// Paths that only a part of the array sees: spatial non-stationarity.
import { InputError } from '../errors.ts';
import { direction } from '../math/angles.ts';
import { extent } from '../math/numbers.ts';
import { dot, type Vector3 } from '../math/vector.ts';
import { centred } from '../model/array/geometry.ts';
import type { Departure, Path } from '../model/path/path.ts';
import { checkSampling, type Sampling } from '../model/sounding.ts';
import { isTxArray } from './scene.ts';
import { randomStream } from './streams.ts';

/** Of the array's half-width: the width of an edge's tanh, and how far from the centroid the edge may lie. */
const [EDGE_WIDTH, EDGE_REACH] = [0.12, 0.5];

/**
 * The paths, with a `share` of them hidden from one side of the array behind a soft edge. Those are spread evenly over
 * the list from the first on, so 0.5 takes every other path. At the transmitter, only a path with a departure is hidden.
 */
export function shadowed(
  paths: readonly Path[],
  sampling: Sampling,
  share: number,
  seed = 1,
  end: 'receiver' | 'transmitter' = 'receiver',
): Path[] {
  checkSampling(sampling);
  if (!(share >= 0 && share <= 1)) throw new InputError(`The share of shadowed paths is from 0 to 1, not ${share}.`);
  const isSending = end === 'transmitter';
  if (isSending && share > 0 && !isTxArray(sampling)) {
    throw new InputError('A shadow at the transmitter needs a transmitting array.');
  }
  const r = centred(isSending ? (sampling.txPositionsM ?? new Float64Array(3)) : sampling.positionsM);
  const random = randomStream(seed, isSending ? 'txShadow' : 'shadow');
  return paths.map((path, i) => {
    const [side, edge] = [random() < 0.5 ? -1 : 1, EDGE_REACH * (2 * random() - 1)];
    const view = isSending ? path.departure : path;
    if (!view || Math.ceil((i + 1) * share) === Math.ceil(i * share)) return path;
    const seen = acrossEdge(view, r)?.map((x) => 1 + Math.tanh((side * x - edge) / EDGE_WIDTH));
    if (!seen) return path;
    const best = extent(seen)[1];
    const visibility = seen.map((x) => x / best);
    return isSending ? { ...path, departure: { ...view, visibility } } : { ...path, visibility };
  });
}

/**
 * Each element's place across the path, from -1 to 1. The edge is upright, or level if the array has no width from
 * there. A line that points at the source has neither, and no edge can part it.
 */
function acrossEdge({ azimuthDeg, elevationDeg }: Departure, r: Float64Array): number[] | undefined {
  const sideways = direction({ azimuthDeg: azimuthDeg + 90, elevationDeg: 0 });
  const upwards = direction({ azimuthDeg, elevationDeg: elevationDeg + 90 });
  const elements = Array.from({ length: r.length / 3 }, (_, m): Vector3 => [r[3 * m], r[3 * m + 1], r[3 * m + 2]]);
  const roundingM = 1e-9 * extent(r.map(Math.abs))[1];
  for (const axis of [sideways, upwards]) {
    const placesM = elements.map((element) => dot(element, axis));
    const halfWidthM = extent(placesM.map(Math.abs))[1];
    if (halfWidthM > roundingM) return placesM.map((x) => x / halfWidthM);
  }
  return undefined;
}
