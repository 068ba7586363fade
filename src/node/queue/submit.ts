import type { OptionValues } from 'commander';
import { VERSION } from '../../version.ts';
import { hashOf, stampOf } from '../batch/fingerprint.ts';
import type { Tally } from '../batch/tally.ts';
import type { Outcome, Task } from '../batch/task.ts';
import { whenAborted } from '../terminal/interrupt.ts';
import { connect, disconnect } from './connection.ts';
import type { Job } from './job.ts';

const CHECK_EVERY_MS = 3000;
const JOBS_A_CALL = 500;

/** The same task on the same files has the same id, so submitting it twice queues it once. */
function idOf(task: Task, force: boolean): string {
  let stamp = 'unreadable';
  try {
    stamp = stampOf(task);
  } catch {
    // The worker says what is wrong with the file.
  }
  return `task-${hashOf([VERSION, task, force, stamp])}`;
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
  const waiting = new Map(tally.pending().map((task) => [idOf(task, force), task]));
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

  const submit = async (): Promise<void> => {
    const jobs = [...waiting].map(([jobId, task]) => ({
      name: 'estimate',
      data: { format: 1, version: VERSION, force, task } as const,
      opts: { jobId, removeOnComplete: true, removeOnFail: true },
    }));
    for (let at = 0; at < jobs.length; at += JOBS_A_CALL) await queue.addBulk(jobs.slice(at, at + JOBS_A_CALL));
  };

  const follow = async (): Promise<void> => {
    await events.waitUntilReady();
    await submit();
    say(`Submitted to ${address} (${queueName}). The workers go on if this command is stopped.`);
    if ((await queue.getWorkersCount().catch(() => 1)) === 0) say('No worker is there yet: start `nearpath worker`.');
    while (!signal.aborted && waiting.size + arrived.length > 0) {
      tally.show();
      if (arrived.length === 0) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          setTimeout(resolve, CHECK_EVERY_MS).unref();
        });
      }
      // Redis may have lost jobs in a restart, or this process some news. A worker answers at once for what is done.
      if (arrived.length === 0 && (await queue.getJobCountByTypes('waiting', 'active')) === 0) await submit();
      for (const [task, outcome] of arrived.splice(0)) await tally.add(task, outcome);
    }
  };

  try {
    await Promise.race([follow(), whenAborted(signal)]);
    signal.throwIfAborted();
  } finally {
    await disconnect(connection, events, queue);
  }
}
