// A record is written after a task's results, and vouches for them: what they were made from, and their checksums.
import { mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { BackendChoice } from '../adapters/open.ts';
import { writeAtomically } from '../files/files.ts';
import { fingerprintOf, hashOfFile } from './fingerprint.ts';
import { type Facts, type Outcome, recordPath, resultPaths, type Task } from './task.ts';

interface TaskRecord {
  readonly format: 1;
  readonly fingerprint: string;
  /** SHA-256 of each result, by its format. */
  readonly results: Readonly<Record<string, string>>;
  readonly facts: Facts;
}

async function checksumsOf(task: Task): Promise<TaskRecord['results']> {
  const hashes = await Promise.all(resultPaths(task).map(hashOfFile));
  return Object.fromEntries(task.formats.map((format, i) => [format, hashes[i]]));
}

export async function writeRecord(task: Task, fingerprint: string, facts: Facts): Promise<void> {
  const record: TaskRecord = { format: 1, fingerprint, results: await checksumsOf(task), facts };
  await mkdir(dirname(recordPath(task)), { recursive: true });
  await writeAtomically(recordPath(task), `${JSON.stringify(record, null, 1)}\n`);
}

/** The outcome of an earlier run, if its results are whole and are what this task would make on that backend. */
export async function earlierOutcome(task: Task, backend: BackendChoice['kind']): Promise<Outcome | undefined> {
  try {
    const { format, fingerprint, results, facts }: TaskRecord = JSON.parse(await readFile(recordPath(task), 'utf8'));
    if (format !== 1 || !facts || (backend !== 'auto' && facts.backend !== backend)) return undefined;
    const whole = Object.entries(await checksumsOf(task)).every(([name, hash]) => results[name] === hash);
    return whole && fingerprint === (await fingerprintOf(task)) ? { status: 'done', facts } : undefined;
  } catch {
    return undefined; // whatever is missing or broken is made again
  }
}
