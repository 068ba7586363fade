// What an estimate asks of a GPU. On hardware, round trips and idle threads cost more than arithmetic does.
import type { Backend, Residual } from '../compute/backend.ts';
import type { GpuBackend } from '../compute/webgpu/backend.ts';
import type { Dispatch } from '../compute/webgpu/gpu.ts';
import { KERNELS } from '../compute/webgpu/kernels.ts';
import { estimate } from '../estimate/estimate.ts';
import type { Settings } from '../estimate/types.ts';
import type { Sounding } from '../model/sounding.ts';
import { secondsOn } from './timing.ts';

export interface KernelUse {
  readonly name: string;
  readonly dispatches: number;
  readonly fewestThreads: number;
  readonly medianThreads: number;
  readonly flops: number;
  readonly bytes: number;
  readonly seconds: number;
}

export interface Traffic {
  readonly paths: number;
  readonly roundTrips: number;
  readonly bytesRead: number;
  readonly largestRead: number;
  /** Buffers and pipelines made after the first path was subtracted. */
  readonly madeInLoop: number;
  readonly kernels: readonly KernelUse[];
}

/** Runs an estimate and counts. Each kernel is then timed by submitting its dispatches again, alone. */
export async function trafficOf(backend: GpuBackend, sounding: Sounding, settings: Settings = {}): Promise<Traffic> {
  const { gpu } = backend;
  const [reads, loaded]: [number[], Residual[]] = [[], []];
  const threadsOf = new Map<Dispatch, number[]>();
  let [subtracting, inLoop, madeInLoop] = [false, false, 0];
  const holding: Backend = {
    ...backend,
    load(problem) {
      const residual = backend.load(problem);
      loaded.push(residual);
      const subtract: Residual['subtract'] = (terms) => {
        subtracting ||= terms.length > 0;
        residual.subtract(terms);
      };
      return { ...residual, subtract, release: () => {} };
    },
  };
  gpu.observer = {
    dispatched(dispatch, threads) {
      threadsOf.set(dispatch, [...(threadsOf.get(dispatch) ?? []), threads]);
      inLoop ||= subtracting;
    },
    read: (bytes) => reads.push(bytes),
    created() {
      if (inLoop) madeInLoop++;
    },
  };
  try {
    const { paths } = await estimate(sounding, { ...settings, backend: holding });
    gpu.observer = undefined;
    const kernels: KernelUse[] = [];
    for (const [name, kernel] of Object.entries(KERNELS)) {
      const dispatches = [...threadsOf.keys()].filter((dispatch) => dispatch.kernel === kernel);
      const threads = dispatches.flatMap((dispatch) => threadsOf.get(dispatch) ?? []).sort((a, b) => a - b);
      if (threads.length === 0) continue;
      const total = (each: 'flops' | 'words'): number =>
        dispatches.reduce((sum, dispatch) => sum + dispatch[each] * dispatch.threads, 0);
      const seconds = await secondsOn(gpu, () => {
        for (const dispatch of dispatches) gpu.run(dispatch);
      });
      const spread = { fewestThreads: threads[0], medianThreads: threads[threads.length >> 1] };
      kernels.push({
        name,
        dispatches: threads.length,
        ...spread,
        flops: total('flops'),
        bytes: 4 * total('words'),
        seconds,
      });
    }
    const bytesRead = reads.reduce((a, b) => a + b);
    return {
      paths: paths.length,
      roundTrips: reads.length,
      bytesRead,
      largestRead: Math.max(...reads),
      madeInLoop,
      kernels,
    };
  } finally {
    gpu.observer = undefined;
    for (const residual of loaded) residual.release();
  }
}
