// Which files of a folder or zip make up one sounding, and in which order.
import { group } from 'd3-array';
import { InputError } from '../../errors.ts';
import { baseName, ChoiceError, listed, printable } from '../messages.ts';
import { inNaturalOrder, skeletonOf } from '../names.ts';
import type { InputFile, ReadOptions } from '../options.ts';

/** What operating systems leave in folders and zips. */
const LITTER = /(^|\/)(__MACOSX\/|\.[^/]*$|Thumbs\.db$|desktop\.ini$)/i;

export const withoutLitter = <File extends InputFile>(files: readonly File[]): File[] =>
  files.filter((file) => !LITTER.test(file.name));

function kindOf({ name }: InputFile): string | undefined {
  if (/\.(s\d+p|snp|ts)$/i.test(name)) return 'Touchstone';
  if (/^(readme|licen[cs]e|notes?|log)\b/i.test(baseName(name))) return undefined;
  return /\.(csv|tsv|txt|dat|prn|asc|mat|npy|npz|h5|hdf5?|wav|cti|citi)$/i.exec(name)?.[0].toLowerCase();
}

/** The files that share a key, the largest group first. Files without a key are left out. */
function groupsOf(files: readonly InputFile[], keyOf: (file: InputFile) => string | undefined): InputFile[][] {
  const groups = group(files, keyOf);
  groups.delete(undefined);
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

function namesOf(files: readonly InputFile[]): string {
  return listed(
    files.map(({ name }) => baseName(name)),
    'and',
    6,
  );
}

function globMatcher(glob: string): (file: InputFile) => boolean {
  const body = glob.replace(/\*+|[.+^${}()|\\?]/g, (mark) =>
    mark[0] === '*' ? '[^/]*' : mark === '?' ? '[^/]' : `\\${mark}`,
  );
  try {
    const pattern = new RegExp(`(^|/)${body}$`, 'i');
    return ({ name }) => pattern.test(name);
  } catch {
    throw new InputError(`--files takes a pattern such as 'pos*.s2p', not "${printable(glob)}".`);
  }
}

/** A pattern for --files that takes these files. */
function globOf(files: readonly InputFile[]): string {
  return baseName(files[0].name).replace(/-?\d(.*\d)?(?=.*\.\w+$)/, '*');
}

/** The files that hold the data, in natural order. */
export function chooseSeries(
  name: string,
  all: readonly InputFile[],
  options: ReadOptions,
  notes: string[],
): InputFile[] {
  const visible = withoutLitter(all);
  if (options.files !== undefined) {
    const chosen = visible.filter(globMatcher(options.files));
    if (chosen.length > 0) return inNaturalOrder(chosen);
    throw new InputError(
      `No file of ${name} matches --files '${printable(options.files)}'. It holds ${namesOf(visible)}.`,
    );
  }
  if (visible.length === 1) return visible;
  const kinds = groupsOf(visible, kindOf);
  if (kinds.length === 0)
    throw new InputError(`${name} holds no file of a kind that nearpath reads, only ${namesOf(visible)}.`);
  if (kinds[0].length === kinds[1]?.length) {
    const globs = kinds.map(globOf);
    throw new ChoiceError(
      `${name} holds files of several kinds. Choose with --files: ${listed(globs, 'or')}.`,
      'files',
      globs,
    );
  }
  const [series, ...odd] = groupsOf(kinds[0], (file) => skeletonOf(file.name));
  if (series.length > 1 && odd.length > 0) {
    const globs = [series, ...odd.filter(({ length }) => length > 1)].map(globOf);
    throw new ChoiceError(
      `${name} holds ${series.length} files named like ${printable(baseName(series[0].name))}, but also ${namesOf(odd.flat())}. Move the odd ones away, or choose with --files '${printable(globs[0])}'.`,
      'files',
      globs,
    );
  }
  const taken = new Set(kinds[0]);
  const others = visible.filter((file) => !taken.has(file));
  if (others.length > 0) notes.push(`Left out of ${name}: ${namesOf(others)}.`);
  return inNaturalOrder(kinds[0]);
}
