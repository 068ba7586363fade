// Grating lobes: directions far from a path that match it nearly as well, where elements lie on a sparse lattice.
import { squared } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { principalAxes } from '../../math/principal-axes.ts';
import { along, cross, distance, dot, scaled, unit, type Vector3, vectorAt } from '../../math/vector.ts';
import type { LagTable } from '../../model/band/lag-table.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import { LOBES } from '../tuning.ts';
import { type Domain, place } from './domain.ts';
import { shapeOfPositions } from './shape.ts';

export interface Lobe {
  /** The change of direction cosines that leads to it. */
  readonly offset: Vector3;
  /** The share of a path's power that appears there, over the whole band. */
  readonly likeness: number;
  /** The axes along which the positions have no extent, so that any change along them will do. */
  readonly freeAxes: readonly Vector3[];
}

/** Elements that stray from a line or a plane by less than so many radians rms still have its lobes. */
const ROUGH_PHASE = 0.3;

/** The strongest grating lobes, found on the lattice that the middle element's neighbours span. */
export function gratingLobes(sounder: Sounder, table: LagTable): Lobe[] {
  const wavelength = sounder.waveSpeed / sounder.band.carrierHz;
  const { rank, axes } = shapeOfPositions(sounder, ROUGH_PHASE);
  const steps = stepsFromMiddle(sounder, wavelength);
  const [a, b, c] = [...latticeVectors(steps, rank), ...axes.slice(rank)];
  const volume = dot(a, cross(b, c));
  if (!volume) return [];
  let offsets: Vector3[] = [[0, 0, 0]];
  [cross(b, c), cross(c, a), cross(a, b)].slice(0, rank).forEach((normal, i) => {
    const dual = fitted(scaled(normal, 1 / volume), steps);
    const most = Math.min(LOBES.order, Math.floor((2.05 * Math.hypot(...[a, b, c][i])) / wavelength));
    const orders = Array.from({ length: 2 * most + 1 }, (_, n) => n - most);
    offsets = offsets.flatMap((offset) => orders.map((n) => along(offset, dual, n * wavelength)));
  });
  const bare = { ...sounder, antenna: undefined };
  const planeWave = (e: Vector3): SteeringVector => steeringVector(bare, { e, curvature: 0, delayS: 0 });
  const broadside = planeWave([0, 0, 0]);
  return offsets
    .filter((offset) => dot(offset, offset) > 0 && dot(offset, offset) < 2.05 ** 2)
    .sort((p, q) => dot(p, p) - dot(q, q))
    .slice(0, 8 * LOBES.most)
    .map((offset) => ({
      offset,
      likeness: squared(overlap(table, broadside, planeWave(offset))),
      freeAxes: axes.slice(rank),
    }))
    .filter(({ likeness }) => likeness > LOBES.likeness)
    .sort((p, q) => q.likeness - p.likeness)
    .slice(0, LOBES.most);
}

/** The steps from the middle element to those at other places, shortest first. */
function stepsFromMiddle({ positionsM, elements, apertureM }: Sounder, wavelength: number): Vector3[] {
  const points = Array.from({ length: elements }, (_, m) => vectorAt(positionsM, m));
  const middle = points.reduce((p, q) => (dot(q, q) < dot(p, p) ? q : p));
  return points
    .map((p) => along(p, middle, -1))
    .filter((step) => Math.hypot(...step) > Math.min(wavelength, apertureM) / 20)
    .sort((p, q) => dot(p, p) - dot(q, q));
}

/**
 * A lattice's dual vector gives every step a whole number. One from the nearest steps has their errors, which add up
 * across the array. So it is fitted to twice as many steps at a time.
 */
function fitted(first: Vector3, steps: readonly Vector3[]): Vector3 {
  let dual = first;
  for (let count = 4; count < 2 * steps.length; count *= 2) {
    const near = steps.slice(0, count);
    const { axes, spreads } = principalAxes(Float64Array.from(near.flat()));
    const misses = near.map((step) => Math.round(dot(step, dual)) - dot(step, dual));
    // Steps that are on no such lattice would only lead it astray.
    if (misses.some((miss) => Math.abs(miss) > 1 / 4)) break;
    for (const [i, axis] of axes.entries()) {
      const slope = sum(near.map((step, n) => misses[n] * dot(step, axis))) / (near.length * spreads[i] ** 2);
      if (spreads[i] > spreads[0] / 20) dual = along(dual, axis, slope);
    }
  }
  return dual;
}

/** The shortest independent steps. */
function latticeVectors(steps: readonly Vector3[], rank: number): Vector3[] {
  const [found, spanned]: Vector3[][] = [[], []];
  while (found.length < rank) {
    const rest = (step: Vector3): Vector3 => spanned.reduce((left, axis) => along(left, axis, -dot(left, axis)), step);
    const step = steps.find((s) => dot(rest(s), rest(s)) > 0.01 * dot(s, s)) ?? [0, 0, 0];
    found.push(step);
    spanned.push(unit(rest(step)));
  }
  return found;
}

/** The direction that a lobe leads to from `e`, if it is real and lies in the domain. */
export function aliasOf(domain: Domain, e: Vector3, { offset, freeAxes }: Lobe): Vector3 | undefined {
  const freePart = (v: Vector3): Vector3 => freeAxes.reduce((part, axis) => along(part, axis, dot(v, axis)), [0, 0, 0]);
  const fixedPart = (v: Vector3): Vector3 => along(v, freePart(v), -1);
  const wanted = fixedPart(along(e, offset, 1));
  const rest = freeAxes.length > 0 ? Math.sqrt(Math.max(0, 1 - dot(wanted, wanted))) : 0;
  const side = [e, domain.side, ...freeAxes].map(freePart).find((part) => dot(part, part) > 1e-12) ?? e;
  const alias = place(domain, unit(along(wanted, unit(side), rest)));
  return distance(fixedPart(alias), wanted) < 0.03 ? alias : undefined;
}
