// From a batch's arguments to its inputs: files, and folders that hold one sounding as a file for each element.
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import { greatest, groups } from 'd3-array';
import { InputError } from '../../errors.ts';
import { readWav } from '../../io/formats/wav.ts';
import { namesRun } from '../../io/select/snapshots.ts';
import { elementCount, txPortCount } from '../../model/sounding.ts';
import { isFolder, isWithin } from '../files/files.ts';
import { expandPattern, isPattern } from '../files/wildcards.ts';
import { loadSnapshots, orInputError } from '../flags/input.ts';
import { messageOf } from '../terminal/failure.ts';
import { warn } from '../terminal/terminal.ts';
import { namedFiles, OWN_FOLDERS, type Template } from './task.ts';

/** Formats that usually hold a whole sounding in one file. */
const WHOLE = /\.(npz|npy|mat|h5|hdf5|sofa|zip)$/i;
/** Formats that hold either one element or a whole sounding, as only their content tells. */
const EITHER = /\.(wav|cti|citi)$/i;
const TOUCHSTONE = /\.(s\d+p|ts)$/i;
/** Hidden files, and what operating systems and spreadsheets leave behind. */
const LITTER = /^(\.|~\$|__MACOSX$|Thumbs\.db$|desktop\.ini$)/i;

const collator = new Intl.Collator('en', { numeric: true });

/** Puts run2 before run10. */
export const inNaturalOrder = (a: string, b: string): number => collator.compare(a, b) || Number(a > b) - Number(a < b);

/** The inputs that a text file lists, one to a line and relative to that file. */
export function listedInputs(list: string): string[] {
  let bytes: Buffer;
  try {
    bytes = readFileSync(list);
  } catch (error) {
    throw new InputError(`The list ${list} cannot be read: ${messageOf(error)}`);
  }
  const text = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  const lines = text.split(/[\r\n]+/).map((line) => line.trim().replace(/^"(.*)"$/, '$1'));
  return lines.filter((line) => line && !line.startsWith('#')).map((line) => resolve(dirname(list), line));
}

/** Every input that these files, folders and patterns stand for, once each, as absolute paths in natural order. */
export async function findInputs(given: readonly string[], { folder: out, options }: Template): Promise<string[]> {
  const named = new Set(namedFiles(options).map((file) => resolve(file)));
  const isData = (path: string): boolean =>
    !named.has(path) && path !== out && !OWN_FOLDERS.some((name) => isWithin(join(out, name), path));
  const found: string[] = [];
  for (const argument of given) {
    const paths = isPattern(argument) ? expandPattern(argument).filter(isData) : [resolve(argument)];
    if (paths.length === 0) throw new InputError(`Nothing matches ${argument}.`);
    for (const path of paths) {
      const inputs = isFolder(path) ? (await searchFolder(path, { options, isData, above: [] })).inputs : [path];
      for (const input of inputs) found.push(input);
    }
  }
  return [...new Set(found)].sort(inNaturalOrder);
}

/** Whether a folder is the output of a batch. */
export function isBatchFolder(path: string): boolean {
  return isFolder(join(path, 'results')) && isFolder(join(path, 'records'));
}

interface Search {
  readonly options: Template['options'];
  isData(path: string): boolean;
  /** The real paths of the folders above this one, up to the one that was named. */
  readonly above: readonly string[];
}

interface Found {
  readonly inputs: readonly string[];
  /** False where nothing showed what the folder holds, so that it is only presumed to be one sounding. */
  readonly certain: boolean;
  /** How many files lie in the folder itself. */
  readonly files: number;
}

