// From inputs to tasks. Every shard makes the same plan, and then takes its part.
import { basename, dirname, join } from 'node:path';
import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import type { Snapshots } from '../../io/read.ts';
import { keepsTogether } from '../../io/time/timing.ts';
import { isFolder, isWithin, statOf } from '../files/files.ts';
import { loadSnapshots } from '../flags/input.ts';
import { type Entry, inputName, readCatalogue, snapshotName, updateCatalogue } from './catalogue.ts';
import { nameInputs, namesOfMoved } from './names.ts';
import { forget, supersede } from './records.ts';
import { formatsOnDisk, isBurst, recordPath, type Task, type Template } from './task.ts';

/** Throws if the results could replace an input, or be read as one. */
export function checkInputs(inputs: readonly string[], folder: string): void {
  if (inputs.length === 0) throw new InputError('There is no input. Name files or a folder, or give --list.');
  const own = inputs.find((input) => isWithin(join(folder, 'results'), input));
  if (own) throw new InputError(`${basename(own)} lies among the results in --out, where it could be overwritten.`);
  const around = inputs.find((input) => isFolder(input) && isWithin(input, folder));
  if (around) throw new InputError(`--out lies within ${around}, where the results would be read as its elements.`);
}

/** An input that does not open is left as one task, which then fails with the reason. */
async function snapshotsIn(input: string, { options }: Template): Promise<(number | null)[]> {
  const hasAxis = options.snapshotAxis !== undefined && !keepsTogether(options);
  const all = ({ count }: Snapshots): number[] => range(1, count + 1);
  if (isBurst({ options })) return loadSnapshots(input, options).then(all, () => [1]);
  // SOFA has an axis of measurements by its convention.
  if (!(hasAxis || /\.sofa$/i.test(input)) || options.snapshot !== undefined || options.average) return [null];
  return loadSnapshots(input, options).then(
    (opened) => (hasAxis || opened.count > 1 ? all(opened) : [null]),
    () => [null],
  );
}

/** One task for each sounding of the inputs. Their names are entered in the folder's catalogue. */
export async function planTasks(inputs: readonly string[], template: Template): Promise<Task[]> {
  const snapshots: (number | null)[][] = [];
  for (const input of inputs) snapshots.push(await snapshotsIn(input, template));
  const known = await readCatalogue(template.folder);
  const moved = await namesOfMoved(inputs, known, template);
  const given = new Set<string | null>(inputs);
  const obsolete = known.filter((entry) => !given.has(entry.input) && isObsolete(entry));
  const dropped = new Set(obsolete.map(({ name }) => name));
  for (const entry of obsolete) await forget(entry);

  let tasks: Task[] = [];
  await updateCatalogue(template.folder, known, (all) => {
    const entries = all.filter(({ name }) => !dropped.has(name));
    const names = nameInputs(inputs, entries, moved);
    tasks = inputs.flatMap((input, i) =>
      snapshots[i].map((snapshot) => ({
        ...template,
        input,
        snapshot,
        name: snapshotName(String(names.get(input)), snapshot, template),
      })),
    );
    const owners = new Map([...names].map(([input, name]) => [name, input]));
    const planned = new Set(tasks.map(({ name }) => name));
    const others = entries.filter(({ name }) => !planned.has(name));
    return [...others.map((entry) => ({ ...entry, input: owners.get(inputName(entry)) ?? entry.input })), ...tasks];
  });
  return tasks;
}

/** A sounding leaves the folder when its results were deleted, or when it has none and its input is gone. */
function isObsolete(entry: Entry): boolean {
  if (formatsOnDisk(entry).length > 0) return false;
  return entry.input === null || !statOf(entry.input) || statOf(recordPath(entry)) !== undefined;
}

/**
 * Takes out the entries that read the same data in another way than the tasks that are now done, so that nothing counts
 * twice: snapshots that are now averaged, a second name for one input, or a folder that was taken for one sounding.
 * Returns how many of them had results, which are now in the folder `superseded`.
 */
export async function retireReplaced(folder: string, plan: readonly Task[], done: readonly Task[]): Promise<number> {
  const planned = new Set(plan.map(({ name }) => name));
  const inputs = new Set(done.map(({ input }) => input));
  const covering = new Set([...inputs].flatMap(selfAndAbove));
  const overlaps = (input: string): boolean =>
    covering.has(input) || selfAndAbove(input).some((path) => inputs.has(path));
  const known = await readCatalogue(folder);
  const replaced = known.filter(({ name, input }) => !planned.has(name) && input !== null && overlaps(input));
  if (replaced.length === 0) return 0;
  let count = 0;
  for (const entry of replaced) {
    if (await supersede(entry)) count++;
    await forget(entry);
  }
  const names = new Set(replaced.map(({ name }) => name));
  await updateCatalogue(folder, known, (entries) => entries.filter(({ name }) => !names.has(name)));
  return count;
}

function selfAndAbove(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...selfAndAbove(dirname(path))];
}

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
}

/** Soundings are dealt out in turn, and bursts in runs, so that each but a shard's first can start from the one before. */
export function shardOf(plan: readonly Task[], { index, count }: Shard): Task[] {
  return plan.filter((task, i) => (isBurst(task) ? Math.floor((i * count) / plan.length) : i % count) === index - 1);
}

export function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= count)) {
    throw new InputError(`--shard takes I/N with I from 1 to N, as in 3/8, not "${text}". For Slurm: --array=1-8.`);
  }
  return { index, count };
}
