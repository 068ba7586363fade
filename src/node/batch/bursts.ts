// The bursts of one recording follow one another, since each starts from the paths of the one before it.
import { mean } from 'd3-array';
import { clockOf } from '../../analysis/campaign/trajectories.ts';
import type { Path } from '../../model/path/path.ts';
import type { Sounding } from '../../model/sounding.ts';
import { inputName, snapshotName } from './catalogue.ts';
import { fingerprintsOf } from './fingerprint.ts';
import { readRecord, storedResult } from './records.ts';
import { isBurst, type Task } from './task.ts';

/** The burst before this one, if there is one. */
export function burstBefore(task: Task): Task | undefined {
  const snapshot = (task.snapshot ?? 0) - 1;
  return isBurst(task) && snapshot > 0
    ? { ...task, snapshot, name: snapshotName(inputName(task), snapshot, task) }
    : undefined;
}

/**
 * Its trusted paths, moved on to this sounding's mean time. They are read from the output folder, so that a batch which
 * resumes goes on as if it had not stopped. Nothing if that burst has no result of the same input and flags.
 */
export async function pathsBefore(task: Task, { timesS }: Sounding): Promise<Path[] | undefined> {
  const before = burstBefore(task);
  const record = before && (await readRecord(before));
  if (!record || record.fingerprint !== (await fingerprintsOf(before)).fingerprint) return undefined;
  const stored = await storedResult(before, record).catch(() => undefined);
  if (!stored || stored.edited) return undefined;
  const clock = clockOf(stored.estimate);
  const nsPerHz = clock && timesS ? clock.rate * (mean(timesS, (time) => time - clock.meanS) ?? 0) : 0;
  return stored.estimate.paths
    .filter(({ suspect }) => !suspect)
    .map((path) => ({ ...path, delayNs: path.delayNs - (path.dopplerHz ?? 0) * nsPerHz }));
}
