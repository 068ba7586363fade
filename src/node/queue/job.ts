// What travels through the queue. A worker trusts none of it.
import { accessSync, constants, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../errors.ts';
import { VERSION } from '../../version.ts';
import {
  BATCH_FORMATS,
  isSafeName,
  namedFiles,
  recordPath,
  resultPaths,
  TASK_OPTIONS,
  type Task,
} from '../batch/task.ts';
import { isWithin } from '../files/files.ts';
import { inputPaths, orInputError } from '../flags/input.ts';

export interface Job {
  readonly format: 1;
  /** Of the nearpath that submitted it. */
  readonly version: string;
  /** Estimate it even if it is done. */
  readonly force: boolean;
  readonly task: Task;
  /** Files that the submitter could see. A worker that cannot is missing a mount. */
  readonly needs?: readonly string[];
}

/** The job may be sound, but this worker was not started for it: it has another version or another root. */
export class WrongWorkerError extends InputError {}

/** Which workers have handed a job back, and the latest reason. It is kept as the job's progress. */
export interface Declined {
  readonly by: readonly string[];
  readonly reason: string;
}

const text = z
  .string()
  .max(4096)
  .refine((value) => !value.includes('\0'), 'holds a zero byte');
const path = text.refine((value) => isAbsolute(value) && resolve(value) === value, 'is not a plain absolute path');
const name = text.refine(isSafeName, 'leaves its folder');
const optionKey = z.string().refine((key) => TASK_OPTIONS.includes(key));

const JOB = z.strictObject({
  format: z.literal(1),
  version: z.string().max(100),
  force: z.boolean(),
  needs: z.array(path).max(100).optional(),
  task: z.strictObject({
    input: path,
    snapshot: z.int().min(1).nullable(),
    folder: path,
    name,
    formats: z.array(z.enum(BATCH_FORMATS)).min(1).max(BATCH_FORMATS.length),
    options: z.record(optionKey, z.union([text, z.literal(true)])),
  }),
});

/** Where a path leads once links are followed, even if its last parts do not exist yet. */
function destinationOf(target: string): string {
  try {
    return realpathSync(target);
  } catch {
    return dirname(target) === target ? target : join(destinationOf(dirname(target)), basename(target));
  }
}

/**
 * The job, if it is well formed and every file that it reads or writes lies in `root`, which is a real path. It throws
 * a WrongWorkerError where another worker might take the job.
 */
export function checkJob(data: unknown, root: string): Job {
  const version = JOB.shape.version.safeParse((data as Partial<Job> | null)?.version).data ?? VERSION;
  if (version !== VERSION)
    throw new WrongWorkerError(`The job is from nearpath ${version}, but the worker runs ${VERSION}.`);
  const parsed = JOB.safeParse(data);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw new InputError(`The job is not one of nearpath's (${issue.path.join('.') || 'job'}: ${issue.message}).`);
  }
  const { task, needs = [] } = parsed.data;
  const confine = (target: string): void => {
    if (isWithin(root, destinationOf(resolve(target)))) return;
    throw new WrongWorkerError(`${target} lies outside the worker's folder, ${root}. See its --root.`);
  };
  [task.input, recordPath(task), ...resultPaths(task), join(task.folder, 'superseded', task.name), ...needs].forEach(
    confine,
  );
  [...inputPaths(task.input), ...namedFiles(task.options)].forEach(confine);
  return parsed.data;
}

/** Throws if this host cannot read what the submitter could. */
export function checkReach({ needs = [] }: Job): void {
  for (const file of needs) orInputError(file, () => accessSync(file, constants.R_OK));
}
