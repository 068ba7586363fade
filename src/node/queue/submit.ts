import type { OptionValues } from 'commander';
import { VERSION } from '../../version.ts';
import { cataloguePath } from '../batch/catalogue.ts';
import { hashOf, stampOf } from '../batch/fingerprint.ts';
import { earlierOutcome } from '../batch/outcomes.ts';
import { failure } from '../batch/runner.ts';
import type { Tally } from '../batch/tally.ts';
import { namedFiles, type Outcome, type Task } from '../batch/task.ts';
import { orInputError } from '../flags/input.ts';
import { stoppable, whenAborted } from '../terminal/interrupt.ts';
import { warn } from '../terminal/terminal.ts';
import { connect, disconnect, workersOf } from './connection.ts';
import type { Declined, Job } from './job.ts';

const CHECK_EVERY_MS = 3000;
const JOBS_A_CALL = 500;

/**
 * The pending tasks by the id of their job. The same task on the same files has the same id, so submitting it twice
 * queues it once. An input that is missing fails here, so that a worker which misses one knows that the fault is its
 * own.
 */
async function tasksById(tally: Tally, force: boolean): Promise<Map<string, Task>> {
  const tasks = new Map<string, Task>();
  for (const task of tally.pending()) {
    try {
      tasks.set(`task-${hashOf([VERSION, task, force, orInputError(task.input, () => stampOf(task))])}`, task);
    } catch (error) {
      await tally.add(task, failure(error));
    }
  }
  return tasks;
}

function jobOf(task: Task, force: boolean): Job {
  // The catalogue shows that a worker sees this output folder, and not an empty mount point of the same name.
  const needs = [task.input, ...namedFiles(task.options), cataloguePath(task.folder)];
  return { format: 1, version: VERSION, force, task, needs };
}

function outcomeOf(answer: Partial<Outcome> | null): Outcome {
  const known = answer?.status === 'failed' || (answer?.status === 'done' && answer.facts);
  return known
    ? (answer as Outcome)
    : { status: 'failed', message: 'The answer came from no nearpath worker.', badInput: false };
}

/** Submits the pending tasks and follows them. If this process ends first, the workers go on. */
export async function runOnQueue(
  options: OptionValues,
  tally: Tally,
  signal: AbortSignal,
  say: (text: string) => void,
): Promise<void> {
  const connection = await connect(options);
  const { bullmq, redis, queueName, address, complain } = connection;
  const queue = new bullmq.Queue<Job>(queueName, { connection: redis }).on('error', complain);
  const events = new bullmq.QueueEvents(queueName, { connection: redis }).on('error', complain);
  const force = options.force === true;
  const waiting = await tasksById(tally, force);
  const arrived: [Task, Outcome][] = [];
  let wake = (): void => {};
  const settle = (id: string, outcome: Outcome): void => {
    const task = waiting.get(id);
    if (task) arrived.push([task, outcome]);
    waiting.delete(id);
    wake();
  };
  events.on('completed', ({ jobId, returnvalue }) => settle(jobId, outcomeOf(returnvalue)));
  events.on('failed', ({ jobId, failedReason }) => {
    settle(jobId, { status: 'failed', message: `No worker finished it: ${failedReason}`, badInput: false });
  });

  const troubled = new Set<string>();
  events.on('progress', ({ jobId, data }) => {
    const { by = [], reason } = data as Partial<Declined>;
    const [task, worker] = [waiting.get(jobId), String(by.at(-1))];
    if (task && !troubled.has(worker)) warn(`The worker ${worker} handed ${task.name} back. ${reason}`);
    if (task) troubled.add(worker);
  });

  let hadWorkers = true;
  const watchWorkers = async (): Promise<void> => {
    const hasWorkers = (await workersOf(connection, queue).catch(() => undefined))?.length !== 0;
    if (hadWorkers && !hasWorkers) say('No worker is there yet: start `nearpath worker`.');
    hadWorkers = hasWorkers;
  };

  const submit = async (): Promise<void> => {
    const jobs = [...waiting].map(([jobId, task]) => ({
      name: 'estimate',
      data: jobOf(task, force),
      opts: { jobId, removeOnComplete: true, removeOnFail: true },
    }));
    for (let at = 0; at < jobs.length; at += JOBS_A_CALL) await queue.addBulk(jobs.slice(at, at + JOBS_A_CALL));
  };

  const follow = async (): Promise<void> => {
    await events.waitUntilReady();
    await submit();
    say(`Submitted to ${address} (${queueName}). The workers go on if this command is stopped.`);
    await watchWorkers();
    while (!signal.aborted && waiting.size + arrived.length > 0) {
      tally.show();
      if (arrived.length === 0) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          setTimeout(resolve, CHECK_EVERY_MS).unref();
        });
      }
      if (arrived.length === 0) {
        await watchWorkers();
        // Redis may have lost the jobs in a restart, or this process may have missed their ends. Submitting them again
        // is safe, as a worker answers at once for what is done.
        if ((await queue.getJobCountByTypes('waiting', 'active', 'delayed')) === 0) await submit();
      }
      for (const [task, outcome] of arrived.splice(0)) {
        // A worker that was cut off from Redis may have written the results all the same.
        const onDisk = outcome.status === 'failed' && !force ? await earlierOutcome(task, 'auto') : undefined;
        await tally.add(task, onDisk ?? outcome);
      }
    }
  };

  const stop = stoppable(signal);
  try {
    await Promise.race([follow(), whenAborted(stop.signal)]);
    signal.throwIfAborted();
  } finally {
    stop.abort();
    await disconnect(connection, events, queue);
  }
}
