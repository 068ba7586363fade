import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { measuredProfile } from '../../analysis/profiles/measured.ts';
import { traceEstimate } from '../../analysis/rays/trace.ts';
import { withoutLargeTables } from '../../estimate/large-tables.ts';
import type { Estimate } from '../../estimate/types.ts';
import type { LoadedSounding } from '../../io/read.ts';
import { writeAtomically } from '../files/files.ts';
import { dynamicRangeFrom } from '../flags/options.ts';
import { writeOutputs } from '../flags/output.ts';
import { loadReportExtras } from '../flags/report.ts';
import { factsOf, SEPARATOR } from './facts.ts';
import { type Fingerprints, hashOf } from './fingerprint.ts';
import { readRecord, supersede, writeRecord } from './records.ts';
import { type Outcome, resultPath, resultPaths, type Task } from './task.ts';

export interface Loaded {
  readonly fingerprints: Fingerprints;
  readonly loaded: LoadedSounding;
}

/**
 * Writes a task's results and then its record. Earlier results of a different estimate are set aside first, in every
 * format, so that none is lost and none stays beside the new ones.
 */
export async function saveResult(
  task: Task,
  { fingerprints, loaded: { sounding, notes } }: Loaded,
  estimate: Estimate,
  seconds: number,
): Promise<Outcome> {
  const dynamicRangeDb = dynamicRangeFrom(task.options);
  const { room } = await loadReportExtras(task.options);
  const directPath = room && traceEstimate(estimate, room).directPath;
  const measurement = { estimate, profile: measuredProfile(sounding, estimate), directPath };
  const facts = {
    ...factsOf(measurement, dynamicRangeDb),
    seconds: Number(seconds.toFixed(3)),
    notes: notes.filter((text) => !text.startsWith('warning:')).join(SEPARATOR),
  };

  const hash = hashOf({ ...withoutLargeTables(estimate), input: undefined });
  const replaced = (await readRecord(task))?.estimate !== hash && (await supersede(task));
  await mkdir(dirname(resultPath(task, 'json')), { recursive: true });
  // A file under another name would count as one more sounding's result.
  await writeOutputs(resultPaths(task), estimate, sounding, task.options, writeAtomically);
  await writeRecord(task, { ...fingerprints, estimate: hash }, measurement, facts);
  return { status: 'done', facts, replaced };
}
