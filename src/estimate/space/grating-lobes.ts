// Grating lobes: directions far from a path that match it nearly as well, where elements lie on a sparse lattice.
import { squared } from '../../math/complex.ts';
import { along, cross, dot, unit, type Vector3, vectorAt } from '../../math/vector.ts';
import type { LagTable } from '../../model/band/lag-table.ts';
import { overlap } from '../../model/path/overlap.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import { LOBES } from '../tuning.ts';
import { type Domain, place, seenGap } from './domain.ts';

export interface Lobe {
  /** The change of direction cosines that leads to it. */
  readonly offset: Vector3;
  /** The share of a path's power that appears there, over the whole band. */
  readonly likeness: number;
}

/** The strongest grating lobes, found on the lattice that the middle element's neighbours span. */
export function gratingLobes(sounder: Sounder, domain: Domain, table: LagTable): Lobe[] {
  const wavelength = sounder.waveSpeed / sounder.band.carrierHz;
  const [a, b, c] = [...latticeVectors(sounder, domain.rank), ...domain.axes.slice(domain.rank)];
  const volume = dot(a, cross(b, c));
  if (!volume) return [];
  let offsets: Vector3[] = [[0, 0, 0]];
  [cross(b, c), cross(c, a), cross(a, b)].slice(0, domain.rank).forEach((dual, i) => {
    const most = Math.min(LOBES.order, Math.floor((2.05 * Math.hypot(...[a, b, c][i])) / wavelength));
    const orders = Array.from({ length: 2 * most + 1 }, (_, n) => n - most);
    offsets = offsets.flatMap((offset) => orders.map((n) => along(offset, dual, (n * wavelength) / volume)));
  });
  const bare = { ...sounder, antenna: undefined };
  const planeWave = (e: Vector3): SteeringVector => steeringVector(bare, { e, curvature: 0, delayS: 0 });
  const broadside = planeWave([0, 0, 0]);
  return offsets
    .filter((offset) => dot(offset, offset) > 0 && dot(offset, offset) < 2.05 ** 2)
    .sort((p, q) => dot(p, p) - dot(q, q))
    .slice(0, 8 * LOBES.most)
    .map((offset) => ({ offset, likeness: squared(overlap(table, broadside, planeWave(offset))) }))
    .filter(({ likeness }) => likeness > LOBES.likeness)
    .sort((p, q) => q.likeness - p.likeness)
    .slice(0, LOBES.most);
}

/** The shortest independent steps from the middle element to others. */
function latticeVectors({ positionsM, elements }: Sounder, rank: number): Vector3[] {
  const points = Array.from({ length: elements }, (_, m) => vectorAt(positionsM, m));
  const middle = points.reduce((p, q) => (dot(q, q) < dot(p, p) ? q : p));
  const steps = points.map((p) => along(p, middle, -1)).sort((p, q) => dot(p, p) - dot(q, q));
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
export function aliasOf(domain: Domain, e: Vector3, { offset }: Lobe): Vector3 | undefined {
  const shifted = along(e, offset, 1);
  const seen = domain.axes.slice(0, domain.rank).reduce((sum, axis) => along(sum, axis, dot(shifted, axis)), [0, 0, 0]);
  const rest = domain.rank < 3 ? Math.sqrt(Math.max(0, 1 - dot(seen, seen))) : 0;
  const alias = place(domain, unit(along(seen, domain.side, rest)));
  return seenGap(domain, alias, seen) < 0.03 ** 2 ? alias : undefined;
}
