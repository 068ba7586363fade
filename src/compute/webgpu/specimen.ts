// What the known-answer checks work on.
import { linspace } from '../../math/numbers.ts';
import { addNoise, seededRandom } from '../../math/random.ts';
import { samplePattern } from '../../model/antenna/sampled-pattern.ts';
import {
  type DelayTransform,
  type DelayWindow,
  delayWindow,
  matchedTransform,
} from '../../model/band/delay-transform.ts';
import type { Term } from '../../model/path/term.ts';
import { makeSounder, type Sounder } from '../../model/sounder.ts';
import type { Problem, Residual } from '../backend.ts';
import { problemOf } from '../problem.ts';
import type { Variant } from './kernels.ts';

/** Enough for several chunks in each sum, and multiples of no workgroup's size. */
export const ELEMENTS = 37;
const POINTS = 50;

/** A tiny sounding of noise, with what the checks ask about it. */
export interface Specimen {
  readonly sounder: Sounder;
  readonly problem: Problem;
  readonly terms: readonly Term[];
  /** That of `periodic`. */
  readonly window: DelayWindow;
  /** Their sizes, 512 and 256, give the FFT different first passes and numbers of passes. */
  readonly tapered: DelayTransform;
  readonly periodic: DelayTransform;
}

export function specimenOf(variant?: Variant): Specimen {
  const random = seededRandom(1);
  const draw = (length: number, most: number): Float64Array => Float64Array.from({ length }, () => most * random());
  const strayHz = variant === 'UNEVEN' || variant === 'KNOTTED' ? 1e5 : 0;
  const sounding = {
    positionsM: draw(3 * ELEMENTS, 0.1),
    frequenciesHz: linspace(28e9, 30e9, POINTS).map((f) => f + strayHz * random()),
    samples: new Float64Array(2 * ELEMENTS * POINTS),
  };
  addNoise(sounding.samples, 1, random);
  const sounder = makeSounder(sounding, {});
  const knots = variant === 'KNOTTED' ? 3 : 1;
  const pattern =
    variant === 'PATTERNED'
      ? samplePattern(([x, y, z]) => ({ re: 1 + x + 0.4 * z, im: y - 0.7 * z }), draw(ELEMENTS, 2 * Math.PI))
      : undefined;
  const window = { ...delayWindow(0, 25e-9, sounder.spacing), periodic: true };
  return {
    sounder,
    window,
    problem: { ...problemOf(sounding, sounder, 1), knots, knotPositions: linspace(0, knots - 1, POINTS), pattern },
    terms: Array.from({ length: 9 }, () => ({
      delaysS: draw(ELEMENTS, 40e-9),
      amplitudes: draw(2 * knots * ELEMENTS, 1),
      spectrum: variant === 'SHAPED' ? draw(2 * POINTS, 1) : undefined,
    })),
    tapered: matchedTransform(sounder.band, { ...window, periodic: false }, 4),
    periodic: matchedTransform(sounder.band, window, 4),
  };
}

export interface Check {
  /** The most error in each list of answers, as a share of its largest value. */
  readonly tolerance: number;
  /** The variants of its kernels, each of which is checked by itself. */
  readonly variants?: readonly Variant[];
  /** In place of the specimen's own. */
  samples?(specimen: Specimen): Float64Array;
  /** The right answers, where the CPU backend does not give them. */
  known?(specimen: Specimen): readonly ArrayLike<number>[];
  answers(residual: Residual, specimen: Specimen): Promise<readonly ArrayLike<number>[]>;
}
