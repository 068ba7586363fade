// Which input each name in an output folder stands for. It lets runs on different inputs share the folder.
import { readdir, readFile } from 'node:fs/promises';
import { isAbsolute, join, sep } from 'node:path';
import * as z from 'zod/mini';
import { splitCells } from '../../io/formats/cells.ts';
import { isFolder, writeAtomically } from '../files/files.ts';
import { withLock } from '../files/lock.ts';
import { inNaturalOrder } from './inputs.ts';
import { readRecord, storedResult } from './records.ts';
import { BATCH_FORMATS, isBurst, isSafeName, type Place, type Template } from './task.ts';

/** One sounding of an output folder. */
export interface Entry extends Place {
  /** Null for a result that does not say where it came from. */
  readonly input: string | null;
  readonly snapshot: number | null;
}

const CATALOGUE = z.object({
  soundings: z.array(
    z.object({
      name: z.string().check(z.refine(isSafeName)),
      input: z.nullable(z.string()),
      snapshot: z.nullable(z.int()),
    }),
  ),
});

export const cataloguePath = (folder: string): string => join(folder, 'records', '.catalogue.json');

export const snapshotName = (name: string, snapshot: number | null, template: Template): string =>
  snapshot === null ? name : `${name}/${isBurst(template) ? 'burst' : 'snapshot'}-${String(snapshot).padStart(4, '0')}`;

/** The name of an entry's input, which its snapshots share. */
export const inputName = ({ name, snapshot }: Pick<Entry, 'name' | 'snapshot'>): string =>
  snapshot === null ? name : name.slice(0, name.lastIndexOf('/'));

/**
 * Every sounding of the folder, in the order of their inputs. Results that the catalogue lacks are found on disk: those
 * of release 0.1, which kept none, and those that were copied in.
 */
export async function readCatalogue(folder: string): Promise<Entry[]> {
  const entries = await listedEntries(folder);
  const listed = new Set(entries.map(({ name }) => name));
  const unlisted = [...(await namesOnDisk(folder))].filter((name) => !listed.has(name));
  const summarised = unlisted.length > 0 ? await inputsInSummary(folder) : undefined;
  for (const name of unlisted) {
    const entry = await recoverEntry({ folder, name }, summarised?.get(name));
    if (entry) entries.push(entry);
  }
  return entries.sort(
    (a, b) =>
      inNaturalOrder(a.input ?? inputName(a), b.input ?? inputName(b)) ||
      (a.snapshot ?? 0) - (b.snapshot ?? 0) ||
      inNaturalOrder(a.name, b.name),
  );
}

/**
 * Changes the catalogue while no other run does. `known` is an earlier reading, which spares searching the folder
 * again with the lock held.
 */
export function updateCatalogue(
  folder: string,
  known: readonly Entry[],
  change: (entries: readonly Entry[]) => readonly Entry[],
): Promise<void> {
  return withLock(join(folder, 'records', '.lock'), async () => {
    const byName = new Map([...known, ...(await listedEntries(folder))].map((entry) => [entry.name, entry]));
    const lines = change([...byName.values()]).map(({ name, input, snapshot }) =>
      JSON.stringify({ name, input, snapshot }),
    );
    await writeAtomically(cataloguePath(folder), `{"format": 1, "soundings": [\n${lines.join(',\n')}\n]}\n`);
  });
}

async function listedEntries(folder: string): Promise<Entry[]> {
  try {
    const { soundings } = CATALOGUE.parse(JSON.parse(await readFile(cataloguePath(folder), 'utf8')));
    return soundings.map((entry) => ({ ...entry, folder }));
  } catch {
    return []; // a missing or damaged catalogue is rebuilt from the results
  }
}

async function namesOnDisk(folder: string): Promise<Set<string>> {
  const files = await readdir(join(folder, 'results'), { recursive: true }).catch(() => []);
  const names = files.flatMap((file) => {
    const format = BATCH_FORMATS.findLast((ending) => file.endsWith(`.${ending}`));
    const isResult = format && !isFolder(join(folder, 'results', file));
    return isResult ? [file.slice(0, -format.length - 1).replaceAll(sep, '/')] : [];
  });
  return new Set(names.filter(isSafeName));
}

async function inputsInSummary(folder: string): Promise<Map<string, string>> {
  const text = await readFile(join(folder, 'summary.csv'), 'utf8').catch(() => '');
  const [head, ...rows] = text.split(/\r?\n/).map((line) => splitCells(line, ','));
  const done = rows.filter((row) => row[head.indexOf('status')] === 'done');
  return new Map(done.map((row) => [row[head.indexOf('name')], row[head.indexOf('input')]]));
}

/** Undefined for a file among the results that is none of a batch's. */
async function recoverEntry(place: Place, summarisedInput?: string): Promise<Entry | undefined> {
  const record = await readRecord(place);
  if (record?.input) return { ...place, input: record.input, snapshot: record.snapshot ?? null };
  const result = await storedResult(place, record).catch(() => undefined);
  if (!record && !result) return undefined;
  const input = result?.estimate.input?.name ?? summarisedInput;
  const snapshot = /\/(?:snapshot|burst)-(\d{4,})$/.exec(place.name)?.[1];
  return {
    ...place,
    input: input && isAbsolute(input) ? join(input) : null,
    snapshot: snapshot ? Number(snapshot) : null,
  };
}
