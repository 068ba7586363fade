import { mkdir } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCodeOf } from '../terminal/failure.ts';
import { remove, statOf } from './files.ts';
import { whenFree } from './held.ts';

/** A lock that stays unchanged for this long was left by a process that was killed. */
const ABANDONED_MS = 60_000;

/**
 * Does a short piece of work while no other process holds the lock at that path. The lock is a folder, since making
 * one is atomic on network file systems too. Its age is timed here, as the clocks of two hosts may differ.
 */
export async function withLock<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  let seen = { madeMs: Number.NaN, sinceMs: 0 };
  for (;;) {
    try {
      await whenFree(() => mkdir(path)); // Windows refuses a name whose removal is still pending
      break;
    } catch (error) {
      if (systemCodeOf(error) !== 'EEXIST') throw error;
    }
    const madeMs = statOf(path)?.mtimeMs ?? Number.NaN;
    if (madeMs !== seen.madeMs) seen = { madeMs, sinceMs: performance.now() };
    else if (performance.now() - seen.sinceMs > ABANDONED_MS) await remove(path, { recursive: true });
    await sleep(50);
  }
  try {
    return await work();
  } finally {
    await remove(path, { recursive: true });
  }
}
