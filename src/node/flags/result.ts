// An earlier result on disk, and the sounding that it was estimated from.
import type { OptionValues } from 'commander';
import { InputError } from '../../errors.ts';
import { withTables } from '../../estimate/large-tables.ts';
import type { Estimate } from '../../estimate/types.ts';
import { parseChoice } from '../../flags.ts';
import type { InputFile, ReadOptions } from '../../io/options.ts';
import { readComparison, recordedOptions, resultKindOf, tableOptions } from '../../io/results/reopen.ts';
import { readResult } from '../../io/results/write.ts';
import type { Sounding } from '../../model/sounding.ts';
import { inputPaths, loadSounding, sideFiles } from './input.ts';

/** The file's estimate, or that run of its comparison. */
export async function estimateIn(file: InputFile, run: string | undefined): Promise<Estimate> {
  if (resultKindOf(file.bytes) === 'compare') {
    const { RUNS } = await import('../../analysis/compare.ts');
    return (await readComparison(file))[parseChoice(run ?? 'spherical', '--run', RUNS)];
  }
  if (run !== undefined) throw new InputError(`--run picks from a comparison, which ${file.name} is not.`);
  return readResult(file);
}

/** The flags that the result records, and then those that were given. */
const readingOf = (estimate: Estimate, options: OptionValues): ReadOptions => ({
  ...recordedOptions(estimate),
  ...options,
});

/** The files that `withSounding` would read. */
export function soundingFiles(estimate: Estimate, path: string | undefined, options: OptionValues): string[] {
  if (path === undefined) return [];
  return [...inputPaths(path), ...sideFiles({ ...tableOptions(estimate), ...readingOf(estimate, options) })];
}

/** The result's sounding, if its path was given, and the result with the pattern tables that it only referred to. */
export async function withSounding(
  estimate: Estimate,
  path: string | undefined,
  options: OptionValues,
  say: (text: string) => void,
): Promise<{ estimate: Estimate; sounding?: Sounding }> {
  if (path === undefined) return { estimate };
  const recorded = estimate.input?.flags ?? [];
  if (recorded.length > 0) say(`The result records these flags for its sounding: ${recorded.join(' ')}`);
  const [reading, tables] = [readingOf(estimate, options), tableOptions(estimate)];
  const loaded = await loadSounding(path, { ...tables, ...reading }).catch((error: unknown) => {
    // A table's file may have moved. Whatever needs it then asks for its flag.
    if (!(error instanceof InputError) || Object.keys(tables).length === 0) throw error;
    if (options.pattern !== undefined || options.txPattern !== undefined) throw error;
    return loadSounding(path, reading);
  });
  for (const text of loaded.notes) say(text);
  return { estimate: withTables(estimate, loaded), sounding: loaded.sounding };
}
