import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { relative } from 'node:path';
import { settingsToFlags } from '../../flags.ts';
import { readOptionsToFlags } from '../../io/options.ts';
import { VERSION } from '../../version.ts';
import { inputPaths } from '../flags/input.ts';
import { settingsFrom } from '../flags/options.ts';
import { namedFiles, type Task } from './task.ts';

export function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

export async function hashOfFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}

/** Changes when a file of the task is touched. It is quick, but good only within one run. */
export function stampOf({ input, options }: Task): string {
  const stamps = [...inputPaths(input), ...namedFiles(options)].map((path) => {
    const { size, mtimeMs, ctimeMs } = statSync(path);
    return [path, size, mtimeMs, ctimeMs];
  });
  return hashOf([stamps, options]);
}

/** Keeps the last answer while the files stay as they are, since the snapshots of one file follow one another. */
export function whileUnchanged<T>(read: (task: Task) => Promise<T>): (task: Task) => Promise<T> {
  let last: { stamp: string; answer: Promise<T> } | undefined;
  return async (task) => {
    const stamp = stampOf(task);
    if (last?.stamp !== stamp) last = { stamp, answer: read(task) };
    try {
      return await last.answer;
    } catch (error) {
      last = undefined;
      throw error;
    }
  };
}

/** The files' contents and the flags that read them. Contents stand for paths, so a campaign may be moved. */
const sourceOf = whileUnchanged(async ({ input, options }) => {
  const contents: string[][] = [];
  for (const path of inputPaths(input)) contents.push([relative(input, path), await hashOfFile(path)]);
  let flags = [...readOptionsToFlags(options), String(options.room ?? '')];
  for (const path of namedFiles(options).sort((a, b) => b.length - a.length)) {
    const hash = await hashOfFile(path);
    contents.push([hash]);
    flags = flags.map((flag) => flag.replace(path, hash));
  }
  return hashOf([contents.sort(), flags]);
});

/** Equal fingerprints mean equal results: the same bytes, flags and version. */
export async function fingerprintOf(task: Task): Promise<string> {
  const { withChannel, withResidual } = task.options;
  const settings = settingsToFlags(settingsFrom(task.options));
  return hashOf([VERSION, await sourceOf(task), task.snapshot, settings, withChannel, withResidual]);
}
