// What runs in each process of a `Crew`.
import { type BackendChoice, openBackend } from '../adapters/open.ts';
import { serveJobs } from '../jobs/job-process.ts';
import { createRunner, prepare, type Runner } from './runner.ts';
import type { Outcome, Task } from './task.ts';

/** Without a task, it only opens the backend. */
export interface Request {
  readonly choice: BackendChoice;
  readonly task?: Task;
}

export type News = { readonly text: string } | { readonly fraction: number };

export interface Answer {
  readonly outcome?: Outcome;
  /** The most memory that the process has held. */
  readonly peakBytes: number;
}

export function serveTasks(): void {
  let held: { runner: Runner; threads?: number } | undefined;
  serveJobs<Request, News, Answer>(async ({ choice, task }, tell, signal) => {
    const say = (text: string): void => tell({ text });
    // Its share of the cores may have changed. A GPU takes long to open, and needs none of them.
    if (!held || (held.threads !== choice.threads && (await held.runner.warm()).info.kind === 'cpu')) {
      held?.runner.close();
      held = { runner: createRunner(() => openBackend(choice, say), say), threads: choice.threads };
    }
    let percent = 0;
    const onProgress = ({ fraction }: { readonly fraction: number }): void => {
      if (Math.floor(100 * fraction) > percent) tell({ fraction });
      percent = Math.floor(100 * fraction);
    };
    if (!task) await held.runner.warm();
    const outcome = task && (await held.runner.run(task, await prepare(task), { signal, onProgress }));
    return { outcome, peakBytes: 1024 * process.resourceUsage().maxRSS };
  });
}
