import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { OptionValues } from 'commander';
import { InputError } from '../../errors.ts';
import { checkSettings } from '../../estimate/settings.ts';
import { parseChoice } from '../../flags.ts';
import { listItems } from '../../io/lists.ts';
import { parseBurst } from '../../io/time/bursts.ts';
import { counted } from '../../plural.ts';
import { type BackendChoice, openBackend } from '../adapters/open.ts';
import { isWithin, removeOldDrafts } from '../files/files.ts';
import { readInputFile, withAbsolutePaths } from '../flags/input.ts';
import { backendFrom, dynamicRangeFrom, settingsFrom } from '../flags/options.ts';
import { checkOutputs } from '../flags/output.ts';
import { loadReportExtras } from '../flags/report.ts';
import { jobsFrom, jobsWithin, limitsFor, needOf } from '../jobs/limits.ts';
import { choiceAt, Schedule } from '../jobs/schedule.ts';
import { messageOf, RunError } from '../terminal/failure.ts';
import { interruptSignal } from '../terminal/interrupt.ts';
import { clearProgress, noteUnless, showProgress } from '../terminal/terminal.ts';
import { Crew, isSmallTask } from './crew.ts';
import { findInputs, listedInputs } from './inputs.ts';
import { earlierOutcome } from './outcomes.ts';
import { checkInputs, parseShard, planTasks, retireReplaced, shardOf } from './plan.ts';
import { clearFailure } from './records.ts';
import { runOnCrew } from './run-crew.ts';
import { runHere } from './run-here.ts';
import { createRunner } from './runner.ts';
import { openSummary } from './summary.ts';
import { startTally, type Tally } from './tally.ts';
import { BATCH_FORMATS, isBurst, type Outcome, type Task, type Template, taskOptions } from './task.ts';

/** Throws where --faults would fail every sounding, or would change while the batch runs. */
async function checkFaultsFlag(options: OptionValues): Promise<void> {
  const path = String(options.faults);
  if (isWithin(resolve(String(options.out), 'results'), resolve(path))) {
    throw new InputError(
      `--faults ${path} lies among the results in --out, where it could be overwritten. Copy it elsewhere.`,
    );
  }
  const { readFaults } = await import('../../io/corrections/saved-faults.ts');
  checkSettings({ ...settingsFrom(options), faults: (await readFaults(path, [readInputFile(path)])).faults });
}

async function templateFrom(options: OptionValues): Promise<Template> {
  if (options.out === undefined) throw new InputError('Give --out FOLDER, where the results and the summary go.');
  const names = listItems(String(options.format ?? 'json'));
  const formats = [...new Set(names.map((name) => parseChoice(name.replace(/^\./, ''), '--format', BATCH_FORMATS)))];
  const room = options.room && formats.includes('html') ? resolve(String(options.room)) : undefined;
  await loadReportExtras({ room }); // a room that does not read would fail every sounding
  if (options.faults) await checkFaultsFlag(options);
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
): Promise<Map<string, Outcome>> {
  const outcomes = new Map<string, Outcome>();
  for (const [i, task] of tasks.entries()) {
    if (!quiet) showProgress(i / tasks.length, 'checking earlier results');
    const outcome = await earlierOutcome(task, adapter === undefined ? kind : 'webgpu');
    if (!outcome) continue;
    outcomes.set(task.name, outcome);
    await clearFailure(task);
  }
  return outcomes;
}

/** Carries out the tally's pending tasks, and adds each outcome to it. */
export type TaskRun = (tally: Tally, signal: AbortSignal, say: (text: string) => void) => Promise<void>;

async function prepareFolder({ folder, formats, options }: Template, shownAs: string): Promise<void> {
  const folders = ['results', 'records'].map((name) => join(folder, name));
  await Promise.all(folders.map((path) => mkdir(path, { recursive: true }))).catch((error) => {
    throw new InputError(`--out ${shownAs} cannot be made as a folder: ${messageOf(error)}`);
  });
  checkOutputs(
    formats.map((format) => join(folder, 'results', `result.${format}`)),
    options,
  );
  await Promise.all(folders.map(removeOldDrafts));
}

