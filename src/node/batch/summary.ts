// summary.csv, with one row for each sounding of the output folder, whichever run estimated it.
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { TIME_COLUMNS } from '../../analysis/campaign/soundings.ts';
import { totalColumnNames } from '../../analysis/statistics/total-columns.ts';
import { csvOf } from '../files/csv.ts';
import { writeAtomically } from '../files/files.ts';
import { messageOf, systemCodeOf } from '../terminal/failure.ts';
import { warn } from '../terminal/terminal.ts';
import { type Entry, readCatalogue } from './catalogue.ts';
import { storedOutcome } from './outcomes.ts';
import type { Shard } from './plan.ts';
import type { Outcome, Task } from './task.ts';

// New columns go at the end, so that scripts which count them keep working.
// biome-ignore format: related columns share a line
const COLUMNS = [
  'name', 'status', 'paths', 'suspectPaths', 'powerExtraction', 'noisePower',
  'azimuthDeg', 'elevationDeg', 'distanceM', 'delayNs', 'powerDb',
  'totalPowerDb', 'delaySpreadNs', 'azimuthSpreadDeg', 'elevationSpreadDeg', 'kFactorDb',
  'seconds', 'backend', 'adapter', 'input', 'snapshot', 'error', 'warnings', 'notes',
  'measuredDelaySpreadNs', 'measuredRangeDb', 'dynamicRangeDb', 'arrayLimits', 'settings',
] as const;

/** These follow if any sounding has a transmitting array or two polarisations. */
// biome-ignore format: related columns share a line
const LINK_COLUMNS = [
  'txAzimuthDeg', 'txElevationDeg', 'txDistanceM', 'kind', 'xprDb',
  'txAzimuthSpreadDeg', 'txElevationSpreadDeg', 'xprMeanDb', 'xprStdDb',
] as const;

const LATER_COLUMNS = ['spectrumPaths', 'edgePaths', 'diffuseShare', 'findings'] as const;

interface Row {
  readonly entry: Entry;
  /** Undefined while it is pending. */
  readonly outcome: Outcome | undefined;
}

/** This run's outcomes, by the task's name. */
type Outcomes = ReadonlyMap<string, Outcome>;

export interface Summary {
  /** Writes how things stand. A failure is passed over, since it must not stop the estimates. */
  update(outcomes: Outcomes): Promise<void>;
  /** Writes the summary of the whole folder, and says where it went. */
  finish(outcomes: Outcomes): Promise<{ readonly path: string; readonly rows: number }>;
}

interface SummaryOptions {
  /** The output folder, as the user wrote it. */
  readonly out: string;
  readonly tasks: readonly Task[];
  readonly shard?: Shard;
  readonly dynamicRangeDb?: number;
}

/** While it runs, a shard keeps a summary of its own soundings, and any other run that of the whole folder. */
export async function openSummary({ out, tasks, shard, dynamicRangeDb }: SummaryOptions): Promise<Summary> {
  const readFolder = (): Promise<Row[]> =>
    folderRows(resolve(out), new Set(tasks.map(({ name }) => name)), dynamicRangeDb);
  const filled = (rows: readonly Row[], outcomes: Outcomes): Row[] =>
    rows.map(({ entry, outcome }) => ({ entry, outcome: outcome ?? outcomes.get(entry.name) }));
  const rows = shard ? tasks.map((entry) => ({ entry, outcome: undefined })) : await readFolder();
  const path = join(out, shard ? `summary-${shard.index}-of-${shard.count}.csv` : 'summary.csv');
  return {
    async update(outcomes) {
      await writeSummary(path, filled(rows, outcomes)).catch(() => {});
    },
    async finish(outcomes) {
      if (shard) await writeSummary(path, filled(rows, outcomes));
      // Read again, since other runs may have been at work in the folder.
      const all = filled(await readFolder(), outcomes);
      if (!shard) warnOfMixedSettings(all);
      return { path: await writeSummary(join(out, 'summary.csv'), all), rows: all.length };
    },
  };
}

/** A folder may hold results of several settings, but their statistics should not be pooled unawares. */
function warnOfMixedSettings(rows: readonly Row[]): void {
  const { size } = new Set(
    rows.map(({ outcome }) => outcome?.status === 'done' && outcome.facts.settings).filter(Boolean),
  );
  if (size > 1)
    warn(
      `The folder's results were made with ${size} different settings or versions; see the summary's column "settings".`,
    );
}

/**
 * A row for each sounding of the folder. The outcomes of those named in `except` are left for the caller to fill in.
 */
async function folderRows(folder: string, except: ReadonlySet<string>, dynamicRangeDb?: number): Promise<Row[]> {
  const rows: Row[] = [];
  for (const entry of await readCatalogue(folder)) {
    rows.push({ entry, outcome: except.has(entry.name) ? undefined : await storedOutcome(entry, dynamicRangeDb) });
  }
  return rows;
}

const warnedOf = new Set<string>();

/**
 * Writes a summary and returns its path. On Windows a spreadsheet locks the file that it shows, so a summary that
 * cannot be replaced is written beside it, until it can be.
 */
async function writeSummary(path: string, rows: readonly Row[]): Promise<string> {
  const [hasLinks, hasTimes] = ['xprMeanDb', 'meanTimeS'].map((key) =>
    rows.some(({ outcome }) => outcome?.status === 'done' && key in outcome.facts),
  );
  const text = csvOf(
    [
      ...COLUMNS,
      ...(hasLinks ? LINK_COLUMNS : []),
      ...totalColumnNames(hasLinks),
      ...LATER_COLUMNS,
      ...(hasTimes ? ['dopplerHz', ...TIME_COLUMNS] : []),
    ],
    rows.map(({ entry: { name, input, snapshot }, outcome }) => ({
      ...(outcome?.status === 'done' ? outcome.facts : { error: outcome?.message }),
      ...{ name, input, snapshot, status: outcome?.status ?? 'pending' },
    })),
  );
  const spare = path.replace(/\.csv$/, '-new.csv');
  try {
    await writeAtomically(path, text, { wait: !warnedOf.has(path) });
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
