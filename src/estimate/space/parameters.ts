// The parameters of a path, for the search and the fit alike. Each block says how far its numbers may move, where a
// step leads, and what a step does to every element's signal.
// docs/architecture.md shows how to add one.
import { clamp } from '../../math/numbers.ts';
import type { Vector3 } from '../../math/vector.ts';
import { dot } from '../../math/vector.ts';
import { normalCosineOf } from '../../model/path/element-errors.ts';
import type { Freedom } from '../../model/path/factors/factor.ts';
import { freedomsOf } from '../../model/path/factors/factors.ts';
import { dopplerFreedom } from '../../model/path/factors/motion.ts';
import type { Point } from '../../model/path/point.ts';
import type { Sounder } from '../../model/sounder.ts';
import { NORMAL_COSINE_SLACK } from '../tuning.ts';
import type { Range } from '../types.ts';
import type { DirectionCoordinates } from './direction-coordinates.ts';
import { directionCoordinates } from './direction-coordinates.ts';
import type { Domain } from './domain.ts';
import { isNear, place, placeDelay } from './domain.ts';

/**
 * What a unit step of one parameter does to the length of the wave's way to element m, at r, in metres:
 *
 *     common + (d0 / d_m) (bend (|r|^2 - (d_m - d0)^2) / 2 - turn.r - warp offset[m])
 *
 * `turn` is the change of the unit vector, `bend` that of the curvature, and `warp` that of the normal cosine.
 */
export interface Slope {
  readonly turn: Vector3;
  readonly bend: number;
  readonly warp: number;
  readonly common: number;
}

const STILL: Slope = { turn: [0, 0, 0], bend: 0, warp: 0, common: 0 };

/** A path's parameters about one point. A step has one number for each of the `PARAMETERS`, and more in a link. */
export interface LocalCoordinates {
  readonly point: Point;
  readonly direction: DirectionCoordinates;
  /** How far each number may fall and rise. Both are 0 for one that is fixed. */
  readonly low: readonly number[];
  readonly high: readonly number[];
  /** In a link (link-parameters.ts): the second end's coordinates, and what the further numbers of a step change. */
  readonly departure?: LocalCoordinates;
  readonly matrixChanges?: readonly Float64Array[];
  /** The unknowns of the path's factors, which are the last numbers of a step. */
  readonly freedoms?: readonly Freedom[];
  movedRest?(step: readonly number[], arrival: Point): Partial<Point>;
}

type Here = Pick<LocalCoordinates, 'point' | 'direction'>;

interface Block {
  readonly size: 1 | 2;
  /** How far the block's number `i` may fall and rise. */
  room(domain: Domain, here: Here, i: number): Range;
  /** The fields of the point that the block's numbers of a step, one or two, change. */
  move(domain: Domain, here: Here, a: number, b: number): Partial<Point>;
  slope(sounder: Sounder, here: Here, i: number): Slope;
}

const directionBlock: Block = {
  size: 2,
  room: (_, { direction }, i) => [direction.low[i], direction.high[i]],
  move: (domain, { direction }, a, b) => ({ e: place(domain, direction.turn(a, b)) }),
  slope: (_, { direction }, i) => ({ ...STILL, turn: direction.tangents[i] }),
};

/** A path stays within the usual grids, unless the search has shown that its source is nearer. */
export const curvaturesFor = (domain: Domain, point: Point): Range =>
  isNear(domain, point) ? domain.curvature : domain.gridCurvature;

/** 1 / distance, in which the wavefront stays smooth out to a plane wave. */
const curvatureBlock: Block = {
  size: 1,
  room(domain, { point }) {
    const [least, most] = curvaturesFor(domain, point);
    return [least - point.curvature, most - point.curvature];
  },
  move(domain, { point }, step) {
    const [least, most] = curvaturesFor(domain, point);
    const curvature = point.curvature + step;
    // Rounding must not leave a plane wave with a distance of 1e17 m.
    return { curvature: curvature - least < 1e-12 * most ? least : Math.min(curvature, most) };
  },
  slope: () => ({ ...STILL, bend: 1 }),
};

/** In seconds. Alone among the parameters it leaves the carrier's phase as it is, since that is kept in the gain. */
const delayBlock: Block = {
  size: 1,
  room: ({ wraps, delayS: [from, to] }, { point }) =>
    wraps ? [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY] : [from - point.delayS, to - point.delayS],
  move: (domain, { point }, step) => ({ delayS: placeDelay(domain, point.delayS + step) }),
  slope: ({ waveSpeed }) => ({ ...STILL, common: waveSpeed }),
};

/** The warp's depth is known only as well as the steepest path's elevation, so there is some room to spare. */
const largestCosine = (point: Point, normal: Vector3): number =>
  Math.max(1.5 * Math.abs(dot(point.e, normal)) + NORMAL_COSINE_SLACK, Math.abs(normalCosineOf(point, normal)));

