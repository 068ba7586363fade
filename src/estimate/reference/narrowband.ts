// The best direction and distance for one frequency: the arg max of eq. (15).
import type { Cells } from '../../compute/backend.ts';
import type { Band } from '../../model/band/band.ts';
import type { Point } from '../../model/path/point.ts';
import { bandOf } from '../../model/sounder.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { ambiguitiesOf } from '../search/ascent/ambiguities.ts';
import { ascend } from '../search/ascent/ascent.ts';
import { steadyTrack } from '../search/ascent/track.ts';
import type { TrackLikelihood } from '../search/ascent/track-likelihood.ts';
import { checkSearchSize, listCells, pointAt } from '../space/cells.ts';
import { seenGap } from '../space/domain.ts';
import type { Metric } from '../space/metric.ts';
import { metricOf } from '../space/metric.ts';
import { NARROWBAND } from '../tuning.ts';

export type NarrowbandSearch = (values: ArrayLike<number>, frequency: number) => Promise<Point>;

/**
 * The paper's array needs two million cells to be searched coherently. The sum of the powers of a few large groups
 * bounds eq. (16) from above and needs a hundredth of them. So cells are taken in the order of that bound, each is
 * climbed to its peak of eq. (16), and the search ends when no bound that is left can beat the best peak.
 */
export function narrowbandSearch(fit: PathFit): NarrowbandSearch {
  const { setup } = fit;
  const { sounder, domain } = setup;
  const { order } = setup.groups;
  const single = (k: number): Band => bandOf(sounder, k, 1);
  const highest = single(sounder.frequenciesHz.length - 1);
  const metricFor = (groups: number): Metric => {
    const scatter = setup.groups.scatter(groups);
    return metricOf(sounder, highest, scatter, scatter);
  };
  let groups = 1;
  const count = (): number => setup.countCells(metricFor(groups), NARROWBAND.loss);
  while (count() * sounder.elements > NARROWBAND.terms && sounder.elements / groups >= 2 * NARROWBAND.smallestGroup)
    groups *= 2;
  checkSearchSize(count(), 6e6);
  const cells: Cells = listCells(sounder, domain, metricFor(groups), NARROWBAND.loss);
  const sectorSize = Math.ceil(cells.length / 4 / NARROWBAND.sectors);
  return async (values, frequency) => {
    const frequencyHz = sounder.frequenciesHz[frequency];
    const { power, cell } = await fit.residual.match({ values, frequencyHz, cells, order, groups, sectorSize });
    const track = steadyTrack(single(frequency), values);
    const ranked = Array.from(power.keys()).sort((a, b) => power[b] - power[a]);
    const climb = (start: Point): TrackLikelihood => ascend(setup, track, start, groups);
    const startAt = (sector: number): Point => pointAt(domain, cells, cell[sector], domain.delayS[0]);
    let best = climb(startAt(ranked[0]));
    for (const sector of ranked.slice(1, NARROWBAND.ascents)) {
      if (power[sector] < (1 - 2 * NARROWBAND.loss) * best.power) break;
      const peak = climb(startAt(sector));
      if (peak.power > best.power) best = peak;
    }
    // One frequency cannot choose among grating lobes, so of equal peaks the nearest to broadside is taken.
    const off = ({ point }: TrackLikelihood): number => (domain.rank < 3 ? seenGap(domain, point.e, domain.side) : 0);
    const peaks = [best, ...ambiguitiesOf(setup, best.point).map(climb)];
    const highestPower = Math.max(...peaks.map((peak) => peak.power));
    return peaks
      .filter((peak) => peak.power >= 0.99 * highestPower)
      .sort((a, b) => off(a) - off(b) || b.power - a.power)[0].point;
  };
}
