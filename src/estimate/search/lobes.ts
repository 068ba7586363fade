// Directions far from a path that match it nearly as well: a sparse lattice's grating lobes, a thin array's mirror.
import { anglesOf, direction } from '../../math/angles.ts';
import { squared } from '../../math/complex.ts';
import { linspace } from '../../math/numbers.ts';
import { along, cross, dot, scaled, unit, type Vector3, vectorAt } from '../../math/vector.ts';
import { lookUpFields } from '../../model/antenna/sampled-pattern.ts';
import type { LagTable } from '../../model/band/lag-table.ts';
import { overlap } from '../../model/path/overlap.ts';
import { makeAtom, type Point } from '../../model/path/steering-vector.ts';
import { wavefront } from '../../model/path/wavefront.ts';
import type { Sounder } from '../../model/sounder.ts';
import { type Domain, place, placeDelay, seenGap } from '../domain.ts';
import type { Job } from '../job.ts';

export interface Lobe {
  /** The change of direction cosines that leads to it. */
  readonly offset: Vector3;
  /** The share of a path's power that appears there, over the whole band. */
  readonly likeness: number;
}

const [MOST_LOBES, MOST_ORDERS] = [48, 12];

/** The strongest grating lobes, found on the lattice that the middle element's neighbours span. */
export function gratingLobes(sounder: Sounder, domain: Domain, table: LagTable): Lobe[] {
  const wavelength = sounder.waveSpeed / sounder.band.carrierHz;
  const [a, b, c] = [...latticeVectors(sounder, domain.rank), ...domain.axes.slice(domain.rank)];
  const volume = dot(a, cross(b, c));
  if (!volume) return [];
  let offsets: Vector3[] = [[0, 0, 0]];
  [cross(b, c), cross(c, a), cross(a, b)].slice(0, domain.rank).forEach((dual, i) => {
    const most = Math.min(MOST_ORDERS, Math.floor((2.05 * Math.hypot(...[a, b, c][i])) / wavelength));
    const orders = Array.from({ length: 2 * most + 1 }, (_, n) => n - most);
    offsets = offsets.flatMap((offset) => orders.map((n) => along(offset, dual, (n * wavelength) / volume)));
  });
  const bare = { ...sounder, antenna: undefined };
  const planeWave = (e: Vector3): ReturnType<typeof makeAtom> => makeAtom(bare, { e, curvature: 0, delayS: 0 });
  const broadside = planeWave([0, 0, 0]);
  return offsets
    .filter((offset) => dot(offset, offset) > 0 && dot(offset, offset) < 2.05 ** 2)
    .sort((p, q) => dot(p, p) - dot(q, q))
    .slice(0, 8 * MOST_LOBES)
    .map((offset) => ({ offset, likeness: squared(overlap(table, broadside, planeWave(offset))) }))
    .filter(({ likeness }) => likeness > 0.25)
    .sort((p, q) => q.likeness - p.likeness)
    .slice(0, MOST_LOBES);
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

/** Other starts from which a descent may reach a higher peak than this one. */
export function rivalsOf(job: Job, point: Point): Point[] {
  const { domain, lobes } = job;
  const { rank, axes, spreads } = domain;
  const directions = lobes.flatMap((lobe) => {
    const alias = aliasOf(domain, point.e, lobe);
    return alias ? [alias] : [];
  });
  const thin = (i: number): boolean => i < rank && spreads[i] < spreads[0] / 4;
  const mirrored = (e: Vector3, i: number): Vector3 => along(e, axes[i], -2 * dot(e, axes[i]));
  if (thin(2)) directions.push(mirrored(point.e, 2));
  if (thin(1)) directions.push(mirrored(point.e, 1));
  if (thin(1) && thin(2)) {
    const rolled = along(scaled(axes[0], dot(point.e, axes[0])), cross(axes[0], point.e), 1);
    directions.push(mirrored(mirrored(point.e, 1), 2), rolled, mirrored(mirrored(rolled, 1), 2));
  }
  return [...directions.map((e) => ({ ...point, e: place(domain, e) })), ...ridgeOf(job, point)];
}

/** Antennas that face different ways each see a path over a short arc, where elevation and distance look alike. */
function ridgeOf({ sounder, domain, settings }: Job, point: Point): Point[] {
  const { antenna, elements, positionsM, waveSpeed } = sounder;
  if (!antenna || antenna.sampled.facings.every((facing, _, all) => facing === all[0])) return [];
  const { azimuthDeg, elevationDeg } = anglesOf(point.e);
  const [fields, old] = [new Float64Array(2 * elements), wavefront(positionsM, point.e, point.curvature).extraM];
  const starts: Point[] = [];
  for (const offsetDeg of [0, 15, -15, 30, -30]) {
    const e = place(domain, direction({ azimuthDeg, elevationDeg: (settings.antenna?.tiltDeg ?? 0) + offsetDeg }));
    const near = (other: Point): boolean => Math.abs(anglesOf(other.e).elevationDeg - anglesOf(e).elevationDeg) < 7;
    if (Math.abs(elevationDeg - anglesOf(e).elevationDeg) < 7 || starts.some(near)) continue;
    lookUpFields(antenna.sampled, e, fields);
    const weights = old.map((_, m) => fields[2 * m] ** 2 + fields[2 * m + 1] ** 2);
    const total = weights.reduce((a, b) => a + b) || 1;
    // Of a few distances, the one whose path lengths differ from the old ones most nearly by a constant.
    const fits = Array.from(linspace(...domain.curvature, 12), (curvature) => {
      const gaps = wavefront(positionsM, e, curvature).extraM.map((extra, m) => old[m] - extra);
      const mean = gaps.reduce((sum, gap, m) => sum + weights[m] * gap, 0) / total;
      return { curvature, mean, scatter: gaps.reduce((sum, gap, m) => sum + weights[m] * (gap - mean) ** 2, 0) };
    });
    const { curvature, mean } = fits.reduce((a, b) => (b.scatter < a.scatter ? b : a));
    starts.push({ e, curvature, delayS: placeDelay(domain, point.delayS + mean / waveSpeed) });
  }
  return starts;
}
