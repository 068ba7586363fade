// What this process may use of the machine. Schedulers and containers grant less than the machine has.
import { readFileSync } from 'node:fs';
import { availableParallelism, freemem, totalmem } from 'node:os';

/** A container's share of processor time, which Node 20 does not count. */
function processorQuota(): number {
  try {
    const [quota, period] = readFileSync('/sys/fs/cgroup/cpu.max', 'utf8').split(' ').map(Number);
    return Math.ceil(quota / period) || Infinity;
  } catch {
    return Infinity; // not Linux, or no container
  }
}

export const usableCores = (): number => Math.min(availableParallelism(), processorQuota());

export function usableBytes(): number {
  // macOS does not count its cache of files as free, and that fills nearly all of the memory.
  const free = process.platform === 'darwin' ? Math.max(freemem(), totalmem() / 2) : freemem();
  return Math.min(free, process.constrainedMemory() || Infinity);
}
