// What it takes to look at an earlier result again: what kind it is, its runs, and how its sounding was read.
import type { Comparison } from '../../analysis/compare.ts';
import type { Estimate } from '../../estimate/types.ts';
import { atBothEnds, flagOf, type InputFile, READ_FLAGS, type ReadOptions } from '../options.ts';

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

/** The options that read a result's sounding. The result holds its antennas and its faults, so theirs are left out. */
export function recordedOptions({ input, settings }: Estimate): ReadOptions {
  const words = [...(input?.flags ?? [])];
  const entries: [string, string | boolean][] = [];
  while (words.length > 0) {
    const word = words.shift();
    const flag = READ_FLAGS.find(({ key }) => flagOf(key) === word);
    if (flag) entries.push([flag.key, flag.value ? (words.shift() ?? '') : true]);
  }
  const held = ['faults', ...atBothEnds('pattern', 'boresight', 'patternOrigin')];
  // The directions of a scan, which has a radius among its flags, give its positions too.
  if (!input?.flags.includes('--scan-radius')) held.push('facing', 'tilt');
  if (!input?.flags.includes('--tx-scan-radius')) held.push('txFacing', 'txTilt');
  const antennas = { receiver: settings.antenna, transmitter: settings.txAntenna };
  const polarisedEnds = (['receiver', 'transmitter'] as const).filter(
    (side) => antennas[side]?.pattern.kind === 'polarised',
  );
  return {
    ...Object.fromEntries(entries.filter(([key]) => !held.includes(key))),
    waveSpeed: settings.waveSpeed,
    ...(polarisedEnds.length > 0 && { polarisedEnds }),
  };
}
