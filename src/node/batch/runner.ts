// Carries out tasks on one warm backend. `nearpath batch` and `nearpath worker` share this.
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Backend } from '../../compute/backend.ts';
import { DeviceError, InputError } from '../../errors.ts';
import { estimate } from '../../estimate/estimate.ts';
import type { Estimate, RunOptions } from '../../estimate/types.ts';
import { ChoiceError } from '../../io/messages.ts';
import type { LoadedSounding } from '../../io/read.ts';
import { loadSnapshots, loadSounding } from '../flags/input.ts';
import { settingsFrom } from '../flags/options.ts';
import { writeOutputs } from '../flags/output.ts';
import { withInput } from '../follow.ts';
import { messageOf, systemCodeOf } from '../terminal/failure.ts';
import { warn } from '../terminal/terminal.ts';
import { fingerprintOf, whileUnchanged } from './fingerprint.ts';
import { writeRecord } from './records.ts';
import { factsOf } from './summary.ts';
import { type Outcome, resultPaths, type Task } from './task.ts';

export type Prepared = { readonly fingerprint: string; readonly loaded: LoadedSounding } | { readonly error: unknown };

const snapshotsOf = whileUnchanged(({ input, options }) => loadSnapshots(input, options));

/** Reads a task's sounding. It never rejects, so it may be started well before it is awaited. */
export async function prepare(task: Task): Promise<Prepared> {
  const { input, snapshot, options } = task;
  try {
    // Taken first, so that a file which changes meanwhile looks changed to the next run.
    const fingerprint = await fingerprintOf(task).catch(() => 'unreadable');
    const loaded =
      snapshot === null ? await loadSounding(input, options) : await (await snapshotsOf(task)).read(snapshot);
    return { fingerprint, loaded };
  } catch (error) {
    if (!(error instanceof ChoiceError && error.option === 'snapshot')) return { error };
    return {
      error: new InputError(`${error.message} To estimate each of them, name their axis with --snapshot-axis.`),
    };
  }
}

export function failure(error: unknown): Outcome {
  return { status: 'failed', message: messageOf(error), badInput: error instanceof InputError };
}

export interface Runner {
  /** Opens the backend now and not at the first task. */
  warm(): Promise<Backend>;
  /** Rejects only for what would fail every task alike: no backend, results that cannot be written, or an abort. */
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
    const { sounding, antenna } = prepared.loaded;
    for (let attempt = 1; ; attempt++) {
      const options = { antenna, backend: await warm(), ...watch };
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
      return save(task, prepared, result, (performance.now() - start) / 1000);
    }
  };
  return { warm, run, close };
}

async function save(
  task: Task,
  { fingerprint, loaded }: Extract<Prepared, { loaded: unknown }>,
  result: Estimate,
  seconds: number,
): Promise<Outcome> {
  const paths = resultPaths(task);
  try {
    await mkdir(dirname(paths[0]), { recursive: true });
    await writeOutputs(paths, result, loaded.sounding, task.options);
  } catch (error) {
    if (systemCodeOf(error)) throw error;
    return failure(error);
  }
  const facts = factsOf(result, loaded.notes, seconds);
  await writeRecord(task, fingerprint, facts);
  return { status: 'done', facts };
}
