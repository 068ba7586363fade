import type { Progress } from '../estimate/types.ts';
import type { Failure } from './failure.ts';
import type { Reply, Request } from './worker/protocol.ts';
import type { Tasks } from './worker/tasks.ts';

/** A worker, with the sounding and the device that it holds. */
export interface Engine {
  /** Rejects with a Failure. */
  ask<Task extends keyof Tasks>(task: Task, input: Parameters<Tasks[Task]>[0]): ReturnType<Tasks[Task]>;
  /** Ends the worker, even in the middle of a long loop. Its open requests fail as cancelled. */
  close(): void;
}

// The worker starts from a blob so that it inherits the page's Content-Security-Policy, which forbids network access.
// Started from its address, it would obey only that response's headers, and a static host sends no such policy.
const WORKER = URL.createObjectURL(
  new Blob([`import ${JSON.stringify(new URL('worker.js', document.baseURI))};`], { type: 'text/javascript' }),
);

export function startEngine(onProgress?: (progress: Progress) => void): Engine {
  const worker = new Worker(WORKER, { type: 'module' });
  const waiting = new Map<number, { resolve(value: unknown): void; reject(failure: Failure): void }>();
  let ended: Failure | undefined;
  let asked = 0;

  const end = (failure: Failure): void => {
    ended ??= failure;
    worker.terminate();
    for (const { reject } of waiting.values()) reject(ended);
    waiting.clear();
  };
  worker.addEventListener('error', ({ message }) => {
    end({ kind: 'unforeseen', message: message || "The app's worker did not load. Is its server still running?" });
  });
  worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => {
    if (ended) return;
    if ('progress' in data) return onProgress?.(data.progress);
    if ('failure' in data) waiting.get(data.id)?.reject(data.failure);
    else waiting.get(data.id)?.resolve(data.value);
    waiting.delete(data.id);
  });

  return {
    ask: (task, input) =>
      new Promise((resolve, reject) => {
        if (ended) return reject(ended);
        waiting.set(++asked, { resolve, reject });
        worker.postMessage({ id: asked, task, input } satisfies Request);
      }) as never,
    close: () => end({ kind: 'cancelled', message: 'Cancelled.' }),
  };
}
