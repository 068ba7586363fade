// Places that the array can hardly tell from a path's own: grating lobes, a thin array's mirror images, and the ridge
// that directional antennas leave.
import { anglesOf, direction, RADIANS_PER_DEGREE } from '../../../math/angles.ts';
import { linspace } from '../../../math/numbers.ts';
import type { Vector3 } from '../../../math/vector.ts';
import { along, cross, dot, scaled } from '../../../math/vector.ts';
import { lookUpFields } from '../../../model/antenna/sampled-pattern.ts';
import type { Point } from '../../../model/path/point.ts';
import { wavefront } from '../../../model/path/wavefront.ts';
import { place, placeDelay } from '../../space/domain.ts';
import { aliasOf } from '../../space/grating-lobes.ts';
import type { Setup } from '../../space/setup.ts';

/** Other starts from which an ascent may reach a higher peak than this one. */
export function ambiguitiesOf(setup: Setup, point: Point): Point[] {
  const { domain, lobes } = setup;
  const { rank, axes, spreads } = domain;
  const directions = lobes.flatMap((lobe) => {
    const alias = aliasOf(domain, point.e, lobe);
    return alias ? [alias] : [];
  });
  const thin = (i: number): boolean => i < rank && spreads[i] < spreads[0] / 4;
  const mirrored = (e: Vector3, i: number): Vector3 => along(e, axes[i], -2 * dot(e, axes[i]));
  if (domain.held) return directions.map((e) => ({ ...point, e }));
  if (thin(2)) directions.push(mirrored(point.e, 2));
  if (thin(1)) directions.push(mirrored(point.e, 1));
  if (thin(1) && thin(2)) {
    const rolled = along(scaled(axes[0], dot(point.e, axes[0])), cross(axes[0], point.e), 1);
    directions.push(mirrored(mirrored(point.e, 1), 2), rolled, mirrored(mirrored(rolled, 1), 2));
  }
  return [...directions.map((e) => ({ ...point, e: place(domain, e) })), ...ridgeOf(setup, point)];
}

/** Antennas that face different ways each see a path over a short arc, where elevation and distance look alike. */
function ridgeOf({ sounder, domain }: Setup, point: Point): Point[] {
  const { antenna, elements, positionsM, waveSpeed } = sounder;
  if (!antenna || antenna.sampled.facings.every((facing, _, all) => facing === all[0])) return [];
  // Antennas at several tilts measure the elevation themselves.
  if (antenna.manifold.ports.some(({ tilt }, _, all) => tilt !== all[0].tilt)) return [];
  const { azimuthDeg, elevationDeg } = anglesOf(point.e);
  const [fields, old] = [new Float64Array(2 * elements), wavefront(positionsM, point.e, point.curvature).extraM];
  const starts: Point[] = [];
  for (const offsetDeg of [0, 15, -15, 30, -30]) {
    const e = place(
      domain,
      direction({ azimuthDeg, elevationDeg: antenna.manifold.ports[0].tilt / RADIANS_PER_DEGREE + offsetDeg }),
    );
    const near = (other: Point): boolean => Math.abs(anglesOf(other.e).elevationDeg - anglesOf(e).elevationDeg) < 7;
    if (Math.abs(elevationDeg - anglesOf(e).elevationDeg) < 7 || starts.some(near)) continue;
    lookUpFields(antenna.sampled, e, fields);
    const weights = old.map((_, m) => fields[2 * m] ** 2 + fields[2 * m + 1] ** 2);
    const total = weights.reduce((a, b) => a + b) || 1;
    // Of a few distances, the one whose path lengths differ from the old ones most nearly by a constant.
    const fits = Array.from(linspace(...domain.gridCurvature, 12), (curvature) => {
      const gaps = wavefront(positionsM, e, curvature).extraM.map((extra, m) => old[m] - extra);
      const mean = gaps.reduce((sum, gap, m) => sum + weights[m] * gap, 0) / total;
      return { curvature, mean, scatter: gaps.reduce((sum, gap, m) => sum + weights[m] * (gap - mean) ** 2, 0) };
    });
    const { curvature, mean } = fits.reduce((a, b) => (b.scatter < a.scatter ? b : a));
    starts.push({ e, curvature, delayS: placeDelay(domain, point.delayS + mean / waveSpeed) });
  }
  return starts;
}
