import { join } from 'node:path';
import type { OptionValues } from 'commander';
import { SETTING_FLAGS } from '../../flags.ts';
import { READ_FLAGS } from '../../io/options.ts';
import { RESULT_FORMATS } from '../../io/results/write.ts';
import { sideFiles } from '../flags/input.ts';
import { optionKey } from '../flags/options.ts';

export const BATCH_FORMATS = [...RESULT_FORMATS, 'html'] as const;

/** One sounding of a batch and all that decides its result, as plain data. Every path is absolute. */
export interface Task {
  readonly input: string;
  /** Counted from 1; null where the input is one sounding. */
  readonly snapshot: number | null;
  /** The batch's output folder. */
  readonly folder: string;
  /** The results' name, without an ending. It may hold folders, separated by slashes. */
  readonly name: string;
  readonly formats: readonly (typeof BATCH_FORMATS)[number][];
  /** The flags' values, under the keys of TASK_OPTIONS. */
  readonly options: Readonly<Record<string, string | boolean>>;
}

/** What became of a task. `facts` holds its cells of the summary. */
export type Outcome =
  | { readonly status: 'done'; readonly facts: Facts }
  | { readonly status: 'failed'; readonly message: string; readonly badInput: boolean };

export type Facts = Readonly<Record<string, string | number | null>>;

export const TASK_OPTIONS: readonly string[] = [
  ...READ_FLAGS.map(({ key }) => key),
  ...Object.values(SETTING_FLAGS).map(({ name }) => optionKey(name)),
  'withChannel',
  'withResidual',
  'room',
];

export function taskOptions(options: OptionValues): Task['options'] {
  const given = TASK_OPTIONS.filter((key) => options[key] !== undefined && options[key] !== false);
  return Object.fromEntries(given.map((key) => [key, options[key] === true || String(options[key])]));
}

export function resultPaths({ folder, name, formats }: Task): string[] {
  return formats.map((format) => join(folder, 'results', `${name}.${format}`));
}

export function recordPath({ folder, name }: Task): string {
  return join(folder, 'records', `${name}.json`);
}

/** The files that the flags name: positions, calibration, a pattern, a room. */
export function namedFiles(options: Task['options']): string[] {
  return [...sideFiles(options), ...(typeof options.room === 'string' ? [options.room] : [])];
}
