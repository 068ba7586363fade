// The faults across the array that self-calibration knows, in blocks. A block is a few unknowns with one Gaussian
// prior, whose variance is learnt from the data. Only the blocks that the data call for are fitted.

import { range } from 'd3-array';
import { anglesOf } from '../../../math/angles.ts';
import { addMultiple } from '../../../math/complex.ts';
import { memo } from '../../../math/memo.ts';
import { extent, linspace, sum } from '../../../math/numbers.ts';
import type { Vector3 } from '../../../math/vector.ts';
import { minus, vectorAt } from '../../../math/vector.ts';
import type { Sounder } from '../../../model/sounder.ts';
import { CALIBRATION } from '../../tuning.ts';
import type { Groups } from '../groups.ts';
import type { Setup } from '../setup.ts';
import { arraysOf } from '../setup.ts';
import type { Effect } from './effects.ts';
import {
  atSecondEnd,
  delayEffect,
  gainEffect,
  offsetEffect,
  patternEffect,
  scaleEffect,
  spreadingEffect,
  warpEffect,
} from './effects.ts';

/** An effect that varies over the elements as `shape` does. Shapes have unit root mean square. */
export interface Unknown {
  readonly effect: Effect;
  readonly shape: Float64Array;
}

export interface Block {
  readonly unknowns: readonly Unknown[];
  /** Whether it is opened on trial when another block is. The paths' own parameters can hide a slow fault from its test. */
  readonly isSlow: boolean;
  /** An array's scale is opened by paths in a flat array's plane, and its prior is not learnt. */
  readonly isScale?: boolean;
}

/** A block in the fit. */
export interface FittedBlock extends Pick<Block, 'unknowns'> {
  readonly source: Block;
  readonly values: Float64Array;
  /** Of the prior of each unknown. */
  readonly variance: number;
}

export interface Catalogue {
  readonly blocks: readonly Block[];
  /** One for each end. They are not among `blocks`. */
  readonly scales: readonly Block[];
  /** The effects that may also differ at random from one element to the next, as in a switched array. */
  readonly independent: readonly Effect[];
}

const catalogues = memo<Groups, Catalogue>();

export function catalogueFor(setup: Setup): Catalogue {
  return catalogues(setup.groups, () => {
    const ends = arraysOf(setup).map((array, end) =>
      makeCatalogue(array, end === 0 ? (effect) => effect : atSecondEnd),
    );
    return {
      blocks: ends.flatMap(({ blocks }) => blocks),
      scales: ends.flatMap(({ scales }) => scales),
      independent: ends.flatMap(({ independent }) => independent),
    };
  });
}

/** The end at whose elements a block's effect lies, and its array. */
export const endOf = ({ unknowns }: Pick<Block, 'unknowns'>): number => unknowns[0].effect.end ?? 0;
export const arrayOf = (setup: Setup, block: Pick<Block, 'unknowns'>): Setup => arraysOf(setup)[endOf(block)];

function makeCatalogue({ sounder, domain }: Setup, placed: (effect: Effect) => Effect): Catalogue {
  const { elements, faults } = sounder;
  const independent = [gainEffect, delayEffect(sounder, true), delayEffect(sounder, false)].map(placed);
  const moves = domain.axes.slice(0, domain.rank).map(offsetEffect);
  if (domain.rank < 3) moves.push(warpEffect(faults?.warp?.normal ?? domain.side));
  const bands = smoothShapes(elements);
  const series = [...independent, ...moves.map(placed)].map((effect) =>
    bands.map((shapes) => shapes.map((shape) => ({ effect, shape }))),
  );

  const shape = new Float64Array(elements).fill(1);
  const facingDeg = faults?.pattern?.facingDeg ?? turningFacings(sounder);
  const harmonics = (facing: readonly number[], part: 'gainDb' | 'phaseDeg'): Unknown[][] =>
    ordersInBands(CALIBRATION.harmonics, elements).map((orders) =>
      orders.flatMap((order) =>
        (['cos', 'sin'] as const).map((term) => ({ effect: placed(patternEffect(facing, part, order, term)), shape })),
      ),
    );
  const pattern = facingDeg ? [harmonics(facingDeg, 'gainDb'), harmonics(facingDeg, 'phaseDeg')] : [];
  return {
    blocks: [
      ...series.flatMap((blocks) =>
        blocks.map((unknowns) => ({ unknowns, isSlow: unknowns.length <= CALIBRATION.slowUnknowns })),
      ),
      ...pattern.flatMap((blocks) => blocks.map((unknowns, band) => ({ unknowns, isSlow: band === 0 }))),
      { unknowns: [{ effect: placed(spreadingEffect), shape }], isSlow: true },
    ],
    scales: [{ unknowns: [{ effect: placed(scaleEffect), shape }], isSlow: true, isScale: true }],
    independent,
  };
}

