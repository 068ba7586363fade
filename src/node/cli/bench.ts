// `nearpath bench`: one estimate on each backend, and on WebGPU what it is made of.
import type { OptionValues } from 'commander';
import { type AdapterRates, adapterRates, type GridRates, gridRates } from '../../bench/rates.ts';
import { describeScore, type Score, score } from '../../bench/score.ts';
import { type Traffic, trafficOf } from '../../bench/traffic.ts';
import type { Backend } from '../../compute/backend.ts';
import { openCpu } from '../../compute/open.ts';
import type { GpuBackend } from '../../compute/webgpu/backend.ts';
import { estimate } from '../../estimate/estimate.ts';
import type { Sounding } from '../../model/sounding.ts';
import { builtInScene } from '../../simulate/scenes.ts';
import { type Scene, simulate } from '../../simulate/simulate.ts';
import { VERSION } from '../../version.ts';
import { openBackend } from '../adapters/open.ts';
import { backendFrom } from '../flags/options.ts';
import { columns } from '../terminal/table.ts';
import { note } from '../terminal/terminal.ts';

interface Timed extends Score {
  readonly adapter: string;
  readonly firstSeconds: number;
  readonly warmSeconds: number;
}

interface GpuFigures {
  readonly rates: AdapterRates;
  readonly traffic: Traffic;
  readonly candidatesPerSecond: GridRates;
}

export async function printBench(options: OptionValues): Promise<void> {
  const choice = backendFrom({ backend: 'webgpu', ...options });
  const scene = builtInScene('los');
  const sounding = simulate(scene);
  const backend = await openBackend(choice, note);
  try {
    const estimates = [await timed(backend, scene, sounding)];
    const gpu = 'gpu' in backend ? await gpuFigures(backend as GpuBackend, sounding) : undefined;
    if (gpu && options.backend === undefined) estimates.push(await timed(openCpu(), scene, sounding));
    const json = `${JSON.stringify({ format: 1, version: VERSION, estimates, ...gpu }, null, 2)}\n`;
    process.stdout.write(options.json ? json : estimatesText(estimates) + (gpu ? gpuText(gpu) : ''));
  } finally {
    backend.close();
  }
}

async function timed(backend: Backend, scene: Scene, sounding: Sounding): Promise<Timed> {
  const seconds: number[] = [];
  for (;;) {
    const started = performance.now();
    const { paths } = await estimate(sounding, { backend });
    if (seconds.push((performance.now() - started) / 1000) < 4) continue;
    const times = { firstSeconds: seconds[0], warmSeconds: seconds.slice(1).sort((a, b) => a - b)[1] };
    return { adapter: backend.info.adapter, ...times, ...score(scene, scene.paths, paths, scene) };
  }
}

async function gpuFigures(backend: GpuBackend, sounding: Sounding): Promise<GpuFigures> {
  return {
    traffic: await trafficOf(backend, sounding),
    rates: await adapterRates(backend.gpu),
    candidatesPerSecond: await gridRates(backend, sounding),
  };
}

function estimatesText(estimates: readonly Timed[]): string {
  const rows = estimates.map((run) => [
    run.adapter,
    run.firstSeconds.toFixed(2),
    run.warmSeconds.toFixed(2),
    describeScore(run),
  ]);
  return columns([['720 x 750, 19 paths', 'first (s)', 'warm (s)', 'accuracy'], ...rows], [0, 3]);
}

function gpuText({ rates, traffic, candidatesPerSecond: { grid, direct } }: GpuFigures): string {
  const percent = (share: number): string => `${Math.round(100 * share)} %`;
  const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(2)} MB`;
  const rows = traffic.kernels.map((kernel) => [
    kernel.name,
    ...[kernel.dispatches, kernel.fewestThreads, kernel.medianThreads].map(String),
    (1000 * kernel.seconds).toFixed(1),
    percent(kernel.flops / kernel.seconds / rates.flopsPerSecond),
    percent(kernel.bytes / kernel.seconds / rates.bytesPerSecond),
  ]);
  const heading = ['kernel', 'dispatches', 'fewest threads', 'median threads', 'ms', 'of arithmetic', 'of loads'];
  return `
The adapter does ${(rates.flopsPerSecond / 1e9).toFixed(1)} GFLOP/s, and loads ${(rates.bytesPerSecond / 1e9).toFixed(1)} GB/s.

${columns([heading, ...rows], [0])}
Round trips: ${traffic.roundTrips}, or ${(traffic.roundTrips / traffic.paths).toFixed(1)} a path.
Read back: ${megabytes(traffic.bytesRead)} in all, and ${megabytes(traffic.largestRead)} at most at once.
Buffers and pipelines made after the first subtraction: ${traffic.madeInLoop}.
Grid kernel: ${Math.round(grid)} candidates a second, ${Math.round(grid / direct)}x the ${Math.round(direct)} of eq. (12) as written.
`;
}
