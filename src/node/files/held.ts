// On Windows and its network shares, a file cannot be renamed, replaced or removed while any program has it open.
// Virus scanners, indexers and other shards do that for moments, and a spreadsheet for as long as it shows the file.
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCodeOf } from '../terminal/failure.ts';

/** The waits between tries, about five seconds in all. */
const WAITS_MS = [10, 20, 40, 80, 160, 320, 640, 1280, 2560];

/** Whether a call may have failed because another program has the file open. Windows reports that as any of these. */
export const isHeld = (error: unknown): boolean => ['EPERM', 'EACCES', 'EBUSY'].includes(systemCodeOf(error) ?? '');

/** Makes a call to the file system, and repeats it for a while if its file is held. */
export async function whenFree<Result>(call: () => Promise<Result>): Promise<Result> {
  for (const waitMs of WAITS_MS) {
    try {
      return await call();
    } catch (error) {
      if (!isHeld(error)) throw error;
    }
    await sleep(waitMs);
  }
  return call();
}