/** Fixed, unless the array is warped. */
const normalCosineBlock: Block = {
  size: 1,
  room({ warpNormal }, { point }) {
    if (!warpNormal) return [0, 0];
    const [cosine, most] = [normalCosineOf(point, warpNormal), largestCosine(point, warpNormal)];
    return [-most - cosine, most - cosine];
  },
  move({ warpNormal }, { point }, step) {
    if (!warpNormal) return {};
    const most = largestCosine(point, warpNormal);
    return { normalCosine: clamp(normalCosineOf(point, warpNormal) + step, -most, most) };
  },
  slope: () => ({ ...STILL, warp: 1 }),
};

const BLOCKS = [directionBlock, curvatureBlock, delayBlock, normalCosineBlock];

/** For each number of a step, its block and its place within that. */
const NUMBERS = BLOCKS.flatMap((block) => Array.from({ length: block.size }, (_, i) => ({ block, i })));
const firstOf = (wanted: Block): number => NUMBERS.findIndex(({ block }) => block === wanted);

export const PARAMETERS = NUMBERS.length;
/** Places in a step. The two numbers of the direction come first. */
export const CURVATURE = firstOf(curvatureBlock);
export const DELAY = firstOf(delayBlock);
export const NORMAL_COSINE = firstOf(normalCosineBlock);

/** Of a path's parameters and then of its amplitude in nepers, as [parameter][parameter]. */
export type Covariance = readonly (readonly number[])[];

export function coordinatesAt(domain: Domain, point: Point): LocalCoordinates {
  const here = { point, direction: directionCoordinates(domain, point.e) };
  const rooms = NUMBERS.map(({ block, i }) => block.room(domain, here, i));
  return { point, direction: here.direction, low: rooms.map((room) => room[0]), high: rooms.map((room) => room[1]) };
}

/** The point after a step, kept within the domain. Numbers that the step lacks are 0. */
export function moved(domain: Domain, local: LocalCoordinates, step: readonly number[]): Point {
  const arrival = { ...local.point };
  for (let b = 0, first = 0; b < BLOCKS.length; first += BLOCKS[b++].size) {
    Object.assign(arrival, BLOCKS[b].move(domain, local, step[first] ?? 0, step[first + 1] ?? 0));
  }
  const { freedoms = [], low, movedRest } = local;
  return freedoms.reduce(
    (point, freedom, i) => freedom.moved(point, step[low.length - freedoms.length + i] ?? 0),
    movedRest ? { ...arrival, ...movedRest(step, arrival) } : arrival,
  );
}

/** The coordinates with the unknowns of the path's factors, at each end, after their own. Its Doppler shift is the last. */
export function withFreedoms(sounder: Sounder, local: LocalCoordinates): LocalCoordinates {
  const [first = sounder, second] = sounder.link?.ends ?? [];
  const { departure } = local.point;
  const leaving = (departure && second ? freedomsOf(departure, second) : []).map(
    (own): Freedom => ({
      ...own,
      name: `departure ${own.name}`,
      moved: (point, step) => ({ ...point, departure: own.moved(point.departure ?? (departure as Point), step) }),
    }),
  );
  const moving = sounder.schedule ? [dopplerFreedom(local.point, sounder.schedule)] : [];
  const freedoms = [...freedomsOf(local.point, first), ...leaving, ...moving];
  if (freedoms.length === 0) return local;
  const [low, high] = [local.low, local.high].map((own, side) => [...own, ...freedoms.map(({ room }) => room[side])]);
  return { ...local, low, high, freedoms };
}

/** The coordinates of a path in a sounding with times, less its Doppler shift. */
export function withoutShift({ low, high, freedoms = [], ...local }: LocalCoordinates): LocalCoordinates {
  return {
    ...local,
    low: low.slice(0, -1),
    high: high.slice(0, -1),
    freedoms: freedoms.length > 1 ? freedoms.slice(0, -1) : undefined,
  };
}

/** The place in a step of a factor's unknown at one end, if the path has it. */
export function placeOfFreedom(
  { freedoms = [], low }: LocalCoordinates,
  name: string,
  end: number,
): number | undefined {
  const i = freedoms.findIndex((each) => each.name === (end === 0 ? name : `departure ${name}`));
  return i < 0 ? undefined : low.length - freedoms.length + i;
}

export const isFixed = ({ low, high }: LocalCoordinates, parameter: number): boolean =>
  low[parameter] === high[parameter];

export function slopeOf(sounder: Sounder, local: LocalCoordinates, parameter: number): Slope {
  const { block, i } = NUMBERS[parameter];
  return block.slope(sounder, local, i);
}
