// `nearpath bench`: a faultless and an imperfect sounding on each backend, and on WebGPU what an estimate is made of.
import type { OptionValues } from 'commander';
import { adapterRates, gridRates } from '../../bench/rates.ts';
import { type BenchFigures, benchText, type GpuFigures, type Timed } from '../../bench/report.ts';
import { imperfect, lineOfSight, sizeOf, type Workload, workloadsOf } from '../../bench/scenes.ts';
import { score } from '../../bench/score.ts';
import { trafficOf } from '../../bench/traffic.ts';
import type { Backend } from '../../compute/backend.ts';
import type { GpuBackend } from '../../compute/webgpu/backend.ts';
import { estimate } from '../../estimate/estimate.ts';
import type { Settings } from '../../estimate/types.ts';
import type { Sounding } from '../../model/sounding.ts';
import { type Scene, simulate } from '../../simulate/simulate.ts';
import { VERSION } from '../../version.ts';
import { openBackend } from '../adapters/open.ts';
import { backendFrom } from '../flags/options.ts';
import { columns } from '../terminal/table.ts';
import { note } from '../terminal/terminal.ts';
import { hostSecondsOf } from './host-time.ts';

export async function printBench(options: OptionValues): Promise<void> {
  const backends = [await openBackend(backendFrom({ backend: 'webgpu', ...options }), note)];
  try {
    if (options.backend === undefined) backends.push(await openBackend({ kind: 'cpu' }));
    const figures = await measure(backends, options.quick === true, options.workloads === true);
    const json = `${JSON.stringify({ format: 1, version: VERSION, ...figures }, null, 2)}\n`;
    process.stdout.write(options.json ? json : benchText(figures, columns));
  } finally {
    for (const backend of backends) backend.close();
  }
}

async function measure(backends: readonly Backend[], quick: boolean, withWorkloads: boolean): Promise<BenchFigures> {
  const scene = lineOfSight(quick);
  const onEach = async (which: Scene, repeats: number, settings?: Settings): Promise<Timed[]> => {
    const runs: Timed[] = [];
    const trial = { scene: which, sounding: simulate(which), settings };
    for (const backend of backends) runs.push(await timed(backend, trial, repeats));
    return runs;
  };
  const figures = {
    scene: `${sizeOf(scene)}, ${scene.paths.length} paths`,
    estimates: await onEach(scene, quick ? 1 : 3),
    ...('gpu' in backends[0] && (await gpuFigures(backends[0] as GpuBackend, simulate(scene)))),
    imperfect: await onEach(imperfect(scene), 1),
  };
  if (!withWorkloads) return figures;
  const workloads = [];
  for (const { name, scene: own, settings } of workloadsOf(quick)) {
    workloads.push({ name, size: sizeOf(own), runs: await onEach(own, 1, settings) });
  }
  return { ...figures, workloads };
}

/** The median of some repeats of a measurement. */
async function medianOf(repeats: number, measurement: () => Promise<number>): Promise<number> {
  const values: number[] = [];
  while (values.length < repeats) values.push(await measurement());
  return values.sort((a, b) => a - b)[repeats >> 1];
}

interface Trial extends Omit<Workload, 'name'> {
  readonly sounding: Sounding;
}

async function timed(backend: Backend, { scene, sounding, settings }: Trial, repeats: number): Promise<Timed> {
  const run = async () => {
    const started = performance.now();
    const result = await estimate(sounding, { ...settings, backend });
    return { result, seconds: (performance.now() - started) / 1000 };
  };
  const secondsOf = async (): Promise<number> => (await run()).seconds;
  const { result, seconds } = await run();
  return {
    adapter: backend.info.adapter,
    firstSeconds: seconds,
    warmSeconds: await medianOf(repeats, secondsOf),
    // One profile for all runs, since starting the profiler slows the run that follows.
    hostSeconds:
      backend.info.kind === 'webgpu' ? (await hostSecondsOf(() => medianOf(repeats, secondsOf))) / repeats : undefined,
    ...score(scene, scene.paths, result.paths, scene, result.settings.fittedFaults ?? {}),
  };
}

async function gpuFigures(backend: GpuBackend, sounding: Sounding): Promise<GpuFigures> {
  return {
    traffic: await trafficOf(backend, sounding),
    rates: await adapterRates(backend.gpu),
    candidatesPerSecond: await gridRates(backend, sounding),
  };
}
