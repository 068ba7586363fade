// Follows a run: its outcomes, its progress and its log.
import { warningKind } from '../../analysis/warnings.ts';
import { counted } from '../../plural.ts';
import { statOf } from '../files/files.ts';
import { duration, isInteractive, note, showProgress, warn } from '../terminal/terminal.ts';
import { SEPARATOR } from './facts.ts';
import { writeFailure } from './records.ts';
import { type Facts, formatsOnDisk, type Outcome, type Task } from './task.ts';

const SAVE_EVERY_MS = 5000;
/** A long summary is written less often, lest a batch's time should grow with the square of its length. */
const MOST_SHARE_SAVING = 0.05;
const MOST_WARNINGS = 20;

export interface Tally {
  /** By the task's name. */
  readonly outcomes: ReadonlyMap<string, Outcome>;
  /** The tasks that have no outcome yet. */
  pending(): Task[];
  /** Redraws the progress line, with so much done of the tasks that have no outcome yet. */
  show(share?: number): void;
  add(task: Task, outcome: Outcome, share?: number): Promise<void>;
  /** How the run stands, as in "8 done (3 earlier), 1 failed". */
  standing(): string;
}

interface TallyOptions {
  readonly tasks: readonly Task[];
  /** The outcomes of earlier runs that still hold. */
  readonly earlier: ReadonlyMap<string, Outcome>;
  /** Writes the summary. It is called every few seconds. */
  save(outcomes: Tally['outcomes']): Promise<unknown>;
  readonly quiet: boolean;
}

export function startTally({ tasks, earlier, save, quiet }: TallyOptions): Tally {
  const outcomes = new Map(earlier);
  const start = performance.now();
  let saveAt = start + SAVE_EVERY_MS;
  const timeLeft = (share = 0): string => {
    const [done, left] = [outcomes.size + share - earlier.size, tasks.length - outcomes.size - share];
    return done >= 1 && left > 0 ? `, ${duration((((performance.now() - start) / 1000) * left) / done)} left` : '';
  };
  const show = (share = 0): void => {
    if (!quiet)
      showProgress((outcomes.size + share) / tasks.length, `${outcomes.size} of ${tasks.length}${timeLeft(share)}`);
  };
  const tellOnce = warningTeller(quiet);

  return {
    outcomes,
    pending: () => tasks.filter(({ name }) => !outcomes.has(name)),
    show,
    async add(task, outcome, share) {
      outcomes.set(task.name, outcome);
      if (outcome.status === 'failed') await keepFailure(task, outcome.message);
      else {
        const paths = counted(Number(outcome.facts.paths), 'path');
        if (!quiet && !isInteractive())
          note(`[${outcomes.size}/${tasks.length}] ${task.name}: ${paths}${timeLeft(share)}`);
        tellOnce(task, outcome.facts);
      }
      show(share);
      const now = performance.now();
      if (now < saveAt) return;
      await save(outcomes);
      saveAt = performance.now() + Math.max(SAVE_EVERY_MS, (performance.now() - now) / MOST_SHARE_SAVING);
    },
    standing() {
      const done = [...outcomes.values()].filter((outcome) => outcome.status === 'done');
      const parts = [
        [done.length, `done${earlier.size > 0 ? ` (${earlier.size} earlier)` : ''}`],
        [done.filter(({ facts }) => facts.warnings).length, 'of them with warnings'],
        [outcomes.size - done.length, 'failed'],
        [tasks.length - outcomes.size, 'left, which the same command resumes'],
      ] as const;
      return parts.flatMap(([count, text], i) => (i === 0 || count > 0 ? [`${count} ${text}`] : [])).join(', ');
    },
  };
}

async function keepFailure(task: Task, message: string): Promise<void> {
  const hasResult = formatsOnDisk(task).length > 0;
  note(`error: ${task.name}: ${message}${hasResult ? ' Its result on disk is from an earlier run.' : ''}`);
  // An input that has been archived says nothing against its result, which therefore stays in the campaign.
  if (!hasResult || statOf(task.input)) await writeFailure(task, message).catch(() => {});
}

/** Most warnings recur throughout a campaign, so each kind is shown for its first sounding only. */
function warningTeller(quiet: boolean): (task: Task, facts: Facts) => void {
  const told = new Set<string>();
  const untold = (cell: Facts[string]): string[] =>
    String(cell ?? '')
      .split(SEPARATOR)
      .filter((text) => text && !told.has(warningKind(text)) && told.add(warningKind(text)).size <= MOST_WARNINGS);
  return ({ name }, { warnings, arrayLimits }) => {
    if (!quiet) for (const text of untold(arrayLimits)) note(`note: ${name}: ${text}`);
    for (const text of untold(warnings)) warn(`${name}: ${text}`);
  };
}
