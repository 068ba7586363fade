// Keeps a job's lock from a thread of its own. An estimate on the CPU can hold up the main thread for longer than the
// lease, and the job would then be given to another worker while this one is still at it.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import type { OptionValues } from 'commander';
import { connect } from './connection.ts';

/** A main thread that has been silent for this long is taken to hang, as on a dead network share, and loses its job. */
const LONGEST_SILENCE_MS = 30 * 60_000;
const RENEWALS_PER_LEASE = 4;

interface Lock {
  readonly id: string;
  readonly token: string;
}

interface KeeperData {
  readonly leaseMs: number;
  readonly queueOptions: OptionValues;
}

export interface LeaseKeeper {
  /** Renews that lock until the work ends. */
  hold<Result>(lock: Lock, work: () => Promise<Result>): Promise<Result>;
  close(): Promise<unknown>;
}

/** Resolves once the thread has its own connection. `onError` hears if the thread dies later. */
export async function startLeaseKeeper(
  { queue, queueName }: OptionValues,
  leaseMs: number,
  onError: (error: unknown) => void,
): Promise<LeaseKeeper> {
  const leaseKeeper: KeeperData = { leaseMs, queueOptions: { queue, queueName } };
  const thread = new Worker(new URL(import.meta.url), { workerData: { leaseKeeper } });
  await once(thread, 'message');
  thread.on('error', onError);
  return {
    async hold(lock, work) {
      thread.postMessage(lock);
      const heartbeat = setInterval(() => thread.postMessage(lock), LONGEST_SILENCE_MS / 100);
      try {
        return await work();
      } finally {
        clearInterval(heartbeat);
        thread.postMessage(null);
      }
    },
    close: () => thread.terminate(),
  };
}

async function keepLeases({ leaseMs, queueOptions }: KeeperData): Promise<void> {
  const { bullmq, redis, queueName } = await connect(queueOptions, { silent: true });
  const queue = new bullmq.Queue(queueName, { connection: redis }).on('error', () => {});
  let held: { lock: Lock | null; heardAt: number } = { lock: null, heardAt: 0 };
  parentPort?.on('message', (lock: Lock | null) => {
    held = { lock, heardAt: performance.now() };
  });
  const renew = async ({ id, token }: Lock): Promise<unknown> => (await queue.getJob(id))?.extendLock(token, leaseMs);
  setInterval(() => {
    // A renewal fails if the job has just ended or Redis is away. The main thread reports what matters of that.
    if (held.lock && performance.now() - held.heardAt < LONGEST_SILENCE_MS) renew(held.lock).catch(() => {});
  }, leaseMs / RENEWALS_PER_LEASE);
  parentPort?.postMessage('ready');
}

// The thread runs the built file that holds this module, and starts here.
if (!isMainThread && workerData?.leaseKeeper) void keepLeases(workerData.leaseKeeper);
