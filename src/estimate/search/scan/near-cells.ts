// Cells for sources that are nearer than one aperture. There a wavefront is far from a parabola, and the metric that
// spaces the other grids does not hold. So these lie on a cubic lattice in space, as fine as the budget allows.
import { cross, range } from 'd3-array';
import type { Cells } from '../../../compute/backend.ts';
import { along, scaled, unit } from '../../../math/vector.ts';
import { place } from '../../space/domain.ts';
import { halvingOrder } from '../../space/groups.ts';
import type { Setup } from '../../space/setup.ts';
import { NEAR } from '../../tuning.ts';
import type { Design } from './scan-design.ts';
import { SECTORS } from './scan-plan.ts';

export function nearCells({ sounder, domain }: Setup, { groups, band }: Design): Cells {
  const { axes, rank } = domain;
  const radiusM = 1 / domain.gridCurvature[1];
  // A line needs only a half plane, and a flat array a half space.
  const [dimensions, share] = rank === 1 ? [2, Math.PI / 2] : [3, ((rank - 1) * 2 * Math.PI) / 3];
  const affordable = Math.floor((NEAR.entries / groups / share) ** (1 / dimensions));
  const steps = Math.max(2, Math.min(affordable, Math.ceil((4 * radiusM * band.carrierHz) / sounder.waveSpeed)));
  const placesOn = (axis: number): number[] => (axis > rank ? [0] : range(axis === rank ? 0 : -steps, steps + 1));
  const [firsts, seconds, thirds] = range(3).map(placesOn);
  const cells: number[] = [];
  for (const [a, b] of cross(firsts, seconds)) {
    const level = along(scaled(axes[0], a), axes[1], b);
    for (const c of thirds) {
      const curvature = steps / (radiusM * Math.sqrt(a * a + b * b + c * c));
      if (curvature < domain.gridCurvature[1] || curvature > domain.curvature[1]) continue;
      const e = unit(along(level, axes[2], c));
      // The lattice lies on the side that is reported, so only the user's ranges can move a direction.
      const placed = domain.confined ? place(domain, e) : e;
      cells.push(placed[0], placed[1], placed[2], curvature);
    }
  }
  const order = halvingOrder(Float64Array.from(cells), 4, cells.length / 4 / SECTORS);
  const ordered = new Float32Array(cells.length);
  for (let i = 0; i < ordered.length; i++) ordered[i] = cells[4 * order[i >> 2] + (i & 3)];
  return ordered;
}
