import { argmax } from '../../math/numbers.ts';
import { type Component, energyOf, type Point } from '../../model/path/steering-vector.ts';
import { type Job, report } from '../job.ts';
import { cellCount, cellsOf, delayAxis, inTiles, spaceAxes } from '../search/axes.ts';
import { pointAt } from '../search/cells.ts';
import { rivalsOf } from '../search/lobes.ts';
import { searchWindow } from '../search/window.ts';
import type { Extraction } from './extraction.ts';
import { cancelSuccessively, matchAt, type Stage, subtractPeak } from './successive.ts';

/** A run of more look-ups than this for each path has its cost stated first. */
const LONG_RUN = 1e9;

/** Eq. (10) over the whole four-dimensional grid, for each path. */
export function exhaustive(job: Job): Promise<Extraction> {
  const { sounder, domain, residual } = job;
  const axes = spaceAxes(job);
  const total = cellCount(axes);

  async function strongestPoint({ transform, paths }: Stage): Promise<Point> {
    const delays = delayAxis(job, transform.stepS);
    const lookups = delays.delays * sounder.elements;
    let timed = paths.length > 0 || total * lookups < LONG_RUN;
    if (!timed) report(job, 'path 1', 0, paths, costNotice(delays.delays));
    const started = performance.now();
    let best = { power: -1, point: pointAt(domain, cellsOf(axes, 0, 1), 0, delays.firstDelayS) };
    await inTiles(job, total, lookups, async (first, count) => {
      const cells = cellsOf(axes, first, count);
      const { power, cell } = await residual.gridPeaks({ cells, ...delays });
      const at = argmax(power);
      if (power[at] > best.power) {
        best = { power: power[at], point: pointAt(domain, cells, cell[at], delays.firstDelayS + at * transform.stepS) };
      }
      const [done, seconds] = [(first + count) / total, (performance.now() - started) / 1000];
      const due = !timed && seconds > 2;
      timed ||= due;
      const notice = due ? `At this rate each path takes ${roughly(seconds / done)}.` : undefined;
      report(
        job,
        `path ${paths.length + 1}, ${Math.floor(100 * done)} % of the grid`,
        0.95 * fractionAfter(paths.length + done),
        paths,
        notice,
      );
    });
    return best.point;
  }

  const fractionAfter = (paths: number): number =>
    job.settings.order === 'cfar' ? 1 - 0.95 ** paths : paths / job.settings.maxPaths;

  function costNotice(delays: number): string {
    const sizes = `${axes.azimuthDeg.length} azimuths x ${axes.elevationDeg.length} elevations x ${axes.distanceM.length} distances x ${delays} delays`;
    const cost = `${(total * delays).toPrecision(2)} candidates and ${(total * delays * sounder.elements).toPrecision(2)} look-ups for each path`;
    return `The grid has ${sizes}: ${cost}. Narrower \`azimuthDeg\`, \`elevationDeg\`, \`distanceM\` and \`delayNs\` ranges cost less.`;
  }

  return cancelSuccessively(job, {
    patience: 1,
    async extract(stage) {
      // Grating lobes differ by less than the grid loses between its points, so each gets a window.
      const point = await strongestPoint(stage);
      const peaks: Component[] = [];
      for (const start of [point, ...rivalsOf(job, point)]) {
        peaks.push(await matchAt(job, await searchWindow(job, stage.transform, start)));
      }
      return subtractPeak(job, peaks[argmax(peaks.map(energyOf))].atom.point);
    },
  });
}

function roughly(seconds: number): string {
  if (seconds < 120) return `about ${Math.ceil(seconds)} s`;
  return seconds < 7200 ? `about ${Math.round(seconds / 60)} minutes` : `about ${Math.round(seconds / 3600)} hours`;
}
