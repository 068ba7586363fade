// From the command's arguments to tasks. Every shard makes the same plan, and then takes its part.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../errors.ts';
import { isWithin } from '../files/files.ts';
import { loadSnapshots } from '../flags/input.ts';
import { messageOf } from '../terminal/failure.ts';
import { namedFiles, type Task } from './task.ts';

/** Formats that hold a whole sounding in one file. */
const WHOLE = /\.(npz|npy|mat|h5|hdf5|zip)$/i;
const TOUCHSTONE = /\.(s\d+p|ts)$/i;

const natural = new Intl.Collator('en', { numeric: true }).compare;
const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

/** The inputs that a text file lists, one to a line and relative to that file. */
export function listedInputs(list: string): string[] {
  let bytes: Buffer;
  try {
    bytes = readFileSync(list);
  } catch (error) {
    throw new InputError(`The list ${list} cannot be read: ${messageOf(error)}`);
  }
  const text = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  const lines = text.split(/[\r\n]+/).map((line) => line.trim().replace(/^"(.*)"$/, '$1'));
  return lines.filter((line) => line && !line.startsWith('#')).map((line) => resolve(dirname(list), line));
}

/** A folder stands for the soundings in it, unless it is one itself: a file for each element. */
function soundingsIn(path: string, template: Template): string[] {
  if (!isFolder(path)) return [path];
  const named = new Set(namedFiles(template.options).map((file) => resolve(file)));
  const ours = [template.folder, ...['results', 'records'].map((name) => join(template.folder, name))];
  const entries = readdirSync(path)
    .filter((name) => !name.startsWith('.'))
    .map((name) => join(path, name))
    .filter((entry) => !named.has(entry) && !ours.includes(entry));
  if (entries.some((entry) => TOUCHSTONE.test(entry))) return [path];
  const whole = entries.filter((entry) => WHOLE.test(entry));
  if (whole.length > 0) return template.options.files && !whole.every((file) => /\.zip$/i.test(file)) ? [path] : whole;
  const folders = entries.filter(isFolder);
  return folders.length > 0 ? folders : [path];
}

/** Each input's path below the folder that they all share, without its ending unless two would then be alike. */
export function namesOf(inputs: readonly string[]): string[] {
  let shared = dirname(inputs[0]);
  for (const input of inputs) {
    while (!isWithin(shared, dirname(input)) && dirname(shared) !== shared) shared = dirname(shared);
  }
  const paths = inputs.map((input) =>
    relative(shared, input)
      .split(sep)
      .join('/')
      .replace(/^(\w):/, '$1'),
  );
  const stems = paths.map((path, i) =>
    isFolder(inputs[i]) ? path : path.slice(0, path.length - extname(path).length),
  );
  // Letter case is ignored, as some file systems ignore it.
  const uses = new Map<string, number>();
  for (const stem of stems) uses.set(stem.toLowerCase(), (uses.get(stem.toLowerCase()) ?? 0) + 1);
  const names = stems.map((stem, i) => (uses.get(stem.toLowerCase()) === 1 ? stem : paths[i]));
  const owners = new Map<string, string>();
  names.forEach((name, i) => {
    const owner = owners.get(name.toLowerCase());
    if (owner)
      throw new InputError(`The results of ${owner} and ${inputs[i]} would have one name. Rename one of them.`);
    owners.set(name.toLowerCase(), inputs[i]);
  });
  return names;
}

type Template = Pick<Task, 'folder' | 'formats' | 'options'>;

/** An input that does not open is left as one task, which then fails with the reason. */
async function snapshotCount(input: string, { options }: Template): Promise<number | undefined> {
  if (options.snapshotAxis === undefined || options.snapshot !== undefined || options.average) return undefined;
  return loadSnapshots(input, options).then(
    ({ count }) => count,
    () => undefined,
  );
}

export async function planTasks(paths: readonly string[], template: Template): Promise<Task[]> {
  const found = paths.flatMap((path) => soundingsIn(resolve(path), template));
  const inputs = [...new Set(found)].sort((a, b) => natural(a, b) || (a < b ? -1 : 1));
  if (inputs.length === 0) throw new InputError('There is no input. Name files or a folder, or give --list.');
  const own = inputs.find((input) => isWithin(join(template.folder, 'results'), input));
  if (own) throw new InputError(`${basename(own)} lies among the results in --out, where it could be overwritten.`);
  const around = inputs.find((input) => isFolder(input) && isWithin(input, template.folder));
  if (around) throw new InputError(`--out lies within ${around}, where the results would be read as its elements.`);
  const tasks: Task[] = [];
  for (const [i, name] of namesOf(inputs).entries()) {
    const count = await snapshotCount(inputs[i], template);
    if (count === undefined) tasks.push({ ...template, input: inputs[i], snapshot: null, name });
    for (let snapshot = 1; snapshot <= (count ?? 0); snapshot++) {
      const numbered = `${name}/snapshot-${String(snapshot).padStart(4, '0')}`;
      tasks.push({ ...template, input: inputs[i], snapshot, name: numbered });
    }
  }
  return tasks;
}

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
}

export function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= count)) {
    throw new InputError(`--shard takes I/N with I from 1 to N, as in 3/8, not "${text}". For Slurm: --array=1-8.`);
  }
  return { index, count };
}
