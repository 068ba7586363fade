// The files that come with a sounding, and are not one: its set-up file and its room.
import { InputError } from '../errors.ts';
import { textOf } from '../io/formats/text.ts';
import { fileNamedBy } from '../io/input.ts';
import { printable } from '../io/messages.ts';
import { flagOf, type InputFile } from '../io/options.ts';
import { parseSetup, switchValue } from '../io/setup.ts';
import { FILE_GROUPS, SETTING_GROUPS } from './form/specs.ts';
import type { Flags, FlagValue, LocalFile } from './job.ts';

const SPECS = [...FILE_GROUPS, ...SETTING_GROUPS].flatMap(({ fields }) => fields);
const MOST_BYTES = 2 ** 24;

export interface Setup {
  readonly name: string;
  /** A switch that is off is undefined. */
  readonly flags: Readonly<Record<string, FlagValue | undefined>>;
  /** Its flags that the app has no field for, such as --out. */
  readonly unused: readonly string[];
}

async function read({ name, blob }: LocalFile): Promise<InputFile> {
  if (blob.size > MOST_BYTES) throw new InputError(`${name} is too large for a set-up file or a room.`);
  return { name, bytes: new Uint8Array(await blob.arrayBuffer()) };
}

export async function readSetup(file: LocalFile): Promise<Setup> {
  const flags: Record<string, FlagValue | undefined> = {};
  const unused: string[] = [];
  for (const entry of parseSetup(await read(file))) {
    const { flag, value, place } = entry;
    const spec = SPECS.find(({ key }) => key.toLowerCase() === flag.replaceAll('-', ''));
    if (!spec) {
      unused.push(`--${printable(flag)}`);
      continue;
    }
    if (!spec.switch && (typeof value !== 'string' || value === '')) {
      throw new InputError(`${place}: ${flagOf(spec.key)} needs a value.`);
    }
    const text = spec.switch ? switchValue(entry) || undefined : String(value);
    if (spec.key in flags && flags[spec.key] !== text) {
      throw new InputError(`${place}: ${flagOf(spec.key)} is given twice, with different values.`);
    }
    flags[spec.key] = text;
  }
  return { name: file.name, flags, unused };
}

/** Picks out the set-up file and the room among files that were opened together. A folder is left whole. */
export async function sortOpened(
  files: readonly LocalFile[],
): Promise<{ setup?: Setup; room?: LocalFile; rest: LocalFile[] }> {
  const sorted: { setup?: Setup; room?: LocalFile; rest: LocalFile[] } = { rest: [] };
  for (const file of files) {
    const ending = /^[^/]*\.(json|setup)$/i.exec(file.name)?.[1].toLowerCase();
    const json = ending === 'json' ? textOf(await read(file)) : '';
    if (!ending) sorted.rest.push(file);
    else if (/"(walls|transmitterM)"\s*:/.test(json)) sorted.room = file;
    else if (/"paths"\s*:\s*\[/.test(json)) {
      throw new InputError(
        `${file.name} is a list of paths, not a sounding. \`nearpath report\` draws a result's figures.`,
      );
    } else if (sorted.setup) {
      throw new InputError(`${sorted.setup.name} and ${file.name} both look like set-up files. Open one of them.`);
    } else sorted.setup = await readSetup(file);
  }
  return sorted;
}

/** Those of the loose files that the flags name. */
export function namedBy(flags: Partial<Flags>, files: readonly LocalFile[]): LocalFile[] {
  const loose = files.filter(({ name }) => !name.includes('/')).map((file) => ({ ...file, bytes: new Uint8Array() }));
  const names = SPECS.map(({ key, file }) => file && flags[key] && fileNamedBy(String(flags[key]), loose)?.file.name);
  return files.filter(({ name }) => names.includes(name));
}
