// A set-up file, as values for the form's fields.
import { InputError } from '../../errors.ts';
import { parseSetup, switchValue } from '../../io/inputs/setup.ts';
import { printable } from '../../io/messages.ts';
import { flagOf } from '../../io/options.ts';
import { FILE_SPECS, type FieldSpec, SETTING_SPECS } from '../form/specs.ts';
import type { Flags, FlagValue, LocalFile } from '../job.ts';

const MOST_BYTES = 2 ** 24;

export interface Setup {
  readonly file: LocalFile;
  /** The files that were opened with it. Those that it names serve each later sounding that lacks its own. */
  readonly beside: readonly LocalFile[];
  readonly sourceFlags: Flags;
  readonly settingFlags: Flags;
  /** Its flags that the app has no field for, such as --out. */
  readonly unused: readonly string[];
}

function specOf(flag: string): FieldSpec | undefined {
  const letters = flag.replace(/[-_ ]/g, '').toLowerCase();
  return [...FILE_SPECS, ...SETTING_SPECS].find(({ key }) => key.toLowerCase() === letters);
}

/** Whether most keys of this JSON are flags. A lab's own notes may well have a "model" or a "data". */
export function isMostlyFlags(json: string): boolean {
  const keys = [...json.matchAll(/"([^"\n]{1,60})"\s*:/g)].map(([, key]) => key).filter((key) => key !== 'format');
  return keys.filter(specOf).length > keys.length / 2;
}

export async function readSetup(file: LocalFile, beside: readonly LocalFile[]): Promise<Setup> {
  const { name, blob } = file;
  if (blob.size > MOST_BYTES) throw new InputError(`${name} is too large for a set-up file.`);
  const values = new Map<FieldSpec, FlagValue | false>();
  const unused: string[] = [];
  for (const entry of parseSetup({ name, bytes: new Uint8Array(await blob.arrayBuffer()) })) {
    const { flag, value, place } = entry;
    const spec = specOf(flag);
    if (!spec) {
      unused.push(`--${printable(flag)}`);
      continue;
    }
    if (!spec.switch && (typeof value !== 'string' || value === '')) {
      throw new InputError(`${place}: ${flagOf(spec.key)} needs a value.`);
    }
    const text = spec.switch ? switchValue(entry) : String(value);
    if ((values.get(spec) ?? text) !== text) {
      throw new InputError(`${place}: ${flagOf(spec.key)} is given twice, with different values.`);
    }
    values.set(spec, text);
  }
  const flagsAmong = (specs: readonly FieldSpec[]): Flags =>
    Object.fromEntries([...values].flatMap(([spec, text]) => (text && specs.includes(spec) ? [[spec.key, text]] : [])));
  return { file, beside, sourceFlags: flagsAmong(FILE_SPECS), settingFlags: flagsAmong(SETTING_SPECS), unused };
}
