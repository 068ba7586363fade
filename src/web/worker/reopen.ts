// Opening the file of an earlier run.
import { type Analysis, type AnalysisInput, analyse } from '../../analysis/analyse.ts';
import type { ComparisonInput } from '../../analysis/compare.ts';
import { InputError } from '../../errors.ts';
import { withTables } from '../../estimate/large-tables.ts';
import { readComparison, recordedOptions } from '../../io/results/reopen.ts';
import { readResult } from '../../io/results/write.ts';
import { hasSounding, type Job, type ResultFile } from '../job.ts';
import { lazily, load, loadExtras } from './load.ts';

/** An earlier estimate, with the job's sounding if that can be read and has its size. Otherwise a note says why not. */
export async function reopenEstimate(
  job: Job,
  file: ResultFile,
  dynamicRangeDb: number | undefined,
): Promise<{ analysis: Analysis; input: AnalysisInput; notes: readonly string[]; inputName?: string }> {
  const notes: string[] = [];
  const known = { estimate: await readResult(lazily(file)), dynamicRangeDb, ...(await loadExtras(job, notes)) };
  try {
    if (hasSounding(job.source)) {
      const loaded = await load(job, recordedOptions(known.estimate));
      const input = { ...known, estimate: withTables(known.estimate, loaded), sounding: loaded.sounding };
      return { analysis: analyse(input), input, notes: loaded.notes, inputName: loaded.input.name };
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notes.push(`warning: The result is shown without its sounding. ${error.message}`);
  }
  return { analysis: analyse(known), input: known, notes };
}

export async function reopenComparison(
  job: Job,
  file: ResultFile,
): Promise<{ input: ComparisonInput; notes: string[] }> {
  const notes: string[] = [];
  return { input: { comparison: await readComparison(lazily(file)), ...(await loadExtras(job, notes)) }, notes };
}
