import type { Progress } from '../estimate/types.ts';
import type { Failure } from './failure.ts';
import type { Tasks } from './worker/tasks.ts';

export interface Request {
  readonly id: number;
  readonly task: keyof Tasks;
  readonly input: unknown;
}

export type Reply =
  | { readonly progress: Progress }
  | { readonly id: number; readonly value: unknown }
  | { readonly id: number; readonly failure: Failure };

/** A worker, with the sounding and the device that it holds. */
export interface Engine {
  /** Rejects with a Failure. */
  ask<Task extends keyof Tasks>(task: Task, input: Parameters<Tasks[Task]>[0]): ReturnType<Tasks[Task]>;
  /** Ends the worker, even in the middle of a long loop. Its open requests fail as cancelled. */
  close(): void;
}

// A worker from an address obeys only the policy in its own response's headers, which a static host does not send.
// One from a blob inherits the page's.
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
