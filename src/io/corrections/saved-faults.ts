// --faults: the sounder's faults from an earlier result, a truth file, or a JSON file of their own.

import { InputError } from '../../errors.ts';
import { checkFaults, type SounderFaults } from '../../model/faults.ts';
import type { Sampling } from '../../model/sounding.ts';
import { listItems } from '../lists.ts';
import { listed, printable } from '../messages.ts';
import { atBothEnds, flagOf, type InputFile, type ReadOptions, readOptionsToFlags } from '../options.ts';
import { ARRAY_FAULTS, FAULTS } from '../results/faults-schema.ts';
import { contentOf } from '../results/parse.ts';
import { fileNamedBy, type Input } from '../select/input.ts';

export interface SavedFaults {
  readonly faults: SounderFaults;
  /** The flags that read the sounding in which they were found, if the file records them. */
  readonly flags?: readonly string[];
}

/** What is looked for in the file. Nothing of it is checked yet. */
interface Content {
  readonly kind?: unknown;
  readonly paths?: unknown;
  readonly settings?: { readonly faults?: unknown; readonly fittedFaults?: unknown };
  readonly input?: { readonly flags?: unknown };
}

function unknownField(faults: SounderFaults): string | undefined {
  const others = (given: object, known: object): string[] =>
    Object.keys(given).filter((key) => !Object.hasOwn(known, key));
  const ofTransmitter = others(faults.transmitter ?? {}, ARRAY_FAULTS.shape).map((key) => `transmitter.${key}`);
  return [...others(faults, FAULTS.shape), ...ofTransmitter][0];
}

/** The faults in the one of `files` that the flag's text names. */
export async function readFaults(text: string, files: readonly InputFile[]): Promise<SavedFaults> {
  const named = fileNamedBy(text, files);
  if (!named || named.selector !== undefined) {
    throw new InputError(`--faults "${printable(text, 200)}" is not a file that can be found.`);
  }
  const refusal = (why: string): InputError => new InputError(`--faults ${named.file.name} ${why}`);
  const content: Content = Object(await contentOf(named.file));
  if (content.kind === 'comparison') throw refusal('is a comparison. Give a result of nearpath estimate.');
  const saved = content.paths ? (content.settings?.fittedFaults ?? content.settings?.faults ?? {}) : content;
  const parsed = FAULTS.safeParse(saved);
  const unknown = parsed.data && unknownField(parsed.data);
  if (!parsed.success || unknown !== undefined) {
    const field = printable(unknown ?? parsed.error?.issues[0].path.join('.') ?? '');
    throw refusal(`does not describe a sounder's faults${field && `: "${field}" is unknown, missing or wrong`}.`);
  }
  if (Object.keys(parsed.data).length === 0) {
    throw refusal(
      'holds no faults. A result has them only if refined ran with self-calibration and found some. Leave --faults out.',
    );
  }
  const flags = content.input?.flags;
  return { faults: parsed.data, flags: Array.isArray(flags) ? flags.map(String) : undefined };
}

/** The faults that --faults names, checked against the sounding where its array and its sweep are known. */
export async function faultsOf(
  { options, sides }: Input,
  { positionsM, txPositionsM, frequenciesHz }: Partial<Sampling>,
  notes: string[],
): Promise<SounderFaults> {
  const text = String(options.faults);
  const { faults, flags } = await readFaults(text, sides);
  try {
    if (positionsM && frequenciesHz) checkFaults(faults, { positionsM, txPositionsM, frequenciesHz });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`--faults ${text} does not suit this sounding. ${error.message}`);
  }
  const unlike = flags ? unlikeFlags(flags, options) : [];
  if (unlike.length > 0) {
    notes.push(
      `warning: the faults in ${text} were found in a sounding that differs from this one in ${listed(unlike)}, so they may not hold here.`,
    );
  }
  return faults;
}

/** Faults are what these corrections left over. Their files may change from day to day, so only their use counts. */
const BY_USE = ['conjugate', ...atBothEnds('clockwise', 'calibration', 'elementGains', 'pattern')].map(flagOf);
/** These decide which element is which. */
const BY_VALUE = ['polarisation', 'txPort', ...atBothEnds('drop', 'startAngle')].map(flagOf);

/** The flags that change what the faults mean, and were not the same for both soundings. */
function unlikeFlags(earlier: readonly string[], options: ReadOptions): string[] {
  const now = readOptionsToFlags(options);
  const after = (flag: string): (string | undefined)[] =>
    [earlier, now].map((words) => (words.includes(flag) ? words[words.indexOf(flag) + 1] : undefined));
  const differs = (flag: string): boolean =>
    new Set(after(flag).map((text) => text && listItems(text).join())).size > 1;
  // A file of positions may have moved, but another preset is another array.
  const presets = ['--array', '--tx-array'].filter((flag) =>
    after(flag).every((text) => /^u[clr]a:/i.test(text ?? '')),
  );
  return [
    ...BY_USE.filter((flag) => earlier.includes(flag) !== now.includes(flag)),
    ...[...BY_VALUE, ...presets].filter(differs),
  ];
}
