// Opens the input: which of the files given are the data, and which are side files that a flag names.
import { InputError } from '../../errors.ts';
import { parseChoice } from '../../flags.ts';
import { openSource } from '../formats/open.ts';
import { isZip, openZip } from '../formats/zip.ts';
import { checkLimit } from '../limits.ts';
import { listed, printable } from '../messages.ts';
import { flagOf, type InputFile, READ_FLAGS, type ReadFlag, type ReadOptions, type Side } from '../options.ts';
import type { Source } from '../source.ts';
import { forTransmitter } from '../tables/end-columns.ts';
import { described, hasVariable } from './variables.ts';

/** What has been learnt so far. It outlives an error, so that `inspect` can show how far the reading came. */
export interface Findings {
  readonly notes: string[];
  data?: string;
  frequencies?: string;
  array?: string;
  transmitter?: string;
  times?: string;
  positionsM?: Float64Array;
}

export interface Input {
  /** Of the file, the folder or the zip. */
  readonly name: string;
  readonly options: ReadOptions;
  /** The end whose flags `options` holds under the receiver's names; the receiver unless given. */
  readonly side?: Side;
  /** The data: one file, or a series in its order. */
  readonly files: readonly InputFile[];
  /** The first of them, parsed. */
  readonly source: Source;
  /** The files that flags may name. */
  readonly sides: readonly InputFile[];
  readonly found: Findings;
}

/** A parsed file, and the variable, trace or column of it that a flag names. */
export interface Reference {
  readonly source: Source;
  readonly selector?: string;
}

/** The ways to read `FILE` or `FILE:NAME`, longest file name first. A drive letter and a slice have colons too. */
export function fileReadings(text: string): { file: string; selector?: string }[] {
  const colons = [...text.matchAll(/:/g)].map(({ index }) => index).filter((index) => index > 0);
  return [{ file: text }, ...colons.reverse().map((at) => ({ file: text.slice(0, at), selector: text.slice(at + 1) }))];
}

/** The file that a flag's text names: by its whole name, or else by its last part, which is all that a browser knows. */
export function fileNamedBy(
  text: string,
  files: readonly InputFile[],
): { file: InputFile; selector?: string } | undefined {
  for (const { file: name, selector } of fileReadings(text)) {
    const ending = files.filter((file) => file.name.endsWith(`/${name}`));
    const alike =
      ending.length > 0 ? ending : files.filter((file) => name.replaceAll('\\', '/').endsWith(`/${file.name}`));
    const file = files.findLast((each) => each.name === name) ?? (alike.length === 1 ? alike[0] : undefined);
    if (file) return { file, selector };
  }
  return undefined;
}

/**
 * Unknown keys are allowed, so that one object can hold the estimator's settings too. But a misspelling of one of
 * the reader's own options, such as cable_delay, is refused.
 */
function checkSpelling(options: ReadOptions): void {
  const letters = (key: string): string => key.replace(/[-_ ]/g, '').toLowerCase();
  for (const given of Object.keys(options)) {
    const meant = READ_FLAGS.find(({ key }) => key !== given && letters(key) === letters(given));
    if (meant) throw new InputError(`There is no option "${printable(given)}". Write ${meant.key}.`);
  }
}

/** The options without empty entries, and with each choice in its usual letter case. */
function tidy(options: ReadOptions): ReadOptions {
  const entries = READ_FLAGS.flatMap(({ key, choices }) => {
    const value = options[key];
    if (value === undefined || value === null || value === '' || value === false) return [];
    if (key === 'faults' && typeof value === 'object') return []; // the estimator's setting of that name
    return [[key, choices ? parseChoice(String(value), flagOf(key), choices) : value]];
  });
  return {
    ...Object.fromEntries(entries),
    waveSpeed: options.waveSpeed || undefined,
    unsynced: String(options.unsynced).trim().toLowerCase() === 'snapshot' ? 'snapshot' : undefined,
    polarisedEnds: options.polarisedEnds,
  };
}

export async function openInput(given: readonly InputFile[], rawOptions: ReadOptions): Promise<Input> {
  checkSpelling(rawOptions);
  const options = tidy(rawOptions);
  if (given.length === 0) throw new InputError('There is no file to read.');
  checkLimit('files', given.length, 'The input');
  const texts = READ_FLAGS.flatMap(({ key, file }) =>
    file && options[key] !== undefined ? [String(options[key])] : [],
  );
  const without = (files: readonly InputFile[], all: readonly InputFile[]): InputFile[] => {
    const named = new Set(texts.map((text) => fileNamedBy(text, all)?.file));
    const rest = files.filter((file) => !named.has(file));
    return rest.length > 0 ? rest : files.slice(0, 1);
  };
  let [main, sides] = [without(given, given), given];
  const name = main.length === 1 ? main[0].name : commonFolder(main);
  if (main.length === 1 && /\.zip$/i.test(name) && isZip(main[0].bytes)) {
    const members = await openZip(main[0]);
    if (members.length === 0) throw new InputError(`${name} is an empty zip.`);
    sides = [...members, ...given];
    main = without(members, sides);
  }
  const found: Findings = { notes: [] };
  const several = main.length > 1 || options.files !== undefined;
  const files = several ? (await import('./series-files.ts')).chooseSeries(name, main, options, found.notes) : main;
  return { name, options, files, source: await openSource(files[0]), sides, found };
}

function commonFolder(files: readonly InputFile[]): string {
  const parts = files[0].name.split('/').slice(0, -1);
  while (parts.length > 0 && !files.every(({ name }) => name.startsWith(`${parts.join('/')}/`))) parts.pop();
  return parts.join('/') || patternOf(files.map(({ name }) => name));
}

/** A name for loose files: 'pos*.s2p' for a series, and otherwise one made of their own. */
function patternOf(names: readonly string[]): string {
  const patterns = new Set(names.map((name) => name.replace(/-?\d(.*\d)?(?=.*\.\w+$)/, '*')));
  return patterns.size === 1 ? [...patterns][0] : `the set of ${listed([...patterns], 'and', 3)}`;
}

/** What a flag names. A variable of the input comes before a file of the same name. */
export async function resolve(
  { source, sides, files, side: end }: Input,
  key: ReadFlag['key'],
  text: string,
  other = '',
): Promise<Reference> {
  if (source.kind === 'variables' && hasVariable(source, text)) return { source, selector: text };
  const side = fileNamedBy(text, sides);
  // A mistyped folder must not turn cal/run.mat into the input run.mat, which would then be divided by itself.
  const mistaken = side && files.includes(side.file) && !side.selector && side.file.name !== text;
  if (side && !mistaken) {
    const [opened, selector] = [await openSource(side.file), side.selector || undefined];
    const isShared = end === 'transmitter' && opened.kind === 'table' && selector === undefined;
    return { source: isShared ? forTransmitter(opened) : opened, selector };
  }
  const start = `${flagOf(key)} "${printable(text, 200)}" is`;
  if (source.kind !== 'variables')
    throw new InputError(`${start} ${other ? `neither ${other} nor` : 'not'} a file that can be found.`);
  const kinds = listed([other, 'a file', `a variable of ${source.name}`].filter(Boolean), 'or');
  throw new InputError(`${start} not ${kinds}, which holds ${listed(source.variables.map(described))}.`);
}
