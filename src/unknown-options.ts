// JavaScript passes a misspelt option without a word, so the library's public functions warn of those they do not know.
import type { Estimate, EstimateOptions } from './estimate/types.ts';
import { SETTING_FLAGS } from './flags.ts';
import { READ_FLAGS } from './io/options.ts';

/** A record, so that the compiler asks for every option that has no flag. */
const UNFLAGGED: Record<Exclude<keyof EstimateOptions, keyof typeof SETTING_FLAGS>, true> = {
  antenna: true,
  txAntenna: true,
  faults: true,
  fittedFaults: true,
  fittedOffsets: true,
  backend: true,
  device: true,
  threads: true,
  onProgress: true,
  onTrace: true,
  signal: true,
  start: true,
};

const ESTIMATING = Object.keys({ ...SETTING_FLAGS, ...UNFLAGGED });
const READING: readonly string[] = [...READ_FLAGS.map(({ key }) => key), 'polarisedEnds'];

/** A warning for each option that is neither an estimate's nor among `others`. */
export function unknownOptions(options: object = {}, others: readonly string[] = []): string[] {
  return Object.entries(options).flatMap(([key, value]) => {
    if (value === undefined || ESTIMATING.includes(key) || others.includes(key)) return [];
    const why = READING.includes(key) ? 'is for reading a sounding' : 'is not known';
    return [`The option "${key}" ${why}, and was ignored.`];
  });
}

export function withOptionWarnings(result: Estimate, options?: object): Estimate {
  return { ...result, warnings: [...unknownOptions(options), ...result.warnings] };
}

/** A reader passes over an estimate's options, so that one object may be given to it with both. */
export function withOptionNotes<Read extends { readonly notes: readonly string[] }>(
  read: Read,
  options?: object,
): Read {
  return { ...read, notes: [...unknownOptions(options, READING).map((text) => `warning: ${text}`), ...read.notes] };
}
