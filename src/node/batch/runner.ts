// Carries out tasks on one warm backend. `nearpath batch` and `nearpath worker` share this.
import type { Backend } from '../../compute/backend.ts';
import { DeviceError, InputError } from '../../errors.ts';
import { estimate } from '../../estimate/estimate.ts';
import type { Estimate, RunOptions } from '../../estimate/types.ts';
import { ChoiceError } from '../../io/messages.ts';
import { loadSnapshots, loadSounding } from '../flags/input.ts';
import { settingsFrom } from '../flags/options.ts';
import { withInput } from '../follow.ts';
import { messageOf, systemCodeOf } from '../terminal/failure.ts';
import { warn } from '../terminal/terminal.ts';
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

/** Whether the device, the memory or the file system failed, and not the sounding. */
function isHostTrouble(error: unknown): boolean {
  const code = systemCodeOf(error);
  const outOfMemory = error instanceof RangeError && /allocation failed/i.test(error.message);
  return error instanceof DeviceError || outOfMemory || (code !== undefined && !ONE_FILE_CODES.includes(code));
}

export function failure(error: unknown): Outcome {
  const badInput = error instanceof InputError;
  return { status: 'failed', message: messageOf(error), badInput, hostTrouble: isHostTrouble(error) };
}

export interface Runner {
  /** Opens the backend now and not at the first task. */
  warm(): Promise<Backend>;
  /** Rejects only for what would fail every task alike: no backend, a disk that takes no results, or an abort. */
  run(task: Task, prepared: Prepared, watch: Pick<RunOptions, 'signal' | 'onProgress'>): Promise<Outcome>;
  close(): void;
}

export function createRunner(open: () => Promise<Backend>): Runner {
  let backend: Backend | undefined;
  const warm = async (): Promise<Backend> => {
    backend ??= await open();
    return backend;
  };
  const close = (): void => {
    backend?.close();
    backend = undefined;
  };

  const run: Runner['run'] = async (task, prepared, watch) => {
    if ('error' in prepared) return failure(prepared.error);
    const { sounding, antenna, txAntenna, faults } = prepared.loaded;
    for (let attempt = 1; ; attempt++) {
      const options = { antenna, txAntenna, faults, backend: await warm(), ...watch };
      const start = performance.now();
      let result: Estimate;
      try {
        result = withInput(await estimate(sounding, { ...settingsFrom(task.options), ...options }), prepared.loaded);
      } catch (error) {
        watch.signal?.throwIfAborted();
        if (error instanceof DeviceError) close();
        if (!(error instanceof DeviceError) || attempt === 2) return failure(error);
        warn(`${task.name} is tried again on a new device. ${error.message}`);
        continue;
      }
      return saveResult(task, prepared, result, (performance.now() - start) / 1000).catch((error) => {
        if (isHostTrouble(error)) throw error;
        return failure(error);
      });
    }
  };
  return { warm, run, close };
}
