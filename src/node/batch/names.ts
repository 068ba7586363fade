// The name under which each input's results are kept. An input keeps its name for as long as the output folder lives.
import { basename, dirname, extname, relative, sep } from 'node:path';
import { group, rollup } from 'd3-array';
import { InputError } from '../../errors.ts';
import { isFolder, isWithin, statOf } from '../files/files.ts';
import { type Entry, inputName } from './catalogue.ts';
import { contentMarks } from './fingerprint.ts';
import { readRecord } from './records.ts';
import type { Template } from './task.ts';

/**
 * The names of inputs that the folder knows from another place, as after a campaign was moved to another disk. Only the
 * same bytes prove that: a file of the same name may be another day's.
 */
export async function namesOfMoved(
  inputs: readonly string[],
  entries: readonly Entry[],
  template: Template,
): Promise<Map<string, string>> {
  const [given, known] = [new Set<string | null>(inputs), new Set(entries.map(({ input }) => input))];
  const strangers = inputs.filter((input) => !known.has(input));
  const unclaimed: { entry: Entry; mark: string }[] = [];
  for (const entry of strangers.length > 0 ? entries.filter(({ input }) => !given.has(input)) : []) {
    const record = await readRecord(entry);
    if (record) unclaimed.push({ entry, mark: record.contents ?? record.fingerprint });
  }
  const byMark = group(unclaimed, ({ mark }) => mark);
  const owners = new Map<string, string>();
  for (const input of unclaimed.length > 0 ? strangers : []) {
    const marks = await contentMarks({ ...template, input }).catch(() => []);
    const alike = marks.flatMap((mark) => byMark.get(mark) ?? []).map(({ entry }) => entry);
    const free = alike.filter((entry) => !owners.has(inputName(entry)));
    // A twin under another name that is still there is a sounding of its own.
    const earlier =
      free.find((entry) => entry.input !== null && basename(entry.input) === basename(input)) ??
      free.find((entry) => entry.input === null || !statOf(entry.input));
    if (earlier) owners.set(inputName(earlier), input);
  }
  return new Map([...owners].map(([name, input]) => [input, name]));
}

/** Letter case is ignored, as some file systems ignore it, and so is a part that would pass for a format's ending. */
const keyOf = (name: string): string => name.toLowerCase().replace(/\.(sionna|cdl)$/, '');

/** Each input's name: the one that it has in the folder, or else a new one that no other input has. */
export function nameInputs(
  inputs: readonly string[],
  entries: readonly Entry[],
  moved: ReadonlyMap<string, string>,
): Map<string, string> {
  const known = new Map(entries.map((entry) => [entry.input, inputName(entry)]));
  const names = new Map<string, string>();
  for (const input of inputs) {
    const name = known.get(input) ?? moved.get(input);
    if (name !== undefined) names.set(input, name);
  }
  const taken = new Set(entries.map((entry) => keyOf(inputName(entry))));

  // A new input is named from the same folder as its neighbours were. Otherwise it is named from the folder that this
  // run's inputs share, or from the one above that if the output folder also has soundings from elsewhere.
  const neighbourBases = new Map<string, string>();
  for (const [input, name] of [...known, ...names]) {
    if (input)
      neighbourBases.set(
        dirname(input),
        name.split('/').reduce((path) => dirname(path), input),
      );
  }
  const shared = sharedFolder(inputs);
  const kept = new Set(names.values());
  const hasOthers = [...known].some(([input, name]) => !kept.has(name) && !(input && isWithin(shared, input)));
  const byBase = group(
    inputs.filter((input) => !names.has(input)),
    (input) => neighbourBases.get(dirname(input)) ?? (hasOthers ? dirname(shared) : shared),
  );
  for (const [base, members] of byBase) {
    for (const [i, name] of freeNames(members, base, taken).entries()) {
      names.set(members[i], name);
      taken.add(keyOf(name));
    }
  }
  return names;
}

function sharedFolder(inputs: readonly string[]): string {
  let shared = dirname(inputs[0]);
  for (const input of inputs) {
    while (!isWithin(shared, dirname(input)) && dirname(shared) !== shared) shared = dirname(shared);
  }
  return shared;
}

/** The inputs' paths below `base`, or below as many folders higher as it takes for all of them to be free. */
function freeNames(inputs: readonly string[], base: string, taken: ReadonlySet<string>): string[] {
  const paths = inputs.map((input) =>
    relative(base, input)
      .replaceAll(sep, '/')
      .replace(/^(\w):/, '$1'),
  );
  const stems = paths.map((path, i) =>
    isFolder(inputs[i]) ? path : path.slice(0, path.length - extname(path).length),
  );
  const uses = rollup(stems, ({ length }) => length, keyOf);
  const names = stems.map((stem, i) => (uses.get(keyOf(stem)) === 1 ? stem : paths[i]));
  for (const [first, second] of group(inputs, (_, i) => keyOf(names[i])).values()) {
    if (second) throw new InputError(`The results of ${first} and ${second} would have one name. Rename one of them.`);
  }
  const clash = names.findIndex((name) => taken.has(keyOf(name)));
  if (clash < 0) return names;
  if (dirname(base) !== base) return freeNames(inputs, dirname(base), taken);
  throw new InputError(`${inputs[clash]} would take the name of another sounding in --out. Rename it.`);
}
