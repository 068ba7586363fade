// All that the user has opened and typed, and the changes that keep it whole. Each gives a new desk.
import { InputError } from '../../errors.ts';
import { baseName } from '../../io/messages.ts';
import { flagOf } from '../../io/options.ts';
import { type Flags, type LocalFile, type ResultFile, type Source, topNames } from '../job.ts';
import { filesIn, namedBy, textsOf } from './naming.ts';
import type { Setup } from './setup.ts';

export interface Desk {
  /** The scene, or the files that were opened as the sounding. A result that is opened alone has an empty list. */
  readonly source?: Source;
  /** The other files. One has a part only while a flag names it, and is never the sounding. */
  readonly attached: readonly LocalFile[];
  /** Its flags apply to every sounding that is opened after it, as they would on the command line. */
  readonly setup?: Setup;
  /** The attached result that is shown. */
  readonly result?: ResultFile;
  readonly sourceFlags: Flags;
  readonly settingFlags: Flags;
  /** The settings that the result put into the form. Unlike typed ones, they are not kept for the next sounding. */
  readonly recalled?: Flags;
}

export const EMPTY_DESK: Desk = { attached: [], sourceFlags: {}, settingFlags: {} };

export const openedFiles = ({ source }: Desk): readonly LocalFile[] =>
  source && 'files' in source ? source.files : [];

export const takesFiles = ({ source }: Desk): boolean => source !== undefined && 'files' in source;

/** The files that a flag may name. A calibration called cal/run.mat must not be taken for the sounding run.mat. */
export function nameable(desk: Desk): LocalFile[] {
  const opened = openedFiles(desk);
  return [...(opened.length > 1 ? opened : []), ...desk.attached];
}

export const filtered = (flags: Flags, keeps: (key: string) => boolean): Flags =>
  Object.fromEntries(Object.entries(flags).filter(([key]) => keeps(key)));

/** Takes back the values that `from` gave, unless they were typed over, and gives those in which `to` differs from it. */
function exchanged(flags: Flags, from: Flags = {}, to: Flags = {}): Flags {
  return {
    ...filtered(flags, (key) => key in to || flags[key] !== from[key]),
    ...filtered(to, (key) => to[key] !== from[key]),
  };
}

/**
 * Sets flags that were written for other files. Each then names the open file of its name. Only where there is none
 * does it bring along its own, from among `earlier`.
 */
export function withFlags(desk: Desk, flags: Flags, earlier: readonly LocalFile[] = [], folder = ''): Desk {
  const own = namedBy(flags, nameable(desk), folder);
  const lacking = filtered(flags, (key) => !own.has(key));
  const sides = earlier.filter(({ blob }) => !openedFiles(desk).some((file) => file.blob === blob));
  const kept = namedBy(lacking, sides, folder);
  return {
    ...desk,
    attached: [...desk.attached, ...filesIn(kept).map((file) => ({ ...file, isEarlier: true }))],
    sourceFlags: { ...desk.sourceFlags, ...flags, ...textsOf(kept), ...textsOf(own) },
  };
}

function withSetupFlags(desk: Desk, earlier: readonly LocalFile[]): Desk {
  const { setup } = desk;
  if (!setup || !takesFiles(desk)) return desk;
  const beside = setup.beside.filter(({ name }) => !earlier.some((file) => file.name === name));
  return withFlags(desk, setup.sourceFlags, [...earlier, ...beside], setup.file.name.replace(/[^/]*$/, ''));
}

export function withSetup(desk: Desk, setup: Setup | undefined): Desk {
  const sourceFlags = filtered(desk.sourceFlags, (key) => !desk.setup?.sourceFlags[key]);
  const settingFlags = exchanged(desk.settingFlags, desk.setup?.settingFlags, setup?.settingFlags);
  const attached = desk.attached.filter(({ name }) => name !== setup?.file.name);
  return withSetupFlags({ ...desk, attached, setup, sourceFlags, settingFlags }, []);
}

/** Another source. One file's flags could misread the next, so only the set-up's apply. The settings stay. */
export function withSource(desk: Desk, source: Source, attached: readonly LocalFile[] = []): Desk {
  const { setup, recalled = {} } = desk;
  const displaced = filtered(setup?.settingFlags ?? {}, (key) => key in recalled);
  const settingFlags = exchanged(desk.settingFlags, recalled, displaced);
  const loose = desk.attached.filter(({ name }) => !name.includes('/'));
  return withSetupFlags({ source, attached, setup, sourceFlags: {}, settingFlags }, loose);
}

