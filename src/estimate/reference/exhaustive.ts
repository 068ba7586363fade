import { argmax } from '../../math/numbers.ts';
import type { Point } from '../../model/path/point.ts';
import { type Component, energyOf } from '../../model/path/steering-vector.ts';
import type { Extraction } from '../extraction.ts';
import type { PathFit, Profiles } from '../fit/path-fit.ts';
import { ambiguitiesOf } from '../search/ascent/ambiguities.ts';
import { searchWindow } from '../search/ascent/window.ts';
import type { FullSettings } from '../settings.ts';
import { pointAt } from '../space/cells.ts';
import { cellCount, cellsAt, delayAxis, spaceAxes } from './grid-axes.ts';
import { inTiles } from './grid-tiles.ts';
import { cancelSuccessively, matchAt, progressAfter, subtractPeak } from './successive.ts';

/** A run of more candidates than this for each path has its size stated first. */
const LONG_RUN = 3e7;
/** The most that shared beams lose of a path's power. It is small beside the 30 % that the grid loses between its points. */
export const SHARING_LOSS = 0.05;

/** Eq. (10) over the whole four-dimensional grid, for each path. */
export function exhaustive(fit: PathFit, settings: FullSettings): Promise<Extraction> {
  const { setup } = fit;
  const { domain } = setup;
  const axes = spaceAxes(setup);
  const total = cellCount(axes);

  async function strongestPoint({ transform, gridPeaks }: Profiles): Promise<Point> {
    const { paths } = fit;
    const delays = delayAxis(setup, transform.stepS);
    let timed = paths.length > 0 || total * delays.delays < LONG_RUN;
    if (!timed) fit.report('path 1', 0, costNotice(delays.delays));
    const started = performance.now();
    let best = { power: -1, point: pointAt(domain, cellsAt(axes, [0]), 0, delays.firstDelayS) };
    await inTiles(fit, { axes, delays: delays.delays, mostLoss: SHARING_LOSS }, async ({ cells, shared }, done) => {
      const { power, cell } = await gridPeaks({ cells, shared, ...delays });
      const at = argmax(power);
      if (power[at] > best.power) {
        best = { power: power[at], point: pointAt(domain, cells, cell[at], delays.firstDelayS + at * transform.stepS) };
      }
      const seconds = (performance.now() - started) / 1000;
      const due = !timed && seconds > 2;
      timed ||= due;
      const notice = due ? `At this rate each path takes ${roughly(seconds / done)}.` : undefined;
      fit.report(
        `path ${paths.length + 1}, ${Math.floor(100 * done)} % of the grid`,
        progressAfter(paths.length + done, settings),
        notice,
      );
    });
    return best.point;
  }

  function costNotice(delays: number): string {
    const sizes = `${axes.azimuthDeg.length} azimuths x ${axes.elevationDeg.length} elevations x ${axes.distanceM.length} distances x ${delays} delays`;
    const cost = `${(total * delays).toPrecision(2)} candidates for each path`;
    return `The grid has ${sizes}: ${cost}. Narrower \`azimuthDeg\`, \`elevationDeg\`, \`distanceM\` and \`delayNs\` ranges cost less.`;
  }

  return cancelSuccessively(fit, settings, {
    patience: 1,
    async extract(profiles) {
      // Grating lobes differ by less than the grid loses between its points, so each gets a window.
      const point = await strongestPoint(profiles);
      const peaks: Component[] = [];
      for (const start of [point, ...ambiguitiesOf(setup, point)]) {
        peaks.push(await matchAt(fit, await searchWindow(setup, profiles, start)));
      }
      return subtractPeak(fit, peaks[argmax(peaks.map(energyOf))].vector.point);
    },
  });
}

function roughly(seconds: number): string {
  if (seconds < 120) return `about ${Math.ceil(seconds)} s`;
  return seconds < 7200 ? `about ${Math.round(seconds / 60)} minutes` : `about ${Math.round(seconds / 3600)} hours`;
}
