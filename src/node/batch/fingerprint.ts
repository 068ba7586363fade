// Hashes that tell whether a result is still what its input and the flags would give.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { relative } from 'node:path';
import { settingsToFlags } from '../../flags.ts';
import { readOptionsToFlags } from '../../io/options.ts';
import { VERSION } from '../../version.ts';
import { inputPaths, stampOfFile } from '../flags/input.ts';
import { settingsFrom } from '../flags/options.ts';
import { namedFiles, type Task } from './task.ts';

type Source = Pick<Task, 'input' | 'options'>;

export function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

export async function hashOfFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}

/** Changes when a file of the task is touched. It is quick, but good only within one run. */
export function stampOf({ input, options }: Source): string {
  return hashOf([[...inputPaths(input), ...namedFiles(options)].map(stampOfFile), options]);
}

/** Keeps the last answer while the files stay as they are, since the snapshots of one file follow one another. */
export function whileUnchanged<T>(read: (source: Source) => Promise<T>): (source: Source) => Promise<T> {
  let last: { stamp: string; answer: Promise<T> } | undefined;
  return async (source) => {
    const stamp = stampOf(source);
    if (last?.stamp !== stamp) last = { stamp, answer: read(source) };
    try {
      return await last.answer;
    } catch (error) {
      last = undefined;
      throw error;
    }
  };
}

/** The soundings of a batch share the files that its flags name, and a pattern may have a gigabyte. */
const sharedHashes = new Map<string, { readonly stamp: string; readonly hash: string }>();

async function hashOfShared(path: string): Promise<string> {
  const [stamp, known] = [stampOfFile(path), sharedHashes.get(path)];
  const hash = known?.stamp === stamp ? known.hash : await hashOfFile(path);
  sharedHashes.set(path, { stamp, hash });
  return hash;
}

/**
 * Hashes of the input's bytes, and of those together with the flags that read them. A file counts by its contents and
 * not by its path, so that a campaign may be moved.
 */
const hashesOf = whileUnchanged(async ({ input, options }) => {
  const contents: string[][] = [];
  for (const path of inputPaths(input)) contents.push([relative(input, path), await hashOfFile(path)]);
  const own = hashOf(contents);
  let flags = [...readOptionsToFlags(options), String(options.room ?? '')];
  for (const path of namedFiles(options).sort((a, b) => b.length - a.length)) {
    const hash = await hashOfShared(path);
    contents.push([hash]);
    flags = flags.map((flag) => flag.replace(path, hash));
  }
  return { contents: own, reading: hashOf([contents.sort(), flags]) };
});

export interface Fingerprints {
  /** Equal fingerprints mean equal results: the same bytes, flags and version. */
  readonly fingerprint: string;
  /** Of the input's bytes alone. */
  readonly contents?: string;
}

export async function fingerprintsOf(task: Omit<Task, 'name'>, version = VERSION): Promise<Required<Fingerprints>> {
  const { contents, reading } = await hashesOf(task);
  const { withChannel, withResidual, dynamicRange, burst } = task.options;
  const settings = settingsToFlags(settingsFrom(task.options));
  // Only the formats that hold statistics depend on the dynamic range.
  const hasStatistics = task.formats.some((format) => ['html', 'mat', 'npz'].includes(format));
  const report = hasStatistics && dynamicRange ? [dynamicRange] : [];
  return {
    contents,
    fingerprint: hashOf([
      version,
      reading,
      task.snapshot,
      settings,
      withChannel,
      withResidual,
      ...report,
      ...(burst ? [{ burst }] : []),
    ]),
  };
}

/**
 * The hashes by which a record would show that it is of this input. Release 0.1 recorded no `contents`, so its records
 * are known by the fingerprint that it would give the input, or the input's first snapshot, under the same flags.
 */
export async function contentMarks(source: Omit<Task, 'name' | 'snapshot'>): Promise<string[]> {
  const whole = await fingerprintsOf({ ...source, snapshot: null }, '0.1.0');
  const first = await fingerprintsOf({ ...source, snapshot: 1 }, '0.1.0');
  return [whole.contents, whole.fingerprint, first.fingerprint];
}
