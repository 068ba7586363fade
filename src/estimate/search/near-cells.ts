// Cells for sources that are nearer than one aperture. There a wavefront is far from a parabola, and the metric that
// spaces the other grids does not hold. So these lie on a cubic lattice in space, as fine as the budget allows.
import { cross, range } from 'd3-array';
import type { Cells } from '../../compute/backend.ts';
import { unit, vectorAt } from '../../math/vector.ts';
import { place } from '../space/domain.ts';
import { halvingOrder } from '../space/groups.ts';
import type { Setup } from '../space/setup.ts';
import { NEAR } from '../tuning.ts';
import type { Design } from './scan-design.ts';

export function nearCells({ sounder, domain }: Setup, { groups, band }: Design): Cells {
  const { axes, rank } = domain;
  const radiusM = 1 / domain.gridCurvature[1];
  // A line needs only a half plane, and a flat array a half space.
  const [dimensions, share] = rank === 1 ? [2, Math.PI / 2] : [3, ((rank - 1) * 2 * Math.PI) / 3];
  const affordable = Math.floor((NEAR.entries / groups / share) ** (1 / dimensions));
  const steps = Math.max(2, Math.min(affordable, Math.ceil((4 * radiusM * band.carrierHz) / sounder.waveSpeed)));
  const along = (axis: number): number[] => (axis > rank ? [0] : range(axis === rank ? 0 : -steps, steps + 1));
  const cells = cross(along(0), along(1)).flatMap(([a, b]) =>
    along(2).flatMap((c) => {
      const source = [0, 1, 2].map((i) => ((a * axes[0][i] + b * axes[1][i] + c * axes[2][i]) * radiusM) / steps);
      const curvature = 1 / Math.hypot(...source);
      const isNear = curvature >= domain.gridCurvature[1] && curvature <= domain.curvature[1];
      return isNear ? [...place(domain, unit(vectorAt(source, 0))), curvature] : [];
    }),
  );
  const order = halvingOrder(cells, 4, 8);
  return Float32Array.from(cells, (_, i) => cells[4 * order[i >> 2] + (i & 3)]);
}
