// Opening the file of an earlier run.
import { type Analysis, analyse } from '../../analysis/analyse.ts';
import type { ComparisonInput } from '../../analysis/compare.ts';
import { InputError } from '../../errors.ts';
import { readComparison, recordedOptions } from '../../io/results/reopen.ts';
import { readResult } from '../../io/results/write.ts';
import { LIGHT_SPEED } from '../../model/options.ts';
import type { Sounding } from '../../model/sounding.ts';
import { type Flags, hasSounding, type Job, type ResultFile } from '../job.ts';
import { lazily, load, loadExtras } from './load.ts';

/** The flags with which a result's sounding was read. */
export async function recordedFlags(file: ResultFile): Promise<Flags> {
  const estimate =
    file.kind === 'compare' ? (await readComparison(lazily(file))).spherical : await readResult(lazily(file));
  const { waveSpeed, polarisedEnds, ...reading } = recordedOptions(estimate);
  return { ...(reading as Flags), ...(waveSpeed !== LIGHT_SPEED && { waveSpeed: String(waveSpeed) }) };
}

/** An earlier estimate, with the job's sounding if that can be read and has its size. Otherwise a note says why not. */
export async function reopenEstimate(
  job: Job,
  file: ResultFile,
  dynamicRangeDb: number | undefined,
): Promise<{ analysis: Analysis; notes: readonly string[]; sounding?: Sounding; inputName?: string }> {
  const notes: string[] = [];
  const known = { estimate: await readResult(lazily(file)), dynamicRangeDb, ...(await loadExtras(job, notes)) };
  try {
    if (hasSounding(job.source)) {
      const { sounding, input, notes } = await load(job, recordedOptions(known.estimate).polarisedEnds);
      return { analysis: analyse({ ...known, sounding }), notes, sounding, inputName: input.name };
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notes.push(`warning: The result is shown without its sounding. ${error.message}`);
  }
  return { analysis: analyse(known), notes };
}

export async function reopenComparison(
  job: Job,
  file: ResultFile,
): Promise<{ input: ComparisonInput; notes: string[] }> {
  const notes: string[] = [];
  return { input: { comparison: await readComparison(lazily(file)), ...(await loadExtras(job, notes)) }, notes };
}