/** Opens these files as the sounding. Files that were opened ahead of any sounding stay, unless they come again. */
export function withSounding(desk: Desk, files: readonly LocalFile[], others: readonly LocalFile[]): Desk {
  const names = new Set([...files, ...others].map(({ name }) => baseName(name)));
  const ahead = openedFiles(desk).length > 0 ? [] : desk.attached.filter(({ name }) => !names.has(baseName(name)));
  return withSource(desk, { files }, [...ahead, ...others]);
}

/** Reads the sounding with the flags of an earlier desk. */
export const readAs = (earlier: Desk, desk: Desk): Desk => withFlags(desk, earlier.sourceFlags, nameable(earlier));

/** The earlier desk again. A file that replaced its sounding by mistake is kept. */
export function backTo(earlier: Desk, now: Desk): Desk {
  const [opened, names] = [openedFiles(now), [...openedFiles(earlier), ...earlier.attached].map(({ name }) => name)];
  const mistaken = opened.length === 1 && !names.includes(opened[0].name) ? opened : [];
  return { ...earlier, attached: [...earlier.attached, ...mistaken] };
}

/** Whether both are one file of the disk. A file that has changed since it was opened can no longer be read. */
async function isSameFile(old: File, fresh: File): Promise<boolean> {
  const read = async (blob: Blob): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer());
  const before = await read(old).catch(() => undefined);
  if (before?.length !== fresh.size) return before === undefined;
  return (await read(fresh)).every((byte, i) => byte === before[i]);
}

/** A file that is chosen by itself has no folder in its name. This gives it back, if that folder is open. */
async function placed(file: LocalFile, open: readonly LocalFile[]): Promise<LocalFile> {
  for (const { name, blob } of open) {
    if (name.endsWith(`/${file.name}`) && (await isSameFile(blob, file.blob))) return { ...file, name };
  }
  return file;
}

const placedOn = (desk: Desk, files: readonly LocalFile[]): Promise<LocalFile[]> =>
  Promise.all(files.map((file) => placed(file, [...openedFiles(desk), ...desk.attached])));

/** Each file replaces the one of its name, or else is attached. */
function withPlaced(desk: Desk, files: readonly LocalFile[]): Desk {
  const [opened, byName] = [openedFiles(desk), new Map(files.map((file) => [file.name, file]))];
  const openedNames = new Set(opened.map(({ name }) => name));
  const attached = [
    ...desk.attached.filter(({ name }) => !byName.has(name)),
    ...files.filter(({ name }) => !openedNames.has(name)),
  ];
  if (!opened.some(({ name }) => byName.has(name))) return { ...desk, attached };
  return { ...desk, attached, source: { files: opened.map((file) => byName.get(file.name) ?? file) } };
}

/** Adds files to those that are open. A flag that names a file of the same name then means the new one. */
export async function withFiles(desk: Desk, added: readonly LocalFile[]): Promise<Desk> {
  const files = await placedOn(desk, added);
  const named = namedBy(desk.sourceFlags, nameable(desk));
  const texts = Object.entries(textsOf(namedBy(desk.sourceFlags, files)));
  // Of rx/thru.s2p and tx/thru.s2p, a new thru.s2p may be either.
  const isSure = ([key, text]: (typeof texts)[0]): boolean =>
    !named.has(key) || texts.every(([other, its]) => its !== text || named.get(other)?.text === named.get(key)?.text);
  return {
    ...withPlaced(desk, files),
    sourceFlags: { ...desk.sourceFlags, ...Object.fromEntries(texts.filter(isSure)) },
  };
}

/** Gives a file, or a folder of them, to one flag. */
export async function withFilesFor(key: string, desk: Desk, chosen: readonly LocalFile[]): Promise<Desk> {
  const { length } = topNames(chosen);
  if (length > 1) throw new InputError(`${flagOf(key)} takes one file, not ${length}.`);
  const files = await placedOn(desk, chosen);
  const named = namedBy(desk.sourceFlags, nameable(desk));
  const opened = openedFiles(desk);
  // A page knows no paths, so it cannot use two different files of one name.
  const rivals = [...(opened.length === 1 ? opened : []), ...filesIn(named)].filter(
    (file) => !named.get(key)?.files.includes(file),
  );
  for (const { name, blob } of rivals) {
    const twin = files.find((file) => file.name === name);
    if (twin && !(await isSameFile(blob, twin.blob)))
      throw new InputError(`Another file named ${name} is in use. Rename one of the two.`);
  }
  const text = chosen[0].name.includes('/') ? topNames(chosen)[0] : files[0].name;
  return { ...withPlaced(desk, files), sourceFlags: { ...desk.sourceFlags, [key]: text } };
}
