// Carries out tasks on one warm backend.
import type { Backend } from '../../compute/backend.ts';
import { DeviceError, InputError } from '../../errors.ts';
import { estimate } from '../../estimate/estimate.ts';
import type { Estimate, RunOptions } from '../../estimate/types.ts';
import { ChoiceError } from '../../io/messages.ts';
import { loadSnapshots, loadSounding } from '../flags/input.ts';
import { settingsFrom } from '../flags/options.ts';
import { withInput } from '../follow.ts';
import { messageOf, systemCodeOf } from '../terminal/failure.ts';
import { note } from '../terminal/terminal.ts';
import { pathsBefore } from './bursts.ts';
import { fingerprintsOf, whileUnchanged } from './fingerprint.ts';
import { type Loaded, saveResult } from './save.ts';
import type { Outcome, Task } from './task.ts';

export type Prepared = Loaded | { readonly error: unknown };

/** Failures of the file system that concern one file or its name. Any other would strike every sounding alike. */
const ONE_FILE_CODES = ['EBUSY', 'EPERM', 'EISDIR', 'ENOTDIR', 'EEXIST', 'ENAMETOOLONG', 'EINVAL', 'ELOOP'];

const snapshotsOf = whileUnchanged(({ input, options }) => loadSnapshots(input, options));

/** Reads a task's sounding. It never rejects, so it may be started well before it is awaited. */
export async function prepare(task: Task): Promise<Prepared> {
  const { input, snapshot, options } = task;
  try {
    // Taken first, so that a file which changes meanwhile looks changed to the next run.
    const fingerprints = await fingerprintsOf(task).catch(() => ({ fingerprint: 'unreadable' }));
    const loaded =
      snapshot === null ? await loadSounding(input, options) : await (await snapshotsOf(task)).read(snapshot);
    return { fingerprints, loaded };
  } catch (error) {
    if (!(error instanceof ChoiceError && error.option === 'snapshot')) return { error };
    return {
      error: new InputError(`${error.message} To estimate each of them, name their axis with --snapshot-axis.`),
    };
  }
}

export const isOutOfMemory = (error: unknown): boolean =>
  error instanceof RangeError && /allocation failed/i.test(error.message);

/** WebAssembly was refused its addresses or its memory, which a host with other limits may have. */
const isRefusedMemory = (error: unknown): boolean => error instanceof InputError && error.cause instanceof RangeError;

/** Whether the device, the memory or the file system failed, and not the sounding. */
function isHostTrouble(error: unknown): boolean {
  const code = systemCodeOf(error);
  return (
    error instanceof DeviceError ||
    isOutOfMemory(error) ||
    isRefusedMemory(error) ||
    (code !== undefined && !ONE_FILE_CODES.includes(code))
  );
}

export function failure(error: unknown): Outcome {
  const badInput = error instanceof InputError;
  return { status: 'failed', message: messageOf(error), badInput, hostTrouble: isHostTrouble(error) };
}

export type Watch = Pick<RunOptions, 'signal' | 'onProgress'>;

/** One try at a sounding's estimate, which has written nothing yet. */
export type Attempt = { readonly result: Estimate; readonly seconds: number } | { readonly error: unknown };

export interface Runner {
  /** Opens the backend now and not at the first task. */
  warm(): Promise<Backend>;
  /** Estimates on a backend from `warm`, and closes that if its device fails. It never rejects. */
  attempt(backend: Backend, task: Task, prepared: Loaded, watch: Watch): Promise<Attempt>;
  /**
   * Estimates, unless `first` has done so, and saves the result. Rejects only for what would fail every task alike: no
   * backend, a disk that takes no results, or an abort.
   */
  run(task: Task, prepared: Prepared, watch: Watch, first?: Attempt): Promise<Outcome>;
  close(): void;
}

export function createRunner(open: () => Promise<Backend>, say = note): Runner {
  let current: Backend | undefined;
  const warm = async (): Promise<Backend> => {
    current ??= await open();
    return current;
  };
  const close = (): void => {
    current?.close();
    current = undefined;
  };

  const attempt: Runner['attempt'] = async (backend, task, { loaded }, watch) => {
    const { sounding, antenna, txAntenna, faults } = loaded;
    const start = performance.now();
    try {
      const options = { ...settingsFrom(task.options), antenna, txAntenna, faults, backend, ...watch };
      const earlier = await pathsBefore(task, sounding);
      const result = withInput(await estimate(sounding, { ...options, start: earlier }), loaded);
      return { result, seconds: (performance.now() - start) / 1000 };
    } catch (error) {
      if (error instanceof DeviceError && backend === current) close();
      return { error };
    }
  };

  const run: Runner['run'] = async (task, prepared, watch, first) => {
    if ('error' in prepared) return failure(prepared.error);
    let last = first ?? (await attempt(await warm(), task, prepared, watch));
    if ('error' in last && last.error instanceof DeviceError) {
      watch.signal?.throwIfAborted();
      say(`warning: ${task.name} is tried again on a new device. ${last.error.message}`);
      last = await attempt(await warm(), task, prepared, watch);
    }
    if ('error' in last) {
      watch.signal?.throwIfAborted();
      return failure(last.error);
    }
    return saveResult(task, prepared, last.result, last.seconds).catch((error) => {
      if (isHostTrouble(error)) throw error;
      return failure(error);
    });
  };
  return { warm, attempt, run, close };
}
