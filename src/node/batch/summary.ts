// summary.csv, with one row for each sounding of the output folder, whichever run estimated it.
import { rm } from 'node:fs/promises';
import { csvOf } from '../files/csv.ts';
import { writeAtomically } from '../files/files.ts';
import { messageOf, systemCodeOf } from '../terminal/failure.ts';
import { warn } from '../terminal/terminal.ts';
import { type Entry, readCatalogue } from './catalogue.ts';
import { storedOutcome } from './outcomes.ts';
import type { Outcome } from './task.ts';

// New columns go at the end, so that scripts which count them keep working.
// biome-ignore format: related columns share a line
const COLUMNS = [
  'name', 'status', 'paths', 'suspectPaths', 'powerExtraction', 'noisePower',
  'azimuthDeg', 'elevationDeg', 'distanceM', 'delayNs', 'powerDb',
  'totalPowerDb', 'delaySpreadNs', 'azimuthSpreadDeg', 'elevationSpreadDeg', 'kFactorDb',
  'seconds', 'backend', 'adapter', 'input', 'snapshot', 'error', 'warnings', 'notes',
  'measuredDelaySpreadNs', 'measuredRangeDb', 'dynamicRangeDb', 'arrayLimits', 'settings',
] as const;

export interface Row {
  readonly entry: Entry;
  /** Undefined while it is pending. */
  readonly outcome: Outcome | undefined;
}

/** A row for each sounding of the folder. The outcomes of those named in `except` are left for the caller to fill in. */
export async function folderRows(folder: string, except: ReadonlySet<string>, dynamicRangeDb?: number): Promise<Row[]> {
  const rows: Row[] = [];
  for (const entry of await readCatalogue(folder)) {
    rows.push({ entry, outcome: except.has(entry.name) ? undefined : await storedOutcome(entry, dynamicRangeDb) });
  }
  return rows;
}

const warnedOf = new Set<string>();

/**
 * Writes a summary and returns its path. On Windows a spreadsheet locks the file that it shows, so a summary that cannot
 * be replaced is written beside it, until it can be.
 */
export async function writeSummary(path: string, rows: readonly Row[]): Promise<string> {
  const text = csvOf(
    COLUMNS,
    rows.map(({ entry: { name, input, snapshot }, outcome }) => ({
      ...(outcome?.status === 'done' ? outcome.facts : { error: outcome?.message }),
      ...{ name, input, snapshot, status: outcome?.status ?? 'pending' },
    })),
  );
  const spare = path.replace(/\.csv$/, '-new.csv');
  try {
    await writeAtomically(path, text);
  } catch (error) {
    if (!systemCodeOf(error)) throw error;
    await writeAtomically(spare, text);
    if (!warnedOf.has(path)) warn(`${messageOf(error)} It is out of date, and the summary goes to ${spare} meanwhile.`);
    warnedOf.add(path);
    return spare;
  }
  await rm(spare, { force: true }).catch(() => {});
  return path;
}
