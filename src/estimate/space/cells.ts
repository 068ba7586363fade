// Directions and distances that cover a domain, at the spacing that a metric asks for.

import type { Cells } from '../../compute/backend.ts';
import { InputError } from '../../errors.ts';
import type { Vector3 } from '../../math/vector.ts';
import { dot, unit } from '../../math/vector.ts';
import type { Point } from '../../model/path/point.ts';
import type { Sounder } from '../../model/sounder.ts';
import { PATTERN_SPACING, SCAN_LOSS } from '../tuning.ts';
import { coverageOf } from './coverage.ts';
import { type Domain, eachDirection, place, placeDelay } from './domain.ts';
import { halvingOrder } from './groups.ts';
import type { Metric } from './metric.ts';

/** The spacing at which a path midway between two points loses the share `loss`. */
export const spacingFor = (loss: number, rate: number): number => 2 * Math.sqrt(loss / rate);

/** The widest spacing of directions that the antennas allow, in radians. */
export function patternSpacing({ antenna }: Sounder): number {
  return antenna ? PATTERN_SPACING : Number.POSITIVE_INFINITY;
}

function directionSpacings(sounder: Sounder, domain: Domain, metric: Metric, loss: number): number[] {
  return domain.axes.map((axis, i) =>
    i < domain.rank
      ? Math.min(spacingFor(loss, metric.turning(axis)), patternSpacing(sounder), 4)
      : Number.POSITIVE_INFINITY,
  );
}

/** How many spacings the distances span towards `e`. Close sources bend the wave more than to second order. */
export function curvatureSpacings(
  sounder: Sounder,
  { gridCurvature: curvature }: Domain,
  metric: Metric,
  loss: number,
  e: Vector3,
): number {
  const closeness = 1 + Math.min(1, curvature[1] * sounder.radiusM) / 2;
  return (closeness * (curvature[1] - curvature[0])) / spacingFor(loss, metric.bending(e));
}

/**
 * Whether a scan's phases are nearly the same for every distance. Its beams then tell more of that, by their parallax,
 * which only the fit reads. So a search leaves the path at the far end.
 */
export function isBlindInDistance(
  { sounder, domain, metric }: { readonly sounder: Sounder; readonly domain: Domain; readonly metric: Metric },
  e: Vector3,
): boolean {
  return Boolean(coverageOf(sounder)?.steers) && curvatureSpacings(sounder, domain, metric, SCAN_LOSS, e) < 1 / 2;
}

/** Tells about how many cells cover the domain at that loss, without listing them. */
export type CellCounter = (metric: Metric, loss: number) => number;

export function cellCounter(sounder: Sounder, domain: Domain): CellCounter {
  const samples: Vector3[] = [];
  const spanDeg = Math.max(...[domain.azimuthDeg, domain.elevationDeg].map(([from, to]) => to - from));
  eachDirection(domain, Math.max(1e-9, spanDeg / 500), (e) => samples.push(e));
  const extents = domain.axes.map((axis) => {
    const cosines = samples.map((e) => dot(e, axis));
    return Math.max(...cosines) - Math.min(...cosines);
  });
  return (metric, loss) => {
    const [a, b, c] = directionSpacings(sounder, domain, metric, loss).map((spacing, i) => extents[i] / spacing);
    const directions = 1 + a + b + c + (Math.PI / 4) * (a * b + 2 * c * (a + b));
    const distances = samples.reduce((sum, e) => sum + curvatureSpacings(sounder, domain, metric, loss, e), 0);
    return directions * Math.max(1, 0.5 + distances / samples.length);
  };
}

/** Throws unless a search of that many entries can be held. */
export function checkSearchSize(entries: number, most: number): void {
  if (entries <= most) return;
  throw new InputError(
    `The array is so many wavelengths wide, for its number of elements, that the search needs ${entries.toPrecision(2)} entries; the limit is ${most.toPrecision(2)}. Check the units of the positions and the wave speed, or narrow \`azimuthDeg\`, \`elevationDeg\` or \`distanceM\`.`,
  );
}

/** One direction for each box of a lattice in direction cosines, each with its distances. Neighbours are adjacent. */
export function listCells(sounder: Sounder, domain: Domain, metric: Metric, loss: number): Cells {
  const spacings = directionSpacings(sounder, domain, metric, loss);
  const boxes = new Map<number, { e: Vector3; off: number }>();
  eachDirection(domain, Math.min(0.1, ...spacings) / 2, (e) => {
    let [key, off] = [0, 0];
    for (let i = 0; i < domain.rank; i++) {
      const at = dot(e, domain.axes[i]) / spacings[i];
      key = key * (2 * Math.ceil(1 / spacings[i]) + 1) + Math.round(at);
      off += (at - Math.round(at)) ** 2;
    }
    if (off < (boxes.get(key)?.off ?? 1)) boxes.set(key, { e, off });
  });
  const directions = [...boxes.values()].map(({ e }) => place(domain, e));
  const [least, most] = domain.gridCurvature;
  const cells: number[] = [];
  for (const i of halvingOrder(directions.flat(), 3, 8)) {
    const count = Math.max(1, Math.ceil(curvatureSpacings(sounder, domain, metric, loss, directions[i])));
    const first = isBlindInDistance({ sounder, domain, metric }, directions[i]) ? 0 : 0.5;
    for (let n = 0; n < count; n++) cells.push(...directions[i], least + ((most - least) * (n + first)) / count);
  }
  return Float32Array.from(cells);
}

/** A cell as a point of the domain, which its rounding to float32 may have left. */
export function pointAt(domain: Domain, cells: Cells, cell: number, delayS: number): Point {
  const [x, y, z, rounded] = cells.subarray(4 * cell, 4 * cell + 4);
  const curvature = rounded === Math.fround(domain.gridCurvature[1]) ? domain.gridCurvature[1] : rounded;
  return {
    e: place(domain, unit([x, y, z])),
    curvature: Math.min(domain.curvature[1], Math.max(domain.curvature[0], curvature)),
    delayS: placeDelay(domain, delayS),
  };
}
