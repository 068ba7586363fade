// The files that come with a sounding, and are not one: its set-up file, its room, its faults and an earlier result.
import { InputError } from '../errors.ts';
import { textOf } from '../io/formats/text.ts';
import { parseSetup, switchValue } from '../io/inputs/setup.ts';
import { listed, printable } from '../io/messages.ts';
import { flagOf, type InputFile } from '../io/options.ts';
import { HEAD_BYTES, resultKindOf } from '../io/results/reopen.ts';
import { fileNamedBy } from '../io/select/input.ts';
import { FILE_GROUPS, SETTING_GROUPS } from './form/specs.ts';
import { type Flags, type FlagValue, type LocalFile, type ResultFile, topNames } from './job.ts';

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

interface Sorted {
  setup?: Setup;
  room?: LocalFile;
  faults?: LocalFile;
  /** Such as the truth file beside a simulated sounding. It is passed over. */
  pathList?: LocalFile;
  result?: ResultFile;
  readonly rest: LocalFile[];
}

async function asResult(file: LocalFile): Promise<ResultFile | undefined> {
  if (!/^[^/]*\.(json|mat|npz)$/i.test(file.name)) return undefined;
  const kind = resultKindOf(new Uint8Array(await file.blob.slice(0, HEAD_BYTES).arrayBuffer()));
  return kind && { ...file, kind };
}

/** Keys that only a file of a sounder's faults has. A set-up file holds no list and no object. */
const FAULT_KEYS = /"(gainDb|delayNs|phaseDeg|offsetsM|frequenciesHz)"\s*:\s*\[|"(scale|spreading)"\s*:/;

/**
 * Picks out the set-up file, the room, the faults and the result among files that were opened together. A folder is
 * left whole. A file that the set-up file (theirs, or else `inForce`) names for its faults is left among the rest.
 */
export async function sortOpened(files: readonly LocalFile[], inForce?: Setup): Promise<Sorted> {
  const all = await sortByContent(files);
  const [named] = namedBy({ faults: (all.setup ?? inForce)?.flags.faults }, files);
  const { results, rest, ...kinds } = named ? await sortByContent(files.filter((file) => file !== named)) : all;
  if (kinds.pathList && files.length === 1) {
    throw new InputError(
      `${kinds.pathList.name} is a list of paths, not a sounding or a result. \`nearpath simulate\` takes it.`,
    );
  }
  // Several results beside a sounding are the leftovers of earlier runs, and only the sounding is meant.
  if (results.length > 1 && rest.length === 0) {
    throw new InputError(`${listed(topNames(results), 'and', 3)} are results. Open one at a time.`);
  }
  return { ...kinds, rest: named ? [...rest, named] : rest, result: results.length === 1 ? results[0] : undefined };
}

async function sortByContent(files: readonly LocalFile[]): Promise<Sorted & { results: ResultFile[] }> {
  const sorted: Sorted = { rest: [] };
  const results: ResultFile[] = [];
  for (const file of files) {
    const result = await asResult(file);
    const ending = /^[^/]*\.(json|setup)$/i.exec(file.name)?.[1].toLowerCase();
    const json = ending === 'json' && !result ? textOf(await read(file)) : '';
    if (result) results.push(result);
    else if (!ending) sorted.rest.push(file);
    else if (/"(walls|transmitterM)"\s*:/.test(json)) sorted.room = file;
    else if (/"paths"\s*:\s*\[/.test(json)) {
      sorted.pathList = file;
    } else if (FAULT_KEYS.test(json)) sorted.faults = file;
    else if (sorted.setup) {
      throw new InputError(`${sorted.setup.name} and ${file.name} both look like set-up files. Open one of them.`);
    } else sorted.setup = await readSetup(file);
  }
  return { ...sorted, results };
}

/** Those of the loose files that the flags name. */
export function namedBy(flags: Partial<Flags>, files: readonly LocalFile[]): LocalFile[] {
  const loose = files.filter(({ name }) => !name.includes('/')).map((file) => ({ ...file, bytes: new Uint8Array() }));
  const names = SPECS.map(({ key, file }) => file && flags[key] && fileNamedBy(String(flags[key]), loose)?.file.name);
  return files.filter(({ name }) => names.includes(name));
}

/** The earlier files, less those that a later file or folder of the same name replaces. */
export function withoutNamesOf(later: readonly LocalFile[], earlier: readonly LocalFile[]): LocalFile[] {
  const names = new Set(topNames(later));
  return earlier.filter(({ name }) => !names.has(name.split('/')[0]));
}

/** The files that are not in use yet. A page knows no paths, so it cannot use two different files of one name. */
export function newAmong(files: readonly LocalFile[], inUse: readonly LocalFile[]): LocalFile[] {
  const used = new Map(inUse.map(({ name, blob }) => [name, blob]));
  return files.filter(({ name, blob }) => {
    const twin = used.get(name);
    if (twin && (twin.size !== blob.size || twin.lastModified !== blob.lastModified)) {
      throw new InputError(`Another file named ${name} is in use. Rename one of the two.`);
    }
    return !twin;
  });
}
