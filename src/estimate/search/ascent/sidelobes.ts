// Close paths pull the small groups' beams aside, so an ascent can end on a sidelobe: a wave that matches the true one
// over only a part of the array. The main lobe is then within those beams, and a fine grid over them finds it.
//
// Near a point, each group of elements acts as one element at its centre. So with z_g the output of group g towards
// that point, and D_g the extra length to its centre, a cell of the grid scores
//
//     | sum over g of  z_g exp(j 2 pi fc (D_g(cell) - D_g(point)) / c) |^2
//
// which costs a term for each group, where eq. (12) has one for each element.

import type { Cells } from '../../../compute/backend.ts';
import { multiplied } from '../../../math/complex.ts';
import { paddedLists } from '../../../math/heap.ts';
import { memo } from '../../../math/memo.ts';
import { argmax } from '../../../math/numbers.ts';
import { phasor } from '../../../math/phasor.ts';
import type { Point } from '../../../model/path/point.ts';
import { wavefront } from '../../../model/path/wavefront.ts';
import { listCells, pointAt } from '../../space/cells.ts';
import { isNear } from '../../space/domain.ts';
import type { Groups } from '../../space/groups.ts';
import { groupCentres } from '../../space/groups.ts';
import { moved } from '../../space/parameters.ts';
import type { Setup } from '../../space/setup.ts';
import { SCAN_LOSS, SIDELOBE_WINDOW } from '../../tuning.ts';
import type { Track } from './track.ts';
import { trackKernels } from './track-kernels.ts';
import { groupOutputs } from './track-likelihood.ts';
import { windowSteps } from './window.ts';

const grids = memo<Groups, Cells | undefined>();

/** The whole array's grid of directions and distances, if it is so small that it can be searched on a track. */
function wholeGrid({ sounder, domain, metric, countCells }: Setup): Cells | undefined {
  const isSmall = countCells(metric, SCAN_LOSS) * sounder.elements < SIDELOBE_WINDOW.wholeGrid;
  return isSmall ? listCells(sounder, domain, metric, SCAN_LOSS) : undefined;
}

/** The cell at a point's delay in which the whole array hears most of a track: of all cells if they are few, or of those round it. */
export function bestNearby(setup: Setup, track: Track, point: Point): Point {
  const { sounder, domain } = setup;
  const cells = isNear(domain, point) ? undefined : grids(setup.groups, () => wholeGrid(setup));
  const groups = Math.min(cells ? sounder.elements : SIDELOBE_WINDOW.groups, sounder.elements);
  const centresM = groupCentres(sounder.positionsM, setup.groups.order, groups);
  const turnsPerM = (track.band.carrierHz + track.band.meanHz) / sounder.waveSpeed;
  const front = wavefront(centresM, point.e, point.curvature);
  const steering = new Float64Array(2 * groups);
  front.extraM.forEach((extraM, g) => {
    phasor(-turnsPerM * extraM, steering.subarray(2 * g));
  });
  const heard = multiplied(groupOutputs(setup, track, point, groups), steering);
  const { call, blocks } = trackKernels();
  const lists = paddedLists(5, groups, (list, g) => (list < 3 ? centresM[3 * g + list] : heard[2 * g + list - 3]));
  const places = blocks.copy('places', lists);

  if (cells) {
    const powers = new Float32Array(cells.length / 4);
    for (let i = 0, at = 0; i < powers.length; i++, at += 4) {
      powers[i] = call.powerTowards(places, groups, cells[at], cells[at + 1], cells[at + 2], cells[at + 3], turnsPerM);
    }
    return pointAt(domain, cells, argmax(powers), point.delayS);
  }
  const { local, firsts, seconds, curvatures } = windowSteps(setup, point, SIDELOBE_WINDOW);
  let best = { power: 0, step: [0, 0, 0] };
  for (const a of firsts) {
    for (const b of seconds) {
      const e = local.direction.turn(a, b);
      for (const c of curvatures) {
        const power = call.powerTowards(places, groups, e[0], e[1], e[2], point.curvature + c, turnsPerM);
        if (power > best.power) best = { power, step: [a, b, c] };
      }
    }
  }
  return moved(domain, local, best.step);
}
