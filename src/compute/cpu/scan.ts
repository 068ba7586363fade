// The coarse search of the default method: beams, then their sum over groups and its peaks, a tile of delays at a time.
import { roundUp } from '../../math/numbers.ts';
import type { Peaks, ScanPlan, Span } from '../backend.ts';
import { blankPeaks } from '../peaks.ts';
import type { Profiles } from './profiles.ts';

/** Beams are formed for about so many values at a time, which the processor's cache holds. */
const TILE_VALUES = 2 ** 18;
/** The tasks that share the beams of a tile. */
const TASKS = 32;

/** Beams of one group follow each other, so that its profiles are read once. */
function beamOrder({ tapPlaces, tapsPerBeam }: ScanPlan): Int32Array {
  const firstElement = (beam: number): number => tapPlaces[2 * beam * tapsPerBeam];
  const order = new Int32Array(tapPlaces.length / 2 / tapsPerBeam).map((_, beam) => beam);
  return order.sort((a, b) => firstElement(a) - firstElement(b));
}

export function scan({ samples, transform, address }: Profiles, plan: ScanPlan, { first, count }: Span): Peaks {
  const { machine } = samples;
  const { common, heap } = machine;
  const { groups, tapsPerBeam: taps, beamReach, sectorSize } = plan;
  const [cells, beams] = [plan.beamWeights.length / groups, plan.tapWeights.length / 2 / taps];
  const sectors = Math.ceil(cells / sectorSize);
  const table = (name: 'tapPlaces' | 'tapWeights' | 'beamPlaces' | 'beamWeights'): number =>
    common.table(name, plan[name], () => plan[name]);
  const order = common.table('beam order', plan.tapPlaces, () => beamOrder(plan));

  const tiles = Math.ceil(count / Math.max(64, 24 * beamReach, TILE_VALUES / beams));
  const tile = roundUp(count / tiles, 16);
  const width = roundUp(tile + 2 * beamReach, 8);
  const each = Math.ceil(beams / TASKS);
  const power = common.room('beams', 4 * beams * width);
  const best = common.room('output', 8 * sectors * tile);
  const bestCells = best + 4 * sectors * tile;
  const peaks = blankPeaks(cells, sectorSize, count);
  for (let done = 0; done < count; done += tile) {
    for (const [l, layer] of (plan.layers ?? [undefined]).entries()) {
      machine.run(
        'beams',
        { tasks: Math.ceil(beams / each), scratchBytes: 4 * width * (1 + 2 * taps) },
        address,
        transform.size,
        order,
        beams,
        each,
        taps,
        table('tapPlaces'),
        table('tapWeights'),
        layer ? common.copy('layer', layer) : 0,
        Number(l === 0),
        Number(plan.keepsOwn ?? false),
        plan.stride,
        first + done - beamReach,
        width,
        power,
      );
    }
    machine.run(
      'scan',
      { tasks: sectors, scratchBytes: 8 * groups },
      cells,
      sectorSize,
      groups,
      table('beamPlaces'),
      table('beamWeights'),
      power + 4 * beamReach,
      width,
      tile,
      best,
      bestCells,
    );
    for (let sector = 0; sector < sectors; sector++) {
      const [from, to] = [sector * tile, sector * tile + Math.min(tile, count - done)];
      peaks.power.set(heap.f32.subarray(best / 4 + from, best / 4 + to), sector * count + done);
      peaks.cell.set(heap.i32.subarray(bestCells / 4 + from, bestCells / 4 + to), sector * count + done);
    }
  }
  return peaks;
}
