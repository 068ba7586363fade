// Follows a batch: its progress, its log and its summary file.
import { existsSync } from 'node:fs';
import { writeAtomically } from '../files/files.ts';
import { clearProgress, counted, duration, isInteractive, note, showProgress, warn } from '../terminal/terminal.ts';
import { SEPARATOR, summaryOf } from './summary.ts';
import { type Outcome, resultPaths, type Task } from './task.ts';

const SAVE_EVERY_MS = 5000;
const MOST_WARNINGS = 20;

export interface Tally {
  /** The tasks that have no outcome yet. */
  pending(): Task[];
  /** Redraws the progress line, with that share of the current task done. */
  show(share?: number): void;
  add(task: Task, outcome: Outcome): Promise<void>;
  /** Writes the summary, and says how the batch stands. */
  finish(): Promise<{ readonly failed: number; readonly badInputsOnly: boolean }>;
}

interface TallyOptions {
  readonly tasks: readonly Task[];
  /** The outcomes of earlier runs that still hold. */
  readonly earlier: ReadonlyMap<Task, Outcome>;
  readonly summaryPath: string;
  readonly quiet: boolean;
}

export async function startTally({ tasks, earlier, summaryPath, quiet }: TallyOptions): Promise<Tally> {
  const outcomes = new Map(earlier);
  const start = performance.now();
  let savedAt = 0;
  const save = (): Promise<void> => {
    savedAt = performance.now();
    return writeAtomically(summaryPath, summaryOf(tasks, outcomes));
  };
  const timeLeft = (share = 0): string => {
    const [done, left] = [outcomes.size + share - earlier.size, tasks.length - outcomes.size - share];
    return done >= 1 && left > 0 ? `, ${duration((((performance.now() - start) / 1000) * left) / done)} left` : '';
  };
  const show = (share = 0): void => {
    if (!quiet)
      showProgress((outcomes.size + share) / tasks.length, `${outcomes.size} of ${tasks.length}${timeLeft(share)}`);
  };

  // Most warnings hold for a whole campaign, so each kind is shown for its first sounding only.
  const kinds = new Set<string>();
  const warnOnce = (task: Task, text: string): void => {
    const kind = text.replace(/[\d.,-]+/g, '');
    if (text && !kinds.has(kind) && kinds.add(kind).size <= MOST_WARNINGS) warn(`${task.name}: ${text}`);
  };

  // An earlier summary must not outlive a kill and pass for this run's.
  await save();
  return {
    pending: () => tasks.filter((task) => !outcomes.has(task)),
    show,
    async add(task, outcome) {
      outcomes.set(task, outcome);
      if (outcome.status === 'failed') {
        const stale = resultPaths(task).some((path) => existsSync(path));
        note(`error: ${task.name}: ${outcome.message}${stale ? ' Its result on disk is from an earlier run.' : ''}`);
      } else if (!quiet && !isInteractive()) {
        note(
          `[${outcomes.size}/${tasks.length}] ${task.name}: ${counted(Number(outcome.facts.paths), 'path')}${timeLeft()}`,
        );
      }
      if (outcome.status === 'done')
        for (const text of String(outcome.facts.warnings ?? '').split(SEPARATOR)) warnOnce(task, text);
      show();
      if (performance.now() - savedAt > SAVE_EVERY_MS) await save();
    },
    async finish() {
      clearProgress();
      await save();
      const all = [...outcomes.values()];
      const failures = all.filter((outcome) => outcome.status === 'failed');
      const warned = all.filter((outcome) => outcome.status === 'done' && outcome.facts.warnings).length;
      const parts = [
        [all.length - failures.length, `done${earlier.size > 0 ? ` (${earlier.size} earlier)` : ''}`],
        [warned, 'of them with warnings'],
        [failures.length, 'failed'],
        [tasks.length - all.length, 'left, which the same command resumes'],
      ] as const;
      const standing = parts.filter(([count], i) => i === 0 || count > 0).map((part) => part.join(' '));
      if (!quiet) note(`${standing.join(', ')}. Summary: ${summaryPath}`);
      return { failed: failures.length, badInputsOnly: failures.every(({ badInput }) => badInput) };
    },
  };
}
