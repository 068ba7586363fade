// Runs a batch's tasks in this process. Each sounding is read while the one before it is estimated. On WebGPU it is
// also estimated meanwhile, so that the host works on one while the other waits for a round trip. Results are saved
// and told in the tasks' order all the same. Bursts do not overlap, since each starts from the one before it.
import { stoppable } from '../terminal/interrupt.ts';
import { type Attempt, isOutOfMemory, type Prepared, prepare, type Runner, type Watch } from './runner.ts';
import type { Loaded } from './save.ts';
import type { Tally } from './tally.ts';
import { isBurst, type Task } from './task.ts';

/** A larger sounding is estimated alone. One of this size takes about 0.5 GB, on the host and the device together. */
const MOST_SAMPLES_TO_OVERLAP = 4e6;

/** A sounding whose estimate has begun, and may run beside another. */
interface Flight {
  readonly task: Task;
  readonly prepared: Loaded;
  readonly attempt: Promise<Attempt>;
}

export async function runHere(
  tally: Pick<Tally, 'pending' | 'show' | 'add'>,
  runner: Runner,
  interrupt: AbortSignal,
  mostSamples = MOST_SAMPLES_TO_OVERLAP,
): Promise<void> {
  const tasks = tally.pending();
  const stop = stoppable(interrupt);
  /** The oldest first. There are two at most. */
  const flights: Flight[] = [];
  let added = 0;

  const watchOf = (task: Task): Watch => ({
    signal: stop.signal,
    onProgress({ fraction }) {
      if (task === tasks[added]) tally.show(fraction);
    },
  });

  const finish = async (task: Task, prepared: Prepared, first?: Attempt): Promise<void> => {
    await tally.add(task, await runner.run(task, prepared, watchOf(task), first));
    added++;
  };

  const mayOverlap = (prepared: Prepared): boolean =>
    'loaded' in prepared && prepared.loaded.sounding.samples.length / 2 <= mostSamples && !stop.signal.aborted;

  /** Saves the oldest estimates until `left` are in flight. */
  const landUntil = async (left: number): Promise<void> => {
    while (flights.length > left) {
      const [{ task, prepared, attempt }, other] = flights;
      const first = await attempt;
      // Either sounding may have lost the device or filled the memory, so a second attempt has them to itself.
      if ('error' in first) await other?.attempt;
      await finish(task, prepared, 'error' in first && isOutOfMemory(first.error) ? undefined : first);
      flights.shift();
    }
  };

  try {
    let next = prepare(tasks[0]);
    for (const [i, task] of tasks.entries()) {
      const prepared = await next;
      const backend = mayOverlap(prepared) && !isBurst(task) ? await runner.warm() : undefined;
      const overlaps = backend?.info.kind === 'webgpu' && 'loaded' in prepared; // the CPU backend's calls block
      if (overlaps) flights.push({ task, prepared, attempt: runner.attempt(backend, task, prepared, watchOf(task)) });
      await landUntil(overlaps ? 1 : 0);
      stop.signal.throwIfAborted();
      if (i + 1 < tasks.length) next = prepare(tasks[i + 1]);
      if (!overlaps) await finish(task, prepared);
    }
    await landUntil(0);
  } finally {
    stop.abort();
    await Promise.all(flights.map(({ attempt }) => attempt));
    runner.close();
  }
}
