// The refinement stage: eq. (10) over a window around a first guess.
import { argmax } from '../../math/numbers.ts';
import type { Point } from '../../model/path/steering-vector.ts';
import type { Profiles } from '../fit/path-fit.ts';
import { pointAt, spacingFor } from '../space/cells.ts';
import { coordinatesAt, moved } from '../space/parameters.ts';
import type { Setup } from '../space/setup.ts';

/** The loss midway between points in each pass, and the points on either side of the middle. */
const [LOSSES, REACH, DELAY_REACH] = [[0.1, 0.01], 2, 4];

/** The best point of a window, and of a finer one around that. */
export async function searchWindow(setup: Setup, profiles: Profiles, start: Point): Promise<Point> {
  const { domain, metric } = setup;
  const { stepS } = profiles.transform;
  let point = start;
  for (const loss of LOSSES) {
    const local = coordinatesAt(domain, point);
    const rates = [...local.direction.tangents.map((tangent) => metric.turning(tangent)), metric.bending(point.e)];
    const [firsts, seconds, thirds] = rates.map((rate, i) => {
      const spacing = Math.min(spacingFor(loss, rate), (local.high[i] - local.low[i]) / REACH);
      const steps = Array.from({ length: 2 * REACH + 1 }, (_, n) => (n - REACH) * spacing);
      return [...new Set(steps.map((step) => Math.min(local.high[i], Math.max(local.low[i], step))))];
    });
    const points = firsts.flatMap((a) => seconds.flatMap((b) => thirds.map((c) => moved(domain, local, [a, b, c]))));
    const cells = Float32Array.from(points.flatMap(({ e, curvature }) => [...e, curvature]));
    const firstDelayS = point.delayS - DELAY_REACH * stepS;
    const { power, cell } = await profiles.gridPeaks({ cells, firstDelayS, delays: 2 * DELAY_REACH });
    const best = argmax(power);
    point = pointAt(domain, cells, cell[best], firstDelayS + best * stepS);
  }
  return point;
}
