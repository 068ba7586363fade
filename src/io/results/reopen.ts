// What it takes to look at an earlier result again: what kind it is, its runs, and how its sounding was read.
import type { Comparison } from '../../analysis/compare.ts';
import { omittedTable } from '../../estimate/large-tables.ts';
import type { Estimate } from '../../estimate/types.ts';
import { atBothEnds, flagOf, type InputFile, keyAt, READ_FLAGS, type ReadOptions } from '../options.ts';

/** Enough of a file's start for `resultKindOf`. It holds the first path of a JSON result, with its visibility. */
export const HEAD_BYTES = 2 ** 22;

/** Tells by a file's start whether `nearpath estimate` or `nearpath compare` wrote it. */
export function resultKindOf(bytes: Uint8Array): 'estimate' | 'compare' | undefined {
  const head = new TextDecoder('latin1').decode(bytes.subarray(0, HEAD_BYTES));
  if (/"kind":\s*"comparison"/.test(head)) return 'compare';
  if (/"paths":\s*\[\s*\],\s*"powerExtraction"/.test(head)) return 'estimate';
  // The names of fields and variables stand as plain text in all three formats, which nearpath does not compress.
  return /powerExtraction|"sourceM"/.test(head) && head.includes('azimuthDeg') && head.includes('snrDb')
    ? 'estimate'
    : undefined;
}

/** Opens the .json of `nearpath compare`. */
export async function readComparison(file: InputFile): Promise<Comparison> {
  return (await import('./parse.ts')).parseComparison(file);
}

function recordedFlags({ input }: Estimate): [key: string, value: string | boolean][] {
  const words = [...(input?.flags ?? [])];
  const entries: [string, string | boolean][] = [];
  while (words.length > 0) {
    const word = words.shift();
    const flag = READ_FLAGS.find(({ key }) => flagOf(key) === word);
    if (flag) entries.push([flag.key, flag.value ? (words.shift() ?? '') : true]);
  }
  return entries;
}

/** What to add to `recordedOptions` to read the pattern tables that a result only refers to. Empty if it has none. */
export function tableOptions(estimate: Estimate): ReadOptions {
  const { antenna, txAntenna } = estimate.settings;
  const sides = (['receiver', 'transmitter'] as const).filter((_, i) => omittedTable([antenna, txAntenna][i]));
  const keys = sides.flatMap((side) =>
    (['pattern', 'boresight', 'patternOrigin'] as const).map((key): string => keyAt(side, key)),
  );
  // The reader wants a facing with a pattern, but the result has its own.
  const facings = sides.map((side) => [keyAt(side, 'facing'), '0']);
  return { ...Object.fromEntries([...facings, ...recordedFlags(estimate).filter(([key]) => keys.includes(key))]) };
}

/** The options that read a result's sounding. The result holds its antennas and its faults, so theirs are left out. */
export function recordedOptions(estimate: Estimate): ReadOptions {
  const { input, settings } = estimate;
  const held = ['faults', ...atBothEnds('pattern', 'boresight', 'patternOrigin')];
  // The directions of a scan, which has a radius among its flags, give its positions too.
  if (!input?.flags.includes('--scan-radius')) held.push('facing', 'tilt');
  if (!input?.flags.includes('--tx-scan-radius')) held.push('txFacing', 'txTilt');
  const antennas = { receiver: settings.antenna, transmitter: settings.txAntenna };
  const polarisedEnds = (['receiver', 'transmitter'] as const).filter(
    (side) => antennas[side]?.pattern.kind === 'polarised',
  );
  return {
    ...Object.fromEntries(recordedFlags(estimate).filter(([key]) => !held.includes(key))),
    waveSpeed: settings.waveSpeed,
    ...(settings.unsynced === 'snapshot' && { unsynced: settings.unsynced }),
    ...(polarisedEnds.length > 0 && { polarisedEnds }),
  };
}
