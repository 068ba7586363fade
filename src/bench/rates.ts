// An adapter's raw speed, and the grid kernel's against eq. (12) as it is written.
import { range } from 'd3-array';
import direct from '../../shaders/direct.wgsl';
import rates from '../../shaders/rates.wgsl';
import type { Grid, Problem } from '../compute/backend.ts';
import { problemOf } from '../compute/problem.ts';
import type { GpuBackend } from '../compute/webgpu/backend.ts';
import type { Gpu } from '../compute/webgpu/gpu.ts';
import { kernelOf } from '../compute/webgpu/kernels.ts';
import { waveBuffers } from '../compute/webgpu/waves.ts';
import { Workspace } from '../compute/webgpu/workspace.ts';
import { SHARING_LOSS } from '../estimate/reference/exhaustive.ts';
import { cellCount, cellsAt, spaceAxes } from '../estimate/reference/grid-axes.ts';
import { cheapestBlocks } from '../estimate/reference/grid-blocks.ts';
import { cutterOf } from '../estimate/reference/grid-tiles.ts';
import { completeSettings } from '../estimate/settings.ts';
import { setupOf } from '../estimate/space/setup.ts';
import { GRID_OVERSAMPLING } from '../estimate/tuning.ts';
import { energy } from '../math/complex.ts';
import { linspace } from '../math/numbers.ts';
import { type DelayTransform, delayWindow, matchedTransform } from '../model/band/delay-transform.ts';
import { makeSounder } from '../model/sounder.ts';
import type { Sounding } from '../model/sounding.ts';
import { rateOf } from './timing.ts';

const RATES = kernelOf(rates);
const DIRECT = kernelOf(direct, 'PATTERNED');

export interface AdapterRates {
  readonly flopsPerSecond: number;
  readonly bytesPerSecond: number;
}

export async function adapterRates(gpu: Gpu): Promise<AdapterRates> {
  const space = new Workspace(gpu, 1, new Set());
  const [values, most] = [2 ** 20, 2 ** 22];
  const buffers = [space.buffer('values', 8 * values), space.buffer('sums', 16 * most)];
  const threadsPerSecond = (loads: number, products: number): Promise<number> =>
    rateOf(gpu, 2 ** 12, most, (threads) =>
      space.run(RATES, {
        params: { loads, products, mask: values - 1 },
        buffers,
        threads,
        words: 2 * loads + products / 16,
        flops: 2 * products,
      }),
    );
  try {
    return {
      flopsPerSecond: 2 * 32768 * (await threadsPerSecond(0, 32768)),
      bytesPerSecond: 8 * 1024 * (await threadsPerSecond(1024, 0)),
    };
  } finally {
    space.release();
  }
}

/** Submits eq. (12) for a grid that starts at zero delay. Gives the buffer of [candidate][element] shares of z. */
export function submitDirect(
  space: Workspace,
  problem: Problem,
  { carrierHz, stepS }: DelayTransform,
  { cells, delays }: Grid,
): GPUBuffer {
  const { elements } = space;
  const { offsetsHz, law, waveSpeed, samples, scale } = problem;
  const norm = Math.sqrt(energy(law));
  const band = space.table('band', problem, () =>
    Float32Array.from([...law].flatMap((x, k) => [offsetsHz[k] / waveSpeed, x / norm])),
  );
  const residual = space.table('residual', problem, () => Float32Array.from(samples, (x) => x * scale));
  const threads = (elements * delays * cells.length) / 4;
  const shares = space.buffer('shares', 8 * threads);
  space.run(DIRECT, {
    params: {
      elements,
      points: law.length,
      turns_per_metre: carrierHz / waveSpeed,
      metres_per_delay: waveSpeed * stepS,
      delays,
    },
    buffers: [...waveBuffers(space, problem, 'cells', cells), band, residual, shares],
    threads,
    words: 4 * law.length,
    flops: 42 * law.length,
  });
  return shares;
}

/** Candidates a second. */
export interface GridRates {
  /** With a look-up for each element. */
  readonly grid: number;
  /** As `exhaustive` takes the start of the sounding's own grid, with the host's planning. */
  readonly factorised: number;
  readonly direct: number;
}

export async function gridRates(backend: GpuBackend, sounding: Sounding): Promise<GridRates> {
  const sounder = makeSounder(sounding, {});
  const problem = problemOf(sounding, sounder, Math.sqrt(sounding.samples.length / 2 / energy(sounding.samples)));
  const transform = matchedTransform(
    sounder.band,
    delayWindow(0, 1 / sounder.spacing.stepHz, sounder.spacing),
    GRID_OVERSAMPLING,
  );
  const axes = {
    azimuthDeg: [...linspace(-180, 180, 1024)],
    elevationDeg: [...linspace(0, 30, 16)],
    distanceM: [2, 3, 5, 10],
  };
  const gridOf = (candidates: number, delays: number): Grid => ({
    cells: cellsAt(axes, range(candidates / delays)),
    firstDelayS: 0,
    delays,
  });
  const setup = setupOf(sounder, completeSettings({}));
  const own = spaceAxes(setup);
  const blocks = cheapestBlocks(setup, own, 256, SHARING_LOSS);
  const factorised = (candidates: number): Grid => ({
    ...cutterOf(setup, own, blocks)(candidates / 256),
    firstDelayS: 0,
    delays: 256,
  });
  const residual = backend.load(problem);
  const space = new Workspace(backend.gpu, sounder.elements, new Set());
  try {
    await residual.transform(transform);
    return {
      grid: await rateOf(backend.gpu, 2 ** 13, 2 ** 24, (candidates) => residual.gridPeaks(gridOf(candidates, 256))),
      factorised: await rateOf(backend.gpu, 2 ** 15, Math.min(2 ** 26, 256 * cellCount(own)), (candidates) =>
        residual.gridPeaks(factorised(candidates)),
      ),
      direct: await rateOf(backend.gpu, 32, 2 ** 14, (candidates) =>
        submitDirect(space, problem, transform, gridOf(candidates, 8)),
      ),
    };
  } finally {
    residual.release();
    space.release();
  }
}
