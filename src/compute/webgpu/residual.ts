// A sounding on the device.
import { DeviceError } from '../../errors.ts';
import { type Problem, type Residual, TRACK_TAPS } from '../backend.ts';
import { gridCalls } from '../grid-calls.ts';
import { loadSamples } from '../problem.ts';
import { climb } from './climb.ts';
import { exactKernels } from './exact.ts';
import type { Gpu } from './gpu.ts';
import { Grams } from './gram.ts';
import { gridKernels, match } from './grid.ts';
import { MOST_TRIPS, type Variant } from './kernels.ts';
import { columnPowers, readWindows, shardRows } from './matrix.ts';
import { type Profiles, transformRows } from './profiles.ts';
import { scan } from './scan.ts';
import { LONGEST_PART } from './sums.ts';
import { surround } from './surround.ts';
import { sweepOf } from './terms.ts';
import { runsOf, Workspace } from './workspace.ts';

/** One thread adds up all parts of the sum over an element's frequencies. This is more than a file may hold. */
const MOST_FREQUENCIES = LONGEST_PART * MOST_TRIPS;

/** Samples go to the device about so many at a time, which the processor's cache holds. */
const STAGE_SAMPLES = 2 ** 15;

/** Knots look up each frequency anyway, so with them an uneven sweep needs no variant of its own. */
export function variantsOf(problem: Problem): Set<Variant> {
  const variants = new Set<Variant>();
  if (problem.knots > 1) variants.add('KNOTTED');
  else if (!sweepOf(problem).isEven) variants.add('UNEVEN');
  if (problem.pattern) variants.add('PATTERNED');
  return variants;
}

/** Each kernel is compiled when it is first run. */
export function loadOnGpu(gpu: Gpu, problem: Problem): Required<Residual> {
  const points = problem.offsetsHz.length;
  if (points > MOST_FREQUENCIES)
    throw new DeviceError(`WebGPU takes up to ${MOST_FREQUENCIES} frequencies, not ${points}. Use the CPU backend.`);
  const space = new Workspace(gpu, problem.positionsM.length / 3, variantsOf(problem));
  try {
    return residualIn(space, problem);
  } catch (error) {
    space.release();
    throw error;
  }
}

function residualIn(space: Workspace, problem: Problem): Required<Residual> {
  const { elements } = space;
  const columns = problem.offsetsHz.length;
  const stageRows = Math.min(elements, Math.ceil(STAGE_SAMPLES / columns));
  const stage = new Float32Array(2 * stageRows * columns);
  const shards = runsOf(elements, shardRows(space, columns)).map(({ first, count }, i) => {
    const data = space.buffer(`data ${i}`, 8 * count * columns);
    space.gpu.guard(() => {
      for (const run of runsOf(count, stageRows)) {
        const rows = stage.subarray(0, 2 * run.count * columns);
        loadSamples(problem, first + run.first, rows);
        space.gpu.write(data, rows, 8 * run.first * columns);
      }
    });
    return { first, rows: count, data, buffer: space.buffer(`residual ${i}`, data.size) };
  });
  const residual = { shards, columns };
  const restore = (): void => {
    for (const { data, buffer } of shards) space.gpu.copy(data, buffer, 0, data.size);
  };
  let current: Profiles | undefined;
  const profiles = (): Profiles => {
    if (!current) throw new Error('The residual has not been transformed.');
    return current;
  };
  const grams = new Grams(space);
  restore();
  return {
    restore,
    ...exactKernels(space, problem, shards),
    spectrum: async () => (await columnPowers(space, residual)).plain,
    column: async (k) => (await readWindows(space, residual, [new Int32Array(elements).fill(k)], 1))[0],
    match: (narrowband) => match(space, problem, narrowband),
    async transform(transform) {
      current = transformRows(space, residual, transform);
      const { plain, windowed } = await columnPowers(space, current, transform.bandWindow);
      return { plain: plain.map((sum) => sum / elements), windowed: windowed.map((sum) => sum / elements) };
    },
    scan: (plan, spans) => scan(space, profiles(), plan, spans),
    tracks: (firsts) => readWindows(space, profiles(), firsts, TRACK_TAPS),
    surround: (job) => surround(space, profiles(), job),
    climb: (job) => climb(space, problem, profiles(), job),
    products: (tables, pairs) => grams.of(tables, pairs),
    ...gridCalls(gridKernels(space, problem, profiles)),
    release: () => space.release(),
  };
}
