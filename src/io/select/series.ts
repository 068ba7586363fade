// A folder or zip with one file for each element.
import { InputError } from '../../errors.ts';
import { openSource } from '../formats/open.ts';
import { checkLimit } from '../limits.ts';
import { ChoiceError, listed, printable, rounded, shapeText } from '../messages.ts';
import type { InputFile, ReadOptions } from '../options.ts';
import type { Channel, Source } from '../source.ts';
import { product, rankOf, squeeze, stacker, stridesOf, type Tensor } from '../tensor.ts';
import { frequencyScale, timeScale } from '../units.ts';
import { channelOf } from './channel.ts';
import { baseName, type Input } from './input.ts';
import { inNaturalOrder, missingFrom, skeletonOf } from './names.ts';

/** What operating systems leave in folders and zips. */
const LITTER = /(^|\/)(__MACOSX\/|\.[^/]*$|Thumbs\.db$|desktop\.ini$)/i;

function kindOf({ name }: InputFile): string | undefined {
  if (/\.(s\d+p|snp|ts)$/i.test(name)) return 'Touchstone';
  if (/^(readme|licen[cs]e|notes?|log)\b/i.test(baseName(name))) return undefined;
  return /\.(csv|tsv|txt|dat|prn|asc|mat|npy|npz|h5|hdf5?)$/i.exec(name)?.[0].toLowerCase();
}

function groupsOf(files: readonly InputFile[], keyOf: (file: InputFile) => string | undefined): InputFile[][] {
  const groups = new Map<string, InputFile[]>();
  for (const file of files) {
    const key = keyOf(file);
    if (key !== undefined)
      groups
        .set(key, groups.get(key) ?? [])
        .get(key)
        ?.push(file);
  }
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
  const visible = all.filter((file) => !LITTER.test(file.name));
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

/** The files' channels along one new axis, or along several where their names count in several numbers. */
export async function stackSeries({ name, files, source, options, found }: Input): Promise<Channel> {
  const { gaps, grid } = missingFrom(files.map((file) => file.name));
  const first = channelOf(source, options, found.notes);
  const inner = squeeze(first.tensor);
  const missing = listed(gaps.map((gap) => baseName(gap.name)));
  const repeats = options.average || options.snapshot !== undefined || options.snapshotAxis !== undefined;
  const oneRowEach = !grid && rankOf(inner.shape) <= 1;
  if (gaps.length > 0 && !oneRowEach) {
    if (grid || !repeats) throw new InputError(`${name} lacks ${missing}.`);
    found.notes.push(`${name} lacks ${missing}.`);
  }
  checkLimit('values', files.length * product(inner.shape), name);
  const stack = stacker(files.length, inner);
  stack.set(0, inner);
  for (let i = 1; i < files.length; i++) {
    const other = await openSource(files[i]);
    const channel = channelOf(other, options, []);
    const difference = differenceOf([other, channel], [source, first]);
    if (difference) {
      throw new InputError(
        `${files[i].name} differs from ${baseName(files[0].name)}, the first of the series: ${difference}.`,
      );
    }
    stack.set(i, squeeze(channel.tensor));
  }
  const span = [files[0], files[files.length - 1]].map((file) => printable(baseName(file.name))).join(' to ');
  const order = files.slice(0, 4).map((file) => printable(baseName(file.name)));
  found.notes.push(`Took ${files.length} files in the order ${order.join(', ')}${files.length > 4 ? ' ...' : '.'}`);
  const tensor = split(stack.done(), grid ?? [files.length]);
  const innerAxis = first.axis === undefined ? 0 : rankOf(first.tensor.shape.slice(0, first.axis));
  const known = first.axis !== undefined || inner.shape.length === 1;
  return {
    ...first,
    label: `${name} (${span})`,
    tensor,
    axis: known ? (grid?.length ?? 1) + Math.min(innerAxis, inner.shape.length - 1) : undefined,
    gaps: oneRowEach ? gaps : undefined,
  };
}

/** Splits the first axis into a grid. Files come one after another, so within a file the index runs fastest. */
function split(tensor: Tensor, grid: readonly number[]): Tensor {
  return {
    ...tensor,
    shape: [...grid, ...tensor.shape.slice(1)],
    strides: [...stridesOf(grid, 'last', tensor.strides[0]), ...tensor.strides.slice(1)],
    order: tensor.shape.length <= 3 ? 'last' : tensor.order,
  };
}

function differenceOf(...pair: readonly [Source, Channel][]): string | undefined {
  const facts = pair.map(([source, { tensor, frequencies, times, trace }]) => {
    const axis = frequencies ?? times;
    const scale = frequencyScale(axis?.unit) ?? timeScale(axis?.unit) ?? 1;
    const values = axis?.values.map((value) => value * scale) ?? new Float64Array(0);
    const words = [
      source.kind === 'network' ? `${source.ports} ports` : 'no ports',
      `${values.length} points`,
      `${shapeText(squeeze(tensor).shape)} ${tensor.im ? 'complex' : 'real'} values`,
      `the trace ${trace?.toUpperCase()}`,
    ];
    return { values, words };
  });
  const [mine, usual] = facts;
  const word = mine.words.findIndex((text, i) => text !== usual.words[i]);
  if (word >= 0) return `it has ${mine.words[word]}, not ${usual.words[word]}`;
  const k = mine.values.findIndex((value, i) => !(Math.abs(value - usual.values[i]) <= 1e-8 * Math.abs(value)));
  return k < 0
    ? undefined
    : `its point ${k + 1} is at ${rounded(mine.values[k], 10)}, not ${rounded(usual.values[k], 10)}`;
}
