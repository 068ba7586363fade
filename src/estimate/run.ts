import type { Path } from '../model/path/path.ts';
import type { EstimateOptions, RunOptions } from './types.ts';

/** The caller's view of a computation: its progress, and the chance to stop it. */
export interface Run {
  report(stage: string, fraction: number, paths: () => readonly Path[], notice?: string): void;
  /** Set if the caller follows the moves. */
  readonly trace?: RunOptions['onTrace'];
  /** The paths that the caller expects. */
  readonly start?: readonly Path[];
  /** Lets other events in if it is time to, and throws if the run was aborted. */
  pause(): Promise<void>;
}

/** Browsers stretch a timeout to 4 ms, so pausing more often than this would cost a noticeable share. */
const PAUSE_EVERY_MS = 100;

export function makeRun({
  onProgress,
  onTrace,
  signal,
  start,
}: Pick<EstimateOptions, 'onProgress' | 'onTrace' | 'signal' | 'start'>): Run {
  let [reached, pausedAt] = [0, performance.now()];
  return {
    trace: onTrace,
    start,
    report(stage, fraction, paths, notice) {
      reached = Math.min(1, Math.max(reached, fraction));
      onProgress?.({ stage, fraction: reached, paths: paths(), ...(notice && { notice }) });
      signal?.throwIfAborted();
    },
    async pause() {
      if (performance.now() - pausedAt > PAUSE_EVERY_MS) {
        // Node's setImmediate lets signals in without a timer's millisecond.
        await new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
        pausedAt = performance.now();
      }
      signal?.throwIfAborted();
    },
  };
}
