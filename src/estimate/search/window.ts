// The refinement stage: eq. (10) over a window around a first guess.
import { argmax } from '../../math/numbers.ts';
import type { DelayTransform } from '../../model/band/delay-transform.ts';
import type { Point } from '../../model/path/steering-vector.ts';
import { chartAt, moved } from '../chart.ts';
import type { Job } from '../job.ts';
import { pointAt, spacingFor } from './cells.ts';

/** The loss midway between points in each pass, and the points on either side of the middle. */
const [LOSSES, REACH, DELAY_REACH] = [[0.1, 0.01], 2, 4];

/** The best point of a window, and of a finer one around that. The residual must be transformed. */
export async function searchWindow(job: Job, transform: DelayTransform, start: Point): Promise<Point> {
  const { domain, metric } = job;
  let point = start;
  for (const loss of LOSSES) {
    const chart = chartAt(domain, point);
    const rates = [...chart.tangents.map((tangent) => metric.turning(tangent)), metric.bending(point.e)];
    const [firsts, seconds, thirds] = rates.map((rate, i) => {
      const spacing = Math.min(spacingFor(loss, rate), (chart.high[i] - chart.low[i]) / REACH);
      const steps = Array.from({ length: 2 * REACH + 1 }, (_, n) => (n - REACH) * spacing);
      return [...new Set(steps.map((step) => Math.min(chart.high[i], Math.max(chart.low[i], step))))];
    });
    const points = firsts.flatMap((a) =>
      seconds.flatMap((b) => thirds.map((c) => moved(domain, point, chart, [a, b, c, 0]))),
    );
    const cells = Float32Array.from(points.flatMap(({ e, curvature }) => [...e, curvature]));
    const firstDelayS = point.delayS - DELAY_REACH * transform.stepS;
    const { power, cell } = await job.residual.gridPeaks({ cells, firstDelayS, delays: 2 * DELAY_REACH });
    const best = argmax(power);
    point = pointAt(domain, cells, cell[best], firstDelayS + best * transform.stepS);
  }
  return point;
}
