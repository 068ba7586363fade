import { realpath, stat } from 'node:fs/promises';
import type { OptionValues } from 'commander';
import { InputError } from '../../errors.ts';
import { parseNumber } from '../../flags.ts';
import { openBackend } from '../adapters/open.ts';
import { earlierOutcome } from '../batch/records.ts';
import { createRunner, failure, prepare, type Runner } from '../batch/runner.ts';
import type { Outcome } from '../batch/task.ts';
import { backendFrom } from '../flags/options.ts';
import { messageOf, systemCodeOf } from '../terminal/failure.ts';
import { interruptSignal, whenAborted } from '../terminal/interrupt.ts';
import { counted, note } from '../terminal/terminal.ts';
import { connect, disconnect } from './connection.ts';
import { checkJob, type Job } from './job.ts';

/** A sounding that takes down this many workers in turn is given up. */
const MOST_STALLS = 3;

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

async function carryOut(data: unknown, root: string, runner: Runner, signal: AbortSignal): Promise<Outcome> {
  let job: Job;
  try {
    job = checkJob(data, root);
  } catch (error) {
    note(`Refused a job. ${messageOf(error)}`);
    return failure(error);
  }
  const { task, force } = job;
  note(`${task.name}: started`);
  // A worker may have died between writing the results and saying so.
  const earlier = force ? undefined : await earlierOutcome(task, 'auto');
  // A folder that cannot be written is this job's trouble, and must not stop one worker after another.
  const unwritable = (error: unknown): Outcome => {
    if (systemCodeOf(error)) return failure(error);
    throw error;
  };
  const outcome = earlier ?? (await runner.run(task, await prepare(task), { signal }).catch(unwritable));
  note(
    `${task.name}: ${outcome.status === 'done' ? counted(Number(outcome.facts.paths), 'path') : `failed. ${outcome.message}`}`,
  );
  return outcome;
}

/** Takes jobs until it is interrupted, or until its device is lost for good. */
export async function runWorker(options: OptionValues): Promise<void> {
  const [root, leaseMs, choice] = [await rootFrom(options), leaseMsFrom(options), backendFrom(options)];
  const connection = await connect(options);
  const { bullmq, redis, queueName, address, complain } = connection;
  const runner = createRunner(() => openBackend(choice, note));
  const stop = new AbortController();
  whenAborted(interruptSignal()).catch((reason) => stop.abort(reason));
  process.chdir(root); // so that no relative name in a job means a file elsewhere

  const worker = new bullmq.Worker(
    queueName,
    async (job, token) => {
      try {
        return await carryOut(job.data, root, runner, stop.signal);
      } catch (error) {
        stop.abort(error);
        await job.moveToWait(token);
        throw new bullmq.WaitingError();
      }
    },
    {
      connection: redis,
      autorun: false,
      lockDuration: leaseMs,
      stalledInterval: leaseMs / 2,
      maxStalledCount: MOST_STALLS - 1,
    },
  );
  worker.on('error', complain);
  try {
    await runner.warm();
    note(`Waiting for jobs on ${address} (${queueName}), within ${root}.`);
    await Promise.race([worker.run(), whenAborted(stop.signal)]);
  } finally {
    await disconnect(connection, worker);
    runner.close();
  }
}
