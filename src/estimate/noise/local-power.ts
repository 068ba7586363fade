// The interference power along a steering vector, read from the residual round it: in the beams beside its own, and at the
// delays before and after it.
//
// No beam is formed. If the rows are split into G compact subarrays, each steered at the path, then what their outputs
// hold beyond their common part is the power of the G - 1 nearest beams. That is so for any array, and at both ends.

import { max, range } from 'd3-array';
import type { Surround } from '../../compute/backend.ts';
import { combination, complexSum, squared, times } from '../../math/complex.ts';
import { memoOfPairs } from '../../math/memo.ts';
import { medianOf } from '../../math/numbers.ts';
import type { Band } from '../../model/band/band.ts';
import type { DelayTransform } from '../../model/band/delay-transform.ts';
import type { LagTable } from '../../model/band/lag-table.ts';
import { lookUp } from '../../model/band/lag-table.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import type { Setup } from '../space/setup.ts';
import { arraysOf, stillOf } from '../space/setup.ts';
import { LOCAL_POWER } from '../tuning.ts';

/** The band in which the residual is read, its matched filter, and the overlap of two pulses in it. */
export interface DelayFilter {
  readonly band: Band;
  readonly transform: DelayTransform;
  readonly overlaps: LagTable;
}

export interface LocalPower {
  readonly along: number;
  /** Without what differs from row to row at just the path's delay, which may be the path's own shadow or wavefront. */
  readonly around: number;
}

/** A mean power, and the number of independent complex values that it rests on. */
interface Reading {
  readonly power: number;
  readonly count: number;
}

/** Each end has this many subarrays along each of two axes, which makes sixteen in all. */
const SIDE = 4;
/** A reading of fewer values is of a path that one port hears, and so only of that path. */
const LEAST_COUNT = 1 / 2;
const CELLS = 2 * LOCAL_POWER.cells + 1;

/** The rows that are summed together, and the subarray of each pair of ports. */
interface Grouping extends Pick<Surround, 'groups' | 'members'> {
  readonly parts: Int32Array;
}

const groupings = memoOfPairs<object, Grouping>();

/** A group is a subarray. With times it is one pair of ports in all snapshots, so that only the power at a path's Doppler shift counts. */
function groupingOf(setup: Setup): Grouping {
  const { rows, schedule } = setup.sounder;
  const parts = subarraysOf(stillOf(setup));
  const lists = range(schedule ? parts.length : SIDE ** 2).map((): number[] => []);
  for (let row = 0; row < rows; row++) lists[schedule ? row % parts.length : parts[row]].push(row);
  const size = max(lists, ({ length }) => length) ?? 0;
  const members = new Int32Array(lists.length * size).fill(-1);
  for (const [group, list] of lists.entries()) members.set(list, group * size);
  return { parts, groups: lists.length, members };
}

/** Each pair of ports' subarray, as SIDE a + b. In a link, a is its part of the first end and b its part of the second. */
function subarraysOf(setup: Setup): Int32Array {
  const { rows, elements } = setup.sounder;
  const ends = arraysOf(setup);
  const [first, second] = ends.map(({ groups: { order } }) => {
    const [count, parts] = [ends.length > 1 ? SIDE : SIDE ** 2, new Int32Array(order.length)];
    for (const [i, m] of order.entries()) parts[m] = Math.floor(((i + 1) * count - 1) / order.length);
    return parts;
  });
  const ports = rows / elements;
  return new Int32Array(rows).map((_, row) => {
    const part = first[Math.floor(row / ports)];
    return second ? SIDE * part + second[row % ports] : part;
  });
}

/** What the residual holds towards a point, at each whole number of resolution cells from its delay. */
interface Surroundings {
  /** [cell][subarray][re, im]: each subarray's share of the matched filter. */
  readonly outputs: Float64Array;
  /** [cell]: the sum of the squares of the rows' shares. */
  readonly squares: Float64Array;
  /** Each subarray's share of the steering vector's energy, and the sum of the squares of the rows' shares. */
  readonly shares: Float64Array;
  readonly concentration: number;
}

/** The interference power along each steering vector. A wave that is not yet fitted does not count against itself. */
export async function localPowers(
  fit: PathFit,
  filter: DelayFilter,
  vectors: readonly SteeringVector[],
  white: number,
): Promise<LocalPower[]> {
  if (vectors.length === 0) return [];
  const { band, transform } = filter;
  const { sounder } = fit.setup;
  const cellS = 1 / (band.widthHz + sounder.spacing.stepHz);
  const { parts, ...grouping } = groupings(fit.setup.groups, sounder.schedule ?? fit.setup.groups, () =>
    groupingOf(fit.setup),
  );
  const isWhole = band.carrierHz === sounder.band.carrierHz;
  const paths = isWhole ? vectors : vectors.map(({ point }) => steeringVector(sounder, point, band));
  const sums = await (await fit.profiles(transform)).surround({ paths, lags: CELLS, stepS: cellS, ...grouping });
  return paths.map((vector, l) => {
    const { centre, overall, directional } = readingsOf(surroundingsOf(vector, parts, sums[l]), filter.overlaps, cellS);
    const [along, around] = [[centre, ...overall], overall].map((each) => raisedBy(directional, raisedBy(each, white)));
    return { along, around };
  });
}

