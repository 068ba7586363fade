// Chooses the group size and the band of the coarse search, from what each choice would cost and find.

import { type PrincipalAxes, principalAxes } from '../../../math/principal-axes.ts';
import type { Vector3 } from '../../../math/vector.ts';
import { centred, centroid } from '../../../model/array/geometry.ts';
import { type Band, densestWindow } from '../../../model/band/band.ts';
import { transformSampling } from '../../../model/band/delay-transform.ts';
import { bandOf } from '../../../model/sounder.ts';
import { checkSearchSize, spacingFor } from '../../space/cells.ts';
import { coverageOf } from '../../space/coverage.ts';
import { groupStart } from '../../space/groups.ts';
import { type Metric, metricOf } from '../../space/metric.ts';
import type { Setup } from '../../space/setup.ts';
import { SCAN_BUDGET, SCAN_LOSS } from '../../tuning.ts';

export interface Design {
  /** The frequencies that are scanned: all of the sweep, unless that would cost too much. */
  readonly band: Band;
  /** Into how many groups the array is split. */
  readonly groups: number;
  /** A beam reads so many of its group's elements: all, or those whose antennas hear its direction best. */
  readonly taps: number;
  readonly metric: Metric;
}

/** A wide gap in the sweep puts fringes on every path's pulse, and an ascent would stop at the nearest. */
function isDense({ offsetsHz, first, count, widthHz }: Band): boolean {
  return (
    offsetsHz.subarray(first + 1, first + count).every((offset, k) => offset - offsetsHz[first + k] <= widthHz / 4) ||
    count < 16
  );
}

export interface GroupShape extends PrincipalAxes {
  readonly members: Int32Array;
  readonly centre: Vector3;
  /** The members' positions from the centre. */
  readonly offsetsM: Float64Array;
}

export function groupShape({ sounder, groups: { order } }: Setup, groups: number, index: number): GroupShape {
  const members = order.subarray(groupStart(index, groups, order.length), groupStart(index + 1, groups, order.length));
  const positions = new Float64Array(3 * members.length).map(
    (_, i) => sounder.positionsM[3 * members[Math.floor(i / 3)] + (i % 3)],
  );
  const offsetsM = centred(positions);
  return { ...principalAxes(offsetsM), members, centre: centroid(positions), offsetsM };
}

/** The spacing of a group's beams along each of its axes, then in curvature. */
export function beamSpacings({ sounder }: Setup, band: Band, { spreads }: GroupShape): number[] {
  const wavenumber = (2 * Math.PI * Math.hypot(band.carrierHz + band.meanHz, band.spreadHz)) / sounder.waveSpeed;
  const sag = Math.hypot(...spreads) ** 2 / 2;
  return [...spreads, sag].map((size) => Math.min(1e6, spacingFor(SCAN_LOSS, (wavenumber * size) ** 2)));
}

/** About how many beams such a group needs: the boxes of that size which the sphere of directions passes through. */
function beamsFor(setup: Setup, band: Band, shape: GroupShape): number {
  const [a, b, c, bend] = beamSpacings(setup, band, shape).map((spacing) => 2 / spacing);
  const directions =
    1 + a + (b > 1 ? b + (Math.PI / 4) * a * b : 0) + (c > 1 ? (Math.PI / 4) * (a * b + 2 * c * (a + b)) : 0);
  return (
    directions *
    Math.max(1, (bend * setup.domain.gridCurvature[1]) / 2) *
    (setup.sounder.antenna ? 2 / outlookSpacing(setup) : 1)
  );
}

/** Antennas tell apart directions that a group's shape does not, such as its front and its back: those so far apart. */
export const outlookSpacing = ({ sounder }: Setup): number =>
  Math.min(2 / 3, spacingFor(SCAN_LOSS, coverageOf(sounder)?.turning ?? 0));

export function designScan(setup: Setup): Design {
  const { sounder, domain, depth } = setup;
  const { elements, frequenciesHz } = sounder;
  const { audience = elements, isSparse = false } = coverageOf(sounder) ?? {};
  // The few ports that hear a wave are a small group as it is.
  const levels = Array.from({ length: isSparse ? 1 : Math.max(1, Math.floor(Math.log2(elements))) }, (_, i) => 2 ** i);
  const scatters = levels.map((groups) => setup.groups.scatter(groups));
  const shapes = levels.map((groups) => groupShape(setup, groups, Math.floor(groups / 3)));
  const budget = depth.budgets * Math.max(SCAN_BUDGET.least, SCAN_BUDGET.perSample * elements * frequenciesHz.length);
  const optionsFor = (band: Band): (Design & { entries: number; cost: number; merit: number })[] =>
    levels.map((groups, level) => {
      const metric = metricOf(sounder, band, scatters[level], scatters[0]);
      const cells = setup.countCells(metric, SCAN_LOSS);
      const size = Math.min(audience, elements / groups);
      const beams = groups <= 2 ? cells : Math.min(cells, beamsFor(setup, band, shapes[level]));
      const delays = 2 + 1.7 * band.widthHz * (domain.delayS[1] - domain.delayS[0]);
      const cost = (cells * groups + 5 * beams * groups * size) * (delays + 100);
      // The energy of the weakest path that stands out, weighed against the time to find it.
      const weakest = (20 + 5 * Math.sqrt(groups)) / (isSparse ? 1 : 1 - 1 / size);
      const entries = cells * groups + beams * groups * size;
      return {
        band,
        groups,
        taps: Math.ceil(size),
        metric,
        entries,
        cost,
        merit: weakest * (cost + SCAN_BUDGET.overhead) ** depth.costExponent,
      };
    });
  // A narrower band blurs the delay across the array, so that far fewer directions cover it.
  for (let band = sounder.band; ; ) {
    const options = optionsFor(band);
    const dense = isDense(band) && transformSampling(band, domain.window, 1).size <= 16 * band.count + 256;
    const affordable = options.filter(({ cost, entries }) => dense && cost <= budget && entries <= SCAN_BUDGET.entries);
    if (affordable.length > 0) return affordable.reduce((a, b) => (b.merit < a.merit ? b : a));
    const { first, count } = densestWindow(frequenciesHz, band.widthHz / 1.25);
    if (count < 16) {
      const smallest = options.reduce((a, b) => (b.entries < a.entries ? b : a));
      checkSearchSize(smallest.entries, SCAN_BUDGET.entries);
      return smallest;
    }
    band = bandOf(sounder, first, count);
  }
}