/** The inputs in a folder and below it. docs/batches.md states the rules. */
async function searchFolder(folder: string, search: Search): Promise<Found> {
  const { options, isData } = search;
  const isNamed = search.above.length === 0;
  const above = [...search.above, realpathSync(folder)];
  const names = orInputError(folder, () => readdirSync(folder)).filter((name) => !LITTER.test(name));
  const entries = names.map((name) => join(folder, name)).filter(isData);
  // Such as a folder that holds only the calibration.
  if (entries.length === 0 && names.length > 0) return { inputs: [], certain: false, files: 0 };
  const files = entries.filter((entry) => !isFolder(entry)).sort(inNaturalOrder);
  const subfolders = entries.filter(
    (entry) => isFolder(entry) && !isBatchFolder(entry) && !above.includes(realpathSync(entry)),
  );
  const either = files.filter((file) => EITHER.test(file));
  const eitherIsWhole =
    options.files === undefined && ((await areSoundings(either, options)) || areMultichannel(either, files.length));
  const whole = files.filter((file) => WHOLE.test(file) || (eitherIsWhole && EITHER.test(file)));
  const asOneSounding = (certain: boolean): Found => ({ inputs: [folder], certain, files: files.length });

  // A stray calibration sweep beside soundings or their folders does not make this a folder of elements.
  const ofElements = eitherIsWhole || either.length === 1 ? 0 : either.length;
  const sweeps = files.filter((file) => TOUCHSTONE.test(file)).length + ofElements;
  if (sweeps > 0 && sweeps >= whole.length + subfolders.length) return asOneSounding(true);
  const picksElements =
    options.files !== undefined && !(whole.length > 0 && whole.every((file) => /\.zip$/i.test(file)));
  if (picksElements && whole.length > 0) return asOneSounding(true);

  const series = whole.length > 0 ? whole : commonestKind(files);
  const eachIsWhole = (isNamed && whole.length > 0) || (!picksElements && (await areSoundings(series, options)));
  const below: Found[] = [];
  for (const subfolder of subfolders) below.push(await searchFolder(subfolder, { ...search, above }));
  if (eachIsWhole || below.some(({ certain }) => certain)) {
    // Beside files that are soundings, a subfolder of which nothing reads is more likely to hold photographs or notes.
    const isLeftOut = ({ certain, inputs }: Found): boolean => eachIsWhole && !certain && inputs.length > 0;
    for (const subfolder of subfolders.filter((_, i) => isLeftOut(below[i]))) {
      warn(`${subfolder} is left out, as no sounding was recognised in it. Name it to take it.`);
    }
    const deeper = below.filter((found) => !isLeftOut(found)).flatMap(({ inputs }) => inputs);
    // Files of a whole sounding's format are taken even if they do not read, so that their failure is reported.
    return { inputs: [...(eachIsWhole ? series : whole), ...deeper], certain: true, files: files.length };
  }
  // What is left is either one sounding, perhaps with a subfolder for each element, or a folder of such soundings.
  const holdsElements = series.length > subfolders.length || below.every(({ files }) => files === 1);
  if (subfolders.length === 0 || (!isNamed && holdsElements)) return asOneSounding(false);
  return { inputs: below.flatMap(({ inputs }) => inputs), certain: false, files: files.length };
}

function commonestKind(files: readonly string[]): string[] {
  const kinds = groups(files, (file) => extname(file).toLowerCase());
  return greatest(kinds, ([, members]) => members.length)?.[1] ?? [];
}

/** The first, middle and last of some files. One alone would not do, since it may be damaged. */
function samplesOf(files: readonly string[]): string[] {
  return files.length === 0 ? [] : [...new Set([files[0], files[files.length >> 1], files[files.length - 1]])];
}

/**
 * Whether these are WAV files of several channels, and at least half of their folder. Each is then a sounding even if
 * the flags do not suit it, so that its own fault is reported.
 */
function areMultichannel(files: readonly string[], inFolder: number): boolean {
  const hasChannels = (name: string): boolean => {
    try {
      return readWav({ name, bytes: readFileSync(name) }).variables[0].shape[1] > 1;
    } catch {
      return false;
    }
  };
  return 2 * files.length >= inFolder && samplesOf(files).some(hasChannels);
}

/** Whether each of these files is a sounding by itself, and not one element or one snapshot of a sounding. */
async function areSoundings(files: readonly string[], options: Template['options']): Promise<boolean> {
  const { average, snapshot, faults, ...reading } = options;
  const wantsSnapshots =
    [average, snapshot, options.snapshotAxis].some((flag) => flag !== undefined) || options.unsynced === 'snapshot';
  for (const file of samplesOf(files)) {
    try {
      const snapshots = await loadSnapshots(
        file,
        namesRun(options) ? { ...reading, snapshot: String(snapshot) } : reading,
      );
      const { sounding } = await snapshots.read(1);
      if (wantsSnapshots && snapshots.count === 1 && !sounding.snapshots) continue;
      if (elementCount(sounding) * txPortCount(sounding) > 1) return true;
    } catch {
      // Then it is no sounding by itself.
    }
  }
  return false;
}
