import { join } from 'node:path';
import type { OptionValues } from 'commander';
import { SETTING_FLAGS } from '../../flags.ts';
import { READ_FLAGS } from '../../io/options.ts';
import { RESULT_FORMATS } from '../../io/results/write.ts';
import { statOf } from '../files/files.ts';
import { sideFiles } from '../flags/input.ts';
import { optionKey } from '../flags/options.ts';

export const BATCH_FORMATS = [...RESULT_FORMATS, 'html'] as const;
export type BatchFormat = (typeof BATCH_FORMATS)[number];

/** The subfolders that a batch makes in its output folder. */
export const OWN_FOLDERS = ['results', 'records', 'superseded'] as const;

/** Where one sounding's results go. */
export interface Place {
  /** The batch's output folder. */
  readonly folder: string;
  /** The results' name, without an ending. It may hold folders, separated by slashes. */
  readonly name: string;
}

/** One sounding of a batch and all that decides its result, as plain data. Every path is absolute. */
export interface Task extends Place {
  readonly input: string;
  /** The snapshot or the burst, counted from 1; null where the input is one sounding. */
  readonly snapshot: number | null;
  readonly formats: readonly BatchFormat[];
  /** The flags' values, under the keys of TASK_OPTIONS. */
  readonly options: Readonly<Record<string, string | boolean>>;
}

/** What all the tasks of one run share. */
export type Template = Pick<Task, 'folder' | 'formats' | 'options'>;

/** What became of a task. */
export type Outcome =
  | {
      readonly status: 'done';
      readonly facts: Facts;
      /** Whether it replaced a different result, which is now in the folder `superseded`. */
      readonly replaced?: boolean;
    }
  | {
      readonly status: 'failed';
      readonly message: string;
      readonly badInput: boolean;
      /** Whether the cause lies with this machine, so that another might succeed. */
      readonly hostTrouble?: boolean;
    };

/** A result's cells of the summary. */
export type Facts = Readonly<Record<string, string | number | null>>;

export const TASK_OPTIONS: readonly string[] = [
  ...READ_FLAGS.map(({ key }) => key),
  ...Object.values(SETTING_FLAGS).map(({ name }) => optionKey(name)),
  'withChannel',
  'withResidual',
  'room',
  'dynamicRange',
  'burst',
];

export const isBurst = ({ options }: Pick<Task, 'options'>): boolean => options.burst !== undefined;

export function taskOptions(options: OptionValues): Task['options'] {
  const given = TASK_OPTIONS.filter((key) => options[key] !== undefined && options[key] !== false);
  return Object.fromEntries(given.map((key) => [key, options[key] === true || String(options[key])]));
}

/** Whether results of that name stay within their folder. */
export const isSafeName = (name: string): boolean => name.split(/[/\\]/).every((part) => !/^\.{0,2}$/.test(part));

export function resultPath({ folder, name }: Place, format: BatchFormat): string {
  return join(folder, 'results', `${name}.${format}`);
}

export function resultPaths(task: Task): string[] {
  return task.formats.map((format) => resultPath(task, format));
}

/** The formats in which that sounding has a result, whichever run wrote them. */
export function formatsOnDisk(place: Place): BatchFormat[] {
  return BATCH_FORMATS.filter((format) => statOf(resultPath(place, format))?.isFile());
}

export function recordPath({ folder, name }: Place): string {
  return join(folder, 'records', `${name}.json`);
}

/** The files that the flags name: positions, calibration, a pattern, a room. */
export function namedFiles(options: Task['options']): string[] {
  return [...sideFiles(options), ...(typeof options.room === 'string' ? [options.room] : [])];
}
