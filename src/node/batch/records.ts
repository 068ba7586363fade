// What an output folder keeps of one sounding. A record is written after the results, and vouches for them: it says
// what they were made from, and holds their checksums.

import { mkdir, readFile, rename, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { MeasuredProfile } from '../../analysis/profiles/measured.ts';
import type { Measurement } from '../../analysis/statistics/sounding-statistics.ts';
import { InputError } from '../../errors.ts';
import { resultJson } from '../../io/results/text.ts';
import { readResult } from '../../io/results/write.ts';
import { asWriteError, remove, writeAtomically } from '../files/files.ts';
import { whenFree } from '../files/held.ts';
import { readInputFile } from '../flags/input.ts';
import { type Fingerprints, hashOfFile } from './fingerprint.ts';
import { type Facts, formatsOnDisk, type Place, recordPath, resultPath, resultPaths, type Task } from './task.ts';

/** The formats that hold a whole result, and so can be opened again. */
const COMPLETE_FORMATS = ['json', 'mat', 'npz'] as const;

/** A record of release 0.1 has only the required fields. */
export interface TaskRecord extends Partial<Pick<Task, 'input' | 'snapshot'>> {
  readonly format: 1;
  readonly fingerprint: string;
  readonly contents?: string;
  /** SHA-256 of each result, by its format. */
  readonly results: Readonly<Record<string, string>>;
  readonly facts: Facts;
  /** A hash of the estimate, which tells whether a new one differs. */
  readonly estimate?: string;
  /** The result as JSON, where none of the chosen formats holds all of it. */
  readonly result?: string;
  readonly directPath?: number;
  readonly profile?: MeasuredProfile | null;
}

const failurePath = ({ folder, name }: Place): string => join(folder, 'records', `${name}.failed`);

/** Undefined if it is missing or damaged. */
export async function readRecord(place: Place): Promise<TaskRecord | undefined> {
  try {
    const record: TaskRecord = JSON.parse(await readFile(recordPath(place), 'utf8'));
    return record.format === 1 && record.facts && record.results ? record : undefined;
  } catch {
    return undefined;
  }
}

export async function checksumsOf(task: Task): Promise<TaskRecord['results']> {
  const hashes = await Promise.all(resultPaths(task).map(hashOfFile));
  return Object.fromEntries(task.formats.map((format, i) => [format, hashes[i]]));
}

export async function writeRecord(
  task: Task,
  hashes: Fingerprints & { readonly estimate: string },
  { estimate, directPath, profile }: Measurement,
  facts: Facts,
): Promise<void> {
  const { input, snapshot, formats } = task;
  const result = COMPLETE_FORMATS.some((format) => formats.includes(format)) ? undefined : resultJson(estimate);
  const results = await checksumsOf(task);
  const record: TaskRecord = { format: 1, input, snapshot, ...hashes, results, facts, result, directPath, profile };
  await mkdir(dirname(recordPath(task)), { recursive: true });
  await writeAtomically(recordPath(task), `${JSON.stringify(record)}\n`);
  await clearFailure(task);
}

/** A sounding's result, opened again. `edited` says that its file is not what the batch wrote. */
export async function storedResult(
  place: Place,
  record?: TaskRecord,
): Promise<Measurement & { readonly edited: boolean }> {
  const { profile, directPath, result, results = {} } = record ?? {};
  if (result) {
    const estimate = await readResult({ name: recordPath(place), bytes: new TextEncoder().encode(result) });
    return { estimate, profile, directPath, edited: false };
  }
  const onDisk = formatsOnDisk(place);
  const format = COMPLETE_FORMATS.find((each) => onDisk.includes(each) && (!record || each in results));
  if (!format) throw new InputError('It has no .json, .mat or .npz result. Run its batch again.');
  const path = resultPath(place, format);
  const edited = record !== undefined && results[format] !== (await hashOfFile(path));
  return {
    estimate: await readResult(readInputFile(path)),
    profile,
    directPath: edited ? undefined : directPath,
    edited,
  };
}

/** Why the latest attempt at a sounding failed, if it did. An earlier result and its record are left as they were. */
export function readFailure(place: Place): Promise<string | undefined> {
  return readFile(failurePath(place), 'utf8').catch(() => undefined);
}

export async function writeFailure(place: Place, message: string): Promise<void> {
  await mkdir(dirname(failurePath(place)), { recursive: true });
  await writeAtomically(failurePath(place), message);
}

export function clearFailure(place: Place): Promise<void> {
  return remove(failurePath(place));
}

/** Removes what the records hold of a sounding that has no results. */
export async function forget(place: Place): Promise<void> {
  await Promise.all([remove(recordPath(place)), clearFailure(place)]);
}

/** Moves a sounding's results, in every format, to superseded/NAME.TIME.FORMAT. Returns whether it had any. */
export async function supersede(place: Place): Promise<boolean> {
  const formats = formatsOnDisk(place);
  if (formats.length === 0) return false;
  const time = (await stat(resultPath(place, formats[0]))).mtime.toISOString().replace(/[-:.]/g, '');
  const stem = join(place.folder, 'superseded', `${place.name}.${time}`);
  await mkdir(dirname(stem), { recursive: true });
  for (const format of formats) {
    await whenFree(() => rename(resultPath(place, format), `${stem}.${format}`)).catch((error) => {
      throw asWriteError(resultPath(place, format), error);
    });
  }
  return true;
}
