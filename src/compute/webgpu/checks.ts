// The known-answer checks: for each call of a residual, a tiny job that reaches every branch of its kernels.
import { linspace } from '../../math/numbers.ts';
import { addNoise, seededRandom } from '../../math/random.ts';
import { samplePattern } from '../../model/antenna/sampled-pattern.ts';
import { type DelayTransform, delayWindow, matchedTransform } from '../../model/band/delay-transform.ts';
import type { Term } from '../../model/path/term.ts';
import { makeSounder } from '../../model/sounder.ts';
import type { Peaks, Problem, Residual, ScanPlan } from '../backend.ts';
import { problemOf } from '../problem.ts';
import type { Variant } from './kernels.ts';

/** Enough for several chunks in each sum, and multiples of no workgroup's size. */
const [ELEMENTS, POINTS] = [37, 50];

/** Sums over frequency must be exact to float32. Searches take the carrier's phase in float32, which costs more. */
const [EXACT, SEARCH] = [2e-5, 1e-3];

/** Both poles, each way along x and y, and a direction in each quadrant, as [x, y, z, curvature]. */
const CELLS = Float32Array.from(
  [
    [0, 0, 1, 0.7],
    [0, 0, -1, 0],
    [1, 0, 0, 0],
    [-1, 0, 0, 2],
    [0, 1, 0, 1],
    [0, -1, 0, 0],
    [0.6, 0.64, 0.48, 0.7],
    [-0.48, 0.36, -0.8, 3],
    [-0.36, -0.48, 0.8, 0],
    [0.64, -0.6, -0.48, 0.2],
  ].flat(),
);

const GRID = { cells: CELLS, firstDelayS: 20e-9, delays: 10 };

/** The first four beams weigh the same samples, as a group's beams do. */
const PLAN: ScanPlan = {
  stride: 2,
  groups: 2,
  tapsPerBeam: 3,
  tapPlaces: Int32Array.from([...Array(4).fill([0, 0, 1, 1, 2, -1]), [3, 1, 4, 0, 5, -1]].flat()),
  tapWeights: new Float32Array(30).map((_, i) => Math.cos(i * i)),
  beamPlaces: Int32Array.of(0, 0, 4, 1, 1, -1, 4, 0, 2, 1, 3, -1),
  beamWeights: Float32Array.of(1, 0.5, 0.7, 1, 0.9, 0.8),
  tapReach: 1,
  beamReach: 1,
  sectorSize: 2,
};
const LAYERED = { ...PLAN, layers: [Int32Array.of(0, 1, 2, 3, 4, 5), Int32Array.of(4, -1, 0, 5, 2, 1)] };
const SPANS = [{ first: 50, count: 9 }];

/** A tiny sounding of noise, with what the checks ask about it. */
export interface Specimen {
  readonly problem: Problem;
  readonly terms: readonly Term[];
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
  const window = delayWindow(0, 25e-9, sounder.spacing);
  return {
    problem: { ...problemOf(sounding, sounder, 1), knots, knotPositions: linspace(0, knots - 1, POINTS), pattern },
    terms: Array.from({ length: 9 }, () => ({
      delaysS: draw(ELEMENTS, 40e-9),
      amplitudes: draw(2 * knots * ELEMENTS, 1),
    })),
    tapered: matchedTransform(sounder.band, { ...window, periodic: false }, 4),
    periodic: matchedTransform(sounder.band, { ...window, periodic: true }, 4),
  };
}

export interface Check {
  /** The most error in each list of answers, as a share of its largest value. */
  readonly tolerance: number;
  /** The variants of its kernels, of which a sounding switches on one at most. */
  readonly variants?: readonly Variant[];
  answers(residual: Residual, specimen: Specimen): Promise<readonly ArrayLike<number>[]>;
}

const listsOf = ({ power, cell }: Peaks): ArrayLike<number>[] => [power, cell];

async function correlations(residual: Residual, { terms }: Specimen): Promise<ArrayLike<number>[]> {
  const { energy, moments } = await residual.correlate(terms);
  return [[energy], ...moments];
}

const onProfiles =
  (answers: (residual: Residual) => Promise<readonly ArrayLike<number>[]>): Check['answers'] =>
  async (residual, { periodic }) => {
    await residual.transform(periodic);
    return answers(residual);
  };

/** The calls that run kernels. */
export type Call = Exclude<keyof Residual, 'restore' | 'release'>;

/** No check runs a kernel that a caller of its call would not need anyway. */
export const CHECKS: Readonly<Record<Call, Check>> = {
  transform: {
    tolerance: EXACT,
    answers: async (residual, { tapered, periodic }) =>
      [await residual.transform(tapered), await residual.transform(periodic)].flatMap(Object.values),
  },
  spectrum: { tolerance: EXACT, answers: async (residual) => [await residual.spectrum()] },
  column: { tolerance: EXACT, answers: async (residual) => [await residual.column(7)] },
  tracks: {
    tolerance: EXACT,
    answers: onProfiles((residual) =>
      residual.tracks([-20, 90].map((first) => new Int32Array(ELEMENTS).map((_, m) => first + m))),
    ),
  },
  correlate: { tolerance: EXACT, variants: ['KNOTTED', 'UNEVEN'], answers: correlations },
  subtract: {
    tolerance: EXACT,
    variants: ['KNOTTED', 'UNEVEN'],
    answers(residual, specimen) {
      residual.subtract(specimen.terms.map((term, l) => ({ term, gain: { re: 0.3 * l, im: -0.5 } })));
      return correlations(residual, specimen);
    },
  },
  steer: {
    tolerance: EXACT,
    variants: ['KNOTTED', 'UNEVEN'],
    answers: async (residual, { terms }) => [...(await residual.steer(terms)), ...(await residual.steer(terms, 2))],
  },
  scan: {
    tolerance: SEARCH,
    answers: onProfiles(async (residual) =>
      [...(await residual.scan(PLAN, SPANS)), ...(await residual.scan(LAYERED, SPANS))].flatMap(listsOf),
    ),
  },
  grid: {
    tolerance: SEARCH,
    variants: ['PATTERNED'],
    answers: onProfiles(async (residual) => [await residual.grid(GRID)]),
  },
  gridPeaks: {
    tolerance: SEARCH,
    variants: ['PATTERNED'],
    // The volume too, since a wrong score shows in the peaks only if it wins.
    answers: onProfiles(async (residual) => [await residual.grid(GRID), ...listsOf(await residual.gridPeaks(GRID))]),
  },
  match: {
    tolerance: SEARCH,
    variants: ['PATTERNED'],
    async answers(residual, { problem }) {
      const values = problem.samples.subarray(0, 2 * ELEMENTS);
      const order = new Int32Array(ELEMENTS).map((_, m) => (5 * m) % ELEMENTS);
      const narrowband = { values, frequencyHz: 29e9, cells: CELLS, order };
      return [
        await residual.match({ ...narrowband, groups: 2, sectorSize: 1 }),
        await residual.match({ ...narrowband, groups: 1, sectorSize: 4 }),
      ].flatMap(listsOf);
    },
  },
};
