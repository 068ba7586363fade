// The backend that `auto` opens: a device, with the CPU standing by.
import { DeviceError } from '../errors.ts';
import { memo } from '../math/memo.ts';
import type { Backend } from './backend.ts';
import { type CpuOptions, checkThreads, openCpu } from './cpu/backend.ts';

/**
 * Opens a backend whose work moves to the CPU if its device is lost, runs out of memory, is too small or computes
 * wrongly. The next piece of work calls `open` again, so one mishap does not slow a whole batch. The note goes to `say`
 * if that is given, and otherwise to the run.
 */
export async function openWithFallback(
  open: () => Promise<Backend>,
  options: CpuOptions = {},
  say?: (text: string) => void,
): Promise<Backend> {
  checkThreads(options);
  const cpu = openCpu(options);
  let untold: string | undefined;
  /** Why each device was given up. Other work on it then fails only because it is closed. */
  const causeOf = memo<Backend, string>();
  const openOrCpu = (): Promise<Backend> =>
    open().catch((error) => {
      untold = noteOf(error);
      return cpu;
    });
  let current = await openOrCpu();
  if (current.info.kind === 'cpu' && !untold) return current;
  let [failed, closed, reopening] = [false, false, Promise.resolve()];

  async function reopen(): Promise<void> {
    failed = false;
    const opened = await openOrCpu();
    if (closed) opened.close();
    else current = opened;
  }

  return {
    ...current,
    get info() {
      return current.info;
    },
    load: (problem) => current.load(problem),
    async orOnCpu(this: Backend, work, note) {
      const tell = say ?? note;
      if (failed && !closed) reopening = reopen();
      await reopening;
      if (untold) tell(untold);
      untold = undefined;
      const used = current;
      try {
        return await work(this);
      } catch (error) {
        if (closed) throw error;
        const own = noteOf(error);
        const text = causeOf(used, () => own);
        if (used === current) {
          used.close();
          [current, failed] = [cpu, true];
        }
        tell(text);
        return work(cpu);
      }
    },
    close() {
      closed = true;
      current.close();
      cpu.close();
    },
  };
}

/** Throws any error that is not the device's. A driver's message may run over many lines. */
function noteOf(error: unknown): string {
  if (!(error instanceof DeviceError)) throw error;
  return `The CPU backend takes over from WebGPU. ${error.message.split('\n')[0]}`;
}
