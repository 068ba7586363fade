// Each cell of a sweep runs in a process of its own, so that its memory is its own.
import { readFileSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import type { BackendInfo } from '../../compute/backend.ts';
import { estimate } from '../../estimate/estimate.ts';
import type { EstimatedPath, Progress } from '../../estimate/types.ts';
import { inFlags } from '../../flags.ts';
import { simulate } from '../../simulate/simulate.ts';
import { openBackend } from '../adapters/open.ts';
import { JobProcess, serveJobs } from '../jobs/job-process.ts';
import { type Cell, sceneOf } from './design.ts';

export interface Trial {
  readonly seed: number;
  readonly paths: readonly EstimatedPath[];
  readonly backend: BackendInfo;
  readonly seconds: number;
  /** The process's greatest resident memory during the trial. */
  readonly peakBytes: number;
  /** The same, less what the process held with an open backend and no sounding. */
  readonly addedBytes: number;
}

type News = { readonly trial: Trial } | { readonly notice: string };

/** A first estimate that compiles every kernel before the timing starts. It is small enough for any method. */
const WARM_UP = { elements: 16, frequencies: 16, snr: 10, distance: 0.1, paths: 2 };

/** A first trial shorter than this has mostly timed the JavaScript compiler, so it is run and timed again. */
const SHORT_SECONDS = 2;

/** Linux can restart its count of the peak; elsewhere the peak is the whole process's so far. */
function watchPeakBytes(): () => number {
  try {
    writeFileSync('/proc/self/clear_refs', '5');
    return () => 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]);
  } catch {
    return () => 1024 * process.resourceUsage().maxRSS;
  }
}

async function measure({ point, settings, backend: choice, seeds }: Cell, tell: (news: News) => void): Promise<void> {
  const onProgress = ({ notice }: Progress): void => void (notice && tell({ notice: inFlags(notice) }));
  const backend = await openBackend(choice, (notice) => tell({ notice }));
  try {
    await estimate(simulate(sceneOf(WARM_UP, 0)), { ...settings, maxPaths: 2, backend });
    globalThis.gc?.();
    const idleBytes = process.memoryUsage.rss();
    const trialOf = async (seed: number): Promise<Trial> => {
      await setImmediate(); // so that it notices if its parent has gone
      globalThis.gc?.();
      const peak = watchPeakBytes();
      const sounding = simulate(sceneOf(point, seed));
      const start = performance.now();
      const { paths } = await estimate(sounding, { ...settings, backend, onProgress });
      const [seconds, peakBytes] = [(performance.now() - start) / 1000, peak()];
      return { seed, paths, backend: backend.info, seconds, peakBytes, addedBytes: Math.max(0, peakBytes - idleBytes) };
    };
    const first = await trialOf(seeds[0]);
    tell({ trial: first.seconds < SHORT_SECONDS ? await trialOf(seeds[0]) : first });
    for (const seed of seeds.slice(1)) tell({ trial: await trialOf(seed) });
  } finally {
    backend.close();
  }
}

/** The child's side of `runCell`. */
export const serveCell = (): void => serveJobs(measure);

interface CellWatch {
  readonly signal: AbortSignal;
  onTrial(count: number): void;
  onNotice(text: string): void;
}

export async function runCell(cell: Cell, { signal, onTrial, onNotice }: CellWatch): Promise<Trial[]> {
  const child = new JobProcess<Cell, News, void>('sweep-cell', { nodeFlags: ['--expose-gc'] });
  const trials: Trial[] = [];
  const hear = (news: News): void => ('notice' in news ? onNotice(news.notice) : onTrial(trials.push(news.trial)));
  // A cell writes nothing, so it need not be stopped gently.
  const stop = (): unknown => child.close();
  signal.addEventListener('abort', stop);
  try {
    await child.ask(cell, hear, signal);
    return trials;
  } finally {
    signal.removeEventListener('abort', stop);
    await child.close();
  }
}