/** The largest reading that beats a simpler account of the power by more than its one parameter costs, or else that power. */
function raisedBy(readings: readonly Reading[], simpler: number): number {
  const isClear = ({ power, count }: Reading): boolean =>
    count >= LEAST_COUNT && count * (power / simpler - 1 - Math.log(power / simpler)) > LOCAL_POWER.price;
  return Math.max(simpler, ...readings.filter(isClear).map(({ power }) => power));
}

/** From the backend's sums over the groups. */
function surroundingsOf(vector: SteeringVector, parts: Int32Array, sums: Float32Array): Surroundings {
  const { still } = vector;
  const [outputs, squares] = [new Float64Array(2 * CELLS * SIDE ** 2), new Float64Array(CELLS)];
  for (let group = 0, at = 0; at < sums.length; group++) {
    for (let cell = 0; cell < CELLS; cell++, at += 4) {
      const to = 2 * (cell * SIDE ** 2 + (still ? parts[group] : group));
      outputs[to] += sums[at];
      outputs[to + 1] += sums[at + 1];
      squares[cell] += still ? sums[at] ** 2 + sums[at + 1] ** 2 : sums[at + 2] + sums[at + 3];
    }
  }
  const { weights } = still ?? vector;
  const shares = new Float64Array(SIDE ** 2);
  let concentration = 0;
  for (let m = 0; m < parts.length; m++) {
    const share = weights[2 * m] ** 2 + weights[2 * m + 1] ** 2;
    shares[parts[m]] += share;
    concentration += share * share;
  }
  return { outputs, squares, shares, concentration };
}

/** Ways to join the subarrays: along one axis, along the other, and not at all. */
const JOININGS = [
  (g: number): number => Math.floor(g / SIDE),
  (g: number): number => g % SIDE,
  (g: number): number => g,
];

/** The power before and after the path: over all directions, and in its own beam and those beside it. */
function readingsOf(
  { outputs, squares, shares, concentration }: Surroundings,
  overlaps: LagTable,
  cellS: number,
): { centre: Reading; overall: Reading[]; directional: Reading[] } {
  const middle = LOCAL_POWER.cells;
  const cells = range(CELLS).map((cell) => outputs.subarray(2 * cell * SIDE ** 2, 2 * (cell + 1) * SIDE ** 2));
  const [sums, joined] = [cells.map(complexSum), new Float64Array(3 * SIDE ** 2)];
  const pulse = new Float64Array(2);
  const own = sums.map((z, cell) => {
    lookUp(overlaps, (cell - middle) * cellS, pulse, 0);
    return squared(combination(z, 1, times(sums[middle], { re: pulse[0], im: pulse[1] }), -1));
  });
  const beside = JOININGS.map((groupOf) => {
    let together = 0;
    const powers = cells.map((values, cell) => {
      joined.fill(0);
      for (let g = 0; g < shares.length; g++) {
        joined[3 * groupOf(g)] += values[2 * g] - shares[g] * sums[cell].re;
        joined[3 * groupOf(g) + 1] += values[2 * g + 1] - shares[g] * sums[cell].im;
        joined[3 * groupOf(g) + 2] += shares[g];
      }
      let power = 0;
      together = 0;
      for (let at = 0; at < joined.length; at += 3) {
        power += joined[at] ** 2 + joined[at + 1] ** 2;
        together += joined[at + 2] ** 2;
      }
      return power;
    });
    return { powers, together };
  });
  const byRow = sums.map((z, cell) => squares[cell] - concentration * squared(z));
  const sides = ({ powers, together }: { powers: number[]; together: number }): Reading[] => {
    const count = 1 / together - 1;
    const side = (from: number, to: number): Reading =>
      typical(
        powers.slice(middle + from, middle + to + 1).map((power) => power / (1 - together)),
        count,
      );
    return count < LEAST_COUNT
      ? []
      : [LOCAL_POWER.nearCells, middle].flatMap((reach) => [side(-reach, -1), side(1, reach)]);
  };
  // What lies beside a path at just its own delay is other rays, unless it differs from row to row.
  const centre = { power: byRow[middle] / (1 - concentration), count: 1 / concentration - 1 };
  return {
    centre,
    overall: sides({ powers: byRow, together: concentration }),
    directional: [typical(own.slice(0, middle), 1), typical(own.slice(middle + 1), 1), ...beside.flatMap(sides)],
  };
}

/**
 * The mean that these powers have by their median, which a few paths among them do not raise. Each is a mean of `count`
 * exponential values (Wilson and Hilferty give its median), and a median is worth about half as many as a mean.
 */
function typical(powers: readonly number[], count: number): Reading {
  return { power: medianOf(powers) / (1 - 1 / (9 * count)) ** 3, count: (count * powers.length) / 2 };
}
