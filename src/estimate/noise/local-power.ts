// The interference power along a steering vector, read from the residual round it: in the beams beside its own, and at the
// delays before and after it.
//
// No beam is formed. If the rows are split into G compact subarrays, each steered at the path, then what their outputs
// hold beyond their common part is the power of the G - 1 nearest beams. That is so for any array, and at both ends.

import { range } from 'd3-array';
import { TRACK_TAPS } from '../../compute/backend.ts';
import { combination, complexSum, squared, times } from '../../math/complex.ts';
import { lazyInstance } from '../../math/heap.ts';
import { memo } from '../../math/memo.ts';
import { medianOf } from '../../math/numbers.ts';
import type { Band } from '../../model/band/band.ts';
import type { DelayTransform } from '../../model/band/delay-transform.ts';
import type { LagTable } from '../../model/band/lag-table.ts';
import { lookUp } from '../../model/band/lag-table.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import type { Groups } from '../space/groups.ts';
import type { Setup } from '../space/setup.ts';
import { arraysOf, stillOf } from '../space/setup.ts';
import { LOCAL_POWER } from '../tuning.ts';

import code from './local-power.wasm';

// biome-ignore format: local-power.as.ts has this in full
const kernels = lazyInstance<{
  listen(rows: number, tracks: number, weights: number, starts: number, partOfRow: number, parts: number, cells: number, stride: number, outputs: number, squares: number): void;
}>(code);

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

const subarrays = memo<Groups, Int32Array>();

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
  const { band, transform } = filter;
  const { sounder } = fit.setup;
  const cellS = 1 / (band.widthHz + sounder.spacing.stepHz);
  const parts = subarrays(fit.setup.groups, () => subarraysOf(stillOf(fit.setup)));
  const reach = (LOCAL_POWER.cells * cellS) / transform.stepS;
  const powers: LocalPower[] = [];
  for (const given of vectors) {
    const vector = band.carrierHz === sounder.band.carrierHz ? given : steeringVector(sounder, given.point, band);
    const { starts, firsts } = placesOf(vector.delaysS, transform.stepS, reach);
    const samples = await (await fit.profiles(transform)).tracks(firsts);
    const heard = surroundingsOf(vector, parts, samples, starts, cellS / transform.stepS);
    const { centre, overall, directional } = readingsOf(heard, filter.overlaps, cellS);
    const [along, around] = [[centre, ...overall], overall].map((each) => raisedBy(directional, raisedBy(each, white)));
    powers.push({ along, around });
  }
  return powers;
}

/** Where each row's reading starts, `reach` samples before its delay, and the first samples of the tracks that hold it. */
function placesOf(delaysS: Float64Array, stepS: number, reach: number): { starts: Float64Array; firsts: Int32Array[] } {
  const starts = new Float64Array(delaysS.length);
  // The spline reads one sample before a delay and two after it.
  const firsts = range(Math.ceil((2 * reach + 5) / TRACK_TAPS)).map(() => new Int32Array(starts.length));
  for (let m = 0; m < starts.length; m++) {
    starts[m] = delaysS[m] / stepS - reach;
    for (let n = 0; n < firsts.length; n++) firsts[n][m] = Math.floor(starts[m]) - 1 + n * TRACK_TAPS;
  }
  return { starts, firsts };
}

/** The largest reading that beats a simpler account of the power by more than its one parameter costs, or else that power. */
function raisedBy(readings: readonly Reading[], simpler: number): number {
  const isClear = ({ power, count }: Reading): boolean =>
    count >= LEAST_COUNT && count * (power / simpler - 1 - Math.log(power / simpler)) > LOCAL_POWER.price;
  return Math.max(simpler, ...readings.filter(isClear).map(({ power }) => power));
}

/** `samples` are consecutive tracks. Each row is read from `starts` on, at steps of `stride` samples. */
function surroundingsOf(
  vector: SteeringVector,
  parts: Int32Array,
  samples: readonly Float32Array[],
  starts: Float64Array,
  stride: number,
): Surroundings {
  const { call, blocks } = kernels();
  const listen = (partOfRow: Int32Array, count: number): Sums => {
    const size = 2 * CELLS * count;
    const tracks = blocks.room('tracks', samples.length * samples[0].byteLength);
    const lists = [
      blocks.copy('weights', vector.weights),
      blocks.copy('starts', starts),
      blocks.copy('parts', partOfRow),
    ] as const;
    const out = blocks.copy('sums', new Float64Array(size + CELLS));
    for (const [n, track] of samples.entries()) blocks.heap.write(tracks + n * track.byteLength, track);
    call.listen(starts.length, tracks, ...lists, count, CELLS, stride, out, out + 8 * size);
    return { outputs: blocks.heap.readF64(out, size), squares: blocks.heap.readF64(out + 8 * size, CELLS) };
  };
  const pairs = parts.length;
  const sums = vector.still
    ? inSubarrays(
        listen(
          Int32Array.from(starts, (_, row) => row % pairs),
          pairs,
        ).outputs,
        parts,
      )
    : listen(parts, SIDE ** 2);
  const { weights } = vector.still ?? vector;
  const shares = new Float64Array(SIDE ** 2);
  let concentration = 0;
  for (let m = 0; m < pairs; m++) {
    const share = weights[2 * m] ** 2 + weights[2 * m + 1] ** 2;
    shares[parts[m]] += share;
    concentration += share * share;
  }
  return { ...sums, shares, concentration };
}

type Sums = Pick<Surroundings, 'outputs' | 'squares'>;

/** From [cell][pair of ports][re, im]. Each pair's snapshots have been added, so only the power at the path's Doppler shift counts. */
function inSubarrays(byPair: Float64Array, parts: Int32Array): Sums {
  const [outputs, squares] = [new Float64Array(2 * CELLS * SIDE ** 2), new Float64Array(CELLS)];
  for (let cell = 0, at = 0; cell < CELLS; cell++) {
    for (let pair = 0; pair < parts.length; pair++, at += 2) {
      outputs[2 * (cell * SIDE ** 2 + parts[pair])] += byPair[at];
      outputs[2 * (cell * SIDE ** 2 + parts[pair]) + 1] += byPair[at + 1];
      squares[cell] += byPair[at] ** 2 + byPair[at + 1] ** 2;
    }
  }
  return { outputs, squares };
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
