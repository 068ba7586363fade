// The best direction and distance for one frequency: the arg max of eq. (15).
import type { Cells } from '../../compute/backend.ts';
import type { Band } from '../../model/band/band.ts';
import type { Point } from '../../model/path/steering-vector.ts';
import { bandOf } from '../../model/sounder.ts';
import { seenGap } from '../domain.ts';
import type { Job } from '../job.ts';
import { checkSearchSize, listCells, pointAt } from './cells.ts';
import { descend } from './descent.ts';
import { rivalsOf } from './lobes.ts';
import { metricOf } from './metric.ts';
import type { Reading } from './reading.ts';
import { steadyTrack } from './track.ts';

const LOSS = 0.15;
/** The array is halved until a search costs no more terms than this, or until its groups are this small. */
const [BUDGET, SMALLEST_GROUP] = [2.5e7, 8];
const [SECTORS, MOST_DESCENTS] = [1024, 48];

export type SnapshotSearch = (values: ArrayLike<number>, frequency: number) => Promise<Point>;

/**
 * The paper's array needs two million cells to be searched coherently. The sum of the powers of a few large groups
 * bounds eq. (16) from above and needs a hundredth of them. So cells are taken in the order of that bound, each is
 * climbed to its peak of eq. (16), and the search ends when no bound that is left can beat the best peak.
 */
export function snapshotSearch(job: Job): SnapshotSearch {
  const { sounder, domain, order } = job;
  const single = (k: number): Band => bandOf(sounder, k, 1);
  const highest = single(sounder.frequenciesHz.length - 1);
  const metricFor = (groups: number): ReturnType<typeof metricOf> => {
    const scatter = job.scatter(groups);
    return metricOf(sounder, highest, scatter, scatter);
  };
  let groups = 1;
  const count = (): number => job.countCells(metricFor(groups), LOSS);
  while (count() * sounder.elements > BUDGET && sounder.elements / groups >= 2 * SMALLEST_GROUP) groups *= 2;
  checkSearchSize(count(), 6e6);
  const cells: Cells = listCells(sounder, domain, metricFor(groups), LOSS);
  const sectorSize = Math.ceil(cells.length / 4 / SECTORS);
  return async (values, frequency) => {
    const frequencyHz = sounder.frequenciesHz[frequency];
    const { power, cell } = await job.residual.match({ values, frequencyHz, cells, order, groups, sectorSize });
    const track = steadyTrack(single(frequency), values);
    const ranked = Array.from(power.keys()).sort((a, b) => power[b] - power[a]);
    const climb = (start: Point): Reading => descend(job, track, start, groups);
    const startAt = (sector: number): Point => pointAt(domain, cells, cell[sector], domain.delayS[0]);
    let best = climb(startAt(ranked[0]));
    for (const sector of ranked.slice(1, MOST_DESCENTS)) {
      if (power[sector] < (1 - 2 * LOSS) * best.power) break;
      const peak = climb(startAt(sector));
      if (peak.power > best.power) best = peak;
    }
    // One frequency cannot choose among grating lobes, so of equal peaks the nearest to broadside is taken.
    const off = ({ point }: Reading): number => (domain.rank < 3 ? seenGap(domain, point.e, domain.side) : 0);
    const peaks = [best, ...rivalsOf(job, best.point).map(climb)];
    const highestPower = Math.max(...peaks.map((peak) => peak.power));
    return peaks
      .filter((peak) => peak.power >= 0.99 * highestPower)
      .sort((a, b) => off(a) - off(b) || b.power - a.power)[0].point;
  };
}