/** The orders from 1 on, cut at those ends. A band is left out unless each of its orders has four elements. */
function ordersInBands(ends: readonly number[], elements: number): number[][] {
  return ends.filter((end) => 4 * end <= elements).map((end, i) => range((ends[i - 1] ?? 0) + 1, end + 1));
}

/**
 * Curves over the order of measurement, from slow to fast. Cosines are the natural basis of a random walk. They are
 * flat at both ends, so a line and a parabola are added for a steady drift.
 */
function smoothShapes(elements: number): Float64Array[][] {
  const curve = (at: (t: number) => number): Float64Array => linspace(0, 1, elements).map(at);
  const cosines = ordersInBands(CALIBRATION.orders, elements).map((orders) =>
    orders.map((order) => curve((t) => Math.SQRT2 * Math.cos(Math.PI * order * t))),
  );
  const trends = [curve((t) => Math.sqrt(3) * (2 * t - 1)), curve((t) => Math.sqrt(5) * (6 * t * t - 6 * t + 1))];
  return cosines.length > 0 ? [...cosines, trends] : [];
}

/** The azimuth of each antenna, if they differ: as stated, or else outward where the elements lie on an upright cylinder. */
function turningFacings({ antenna, stated: { positionsM }, elements }: Sounder): number[] | undefined {
  const stated = antenna?.sampled.facings;
  if (stated?.some((facing) => facing !== stated[0])) return Array.from(stated, (turns) => 360 * turns);
  const points = range(elements).map((m) => vectorAt(positionsM, m));
  // The centre (a, b) of a circle fits x^2 + y^2 = 2 a x + 2 b y + c, where x and y have zero mean.
  const [xx, xy, yy, xr, yr] = [
    ([x]: Vector3) => x * x,
    ([x, y]: Vector3) => x * y,
    ([, y]: Vector3) => y * y,
    ([x, y]: Vector3) => (x * (x * x + y * y)) / 2,
    ([x, y]: Vector3) => (y * (x * x + y * y)) / 2,
  ].map((term) => sum(points.map(term)));
  const determinant = xx * yy - xy * xy;
  if (!(determinant > 1e-6 * (xx + yy) ** 2)) return undefined;
  const centre: Vector3 = [(yy * xr - xy * yr) / determinant, (xx * yr - xy * xr) / determinant, 0];
  const arms = points.map((point) => minus(point, centre));
  const [shortest, longest] = extent(arms.map(([x, y]) => Math.hypot(x, y)));
  return shortest > 0.98 * longest ? arms.map((arm) => anglesOf(arm).azimuthDeg) : undefined;
}

/** Each effect's values at the elements, summed over the blocks. */
export function effectValues(blocks: readonly FittedBlock[]): Map<Effect, Float64Array> {
  const sums = new Map<Effect, Float64Array>();
  for (const { unknowns, values } of blocks) {
    unknowns.forEach(({ effect, shape }, n) => {
      const total = sums.get(effect) ?? new Float64Array(shape.length);
      addMultiple(total, shape, values[n]);
      sums.set(effect, total);
    });
  }
  return sums;
}

/** The prior variance with which a block is opened on trial. */
export function trialVariance({ waveSpeed, band }: Sounder, { unknowns: [{ effect }] }: Block): number {
  return (CALIBRATION.trialDeviation * (effect.isLength ? waveSpeed / (2 * Math.PI * band.carrierHz) : 1)) ** 2;
}

/** The scale and all slow blocks of these ends, and the blocks that have a variance here, unless they are open already. */
export function blocksToOpen(
  setup: Setup,
  ends: readonly number[],
  open: readonly FittedBlock[],
  variances: ReadonlyMap<Block, number> = new Map(),
): FittedBlock[] {
  const { blocks, scales } = catalogueFor(setup);
  return [...scales, ...blocks]
    .filter((block) => (block.isSlow && ends.includes(endOf(block))) || variances.has(block))
    .filter((block) => !open.some(({ source }) => source === block))
    .map((source) => ({
      source,
      unknowns: source.unknowns,
      values: new Float64Array(source.unknowns.length),
      variance:
        variances.get(source) ?? (source.isScale ? CALIBRATION.scale ** 2 : trialVariance(setup.sounder, source)),
    }));
}
