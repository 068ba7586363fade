// The outcomes of earlier runs, from what they left in the output folder.
import type { BackendChoice } from '../adapters/open.ts';
import { dynamicRangeFrom } from '../flags/options.ts';
import { messageOf } from '../terminal/failure.ts';
import { factsOf } from './facts.ts';
import { fingerprintsOf } from './fingerprint.ts';
import { checksumsOf, readFailure, readRecord, storedResult, type TaskRecord } from './records.ts';
import { type Facts, formatsOnDisk, type Outcome, type Place, type Task } from './task.ts';

/** The outcome of an earlier run, if its results are whole and are what this task would make on that backend. */
export async function earlierOutcome(task: Task, backend: BackendChoice['kind']): Promise<Outcome | undefined> {
  try {
    const record = await readRecord(task);
    if (!record || (backend !== 'auto' && record.facts.backend !== backend)) return undefined;
    const whole = Object.entries(await checksumsOf(task)).every(([format, hash]) => record.results[format] === hash);
    // Release 0.1 left results of other settings beside new ones. Estimating again sets them aside.
    const mixed = !record.estimate && formatsOnDisk(task).some((format) => !(format in record.results));
    if (!whole || mixed || record.fingerprint !== (await fingerprintsOf(task)).fingerprint) return undefined;
    return { status: 'done', facts: await currentFacts(task, record, dynamicRangeFrom(task.options)) };
  } catch {
    return undefined; // whatever is missing or broken is made again
  }
}

/** How a sounding stands that this run was not given; undefined if it is yet to be estimated. */
export async function storedOutcome(place: Place, dynamicRangeDb: number | undefined): Promise<Outcome | undefined> {
  const message = await readFailure(place);
  if (message !== undefined) return { status: 'failed', message, badInput: false };
  if (formatsOnDisk(place).length === 0) return undefined;
  const record = await readRecord(place);
  try {
    return { status: 'done', facts: await currentFacts(place, record, dynamicRangeDb) };
  } catch (error) {
    const warnings = `Its statistics cannot be computed. ${messageOf(error)}`;
    return { status: 'done', facts: { paths: record?.facts.paths ?? null, warnings } };
  }
}

/** The record's facts, or new ones from the result if those are of another dynamic range or lack the latest columns. */
async function currentFacts(place: Place, record: TaskRecord | undefined, dynamicRangeDb?: number): Promise<Facts> {
  if (record?.facts.dynamicRangeDb === (dynamicRangeDb ?? null) && 'findings' in record.facts) return record.facts;
  return { ...record?.facts, ...factsOf(await storedResult(place, record), dynamicRangeDb) };
}
