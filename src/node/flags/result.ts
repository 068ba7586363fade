// An earlier result on disk, and the sounding that it was estimated from.
import type { OptionValues } from 'commander';
import { InputError } from '../../errors.ts';
import type { Estimate } from '../../estimate/types.ts';
import { parseChoice } from '../../flags.ts';
import type { InputFile, ReadOptions } from '../../io/options.ts';
import { readComparison, recordedOptions, resultKindOf } from '../../io/results/reopen.ts';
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

/** The files that `soundingOf` would read. */
export function soundingFiles(estimate: Estimate, path: string | undefined, options: OptionValues): string[] {
  return path === undefined ? [] : [...inputPaths(path), ...sideFiles(readingOf(estimate, options))];
}

/** The result's sounding, if its path was given. */
export async function soundingOf(
  estimate: Estimate,
  path: string | undefined,
  options: OptionValues,
  say: (text: string) => void,
): Promise<Sounding | undefined> {
  if (path === undefined) return undefined;
  const recorded = estimate.input?.flags ?? [];
  if (recorded.length > 0) say(`The result records these flags for its sounding: ${recorded.join(' ')}`);
  const { sounding, notes } = await loadSounding(path, readingOf(estimate, options));
  for (const text of notes) say(text);
  return sounding;
}
