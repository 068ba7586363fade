import { randomUUID } from 'node:crypto';
import { realpath, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import type { Queue, Job as QueuedJob, Worker } from 'bullmq';
import type { OptionValues } from 'commander';
import { InputError } from '../../errors.ts';
import { parseNumber } from '../../flags.ts';
import { counted } from '../../plural.ts';
import { Crew } from '../batch/crew.ts';
import { earlierOutcome } from '../batch/outcomes.ts';
import { failure } from '../batch/runner.ts';
import type { Outcome } from '../batch/task.ts';
import { backendFrom } from '../flags/options.ts';
import { adaptersOf, jobsFrom, limitsFor } from '../jobs/limits.ts';
import { Schedule } from '../jobs/schedule.ts';
import { messageOf, RunError, systemCodeOf } from '../terminal/failure.ts';
import { interruptSignal, stoppable, whenAborted } from '../terminal/interrupt.ts';
import { note } from '../terminal/terminal.ts';
import { type Connection, connect, disconnect, workersOf } from './connection.ts';
import { checkJob, checkReach, type Declined, type Job, WrongWorkerError } from './job.ts';

/** A sounding that takes down this many workers in turn is given up. */
const MOST_STALLS = 3;
/** A worker stops when it has had to hand back this many different jobs in a row. */
const MOST_HANDED_BACK = 3;
/** A job that is handed back waits this long, so that the same worker does not take it again at once. */
const HAND_BACK_MS = 1500;
/**
 * How often to look for jobs whose lease has run out. One worker's look keeps all others from looking for this long, so
 * it must not depend on that worker's own lease.
 */
const LEASE_CHECK_MS = 1000;
/** A job's process that is silent for this long is taken to hang, as on a dead network share. */
const LONGEST_SILENCE_MS = 30 * 60_000;

async function rootFrom(options: OptionValues): Promise<string> {
  if (options.root === undefined)
    throw new InputError('Give --root FOLDER: the one place where jobs may read and write.');
  const folder = String(options.root);
  if (!(await stat(folder).catch(() => undefined))?.isDirectory())
    throw new InputError(`--root ${folder} is not a folder.`);
  return realpath(folder);
}

function leaseMsFrom(options: OptionValues): number {
  const seconds = parseNumber(String(options.lease ?? 60), '--lease');
  if (seconds < 1 || seconds > 86_400) throw new InputError(`--lease takes from 1 to 86400 seconds, not ${seconds}.`);
  return Math.round(1000 * seconds);
}

/** A job that this worker cannot do, though another might. */
interface Refusal {
  readonly status: 'refused';
  readonly reason: string;
  /** The job is outside the worker's root or of another version; the host itself is in order. */
  readonly notMine?: boolean;
}

async function carryOut(data: unknown, root: string, crew: Crew, signal: AbortSignal): Promise<Outcome | Refusal> {
  let job: Job;
  try {
    job = checkJob(data, root);
    checkReach(job);
  } catch (error) {
    const notMine = error instanceof WrongWorkerError;
    if (notMine || systemCodeOf(error)) return { status: 'refused', reason: messageOf(error), notMine };
    note(`Refused a job. ${messageOf(error)}`);
    return failure(error);
  }
  const { task, force } = job;
  note(`${task.name}: started`);
  // A worker may have died between writing the results and saying so.
  const earlier = force ? undefined : await earlierOutcome(task, 'auto');
  const unwritable = (error: unknown): Outcome => {
    if (systemCodeOf(error)) return failure(error);
    throw error;
  };
  const outcome = earlier ?? (await crew.run(task, signal).catch(unwritable));
  if (outcome.status === 'failed' && outcome.hostTrouble) return { status: 'refused', reason: outcome.message };
  const said = outcome.status === 'done' ? counted(Number(outcome.facts.paths), 'path') : `failed. ${outcome.message}`;
  note(`${task.name}: ${said}`);
  return outcome;
}

/** Whether some worker on the queue has yet to try the job. */
async function othersMayTake(connection: Connection, queue: Queue, declinedBy: readonly string[]): Promise<boolean> {
  const workers = await workersOf(connection, queue).catch(() => []);
  return workers.some((worker) => worker && !declinedBy.some((name) => worker.endsWith(name)));
}

/** Takes jobs until it is interrupted, or until its device, its disk or its view of the files is lost. */
export async function runWorker(options: OptionValues): Promise<void> {
  const [root, leaseMs, choice] = [await rootFrom(options), leaseMsFrom(options), backendFrom(options)];
  const schedule = new Schedule(await limitsFor(jobsFrom(options), [choice]));
  const connection = await connect(options);
  const { bullmq, redis, queueName, address, complain } = connection;
  // Every estimate has a process of its own, which leaves this one free to renew the leases.
  const crew = new Crew(schedule, choice, note, { longestSilenceMs: LONGEST_SILENCE_MS });
  const stop = stoppable(interruptSignal());
  process.chdir(root); // so that no relative name in a job means a file elsewhere
  const queue = new bullmq.Queue(queueName, { connection: redis }).on('error', complain);

  const name = `${hostname().replace(/[^\w.-]/g, '')}-${randomUUID().slice(0, 8)}`;
  const handedBack = new Set<string | undefined>();
  let hasServed = false;

  /** Leaves a job to other workers. It fails only when it comes round again and no other is left to try it. */
  const handBack = async (job: QueuedJob, token: string, { reason, notMine }: Refusal): Promise<Outcome> => {
    const { by = [] } = job.progress as Partial<Declined>;
    if (!by.includes(name)) {
      note(`Handed a job back. ${reason}`);
      await job.updateProgress({ by: [...by, name], reason } satisfies Declined);
    } else if (!(await othersMayTake(connection, queue, by))) {
      return { status: 'failed', message: `No worker could take it. ${reason}`, badInput: false };
    }
    await job.moveToDelayed(Date.now() + HAND_BACK_MS, token);
    // A worker that has done jobs was started rightly, so a batch that is meant for others must not stop it.
    if (!(notMine && hasServed) && handedBack.add(job.id).size >= MOST_HANDED_BACK) {
      const count = counted(handedBack.size, 'job');
      stop.abort(
        new RunError(`This worker stops, as it had to hand back ${count} in a row. The last reason: ${reason}`),
      );
    }
    throw new bullmq.DelayedError();
  };

  const take = async (job: QueuedJob, token = ''): Promise<Outcome> => {
    let answer: Outcome | Refusal;
    try {
      stop.signal.throwIfAborted();
      answer = await carryOut(job.data, root, crew, stop.signal);
      worker.concurrency = schedule.jobs; // so that it takes no job that would have to wait
    } catch (error) {
      stop.abort(error);
      await job.moveToWait(token);
      throw new bullmq.WaitingError();
    }
    if (answer.status === 'refused') return handBack(job, token, answer);
    handedBack.clear();
    hasServed ||= answer.status === 'done';
    return answer;
  };

  const worker: Worker = new bullmq.Worker(queueName, take, {
    name,
    connection: redis,
    autorun: false,
    concurrency: schedule.jobs,
    lockDuration: leaseMs,
    stalledInterval: LEASE_CHECK_MS,
    maxStalledCount: MOST_STALLS - 1,
  });
  worker.on('error', complain);
  try {
    for (const number of adaptersOf(choice).keys()) await crew.warm(number);
    note(`Waiting for jobs on ${address} (${queueName}) as ${name}, within ${root}, ${schedule.jobs} at a time.`);
    await Promise.race([worker.run(), whenAborted(stop.signal)]);
  } finally {
    await disconnect(connection, worker, queue);
    await crew.close();
  }
}
