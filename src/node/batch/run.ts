import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { OptionValues } from 'commander';
import { InputError } from '../../errors.ts';
import { parseChoice } from '../../flags.ts';
import { type BackendChoice, openBackend } from '../adapters/open.ts';
import { removeOldDrafts } from '../files/files.ts';
import { withAbsolutePaths } from '../flags/input.ts';
import { backendFrom, settingsFrom } from '../flags/options.ts';
import { checkOutputs } from '../flags/output.ts';
import { loadReportExtras } from '../flags/report.ts';
import { messageOf, RunError } from '../terminal/failure.ts';
import { interruptSignal } from '../terminal/interrupt.ts';
import { counted, noteUnless, showProgress } from '../terminal/terminal.ts';
import { listedInputs, parseShard, planTasks } from './plan.ts';
import { earlierOutcome } from './records.ts';
import { createRunner, prepare, type Runner } from './runner.ts';
import { startTally, type Tally } from './tally.ts';
import { BATCH_FORMATS, type Outcome, type Task, taskOptions } from './task.ts';

async function templateFrom(options: OptionValues): Promise<Pick<Task, 'folder' | 'formats' | 'options'>> {
  if (options.out === undefined) throw new InputError('Give --out FOLDER, where the results and the summary go.');
  const names = String(options.format ?? 'json').split(',');
  const formats = [
    ...new Set(names.map((name) => parseChoice(name.trim().replace(/^\./, ''), '--format', BATCH_FORMATS))),
  ];
  const room = options.room && formats.includes('html') ? resolve(String(options.room)) : undefined;
  await loadReportExtras({ room }); // a room that does not read would fail every sounding
  return {
    folder: resolve(String(options.out)),
    formats,
    options: taskOptions({ ...options, ...withAbsolutePaths(options), room }),
  };
}

async function earlierOutcomes(
  tasks: readonly Task[],
  { kind, adapter }: BackendChoice,
  quiet: boolean,
): Promise<Map<Task, Outcome>> {
  const outcomes = new Map<Task, Outcome>();
  for (const [i, task] of tasks.entries()) {
    if (!quiet) showProgress(i / tasks.length, 'checking earlier results');
    const outcome = await earlierOutcome(task, adapter === undefined ? kind : 'webgpu');
    if (outcome) outcomes.set(task, outcome);
  }
  return outcomes;
}

/** Runs the pending tasks in turn, reading each while the one before it is estimated. */
async function runHere(tally: Tally, runner: Runner, signal: AbortSignal): Promise<void> {
  const tasks = tally.pending();
  try {
    let next = prepare(tasks[0]);
    for (const [i, task] of tasks.entries()) {
      const prepared = await next;
      signal.throwIfAborted();
      if (i + 1 < tasks.length) next = prepare(tasks[i + 1]);
      await tally.add(
        task,
        await runner.run(task, prepared, { signal, onProgress: ({ fraction }) => tally.show(fraction) }),
      );
    }
  } finally {
    runner.close();
  }
}

/** Carries out the tally's pending tasks somewhere else than in this process, and adds each outcome to it. */
export type RemoteRun = (tally: Tally, signal: AbortSignal, say: (text: string) => void) => Promise<void>;

export async function runBatch(inputs: readonly string[], options: OptionValues, remote?: RemoteRun): Promise<void> {
  const quiet = options.quiet === true;
  const say = noteUnless(quiet);
  const choice = backendFrom(options);
  settingsFrom(options);
  const shard = options.shard === undefined ? undefined : parseShard(String(options.shard));
  const template = await templateFrom(options);
  const plan = await planTasks([...inputs, ...(options.list ? listedInputs(String(options.list)) : [])], template);
  const tasks = shard ? plan.filter((_, i) => i % shard.count === shard.index - 1) : plan;

  const { folder, formats } = template;
  await mkdir(join(folder, 'results'), { recursive: true }).catch((error) => {
    throw new InputError(`--out ${options.out} cannot be made as a folder: ${messageOf(error)}`);
  });
  checkOutputs(
    formats.map((format) => join(folder, 'results', `result.${format}`)),
    template.options,
  );
  await Promise.all(['results', 'records'].map((name) => removeOldDrafts(join(folder, name))));
  const earlier = options.force ? new Map() : await earlierOutcomes(tasks, remote ? { kind: 'auto' } : choice, quiet);
  const summaryPath = join(String(options.out), shard ? `summary-${shard.index}-of-${shard.count}.csv` : 'summary.csv');
  say(
    `${counted(tasks.length, 'sounding')}${shard ? ` of ${plan.length}` : ''}, ${tasks.length - earlier.size} to estimate.`,
  );

  const signal = interruptSignal();
  const tally = await startTally({ tasks, earlier, summaryPath, quiet });
  try {
    if (earlier.size === tasks.length) say('Nothing has changed since the last run.');
    else if (remote) await remote(tally, signal, say);
    else
      await runHere(
        tally,
        createRunner(() => openBackend(choice, say)),
        signal,
      );
  } catch (error) {
    await tally.finish().catch(() => {}); // the first failure is the one to tell
    throw error;
  }
  const { failed, badInputsOnly } = await tally.finish();
  if (failed > 0) {
    const message = `${failed} of ${counted(tasks.length, 'sounding')} failed; the summary gives each reason.`;
    throw badInputsOnly ? new InputError(message) : new RunError(message);
  }
}
