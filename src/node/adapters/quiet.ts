// Dawn and the drivers print straight to descriptor 2 while they start, and have no switch for it.
import { closeSync, constants, fstatSync, openSync, readFileSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

let silenced = false;

/** Only the command asks for this: a library has no business with its host's descriptors. */
export function silenceDrivers(wanted: boolean): void {
  silenced = wanted;
}

/**
 * Runs synchronous work with standard error pointing at /dev/null, if that was asked for and can be undone.
 *
 * Node has no dup2, but open() returns the lowest free descriptor, and Linux reopens a terminal or a pipe through
 * /proc. A file would lose the offset that it shares with other writers, so it is reopened only if they all append.
 */
export async function quietly<T>(work: () => T): Promise<T> {
  if (!silenced) return work();
  // A file that another thread opens meanwhile could be given descriptor 2.
  while (process.getActiveResourcesInfo().some((kind) => kind.startsWith('FSReq'))) await sleep(1);
  const spare = reopenStandardError();
  if (spare === undefined) return work();
  pointStandardErrorAt('/dev/null');
  try {
    return work();
  } finally {
    pointStandardErrorAt(`/proc/self/fd/${spare}`);
    closeSync(spare);
  }
}

const WRITING = constants.O_WRONLY | constants.O_NOCTTY | constants.O_APPEND;

function reopenStandardError(): number | undefined {
  try {
    const flags = Number.parseInt(/flags:\s*(\d+)/.exec(readFileSync('/proc/self/fdinfo/2', 'utf8'))?.[1] ?? '0', 8);
    const appends = (flags & constants.O_APPEND) !== 0 && fstatSync(2).isFile();
    const reopens = appends || /^(pipe:|\/dev\/(pts\/|tty))/.test(readlinkSync('/proc/self/fd/2'));
    return reopens ? openSync('/proc/self/fd/2', WRITING) : undefined;
  } catch {
    return undefined; // not Linux, or another user's terminal
  }
}

function pointStandardErrorAt(path: string): void {
  closeSync(2);
  openSync(path, WRITING);
}
