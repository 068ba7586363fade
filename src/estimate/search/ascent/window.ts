// Eq. (10) over a window around a first guess.
import { argmax, clamp } from '../../../math/numbers.ts';
import type { Point } from '../../../model/path/point.ts';
import type { Profiles } from '../../fit/path-fit.ts';
import { pointAt, spacingFor } from '../../space/cells.ts';
import type { LocalCoordinates } from '../../space/parameters.ts';
import { CURVATURE, coordinatesAt, moved } from '../../space/parameters.ts';
import type { Setup } from '../../space/setup.ts';
import { PAPER_WINDOWS } from '../../tuning.ts';

/** A grid round a point: the loss midway between its points, and how many it has on either side. */
export interface GridWindow {
  readonly loss: number;
  readonly directions: number;
  readonly distances: number;
}

const DELAY_REACH = 4;

/** The paper's refinement stage: the best point of a window, and of a finer one around that. */
export async function searchWindow(setup: Setup, profiles: Profiles, start: Point): Promise<Point> {
  let point = start;
  for (const window of PAPER_WINDOWS) point = await bestInWindow(setup, profiles, point, window);
  return point;
}

async function bestInWindow(setup: Setup, profiles: Profiles, point: Point, window: GridWindow): Promise<Point> {
  const { domain } = setup;
  const { stepS } = profiles.transform;
  const { local, firsts, seconds, curvatures } = windowSteps(setup, point, window);
  const points = firsts.flatMap((a) => seconds.flatMap((b) => curvatures.map((c) => moved(domain, local, [a, b, c]))));
  const cells = Float32Array.from(points.flatMap(({ e, curvature }) => [...e, curvature]));
  const firstDelayS = point.delayS - DELAY_REACH * stepS;
  const { power, cell } = await profiles.gridPeaks({ cells, firstDelayS, delays: 2 * DELAY_REACH });
  const best = argmax(power);
  return pointAt(domain, cells, cell[best], firstDelayS + best * stepS);
}

/** A window's steps from a point, along each of its two directions and in curvature. They stay within the domain. */
export function windowSteps(
  { domain, metric }: Setup,
  point: Point,
  { loss, directions, distances }: GridWindow,
): { local: LocalCoordinates; firsts: number[]; seconds: number[]; curvatures: number[] } {
  const local = coordinatesAt(domain, point);
  const rates = [...local.direction.tangents.map((tangent) => metric.turning(tangent)), metric.bending(point.e)];
  const [firsts, seconds, curvatures] = rates.map((rate, i) => {
    const reach = i === CURVATURE ? distances : directions;
    const spacing = Math.min(spacingFor(loss, rate), (local.high[i] - local.low[i]) / 2);
    const steps = Array.from({ length: 2 * reach + 1 }, (_, n) => (n - reach) * spacing);
    return [...new Set(steps.map((step) => clamp(step, local.low[i], local.high[i])))];
  });
  return { local, firsts, seconds, curvatures };
}