/** Small soundings gain nothing from a GPU, which only a few jobs can share. So `auto` gives them every core. */
function choiceFor(tasks: readonly Task[], choice: BackendChoice, say: (text: string) => void): BackendChoice {
  if (choice.kind !== 'auto' || choice.adapter !== undefined || !tasks.every(isSmallTask)) return choice;
  say('Running on the CPU backend. These soundings are too small to gain from a GPU.');
  return { ...choice, kind: 'cpu' };
}

/** In several processes, or in this one where there is one task, one recording or one job. */
const onThisMachine =
  (choice: BackendChoice, jobs: number | undefined): TaskRun =>
  async (tally, signal, say) => {
    const apart = new Set(tally.pending().map((task) => (isBurst(task) ? task.input : task)));
    const limits = await limitsFor(apart.size > 1 ? jobs : 1, [choice]);
    if (jobsWithin(limits, needOf(0)) > 1) return runOnCrew(tally, new Crew(new Schedule(limits), choice, say), signal);
    const open = () => openBackend(choiceAt(choice, { number: 0, threads: limits.cores }), say);
    return runHere(tally, createRunner(open), signal);
  };

export async function runBatch(given: readonly string[], options: OptionValues, remote?: TaskRun): Promise<void> {
  const quiet = options.quiet === true;
  const say = noteUnless(quiet);
  const [choice, jobs, dynamicRangeDb] = [backendFrom(options), jobsFrom(options), dynamicRangeFrom(options)];
  settingsFrom(options);
  if (options.burst !== undefined) parseBurst(options.burst, options);
  const shard = options.shard === undefined ? undefined : parseShard(String(options.shard));
  const template = await templateFrom(options);
  const [{ folder }, out] = [template, String(options.out)];
  const inputs = await findInputs([...given, ...(options.list ? listedInputs(String(options.list)) : [])], template);
  checkInputs(inputs, folder);
  await prepareFolder(template, out);

  const plan = await planTasks(inputs, template);
  const tasks = shard ? shardOf(plan, shard) : plan;
  const earlier = await earlierOutcomes(options.force ? [] : tasks, remote ? { kind: 'auto' } : choice, quiet);
  say(
    `${counted(tasks.length, 'sounding')}${shard ? ` of ${plan.length}` : ''}, ${tasks.length - earlier.size} to estimate.`,
  );

  const summary = await openSummary({ out, tasks, shard, dynamicRangeDb });
  // Written at once, so that after a kill an earlier run's summary cannot pass for this one's.
  await summary.update(earlier);
  const tally = startTally({ tasks, earlier, save: summary.update, quiet });

  const finish = async (): Promise<void> => {
    clearProgress();
    const done = tasks.filter(({ name }) => tally.outcomes.get(name)?.status === 'done');
    const replaced = [...tally.outcomes.values()].filter((outcome) => outcome.status === 'done' && outcome.replaced);
    const setAside = replaced.length + (await retireReplaced(folder, plan, done));
    if (setAside > 0)
      say(`The earlier results of ${counted(setAside, 'sounding')} are now in ${join(out, 'superseded')}.`);
    const { path, rows } = await summary.finish(tally.outcomes);
    say(`${tally.standing()}. Summary${rows > tasks.length ? ` of all ${rows}` : ''}: ${path}`);
  };

  const signal = interruptSignal();
  try {
    if (earlier.size === tasks.length) say('Nothing has changed since the last run.');
    else await (remote ?? onThisMachine(choiceFor(plan, choice, say), jobs))(tally, signal, say);
  } catch (error) {
    await finish().catch(() => {}); // the first failure is the one to tell
    throw error;
  }
  await finish();
  const failures = [...tally.outcomes.values()].filter((outcome) => outcome.status === 'failed');
  if (failures.length > 0) {
    const message = `${failures.length} of ${counted(tasks.length, 'sounding')} failed; the summary gives each reason.`;
    throw failures.every(({ badInput }) => badInput) ? new InputError(message) : new RunError(message);
  }
}
