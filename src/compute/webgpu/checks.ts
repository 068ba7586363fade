// The known-answer checks: for each call of a residual, a tiny job that reaches every branch of its kernels.
import type { Grid, Peaks, Residual, ScanPlan } from '../backend.ts';
import { CLIMB, PRODUCTS } from './path-checks.ts';
import { type Check, ELEMENTS, type Specimen } from './specimen.ts';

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

/** Blocks of ten cells and of three, near two of those. The last cell is too far from its anchor to share its beams. */
const SHARED_GRID: Grid = {
  ...GRID,
  cells: new Float32Array(4 * 13).map(
    (_, i) => CELLS[(i < 40 ? 24 : i < 48 ? 28 : 32) + (i % 4)] + 0.012 * Math.cos(i * i),
  ),
  shared: {
    order: new Int32Array(ELEMENTS).map((_, m) => (5 * m) % ELEMENTS),
    subarrays: 4,
    anchors: CELLS.slice(24, 32),
    starts: Int32Array.of(0, 10, 13),
    meanHz: -1e9,
    spreadHz: 8e9,
    mostLoss: 0.5,
  },
};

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
/** A grid with shared beams runs kernels that a direct one does not. */
export type CheckName = Call | 'shared beams';

/** No check runs a kernel that a caller of its call would not need anyway. */
export const CHECKS: Readonly<Record<CheckName, Check>> = {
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
  surround: {
    tolerance: EXACT,
    async answers(residual, { periodic, terms }) {
      await residual.transform(periodic);
      const paths = terms.slice(0, 2).map(({ amplitudes, delaysS }) => ({ weights: amplitudes, delaysS }));
      const members = new Int32Array(ELEMENTS + 1).map((_, i) => (i < ELEMENTS ? (5 * i) % ELEMENTS : -1));
      return residual.surround({ paths, lags: 5, stepS: 2.3 * periodic.stepS, groups: 2, members });
    },
  },
  correlate: { tolerance: EXACT, variants: ['KNOTTED', 'UNEVEN', 'SHAPED'], answers: correlations },
  subtract: {
    tolerance: EXACT,
    variants: ['KNOTTED', 'UNEVEN', 'SHAPED'],
    answers(residual, specimen) {
      residual.subtract(specimen.terms.map((term, l) => ({ term, gain: { re: 0.3 * l, im: -0.5 } })));
      return correlations(residual, specimen);
    },
  },
  steer: {
    tolerance: EXACT,
    variants: ['KNOTTED', 'UNEVEN', 'SHAPED'],
    answers: async (residual, { terms }) => [...(await residual.steer(terms)), ...(await residual.steer(terms, 2))],
  },
  scan: {
    tolerance: SEARCH,
    answers: onProfiles(async (residual) =>
      [...(await residual.scan(PLAN, SPANS)), ...(await residual.scan(LAYERED, SPANS))].flatMap(listsOf),
    ),
  },
  climb: CLIMB,
  products: PRODUCTS,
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
  'shared beams': {
    tolerance: SEARCH,
    variants: ['PATTERNED'],
    answers: onProfiles(async (residual) => [await residual.grid(SHARED_GRID)]),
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
